import assert from 'node:assert/strict';
import { gostruct, report, reportByName } from '../support/cli';
import { analyse } from '../support/engine';
import { folderWith, moduleWith } from '../support/files';

const range = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

describe('what cannot be known', () => {
  it('is null with its reason, and the offsets before it stay', async () => {
    const { structs } = await analyse(
      'package p\ntype T struct { a bool; b int64; c Missing; d int32; e *Missing }',
    );
    assert.deepEqual(
      structs.T.fields.map(({ offset, size, paddingAfter }) => [offset, size, paddingAfter]),
      [
        [0, 1, 7],
        [8, 8, null],
        [null, null, null],
        [null, 4, null],
        [null, 8, null],
      ],
    );
    assert.deepEqual(
      [structs.T.size, structs.T.optimalSize, structs.T.unknown],
      [null, null, 'field c: Missing is not defined for linux/amd64'],
    );
  });

  it('names a package that is not imported', async () => {
    const { structs } = await analyse('type T struct{ at time.Time }');
    assert.equal(structs.T.unknown, 'field at: package time is not imported');
  });

  it('is only what depends on a type parameter', async () => {
    const { structs } = await analyse(
      'package p\ntype A[T any] struct { p *T; s []T }\ntype B[K comparable, V any] struct { n int32; k K; v [2]V }',
    );
    assert.equal(structs.A.size, 32);
    assert.equal(
      structs.B.unknown,
      'field k: it depends on the type parameter K; field v: it depends on the type parameter V',
    );
  });

  it('says to download a dependency, and needs none behind a pointer', () => {
    const cwd = folderWith({
      'go.mod': 'module m\ngo 1.22\nrequire example.com/go-dep/v2 v2.0.0\n',
      'a.go':
        'package m\nimport "example.com/go-dep/v2"\ntype A struct{ d dep.T }\ntype B struct{ d *dep.T; m map[dep.K]dep.V }\n',
    });
    const { A, B } = reportByName([], { cwd, env: { GOMODCACHE: folderWith() } });
    assert.match(A.unknown, /example.com\/go-dep\/v2@v2.0.0 is not downloaded; run go mod download/);
    assert.equal(B.size, 16);
  });

  it('names C as the reason, and knows that long is 4 bytes on Windows', () => {
    const cwd = moduleWith({
      'a.go':
        'package m\nimport "C"\ntype A struct{ s C.struct_stat }\ntype B struct{ l C.long }\ntype P struct{ p *C.FILE }\n',
    });
    const { A, B, P } = reportByName(['--os', 'windows'], { cwd, env: { CGO_ENABLED: '1' } });
    assert.match(A.unknown, /C\.struct_stat is a C type/);
    assert.deepEqual([B.size, P.size, P.pointerBytes], [4, 8, null]);
  });
});

