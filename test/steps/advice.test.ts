// Each kind of advice, with cases that must find it and look-alikes that must not.
import assert from 'node:assert/strict';
import { finish, LINUX, startEngine } from '../support/engine';
import { moduleWith } from '../support/files';

let engine;

/** The steps of one kind for the struct T, each as its fields and the size afterwards. */
async function stepsOf(kind, source, files = {}, settings = {}) {
  const imports = ['encoding/json', 'fmt', 'sync', 'time'].filter((path) =>
    source.includes(`${path.split('/').at(-1)}.`),
  );
  const cwd = moduleWith({
    'a.go': `package m\n\n${imports.map((path) => `import "${path}"\n`).join('')}\n${source}\n`,
    ...files,
  });
  const analysis = (engine ??= await startEngine()).analysis({ ...LINUX, ...settings }, cwd);
  const steps = await finish(analysis.steps(`${cwd}/a.go`, 'T'));
  return steps.filter((step) => step.kind === kind).map(({ fields, size }) => `${fields} ${size}`);
}

function cases(kind, list) {
  describe(`the step ${kind}`, () => {
    for (const [what, wanted, source, ...rest] of list)
      it(`${wanted ? 'finds' : 'passes over'} ${what}`, async () =>
        assert.deepEqual(await stepsOf(kind, source, ...rest), wanted ? [wanted] : []));
  });
}

const marker = (field, code = '') => `type T struct {
	key  []byte
	a, b uint64
	c    uint64
	${field}
}

func read(t *T) int { return len(t.key) + int(t.a+t.b+t.c) }
${code}`;

const pair = (code) => `type T struct{ a, prev int }\n\nfunc read(t T) int { return t.a }\n${code}`;

cases('unread-field', [
  ['one of a struct whose pointers are compared', 'prev 8', pair('func f(t, u *T) bool { return t == u }')],
  [
    'one of a struct that is compared',
    '',
    pair('type U struct{ t T }\nfunc f(u, v *U) bool { return u.t != v.t }'),
  ],
  [
    'one of a struct whose holder is switched on',
    '',
    pair('type U [2]T\nfunc f(u, v U) { switch u { case v: } }'),
  ],
  ['one of a part of a key', '', pair('type U struct{ t T }\nvar seen map[U]bool')],
  [
    'a field that is only set',
    'prev 48',
    marker('prev uint64', 'func f() *T { t := &T{prev: 1}; t.prev++; t.prev = 2; return t }'),
  ],
  [
    'one whose name another struct reads',
    'prev 48',
    marker('prev uint64', 'type U struct{ prev int }\nfunc f(u U) int { return u.prev }'),
  ],
  ['one that is read', '', marker('prev uint64', 'func f(t T) uint64 { return t.prev }')],
  [
    'one that is read through an embedding',
    '',
    marker('prev uint64', 'type U struct{ *T }\nfunc f(u U) uint64 { return u.prev }'),
  ],
  ['one whose address is taken', '', marker('prev uint64', 'func f(t *T) any { return &t.prev }')],
  ['a lock', '', marker('mu sync.Mutex', 'func f(t *T) { t.mu.Lock() }')],
  [
    'one that a test reads',
    '',
    marker('prev uint64'),
    { 'a_test.go': 'package m\nfunc g(t T) uint64 { return t.prev }\n' },
  ],
  [
    'one that another target reads',
    '',
    marker('prev uint64'),
    { 'a_windows.go': 'package m\nfunc g(t T) uint64 { return t.prev }\n' },
  ],
  [
    'one that another package reads',
    '',
    marker('Prev uint64'),
    { 'b/b.go': 'package b\nimport "example.com/m"\nfunc G(t m.T) uint64 { return t.Prev }\n' },
  ],
  ['one that another module may read', '', marker('Prev uint64'), {}, { selfContained: false }],
  ['one that is printed', '', marker('prev uint64', 'func f(t T) { fmt.Println(t) }')],
  ['one that is encoded', '', marker('Prev uint64\n\tMore [0]int', 'func f(t T) { json.Marshal(t) }')],
  [
    'one of a map key',
    '',
    'type T struct{ a, b, c int64 }\nvar seen map[T]bool\nfunc f(t T) int64 { return t.a + t.b }',
  ],
  ['one that broken code may read', '', marker('prev uint64', 'func f(t T) { return t.prev +')],
  ['one that gains no size class', '', marker('prev, d uint64', 'func f(t T) uint64 { return t.d }')],
]);

const track = (code) => `type T struct {
	id    uint64
	title string
	notes [6]int64
	plays int64
}

func read(t *T) int64 { return t.notes[0] + t.plays }
${code}`;
const made = (rest) =>
  track(`func make1(rare bool) *T {\n\tt := &T{id: 1, title: "t", plays: 1}\n${rest}\treturn t\n}`);

