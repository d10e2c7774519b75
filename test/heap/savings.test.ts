import assert from 'node:assert/strict';
import { join } from 'node:path';
import { hostPlatform } from '../../server/src/packages/platforms';
import { gostruct } from '../support/cli';
import { fixedFiles } from '../support/engine';
import { folderWith, readFiles } from '../support/files';
import { describeWithGo, go } from '../support/go';
import { heap, loose, programWith, runProgram } from './programs';

const times = (body, count = 'count') => `\tfor i := range ${count} {\n\t\t${body}\n\t}\n`;
const fill = (declarations, ...bodies) =>
  `${declarations}\nconst count = 20000\n\nvar kept [count]any\n\nfunc fill() {\n${bodies.join('')}}\n`;

/** 48 bytes, and 40 once it is fixed, which is the same block. */
const ROW = 'type Row struct {\n\ta bool\n\tn [4]int64\n\tb bool\n}\n';

const HEAPS = {
  'single objects': [fill(loose('T'), times('kept[i] = &T{}')), ['T']],
  'new, and a variable that escapes': [
    fill(
      loose('T') + loose('U'),
      times('kept[i] = new(T)', 'count / 2'),
      times('var u U\n\t\tkept[count/2+i] = &u', 'count / 2'),
    ),
    ['T', 'U'],
  ],
  'values in an interface': [fill(loose('T'), times('kept[i] = T{n: int64(i)}')), ['T']],
  'a slice, where single objects free nothing': [
    fill(
      `${ROW}var n = 50000\n`,
      times('kept[i] = &Row{}', 'count - 1'),
      '\tkept[count-1] = make([]Row, n)\n',
    ),
    ['Row'],
  ],
  'short slices': [fill(loose('T'), times('kept[i] = make([]T, 2, 7)', '5000')), ['T']],
  'a slice that grew': [
    fill(`${loose('T')}var all []T\n`, times('all = append(all, T{n: int64(i)})', '100000')),
    ['T'],
  ],
  'a large map': [fill(`${loose('T')}var all = map[int]T{}\n`, times('all[i] = T{}', '50000')), ['T']],
  'small maps': [
    fill(loose('T'), times('m := map[int32]T{}\n\t\tm[1] = T{}\n\t\tkept[i] = m', '5000')),
    ['T'],
  ],
  'a map of large values': [
    fill(
      'type Big struct {\n\ta bool\n\tn [19]int64\n\tb bool\n}\n\nvar all = map[int]Big{}\n',
      times('all[i] = Big{}'),
    ),
    ['Big'],
  ],
  channels: [
    fill(
      loose('T') + ROW,
      times('kept[i] = make(chan T, 100)', '100'),
      times('kept[100+i] = make(chan Row, 1000)', '100'),
    ),
    ['Row', 'T'],
  ],
  'nested structs': [
    fill(
      `${loose('Inner')}type Outer struct {\n\ta  bool\n\tin [2]Inner\n\tb  bool\n\tn  int64\n\tc  bool\n}\n`,
      times('kept[i] = &Outer{}'),
    ),
    ['Inner', 'Outer'],
  ],
  'generic code': [
    fill(
      `${loose('T')}type Box[V any] struct {\n\ta bool\n\tv V\n\tb bool\n}\n\nfunc boxed[V any](v V) *Box[V] { return &Box[V]{v: v} }\n
//go:noinline\nfunc many[V any](n int) []V { return make([]V, n) }\n\n//go:noinline\nfunc twice[V any](n int) []V { return many[V](2 * n) }\n`,
      times('kept[i] = boxed(int64(i))', 'count - 1'),
      '\tkept[count-1] = twice[T](10000)\n',
    ),
    ['T', 'Box'],
  ],
  'a constructor whose map has a block of the same size': [
    fill(
      'type T struct {\n\ta bool\n\tm map[int]int\n\tb bool\n\tn int64\n\tc bool\n}\n',
      times('kept[i] = &T{m: make(map[int]int)}'),
    ),
    ['T'],
  ],
  'a line that also grows a slice through that size': [
    fill(
      'type T struct {\n\ta bool\n\tp, q *int\n\tb bool\n}\n',
      times(
        'var all []*T\n\t\tfor range 4 {\n\t\t\tall = append(all, &T{})\n\t\t}\n\t\tkept[i] = &all',
        '5000',
      ),
    ),
    ['T'],
  ],
  'generic methods, and parameters that escape where a call is inlined': [
    fill(
      `import (\n\t"maps"\n\t"slices"\n)\n\n${['T', 'U', 'V', 'W'].map(loose).join('')}type Stack[E any] struct{ all []E }\n
func (s *Stack[E]) Push(v E) { s.all = append(s.all, v) }\n\nfunc ptr[E any](v E) *E { return &v }\n\nvar stack Stack[T]\nvar byID = map[int]V{}\n`,
      times('stack.Push(T{n: int64(i)})', '100000'),
      times('kept[i] = ptr(U{})\n\t\tbyID[i] = V{}'),
      '\tkept[0] = maps.Clone(byID)\n\tkept[1] = slices.Collect(slices.Values(make([]W, 100000)))\n',
    ),
    ['T', 'U', 'V', 'W'],
  ],
  'tiny objects': [
    fill('type T struct {\n\ta bool\n\tn int32\n\tb bool\n}\n', times('kept[i] = &T{}')),
    ['T'],
  ],
};

