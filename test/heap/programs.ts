// Programs whose heaps are known. Each keeps what it allocates, and then writes a profile and its live bytes.
import { join } from 'node:path';
import { gostruct } from '../support/cli';
import { moduleWith } from '../support/files';
import { go } from '../support/go';

export const MAIN = `package main

import (
	"fmt"
	"os"
	"runtime"
	"runtime/pprof"
)

// Every allocation is recorded, so that no chance is in the figures.
func init() { runtime.MemProfileRate = 1 }

func live() uint64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}

func main() {
	before := live()
	fill()
	fmt.Println(live() - before)
	file, _ := os.Create("heap.pprof")
	pprof.WriteHeapProfile(file)
	file.Close()
}
`;

export const programWith = (source, files = {}) =>
  moduleWith({ 'main.go': MAIN, 'fill.go': `package main\n\n${source}`, ...files });

/** Gives the live bytes, and leaves heap.pprof in the folder. */
export const runProgram = (cwd, flags = [], env = {}) =>
  Number(go(['run', ...flags, '.'], { cwd, env: env }));

export function heap(cwd, args = [], profile = join(cwd, 'heap.pprof')) {
  const { status, stdout, stderr } = gostruct(['heap', '--format', 'json', profile, ...args], {
    cwd,
    env: { GOOS: '', GOARCH: '' },
  });
  if (status !== 0) throw new Error(stderr);
  const ranking = JSON.parse(stdout);
  return { ...ranking, named: Object.fromEntries(ranking.structs.map((struct) => [struct.name, struct])) };
}

/** 40 bytes in a block of 48, and 24 once it is fixed. */
export const loose = (name) =>
  `type ${name} struct {\n\ta bool\n\tp *int\n\tb bool\n\tn int64\n\tc bool\n}\n`;
