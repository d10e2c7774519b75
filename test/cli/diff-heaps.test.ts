import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gostruct } from '../support/cli';
import { folderWith } from '../support/files';

const node = (bytes, size, kids) => ({
  package: 'm',
  name: 'node',
  file: 'a.go',
  line: 3,
  objects: 1000,
  bytes,
  size,
  fields: [{ name: 'kids', bytes: kids }],
});
const heap = (totalBytes, structs, more = {}) =>
  JSON.stringify({
    version: 1,
    target: { os: 'linux', arch: 'amd64' },
    sample: 'inuse',
    totalBytes,
    structs,
    ...more,
  });
const diff = (old, fresh, ...flags) =>
  gostruct(['diff', ...flags, 'old.json', 'new.json'], {
    cwd: folderWith({ 'old.json': old, 'new.json': fresh }),
  });

describe('gostruct diff of two heaps', () => {
  const [old, fresh] = [heap(100e6, [node(80e6, 64, 50e6)]), heap(70e6, [node(50e6, 48, 30e6)])];

  it('gives a table of before and after whose rows add up', () => {
    assert.deepEqual(diff(old, fresh), {
      status: 0,
      stderr: '',
      stdout: `100 MB → 70 MB live: 30 MB less (30.0%).

Before  After  Change     Size  Struct
 80 MB  50 MB  −30 MB  64 → 48  node (a.go:3)
 50 MB  30 MB  −20 MB             of which node.kids
 20 MB  20 MB       0           all else
100 MB  70 MB  −30 MB           total

A profile is a sample, so a change of a few percent in a row may be chance.
`,
    });
    assert.match(
      diff(old, fresh, '--format', 'markdown').stdout,
      /^\| 80 MB \| 50 MB \| −30 MB \| 64 → 48 \| node/m,
    );
    assert.deepEqual(JSON.parse(diff(old, fresh, '--format', 'json').stdout).changes[0].fields, [
      { name: 'kids', oldBytes: 50e6, newBytes: 30e6 },
    ]);
  });

  it('opens what the first release with heap saved, and says where that does not compare', () => {
    const released = readFileSync(join(__dirname, 'first-heap.json'), 'utf8');
    assert.match(diff(released, released).stdout, /^[\d.]+ MB → [\d.]+ MB live: no change\.\n\n/);
    assert.match(diff(released, fresh).stdout, /An earlier gostruct saved one of these files[^]*track \(/);
  });

  it('refuses other samples, a report beside a heap, and a damaged file', () => {
    const report = readFileSync(join(__dirname, 'first-release.json'));
    for (const [other, message] of [
      [heap(1, [], { sample: 'alloc' }), /same --sample for both/],
      [report, /old.json is the output of gostruct heap, and new.json is a report/],
      [heap(1, [{ name: 'T' }]), /lacks its total, or the name or the bytes/],
    ]) {
      const { status, stderr } = diff(old, other);
      assert.equal(status, 2);
      assert.match(stderr, message);
    }
  });
});