describeWithGo('the saving that a heap profile foretells', () => {
  for (const [name, [source, freeing]] of Object.entries(HEAPS)) {
    it(`is within 5% of what the fix frees: ${name}`, async () => {
      const cwd = programWith(source);
      const flags = { ...hostPlatform(), selfContained: true };
      const fixed = await fixedFiles(readFiles(cwd), ['.'], { flags });
      const before = runProgram(cwd);
      const { structs } = heap(cwd);
      const freed = before - runProgram(folderWith(fixed));
      const foretold = structs.reduce((sum, { savedBytes }) => sum + savedBytes, 0);
      assert.ok(
        freed > 100_000 && Math.abs(foretold - freed) <= freed * 0.05,
        `${foretold} foretold, ${freed} freed`,
      );
      assert.deepEqual(
        structs.flatMap((struct) => (struct.savedBytes > 0 ? struct.name : [])).sort(),
        freeing.toSorted(),
      );
    });
  }

  it('is not foretold for a value that would move into the tables of its map', () => {
    const cwd = programWith(
      fill(
        'type Big struct {\n\ta bool\n\tn [15]int64\n\tb bool\n}\n\nvar all = map[int]Big{}\n',
        times('all[i] = Big{}'),
      ),
    );
    runProgram(cwd);
    const { named, remarks } = heap(cwd);
    assert.deepEqual([named.Big.objects, named.Big.savedBytes], [20_000, 0]);
    assert.match(remarks[0], /move Big into the tables of its maps/);
  });

  it('is told, but not counted, for a struct that --min-savings passes over', () => {
    const cwd = programWith(fill(loose('T'), times('kept[i] = &T{}')));
    runProgram(cwd);
    const { verdict, passedOver, savedBytes, heldBackBytes } = heap(cwd, ['--min-savings', '17']).named.T;
    assert.deepEqual([verdict, passedOver, savedBytes, heldBackBytes], ['safe', true, 0, 20_000 * 24]);
    assert.equal(heap(cwd, ['--min-savings', '16']).named.T.savedBytes, 20_000 * 24);
    const { stdout } = gostruct(['heap', '--min-savings', '17', 'heap.pprof'], { cwd });
    assert.match(
      stdout,
      /your settings leave out 1 struct\.\n[^]*480 kB +T .*40 → 24 bytes, safe to reorder; left out/,
    );
  });

  it('is that of the growth, in the difference of two profiles', () => {
    const [small, large] = ['5000', 'count'].map((count) =>
      programWith(fill(loose('T'), times('kept[i] = &T{}', count))),
    );
    for (const cwd of [small, large]) runProgram(cwd, ['-trimpath']);
    go(
      [
        'tool',
        'pprof',
        '-proto',
        '-symbolize=none',
        '-output',
        'growth.pprof',
        '-base',
        join(small, 'heap.pprof'),
        'heap.pprof',
      ],
      { cwd: large },
    );
    assert.equal(heap(large, [], 'growth.pprof').named.T.savedBytes, 15_000 * 24);
  });

  it('has the totals of go tool pprof, and the number of objects', () => {
    const cwd = programWith(
      fill(`${loose('T')}var last *T\n`, times('kept[i] = &T{}'), times('last = &T{n: int64(i)}', '5000')),
    );
    runProgram(cwd);
    for (const [sample, objects] of [
      ['inuse', 20_001],
      ['alloc', 25_000],
    ]) {
      const top = go(
        [
          'tool',
          'pprof',
          '-top',
          '-unit=B',
          '-symbolize=none',
          `-sample_index=${sample}_space`,
          'heap.pprof',
        ],
        { cwd },
      );
      const { totalBytes, named } = heap(cwd, ['--sample', sample]);
      assert.equal(totalBytes, Number(/of (\d+)B total/.exec(top)[1]));
      assert.deepEqual(
        [named.T.objects, named.T.bytes],
        [objects, Number(/(\d+)B .* main\.fill\b/.exec(top)[1])],
      );
    }
  });
});
