import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { readProfile } from '../../server/src/heap/profile';
import { programWith, runProgram } from '../heap/programs';
import { analyse, finish, openPatterns } from '../support/engine';
import { moduleWith, writeFiles } from '../support/files';
import { describeWithGo, go, GO_ENV, gofmt } from '../support/go';

const narrowing = (steps) => steps.filter(({ kind }) => kind === 'narrow-type');

async function stepsOf(source) {
  const { analysis, path } = await analyse(`package p\n\n${source}`);
  return narrowing(await finish(analysis.steps(path, 'S')));
}

/** `S` goes from 32 bytes to 24 if its type `T` becomes a byte. */
const holding = (T) => `type S struct {\n\tname string\n\tv ${T}\n\tok bool\n}\n`;
const declaring = (T, wide, ...values) =>
  `type ${T} ${wide}\n${values.map((value, index) => `const c${index} ${T} = ${value}\n`).join('')}${holding(T)}`;

describe('narrow-type', () => {
  it('takes the types of a struct together', async () => {
    const steps = await stepsOf(`type zone int
const (zoneNone zone = iota; zoneNorth; zoneSouth)
type fare int
const (fareFull fare = iota; fareChild)
type S struct { holder string; zone zone; fare fare; used bool }`);
    assert.deepEqual(
      steps.map(({ message, hasEdit, sizeClass }) => [message, hasEdit, sizeClass]),
      [['zone and fare have few constants. As int8, they take S from 40 to 24 bytes.', true, 24]],
    );
  });

  it('chooses the narrowest type, and a signed one where it fits', async () => {
    for (const [wide, values, narrow] of [
      ['uint64', [0, 127], 'int8'],
      ['int', [-128, 1], 'int8'],
      ['int', [1, 128], 'uint8'],
      ['int64', [-1, 128], 'int16'],
      ['int', [1, '1 << 20'], 'int32'],
    ] as const) {
      const [step] = await stepsOf(declaring('kind', wide, ...values));
      assert.match(step.message, new RegExp(`As ${narrow},`));
    }
  });

  it('finds arrays of the type', async () => {
    const [step] = await stepsOf(
      'type cell int\nconst (off cell = iota; on)\ntype S struct { grid [4][4]cell }',
    );
    assert.deepEqual([step.fields, step.size], [['grid'], 16]);
  });

  it('has no edit where a comment on its group states a width', async () => {
    const [step] = await stepsOf(
      `// These are 64-bit.\ntype (\n\tother int64\n\tkind int64\n)\nconst (a kind = iota; b)\n${holding('kind')}`,
    );
    assertAdvice(step, /comment/);
  });

  it('offers the edit of one type beside the advice on both', async () => {
    const steps = await stepsOf(`type a int
const (a0 a = iota; a1)
type b int
const (b0 b = iota; b1)
type S struct { name string; x b; y a; ok bool }
func leak(s S) any { return s.x }`);
    assert.deepEqual(
      steps.map(({ fields, size, hasEdit }) => [fields, size, hasEdit]),
      [
        [['x', 'y'], 24, false],
        [['y'], 32, true],
      ],
    );
  });

  for (const [title, source] of Object.entries({
    'a type without constants': declaring('kind', 'int'),
    'a type with one special value': declaring('kind', 'int', -1),
    'an id': declaring('streamID', 'int64', 0, 1),
    'a counter': `${declaring('hits', 'int', 0, 1)}func (s *S) hit() { s.v++ }`,
    'a unit': `${declaring('span', 'int64', 1, 1000)}func twice(s span) span { return s * 2 }`,
    'a number from outside': `${declaring('code', 'uint64', 0, 1)}func of(n uint64) code { return code(n) }`,
    'a code whose methods expect more': `${declaring('code', 'uint64', 0, 1, 2, 3)}func (c code) isLate() bool { return c >= 256 }`,
    'a type of the standard library': `import "crypto"\n${holding('crypto.Hash')}`,
    'constants that need the width': declaring('kind', 'int64', 0, '1 << 40'),
    'a constant made from another': `${declaring('kind', 'int64', 0, 1)}const far = c1 << 40`,
    'a type whose bytes would become padding':
      'type kind int\nconst (a kind = iota; b)\ntype S struct { name string; v kind }',
  }))
    it(`passes over ${title}`, async () => assert.deepEqual(await stepsOf(source), []));
});

