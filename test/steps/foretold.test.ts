// Each kind of advice is followed in a second version of a program, whose live heap must drop by what was foretold.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readProfile } from '../../server/src/heap/profile';
import { programWith, runProgram } from '../heap/programs';
import { finish, LINUX, startEngine } from '../support/engine';
import { describeWithGo } from '../support/go';

const pointers = (make) => `var all = make([]*T, 0, 20000)

func fill() {
	for i := range 20000 {
		${make}
		all = append(all, t)
	}
}`;
const elements = 'var all []T\n\nfunc fill() { all = make([]T, 200000) }';

const VERSIONS = {
  reorder: ['a bool; p *int; b bool', 'p *int; a, b bool'].map(
    (fields) => `type T struct{ ${fields} }\n\n${pointers('t := &T{a: i > 0}')}`,
  ),
  'unread-field': [
    ['page, seen, rank, prev', 'prev: 3'],
    ['page, seen, rank', ''],
  ].map(
    ([fields, more]) => `type T struct { key []byte; ${fields} int }
func sum(t *T) int { return len(t.key) + t.page + t.seen + t.rank }
${pointers(`t := &T{page: i, ${more}}`)}`,
  ),
  'cold-fields': [
    ['', ''],
    ['*', '&'],
  ].map(
    ([star, address]) => `type notes struct{ author, text, link string }
type T struct { id int; title string; notes ${star}notes; plays int }
func author(t *T) string { return t.notes.author }
${pointers(`t := &T{id: i}\n\t\tif i%1000 == 0 {\n\t\t\tt.notes = ${address}notes{author: "a"}\n\t\t}`)}`,
  ),
  'inline-pointer': [
    ['*', '&'],
    ['', ''],
  ].map(
    ([star, address]) => `type stats struct{ in, out, lost int64 }
type T struct { name string; id, fd int; stats ${star}stats }
${pointers(`t := &T{id: i, stats: ${address}stats{}}\n\t\tt.stats.in++`)}`,
  ),
  'bool-flags': ['a, b, c, d, e, f, g, h, i bool', 'flags uint16'].map(
    (fields) => `type T struct { code rune; ${fields} }\n\n${elements}`,
  ),
  'time-as-integer': ['time.Time', 'int64'].map(
    (type) =>
      `import "time"\n\nvar _ time.Time\n\ntype T struct { from, to ${type}; holder uint64 }\n\n${elements}`,
  ),
  'parallel-slices': [
    `type T struct { key int64; ok bool }\n\n${elements}`,
    'var keys []int64\nvar oks []bool\n\nfunc fill() { keys, oks = make([]int64, 200000), make([]bool, 200000) }',
  ],
};

describeWithGo('what a step foretells', () => {
  let engine;
  before(async () => (engine = await startEngine()));

  async function stepsIn(cwd) {
    const analysis = engine.analysis({ ...LINUX, architecture: '', os: '' }, cwd);
    const { paths } = await finish(analysis.selectPatterns(['.'], cwd));
    const ranking = await finish(analysis.heap(readProfile(readFileSync(join(cwd, 'heap.pprof'))), paths));
    return finish(analysis.steps(join(cwd, 'fill.go'), 'T', ranking));
  }

  it('cold-fields: is nothing for a counter, a field that a method sets, or one whose pointee is common', async () => {
    const cwd = programWith(`type chunk struct{ from, to int64 }
type T struct { id, seen, sent, lost int; last [3]int; head, tail *chunk }
func (t *T) note(n int) { t.last = [3]int{n} }
func count(t *T) int {
	if t.id > 0 {
		t.seen++
		t.sent++
		t.lost++
		t.head = &chunk{}
		t.tail = t.head
	}
	return t.seen + t.sent + t.lost + t.last[0] + int(t.head.from+t.tail.to)
}
${pointers('t := &T{id: i + 1}\n\t\tt.note(count(t))')}\n`);
    runProgram(cwd);
    assert.deepEqual(
      (await stepsIn(cwd)).filter(({ kind }) => kind === 'cold-fields'),
      [],
    );
  });

  for (const [kind, [before, after]] of Object.entries(VERSIONS))
    it(`${kind}: is what the live heap drops by, within 10%`, async () => {
      const cwd = programWith(`${before}\n`);
      const freed = runProgram(cwd) - runProgram(programWith(`${after}\n`));
      const steps = await stepsIn(cwd);
      const foretold = steps.find((step) => step.kind === kind)?.saving.bytes;
      assert.ok(
        freed > 100_000 && Math.abs(foretold - freed) <= freed / 10,
        `foretold ${foretold}, freed ${freed}`,
      );
    });
});