describe('invalid Go, under a cap on time and memory', () => {
  const capped = { nodeFlags: ['--max-old-space-size=512'], timeout: 120_000 };
  const CASES = {
    'a recursive type': ['type T struct{ u U }\ntype U [1]T', /contains itself/],
    'an alias cycle': ['type A = B\ntype B = A\ntype T struct{ a A }', /alias of itself/],
    'a cycle of defined types': ['type A B\ntype B A\ntype T struct{ a A }', /contains itself/],
    'a constant cycle': [
      'const a = b + 1\nconst b = a\ntype T struct{ x [a]byte }',
      /defined through itself/,
    ],
    'a size that needs itself': [
      'import "unsafe"\ntype T struct{ x [unsafe.Sizeof(T{})]byte }',
      /contains itself/,
    ],
    'a length that needs itself': ['var v [len(v)]byte\ntype T struct{ x [len(v)]byte }', /levels deep/],
    'a variable cycle': [
      'import "unsafe"\nvar a = b\nvar b = a\ntype T struct{ x [unsafe.Sizeof(a)]byte }',
      /defined through itself/,
    ],
    'generics that expand for ever': [
      'type G[P any] struct{ a, b G[[1]P]; c G[*P] }\ntype T struct{ g G[int] }',
      /never ends/,
    ],
    'a generic alias that expands for ever': [
      'type G[P any] = G[[]P]\ntype T struct{ g G[int] }',
      /never ends/,
    ],
    'a huge shift': ['type T struct{ x [1 << (1 << 40)]byte }', /shift count/],
    'a huge exponent': ['type T struct{ x [1e999999999]byte }', /out of range/],
    'constants that square at each step': [
      `const c0 = 3.0\n${range(60, (i) => `const c${i + 1} = c${i} * c${i}`)}\ntype T struct{ x [c60]byte }`,
      /too large/,
    ],
    'strings that double at each step': [
      `const s0 = "ab"\n${range(60, (i) => `const s${i + 1} = s${i} + s${i}`)}\ntype T struct{ x [len(s60)]byte }`,
      /too long/,
    ],
    'a negative length': ['type T struct{ x [-1]byte }', /negative/],
    'a fraction as length': ['type T struct{ x [1.5]byte }', /whole number/],
    'a division by zero': ['type T struct{ x [1 / 0]byte }', /divides by zero/],
    'a constant that overflows its type': ['type T struct{ x [uint8(200) + 100]byte }', /overflows uint8/],
    'a size past the address space': ['type T struct{ x [1 << 40][1 << 40]byte }', /too large for amd64/],
    'types that double at each level': [
      `type D0 int64\n${range(80, (i) => `type D${i + 1} struct{ a D${i}; b D${i} }`)}\ntype T struct{ d D80 }`,
      /too large for amd64/,
    ],
    'instances that double at each level': [
      `type G0[P any] struct{}\n${range(60, (i) => `type G${i + 1}[P any] struct{ a G${i}[*P]; b G${i}[[]P] }`)}\ntype T struct{ g G60[int] }`,
      /generic instances/,
    ],
    'a very long chain of types': [
      `type T struct{ c C0 }\n${range(20_000, (i) => `type C${i} [1]C${i + 1}`)}\ntype C20000 int`,
      /levels deep/,
    ],
    'very deep nesting': [
      `type T struct{ x ${'struct{ x '.repeat(50_000)}int${' }'.repeat(50_000)} }`,
      /nested more than 300/,
    ],
    'very many signs': [`type T struct{ x [${'- '.repeat(50_000)}1]byte }`, /more than 300 levels deep/],
    'a declaration past the limit': [`type T struct{\n${'_ int\n'.repeat(800_000)}}`, /longer than 4 MB/],
  };
  for (const [what, [source, reason]] of Object.entries(CASES)) {
    it(`gives a reason for ${what}, and goes on`, () => {
      const cwd = moduleWith({
        'a.go': `package m\n${source}\n`,
        'b.go': 'package m\ntype Fine struct{ a bool; b int64; c bool }\n',
      });
      const { T, Fine } = reportByName([], { cwd, ...capped });
      assert.deepEqual([T.size, Fine.size], [null, 24]);
      assert.match(T.unknown, reason);
      assert.match(gostruct(['fix'], { cwd, ...capped }).stdout, /reordered Fine/);
    });
  }

  it('gives a reason for an import cycle', () => {
    const cwd = moduleWith({
      'a/a.go': 'package a\nimport "example.com/m/b"\ntype A struct{ b b.B }\n',
      'b/b.go': 'package b\nimport "example.com/m/a"\ntype B struct{ a a.A }\n',
    });
    for (const { unknown } of report(['./...'], { cwd, ...capped })) assert.match(unknown, /contains itself/);
    assert.equal(gostruct(['check', './...'], { cwd, ...capped }).status, 0);
  });

  it('draws the line of "too large" where a 32-bit compiler does', () => {
    const cwd = moduleWith({
      'a.go': 'package m\ntype Fits struct{ x [1<<31 - 2]byte }\ntype T struct{ x [1<<31 - 1]byte }\n',
    });
    const { Fits, T } = reportByName(['--arch', '386'], { cwd });
    assert.deepEqual([Fits.size, T.size], [2 ** 31 - 2, null]);
  });

  it('reads a generated file of 20 MB, and refuses one past the limit', () => {
    const table = `var table = []byte{\n${'0x00, 0x01, 0x02, 0x03,\n'.repeat(900_000)}}\n`;
    const cwd = moduleWith({ 'big.go': `package m\n${table}type T struct{ n int16 }\n` });
    assert.equal(reportByName([], { cwd, ...capped }).T.size, 2);
    const refused = gostruct(['report'], {
      cwd: moduleWith({ 'huge.go': `package m\n${table.repeat(4)}` }),
      ...capped,
    });
    assert.deepEqual(
      [refused.status, refused.stderr],
      [2, 'gostruct: huge.go: the file is larger than 64 MB\n'],
    );
  });

  it('gets through a file in which no bracket ever closes', () => {
    const cwd = moduleWith({
      'a.go': `package m\n${range(30_000, (i) => `func f${i}() {`)}\ntype T struct{ n int16 }\n`,
    });
    assert.equal(reportByName([], { cwd, ...capped }).T.size, 2);
  });
});