const PRELUDE = `
type kind WIDE

const (
	k0 kind = iota
	k1
	k2
	k3
)

type S struct {
	name string
	V    kind
	ok   bool
}
`;

interface Case {
  body: string;
  more?: string;
  wide?: string;
  files?: Record<string, string>;
}

function packageOf(name, { body, more = '', wide = 'int', files = {} }: Case) {
  const code = `${PRELUDE.replace('WIDE', wide)}\n${more}\n\nfunc Run() {\n${body}\n}\n`;
  const imports = [
    'bytes',
    'encoding/binary',
    'encoding/json',
    'fmt',
    'reflect',
    'sync/atomic',
    'syscall',
    'unsafe',
  ]
    .filter((path) => code.includes(`${path.replace(/.*\//, '')}.`))
    .map((path) => `import "${path}"\n`);
  return [
    [`${name}/a.go`, `package ${name}\n\n${imports.join('')}${code}`],
    ...Object.entries(files).map(([file, text]) => [`${name}/${file}`, text.replace('PACKAGE', name)]),
  ];
}

/** One program with a package for each case, which prints a line for each. */
function programOf(cases: Case[]) {
  const names = cases.map((_, index) => `p${index}`);
  return {
    ...Object.fromEntries(cases.flatMap((each, index) => packageOf(names[index], each))),
    'main.go': `package main\n\n${names.map((name) => `import "example.com/m/${name}"\n`).join('')}
func main() {\n${names.map((name) => `\t${name}.Run()\n`).join('')}}\n`,
  };
}

const byHand = (files) =>
  Object.fromEntries(
    Object.entries<string>(files).map(([path, text]) => [
      path,
      text.replace(/^type kind \w+/m, 'type kind int8'),
    ]),
  );
const linesOf = (cwd) => go(['run', '.'], { cwd }).trimEnd().split('\n');

async function planIn(cwd, selfContained = true) {
  const [{ analysis, paths }] = await openPatterns(['./...'], { cwd, flags: { selfContained } });
  const plan = await finish(analysis.fixSteps(paths, 'narrow-type'));
  const stepOf = (index) =>
    plan.steps.find(({ name, place }) => name === 'S' && dirname(place.path) === join(cwd, `p${index}`))
      ?.step;
  return {
    stepOf,
    files: Object.fromEntries(plan.files.map(({ path, after }) => [relative(cwd, path), after])),
  };
}

const HARMLESS: Record<string, Case> = {
  'comparisons and switches': {
    body: 's := S{V: k2}\nswitch s.V {\ncase k1, 2:\nfmt.Println(s.V > k1, s.V != 0, max(s.V, 3))\n}',
  },
  'indexes and keys': {
    more: 'var names = [...]string{k0: "a", k3: "d"}\nvar seen = map[kind]int{k1: 1}',
    body: 'seen[k3]++\ndelete(seen, 1)\nfmt.Println(names[k3], seen[k3], len(seen))',
  },
  'its own methods': {
    more: 'func (k kind) String() string { return "abcd"[k:] }\nfunc (k *kind) reset() { *k = k1 }\nvar _ fmt.Stringer = k0',
    body: 'var s S\ns.V.reset()\nfmt.Printf("%v %d %x %#v\\n", s.V, s.V, s.V, s.V)',
  },
  'conversions to other numbers': {
    body: 's := S{V: k3}\nfmt.Println(int(s.V)*1000, float64(s.V)/2, kind(2))',
  },
  'results, channels and slices': {
    more: 'func two() (kind, bool) { return k2, true }',
    body: 'c := make(chan kind, 1)\nk, _ := two()\nc <- k\nfor _, v := range append([]kind{1}, <-c)[1:] {\nfmt.Println(v)\n}',
  },
  'a holder that is printed and encoded': {
    body: 'text, _ := json.Marshal(S{V: k3})\nfmt.Println(string(text), S{"a", 1, true})',
  },
  'a holder that has to be reordered': {
    more: 'type loose struct {\n// first is a flag.\nfirst bool\np *int\nk kind // trailing\n}',
    body: 'l := loose{true, nil, k2}\nfmt.Println(l.first, l.k)',
  },
};