cases('cold-fields', [
  [
    'a field that is set under a condition',
    'notes 40',
    made('\tif rare {\n\t\tt.notes = [6]int64{1}\n\t}\n'),
  ],
  ['one that a case sets', '', made('\tswitch {\n\tcase rare:\n\t\tt.notes = [6]int64{1}\n\t}\n')],
  ['one that its maker always sets', '', made('\tt.notes = [6]int64{1}\n')],
  ['one that is set in the literal', '', track('func make1() *T { return &T{notes: [6]int64{1}} }')],
  [
    'one of an unkeyed literal',
    '',
    made('\tif rare {\n\t\tt.notes = [6]int64{1}\n\t\tt = &T{1, "", t.notes, 2}\n\t}\n'),
  ],
  ['one that many places set', '', made('\tif rare {\n\t\tt.notes = [6]int64{1}\n\t}\n'.repeat(4))],
  [
    'one whose address is taken',
    '',
    made('\tif rare {\n\t\tt.notes = [6]int64{1}\n\t\tclear(t.notes[:])\n\t}\n'),
  ],
]);

const conn = (code, maker = 'return &T{stats: &stats{}}') => `type stats struct{ in, out, lost int64 }

type T struct {
	name  string
	id    int64
	fd    int64
	stats *stats
}

func make1(s *stats) *T { ${maker} }
func count(t *T)        { t.stats.in++ }
${code}`;

cases('inline-pointer', [
  ['a struct that is made with its holder', 'stats 56', conn('')],
  ['one that is given to it', '', conn('', 'return &T{stats: s}')],
  ['one that is handed on', '', conn('func get(t *T) *stats { return t.stats }')],
  ['one that may be nil', '', conn('func has(t *T) bool { return t.stats != nil }')],
  ['one whose holder is made as a value', '', conn('', 't := T{stats: &stats{}}; u := t; return &u')],
  ['one that some holders lack', '', conn('func bare() *T { return &T{} }')],
]);

cases('bool-flags', [
  ['many bools', 'a,b,c,d,e 8', 'type T struct {\n\tcode rune\n\ta, b, c, d, e bool\n}'],
  ['bools that fit the padding', '', 'type T struct {\n\tcode int64\n\ta, b, c, d, e bool\n}'],
  [
    'bools that an encoder names',
    '',
    'type T struct {\n\tcode rune\n\tA, B, C, D, E bool `json:",omitempty"`\n}',
  ],
]);

cases('time-as-integer', [
  ['times', 'a,b 24', 'type T struct {\n\ta, b time.Time\n\tid uint64\n}'],
  [
    'a type of that name in another package',
    '',
    'type Time [3]int64\ntype T struct {\n\ta, b Time\n\tid uint64\n}',
  ],
  ['a time that is a small part', '', 'type T struct {\n\ta time.Time\n\tid [64]uint64\n}'],
]);

cases('parallel-slices', [
  ['the element of a slice', 'key,ok 9', 'type T struct {\n\tkey int64\n\tok bool\n}\nvar all []T'],
  ['a slice of pointers', '', 'type T struct {\n\tkey int64\n\tok bool\n}\nvar all []*T'],
  ['an element without padding', '', 'type T struct{ key, value int64 }\nvar all []T'],
]);

cases('reorder', [
  ['an order that gains a size class', 'a 16', 'type T struct {\n\ta bool\n\tn int64\n\tb, c bool\n}'],
  ['one within its size class', '', 'type T struct {\n\ta bool\n\tn [4]int64\n\tb bool\n}'],
  ['the same in a slice', 'a 40', 'type T struct {\n\ta bool\n\tn [4]int64\n\tb, c bool\n}\nvar all []T'],
  [
    'one that is pinned',
    '',
    '// Do not reorder these fields.\ntype T struct {\n\ta bool\n\tn int64\n\tb bool\n}',
  ],
]);

describe('several steps together', () => {
  it('give one size, which is not the sum of theirs', async () => {
    const source =
      'package m\n\nimport "time"\n\ntype T struct {\n\tat time.Time\n\tcode int32\n\ta, b, c, d, e bool\n}\n\nvar all []T\n';
    const cwd = moduleWith({ 'a.go': source });
    const analysis = (engine ??= await startEngine()).analysis(LINUX, cwd);
    const steps = await finish(analysis.steps(`${cwd}/a.go`, 'T'));
    const { size, sizeClass, fields } = analysis.combined(`${cwd}/a.go`, 'T', steps);
    assert.deepEqual(
      steps.map((step) => `${step.kind} ${step.size}`),
      ['time-as-integer 24', 'bool-flags 32'],
    );
    assert.deepEqual(
      [size, sizeClass, fields.map(({ name, offset }) => `${name}@${offset}`)],
      [16, 16, ['at@0', 'code@8', 'flags@12']],
    );
  });
});
