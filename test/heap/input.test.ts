import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { Profile, Sample } from 'pprof-format';
import { readProfile } from '../../server/src/heap/profile';
import { GOSTRUCT, gostruct } from '../support/cli';
import { writeFiles } from '../support/files';
import { describeWithGo } from '../support/go';
import { loose, programWith, runProgram } from './programs';

const SOURCE = `import (
	"encoding/json"
	"encoding/binary"
	"io"
	"os"
	"runtime/pprof"
)

${['Free', 'Shown', 'Wire']
  .map(loose)
  .join('')
  .replace(/\t(\w) /g, (_, name) => `\t${name.toUpperCase()} `)}
type Tight_ struct{ n [10]int64 }

var kept [10000][4]any

func fill() {
	for i := range kept {
		kept[i][0] = &Free{}
		kept[i][1] = &Shown{}
		kept[i][2] = &Wire{}
		kept[i][3] = &Tight_{}
	}
	json.Marshal(Shown{})
	binary.Write(io.Discard, binary.BigEndian, Wire{})
	for _, kind := range []string{"goroutine", "mutex", "allocs"} {
		file, _ := os.Create(kind + ".pprof")
		pprof.Lookup(kind).WriteTo(file, 0)
	}
	text, _ := os.Create("text.pprof")
	pprof.Lookup("heap").WriteTo(text, 1)
	cpu, _ := os.Create("cpu.pprof")
	pprof.StartCPUProfile(cpu)
	pprof.StopCPUProfile()
}
`;

describeWithGo('gostruct heap', () => {
  let cwd, zipped;
  const heap = (...args) => gostruct(['heap', ...args], { cwd });

  before(() => {
    runProgram((cwd = programWith(SOURCE)));
    zipped = readFileSync(join(cwd, 'heap.pprof'));
  });

  it('bounds in words what reorders free, where that is next to nothing, and judges them in JSON', () => {
    const cwd = programWith(`${loose('Rare')}
var rare [100]*Rare
var bulk []byte

func fill() {
	for i := range rare {
		rare[i] = &Rare{}
	}
	bulk = make([]byte, 8_000_000)
}
`);
    runProgram(cwd);
    // The index cannot start with this limit, so the text does without it.
    const { stdout } = gostruct(['heap', 'heap.pprof'], { cwd, env: { GOSTRUCT_INDEX_MB: 'none' } });
    assert.match(stdout, /\nReordering frees at most 2\.4 kB of 8\.\d MB\.\n/);
    const { structs } = JSON.parse(gostruct(['heap', '--format', 'json', 'heap.pprof'], { cwd }).stdout);
    const { verdict, savedBytes } = structs.find(({ name }) => name === 'Rare');
    assert.deepEqual([verdict, savedBytes], ['safe', 2400]);
  });

  it('starts with the conclusion, and lists the owners and what a reorder frees', () => {
    const { status, stdout } = heap('heap.pprof');
    assert.equal(status, 0);
    assert.match(
      stdout,
      /^2\.\d MB live\. The largest, with what their fields own: Tight_ 800 kB, .*\nThe steps below would free about 480 kB together; .*\nSafely reordering 1 struct frees about 240 kB of 2\.\d MB; 1 whose order shows in output or API would add 240 kB\.\n/,
    );
    assert.match(
      stdout,
      /\n 480 kB +Free +fill.go:\d+ +10,000 objects of 40 bytes, size class 48\n +480 kB +the values themselves +from fill.go:\d+\n +a reorder would free 240 kB: 40 → 24 bytes\n/,
    );
    assert.match(stdout, /\n 240 kB +Free +fill.go:\d+ +40 → 24 bytes, safe to reorder\n/);
    assert.match(stdout, /\n 240 kB +Wire .* order must stay; no fix touches it; encoding\/binary/);
    assert.match(
      heap('--format', 'markdown', 'heap.pprof').stdout,
      /\n\| 800 kB \| +\| \*\*Tight\\_ · .* 10,000 objects /,
    );
  });

  it('takes a plain file and standard input, and the samples that the profile prefers', () => {
    writeFiles(cwd, { plain: gunzipSync(zipped) });
    const piped = spawnSync(process.execPath, [GOSTRUCT, 'heap', '-'], {
      cwd,
      input: zipped,
      encoding: 'utf8',
    });
    assert.deepEqual([heap('plain').stdout, piped.stdout], Array(2).fill(heap('heap.pprof').stdout));
    assert.equal(JSON.parse(heap('--format', 'json', 'allocs.pprof').stdout).sample, 'alloc');
  });

  it('says what a file is that is no heap profile', () => {
    writeFiles(cwd, {
      page: '\n<!DOCTYPE html><title>403</title>',
      missing: '404 page not found\n',
      cut: zipped.subarray(0, -20),
      empty: '',
      picture: Buffer.from('89504e470d0a1a0a0000', 'hex'),
      bomb: gzipSync(Buffer.alloc(65 * 2 ** 20)),
      shell: Buffer.from(`\ufeff${zipped.toString('latin1')}`, 'utf16le'),
    });
    for (const [file, message] of Object.entries({
      'cpu.pprof': /a CPU profile/,
      'goroutine.pprof': /a goroutine profile/,
      'mutex.pprof': /mutex profile/,
      'text.pprof': /text form.*debug=1/,
      page: /an HTML page/,
      missing: /starts with "404 page not found"/,
      cut: /cut off/,
      empty: /is empty/,
      picture: /not a pprof profile/,
      bomb: /larger than 64 MB once unpacked/,
      shell: /saved as text/,
      absent: /no such file/,
      '.': /a folder/,
      'http://127.0.0.1:1/heap': /nothing is downloaded/,
    })) {
      const { status, stdout, stderr } = heap(file);
      assert.deepEqual([status, stdout, stderr.startsWith(`gostruct: ${file}: `)], [2, '', true]);
      assert.match(stderr, message);
    }
  });

  it('refuses a plain profile wherever it is cut', () => {
    const plain = gunzipSync(zipped);
    for (let length = plain.length - 1; length > 0; length -= 37)
      assert.throws(
        () => readProfile(plain.subarray(0, length)),
        /cut off|not a pprof profile/,
        `at ${length}`,
      );
  });

  it('keeps a type where the runtime has booked a few bytes of its own to the same instruction', () => {
    const profile = Profile.decode(gunzipSync(zipped));
    const large = profile.sample.filter(({ value }) => value[1] > 100_000);
    const strays = large.map(
      ({ locationId, label: [{ key }] }) =>
        new Sample({ locationId, value: [1, 448, 1, 448], label: [{ key, num: 448 }] }),
    );
    profile.sample.push(...strays);
    writeFiles(cwd, { 'strays.pprof': Buffer.from(profile.encode()) });
    const [plain, withStrays] = ['heap.pprof', 'strays.pprof'].map((name) =>
      JSON.parse(gostruct(['heap', '--format', 'json', name], { cwd }).stdout),
    );
    assert.ok(plain.structs.length >= 4 && strays.length >= 4);
    assert.deepEqual([withStrays.structs, withStrays.remarks], [plain.structs, plain.remarks]);
  });
});