/** Each prints something else once `kind` is an `int8`. */
const CHANGING: Record<string, [RegExp, Case]> = {
  arithmetic: [/arithmetic/, { body: 's := S{V: k3}\nfmt.Println(s.V * 100)' }],
  'an operator that assigns': [/arithmetic/, { body: 's := S{V: k3}\n(s.V) <<= 7\nfmt.Println(s.V)' }],
  'a value that never names the type': [
    /arithmetic/,
    {
      more: 'func get() kind { return k3 }\nvar getter = get\nvar got = getter()\nfunc far() int { return int(got << 7) }',
      body: 'fmt.Println(far())',
    },
  ],
  'a conversion from a variable': [/no constant/, { body: 'n := 300\nfmt.Println(kind(n))' }],
  'a shift that takes its type': [/no constant/, { body: 'n := 9\nvar k kind = 1 << n\nfmt.Println(k)' }],
  'a shift in an unkeyed literal': [
    /no constant/,
    { more: 'func made(n int) S { return S{"", 1 << n, true} }', body: 'fmt.Println(made(9).V)' },
  ],
  'a type made from it': [
    /width to other/,
    { more: 'type other kind', body: 'o := other(100)\nfmt.Println(o + o)' },
  ],
  'a generic function': [
    /generic/,
    { more: 'func big[N ~int | ~int8](n N) N { return n << 7 }', body: 'fmt.Println(big(k3))' },
  ],
  'a generic function as a value': [
    /generic/,
    {
      more: 'func big[N ~int | ~int8](n N) N { return n << 7 }',
      body: 'var f func(kind) kind = big\nfmt.Println(f(k3))',
    },
  ],
  reflect: [/width/, { body: 'fmt.Println(reflect.TypeOf(k1).Kind())' }],
  'its size': [/width/, { body: 'fmt.Println(unsafe.Sizeof(k1))' }],
  'the size of an outer struct': [
    /size/,
    { more: 'type outer struct{ all [2]S }', body: 'n := unsafe.Sizeof(outer{}) + 1\nfmt.Println(n)' },
  ],
  'a decoder of the value': [/width/, { body: 'var k kind\nfmt.Println(json.Unmarshal([]byte("300"), &k))' }],
  'a decoder of its holder': [
    /decoder/,
    { body: 'var s S\nfmt.Println(json.Unmarshal([]byte(`{"V":300}`), &s))' },
  ],
  'a positional codec': [
    /binary/,
    {
      wide: 'int64',
      more: 'type wire struct{ K [2]kind }',
      body: 'var b bytes.Buffer\nbinary.Write(&b, binary.BigEndian, wire{})\nfmt.Println(b.Len())',
    },
  ],
  'the encoded size of its holder': [
    /binary.Size/,
    { wide: 'int64', more: 'type wire struct{ k kind }', body: 'fmt.Println(binary.Size(&wire{}))' },
  ],
  'the encoded size of a slice, by way of a function': [
    /binary.Size/,
    {
      wide: 'int64',
      more: 'type wire struct{ k kind }\nfunc size(v any) int { return binary.Size(v) }',
      body: 'fmt.Println(size([]wire{{}}))',
    },
  ],
  'Go syntax with another sign': [/width/, { wide: 'uint', body: 'fmt.Printf("%#v\\n", k1)' }],
  'a holder in Go syntax with another sign': [/printed/, { wide: 'uint', body: 'fmt.Printf("%#v\\n", S{})' }],
};

