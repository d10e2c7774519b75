import assert from 'node:assert/strict';
import { readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gostruct } from '../support/cli';
import { folderWith, moduleWith } from '../support/files';
import { goFile, padded } from '../support/samples';

const FILES = {
  'a.go': goFile('import "example.com/m/sub"\n', 'type Outer struct{ in sub.Inner; p *int }\n'),
  'sub/a.go': 'package sub\n\ntype Inner struct{ a [2]int64 }\n',
};

describe('a report from the cache', () => {
  let cwd, cache;
  const run = (args, env = {}) =>
    gostruct(['report', ...args], { cwd, env: { GOSTRUCT_CACHE: cache, ...env } });
  const sizes = (args = [], env = {}) =>
    JSON.parse(run(['--format', 'json', ...args], env).stdout).structs.map(
      ({ name, size }) => `${name} ${size}`,
    );
  const entries = () =>
    readdirSync(cache, { recursive: true })
      .map((name) => join(cache, name))
      .filter((path) => statSync(path).isFile());
  const write = (name, text) => writeFileSync(join(cwd, name), text);

  beforeEach(() => {
    [cwd, cache] = [moduleWith(FILES), folderWith()];
    assert.deepEqual(sizes(), ['Outer 24']);
  });

  it('serves each format and --type as a run without a cache prints them', () => {
    write('b.go', goFile(padded('Small'), 'type Lost struct{ x Missing }\ntype Box[T any] struct{ v T }\n'));
    sizes();
    const written = entries().map((path) => statSync(path).ino);
    for (const args of [
      [],
      ['--type', 'Small'],
      ...['json', 'markdown', 'csv'].map((name) => ['--format', name]),
    ])
      assert.deepEqual(run(args), run(args, { GOSTRUCT_CACHE: 'off' }));
    assert.deepEqual(
      entries().map((path) => statSync(path).ino),
      written,
    );
  });

  it('follows a write to an imported file that keeps its size and its time', () => {
    const path = join(cwd, 'sub/a.go');
    const { atime, mtime } = statSync(path);
    writeFileSync(path, FILES['sub/a.go'].replace('[2]', '[3]'));
    utimesSync(path, atime, mtime);
    assert.deepEqual(sizes(), ['Outer 32']);
  });

  it('follows files that come and go', () => {
    write('b.go', goFile(padded('Small')));
    assert.deepEqual(sizes(), ['Outer 24', 'Small 24']);
    write('.gostruct.json', '{"architecture": "386"}');
    assert.deepEqual(sizes(), ['Outer 20', 'Small 16']);
    rmSync(join(cwd, 'sub/a.go'));
    assert.deepEqual(sizes(), ['Outer null', 'Small 16']);
  });

  it('follows variables and flags', () => {
    assert.deepEqual(sizes([], { GOARCH: 'arm' }), ['Outer 20']);
    assert.deepEqual(sizes(['--arch', 'arm64'], { GOARCH: 'arm' }), ['Outer 24']);
    assert.deepEqual(sizes(['./sub']), ['Inner 16']);
  });

  it('complains each time of a file that cannot be read', () => {
    write('b.go', Buffer.from(goFile(padded('Small')), 'utf16le'));
    for (const { status, stderr } of [run([]), run([])]) {
      assert.equal(status, 2);
      assert.match(stderr, /b\.go: the file is UTF-16/);
    }
  });

  it('is worked out again when its entry is damaged', () => {
    const [entry] = entries();
    const kept = readFileSync(entry, 'utf8');
    assert.match(kept, /"size":24/);
    writeFileSync(entry, kept.replaceAll('"size":24', '"size":25'));
    assert.deepEqual(sizes(), ['Outer 24']);
  });
});
