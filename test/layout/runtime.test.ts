import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ARCHITECTURES } from '../../server/src/layout/architectures';
import { heapBytes } from '../../server/src/layout/heap';
import { moduleWith } from '../support/files';
import { describeWithGo, go, goRoot, itOn386 } from '../support/go';

const MEASURE = `package main
import ("fmt"; "os"; "reflect"; "runtime"; "runtime/debug"; "strconv"; "unsafe")
var keep = make([]unsafe.Pointer, 480)
func main() {
	debug.SetGCPercent(-1)
	runtime.GOMAXPROCS(1)
	for _, arg := range os.Args[1:] {
		n, _ := strconv.Atoi(arg[1:])
		t := reflect.ArrayOf(n, reflect.TypeFor[byte]())
		if arg[0] == 'p' { t = reflect.ArrayOf(n/int(unsafe.Sizeof(keep[0])), reflect.TypeFor[*int]()) }
		keep[0] = reflect.New(t).UnsafePointer()
		// The runtime now and then allocates for itself between two readings, so the least of several counts.
		least := ^uint64(0)
		for range 4 {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			for i := range keep { keep[i] = reflect.New(t).UnsafePointer() }
			runtime.ReadMemStats(&after)
			least = min(least, after.TotalAlloc-before.TotalAlloc)
		}
		fmt.Println(float64(least) / float64(len(keep)))
		runtime.GC()
	}
}`;

function assertMatchesAllocations(env, wordSize) {
  const source = readFileSync(join(goRoot(), 'src/internal/runtime/gc/sizeclasses.go'), 'utf8');
  const classes = /SizeClassToSize = .*\{(.*)\}/.exec(source)[1].split(', ').map(Number).slice(1);
  const objects = [
    ...[...Array(15).keys()].map((size) => ({ size: size + 1, pointerBytes: 0 })),
    ...classes.flatMap((size) => [size, size + 1].map((near) => ({ size: near, pointerBytes: 0 }))),
    ...classes.flatMap((size) =>
      [size - 8, size].filter(Boolean).map((near) => ({ size: near, pointerBytes: near })),
    ),
  ];
  const cwd = moduleWith({ 'main.go': MEASURE });
  const measured = go(
    ['run', '.', ...objects.map(({ size, pointerBytes }) => (pointerBytes ? 'p' : 'b') + size)],
    { cwd, env },
  )
    .trim()
    .split('\n')
    .map(Number);
  // A tiny block may be part full before and after.
  const wrong = objects.filter(
    (object, index) => Math.abs(measured[index] - heapBytes(object, wordSize)) > 0.1,
  );
  assert.deepEqual(
    wrong.map((object) => [object, measured[objects.indexOf(object)]]),
    [],
  );
}

describeWithGo("the runtime's figures", () => {
  it('match real allocations, on both sides of every size class', () => assertMatchesAllocations({}, 8));

  itOn386('match real allocations on 386 too', (env) => assertMatchesAllocations(env, 4));

  it("have each architecture's cache line", () => {
    for (const { name, cacheLine } of ARCHITECTURES) {
      const env = { GOOS: name === 'wasm' ? 'js' : 'linux', GOARCH: name };
      const files = go(['list', '-f', '{{range .GoFiles}}{{$.Dir}}/{{.}}\n{{end}}', 'internal/cpu'], { env })
        .trim()
        .split('\n');
      const source = files.map((file) => readFileSync(file, 'utf8')).join('');
      assert.equal(cacheLine, Number(/CacheLinePadSize = (\d+)/.exec(source)[1]), name);
    }
  });

  it('cover every architecture that Go has', () => {
    const known = new Set(
      go(['tool', 'dist', 'list'])
        .trim()
        .split('\n')
        .map((port) => port.split('/')[1]),
    );
    assert.deepEqual(ARCHITECTURES.map(({ name }) => name).sort(), [...known].sort());
  });
});