/** Each no longer compiles, on the system that it names. */
const BREAKING: Record<string, [RegExp, Case, string?]> = {
  'a large constant': [/300/, { body: 'var s S\n_ = s.V == 300' }],
  'a large part of a constant': [/300/, { body: '_ = k3 * 100 / 100' }],
  'a large part of a repeated constant': [
    /200/,
    { more: 'const (\nr0 = kind(iota) * 100 / 100\nr1\nr2\n)', body: '' },
  ],
  'a local constant': [/inside a function/, { body: 'const unused kind = 300' }],
  'a pointer to its underlying type': [
    /width/,
    { wide: 'int64', body: 'var s S\natomic.LoadInt64((*int64)(&s.V))' },
  ],
  'a test': [/300/, { body: '', files: { 'a_test.go': 'package PACKAGE\n\nvar _ = S{V: 300}\n' } }],
  "another target's file": [
    /300/,
    { body: '', files: { 'a_windows.go': 'package PACKAGE\n\nvar _ = S{V: 300}\n' } },
    'windows',
  ],
  "another target's constant": [
    /another build/,
    {
      body: '_ = S{V: limit}',
      files: {
        'a_linux.go': 'package PACKAGE\n\nconst limit = 3\n',
        'a_windows.go': 'package PACKAGE\n\nconst limit = 300\n',
      },
    },
    'windows',
  ],
};

const DOUBTFUL: Record<string, [RegExp, Case]> = {
  'an atomic operand behind it': [
    /atomic/,
    {
      wide: 'int64',
      more: 'type stats struct {\nk kind\nn int64\n}',
      body: 'atomic.AddInt64(&new(stats).n, 1)',
    },
  ],
  'a pad in an outer struct': [/pad/, { more: 'type line struct {\ns S\n_ [32]byte\n}', body: '' }],
  'a comment on its width': [/comment/, { wide: 'int64 // 8 bytes on disk', body: '' }],
  'a comment on a group of its constants': [
    /comment/,
    { more: '// Values from 1000 up are for plugins.\nconst (\nk4 kind = 4\n)', body: '' },
  ],
  'a comment on a field of it': [/comment/, { more: 'type row struct {\nk kind // 8 bytes\n}', body: '' }],
  'a constant of the system': [/another build/, { more: 'const create = kind(syscall.O_CREAT)', body: '' }],
  'a comparison with one': [/another build/, { body: '_ = S{}.V == syscall.O_CREAT' }],
  'a constant made from a size': [
    /another build/,
    { more: 'const word = unsafe.Sizeof(uintptr(0))\nconst far kind = 1 << (64/word - 2)', body: '' },
  ],
  'a constant made from a full word': [
    /another build/,
    { more: 'const far kind = 256 >> (^uint(0) >> 61)', body: '' },
  ],
  'code that does not parse': [/parse/, { more: 'func broken(k kind) { k = = 1 }', body: '' }],
  'code that cannot be typed': [
    /not known/,
    { more: 'type own struct{ k kind }', body: 'missing().k = 300' },
  ],
  'a function in assembly': [/not written in Go/, { more: 'func fast(k kind)', body: '' }],
  'a declaration for another target': [
    /several targets/,
    { body: '', files: { 'a_windows.go': 'package PACKAGE\n\ntype kind int32\n' } },
  ],
};

function assertAdvice(step, obstacle) {
  assert.equal(step.hasEdit, false);
  assert.match(step.obstacle.message, obstacle);
}

describeWithGo('the edit of narrow-type', () => {
  describe('keeps the meaning of', () => {
    let plan, cwd, was, is;
    before(async () => {
      cwd = moduleWith(programOf(Object.values(HARMLESS)));
      gofmt(['-w', '.'], { cwd });
      was = linesOf(cwd);
      plan = await planIn(cwd);
      writeFiles(cwd, plan.files);
      is = linesOf(cwd);
    });
    Object.keys(HARMLESS).forEach((title, index) =>
      it(title, () => {
        assert.equal(plan.stepOf(index).obstacle, undefined);
        assert.match(plan.files[`p${index}/a.go`], /^type kind int8$/m);
        assert.equal(is[index], was[index]);
      }),
    );
    it('comments and literals, as gofmt would write them', () => {
      const text = Object.values<string>(plan.files).find((each) => each.includes('loose')) ?? '';
      assert.match(text, /\/\/ first is a flag\.\n\tfirst bool\n\tk +kind \/\/ trailing\n/);
      assert.match(text, /loose\{first: true, p: nil, k: k2\}/);
      assert.equal(gofmt(['-l', '.'], { cwd }), '');
    });
  });

  describe('is not offered where it would change the output of', () => {
    let plan, was, is;
    before(async () => {
      const files = programOf(Object.values(CHANGING).map(([, each]) => each));
      const cwd = moduleWith(files);
      [was, is, plan] = [linesOf(cwd), linesOf(moduleWith(byHand(files))), await planIn(cwd)];
    });
    Object.entries(CHANGING).forEach(([title, [obstacle]], index) =>
      it(title, () => {
        assert.notEqual(is[index], was[index]);
        assertAdvice(plan.stepOf(index), obstacle);
      }),
    );
  });

  describe('is not offered where it would break the build of', () => {
    let plan, was, is;
    const errorsIn = (cwd) =>
      Object.values(BREAKING).map(([, , GOOS], index) => {
        const args = ['list', '-export', ...(GOOS ? [] : ['-test']), `./p${index}`];
        return spawnSync('go', args, { cwd, env: { ...process.env, ...GO_ENV, GOOS }, encoding: 'utf8' })
          .stderr;
      });
    before(async () => {
      const files = programOf(Object.values(BREAKING).map(([, each]) => each));
      const cwd = moduleWith(files);
      [was, is, plan] = [errorsIn(cwd), errorsIn(moduleWith(byHand(files))), await planIn(cwd)];
    });
    Object.entries(BREAKING).forEach(([title, [obstacle]], index) =>
      it(title, () => {
        assert.equal(was[index], '');
        assert.match(is[index], /overflows|cannot convert/);
        assertAdvice(plan.stepOf(index), obstacle);
      }),
    );
  });

  describe('is not offered with', () => {
    let plan;
    before(
      async () =>
        (plan = await planIn(moduleWith(programOf(Object.values(DOUBTFUL).map(([, each]) => each))))),
    );
    Object.entries(DOUBTFUL).forEach(([title, [obstacle]], index) =>
      it(title, () => assertAdvice(plan.stepOf(index), obstacle)),
    );
    it('a constant that another package declares for each build', async () => {
      const cwd = moduleWith({
        'p0/a.go': `package p0\nimport "example.com/m/plat"\n${declaring('kind', 'int', 0, 'plat.Last')}`,
        'plat/a.go': '//go:build !pro\n\npackage plat\n\nconst Last = 4\n',
        'plat/b.go': '//go:build pro\n\npackage plat\n\nconst Last = 1000\n',
      });
      assertAdvice((await planIn(cwd)).stepOf(0), /another build/);
    });
    it('a field that other modules can set', async () => {
      const { stepOf } = await planIn(moduleWith(programOf([{ body: '' }])), false);
      assertAdvice(stepOf(0), /public by way of V/);
    });
  });

  it('frees what it foretells', async () => {
    const cwd = programWith(`type zone int

const (
	none zone = iota
	north
)

type ticket struct {
	from   zone
	holder string
	to     zone
	used   bool
}

var all [50000]*ticket

func fill() {
	for i := range all {
		all[i] = &ticket{north, "x", none, true}
	}
}
`);
    const before = runProgram(cwd);
    const [{ analysis, paths }] = await openPatterns(['./...'], { cwd });
    const profile = readProfile(readFileSync(join(cwd, 'heap.pprof')));
    const ranking = await finish(analysis.heap(profile, paths));
    const [step] = narrowing(await finish(analysis.steps(join(cwd, 'fill.go'), 'ticket', ranking)));
    assert.match(step.message, /from 40 to 24 bytes, with its fields reordered/);
    const { files } = await finish(analysis.fixStep(join(cwd, 'fill.go'), 'ticket', step, ranking));
    writeFiles(cwd, { 'fill.go': files[0].after });
    const freed = before - runProgram(cwd);
    assert.ok(
      Math.abs(freed - step.saving.bytes) < freed / 10,
      `${freed} freed, ${step.saving.bytes} foretold`,
    );
  });
});
