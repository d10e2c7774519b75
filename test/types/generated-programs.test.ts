import fc from 'fast-check';
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { targetEnv } from '../support/compiler';
import { reported } from '../support/engine';
import { moduleWith } from '../support/files';
import { describeWithGo, go, GO_ENV, isFullRun, oracle, run, SEED } from '../support/go';

const BASIC =
  'bool byte rune int8 int16 uint16 int32 uint32 int64 uint64 int uint uintptr float32 float64 complex64 complex128 string any error';
const OTHERS = [
  'unsafe.Pointer',
  'atomic.Int64',
  'atomic.Bool',
  'sync.Mutex',
  'struct{}',
  'func(int) bool',
  'interface{ M() }',
];

const PRELUDE = `package main
import ("fmt"; "reflect"; "sync"; "sync/atomic"; "unsafe")
var _ sync.Mutex
var _ atomic.Int64
const (c0 = iota * 2; c1; c2; c3 uint8 = 1 << iota; c4)
type Pair[A, B any] struct { a A; b B }
type Row[T any] [2]T
type Box[T any] = Pair[T, bool]
// The second word of the runtime's description of a type is its pointer bytes.
func show(name string, pointer any) { t := reflect.TypeOf(pointer).Elem(); fmt.Println(name, (*[2]uintptr)((*[2]unsafe.Pointer)(unsafe.Pointer(&t))[1])[1]) }
`;

/** Types are functions of the names declared so far, so that any program is valid. */
const { struct } = fc.letrec((tie) => ({
  length: fc.oneof(
    { maxDepth: 2 },
    fc
      .constantFrom('0', '1', '3', 'c1', 'c2', 'int(c4)', "'\\x02'", 'len("añ")', '6.0', '0b11')
      .map((text) => () => `int(${text})`),
    fc.tuple(tie('length'), fc.constantFrom('+', '*', '|', '^', '&^', '<<', '>>'), tie('length')).map(
      ([a, op, b]) =>
        (names) =>
          `((${a(names)}) ${op} ((${b(names)}) % 5)) % 5`,
    ),
    fc.tuple(fc.constantFrom('min', 'max'), tie('length'), tie('length')).map(
      ([f, a, b]) =>
        (names) =>
          `${f}(${a(names)}, ${b(names)})`,
    ),
    fc.tuple(fc.constantFrom('Sizeof', 'Alignof'), tie('leaf')).map(
      ([f, type]) =>
        (names) =>
          `int(unsafe.${f}(*new(${type(names)})) % 7)`,
    ),
  ),
  leaf: fc.oneof(
    { arbitrary: fc.constantFrom(...BASIC.split(' '), ...OTHERS).map((text) => () => text), weight: 3 },
    fc.nat().map((index) => (names) => names[index % names.length] ?? 'bool'),
  ),
  type: fc.oneof(
    { maxDepth: 3 },
    { arbitrary: tie('leaf'), weight: 5 },
    fc.tuple(fc.constantFrom('*%', '[]%', 'map[int]%', 'chan %', 'Row[%]', 'Box[%]'), tie('type')).map(
      ([form, type]) =>
        (names) =>
          form.replace('%', () => type(names)),
    ),
    fc.tuple(tie('length'), tie('type')).map(
      ([length, type]) =>
        (names) =>
          `[(${length(names)})]${type(names)}`,
    ),
    fc.tuple(tie('type'), tie('type')).map(
      ([a, b]) =>
        (names) =>
          `Pair[${a(names)}, ${b(names)}]`,
    ),
    tie('struct'),
  ),
  struct: fc
    .array(fc.tuple(fc.constantFrom('f#', 'f#', 'f#', 'f#, g#', '_'), tie('type')), {
      minLength: 1,
      maxLength: 6,
    })
    .map(
      (fields) => (names) =>
        `struct { ${fields.map(([name, type], index) => `${name.replaceAll('#', index)} ${type(names)}`).join('; ')} }`,
    ),
}));

const FORMS = ['named', 'named', 'alias', 'instance', 'local', 'anonymous'];
const NAMES = Array.from({ length: 60 }, (_, index) => `T${index}`);

function programOf(declarations) {
  const names = [];
  const lines = [];
  const calls = [];
  for (const [index, [form, body]] of declarations.entries()) {
    const name = NAMES[index];
    const text = body(names.slice(-8, 8));
    const shown = (locals, pointer) => `func f${name}() { ${locals}show("${name}", ${pointer}) }`;
    // The local type shadows a predeclared one, so a wrong scope gives a wrong size.
    if (form === 'local') lines.push(shown(`type rune = int8; type ${name} ${text}; `, `new(${name})`));
    else if (form === 'anonymous') lines.push(shown(`var ${name} ${text}; `, `&${name}`));
    else
      lines.push(
        `type ${name} ${{ named: text, alias: `= ${text}`, instance: `Pair[bool, ${text}]` }[form]}`,
        shown('', `new(${name})`),
      );
    calls.push(`f${name}()`);
    if (form !== 'local' && form !== 'anonymous') names.push(name);
  }
  return `${PRELUDE}${lines.join('\n')}\nfunc main() { ${calls.join('; ')} }\n`;
}

/** What a 386 program would print, read from the compiler's listing, since many machines cannot run one. */
function listedPointerBytes({ cwd, env }) {
  const { status, stderr } = spawnSync('go', ['build', '-gcflags=-S -l', '.'], {
    cwd,
    env: { ...process.env, ...GO_ENV, ...env },
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  assert.equal(status, 0, stderr);
  const symbols = new Map(stderr.split(/^(?=\S)/m).map((text) => [/^(.*) S[A-Z]+ /.exec(text)?.[1], text]));
  return NAMES.map((name) => {
    const [, type] = /^\trel .* type:\*(.*)\+0$/m.exec(symbols.get(`main.f${name}`));
    const [, secondWord] = /^\t0x0000(?: \w\w){4}((?: \w\w){4})/m.exec(symbols.get(`type:${type}`));
    return `${name} ${Buffer.from(secondWord.replaceAll(' ', ''), 'hex').readUInt32LE()}`;
  });
}

describeWithGo('generated programs', () => {
  const programs = fc
    .array(fc.tuple(fc.constantFrom(...FORMS), struct), { minLength: NAMES.length, maxLength: NAMES.length })
    .map(programOf);
  const samples = fc.sample(programs, { seed: SEED, numRuns: isFullRun ? 40 : 3 });

  it('have the sizes, alignments and offsets that go/types gives', async () => {
    let count = 0;
    for (const source of samples) {
      const cwd = moduleWith({ 'go.mod': 'module m\ngo 1.24\n', 'main.go': source });
      for (const arch of ['amd64', '386', 'arm64', 'arm']) {
        const env = targetEnv(`linux/${arch}`);
        const expected = JSON.parse(run(oracle(), ['types', arch, join(cwd, 'main.go')], { env })).map(
          (layout) => JSON.stringify(layout),
        );
        const ours = (await reported(['.'], { cwd, flags: { arch } }))
          .filter(({ line }) => line >= PRELUDE.split('\n').length)
          .map(({ line, size, align, fields }) =>
            JSON.stringify({ line, size, align, offsets: fields.map(({ offset }) => offset) }),
          );
        assert.deepEqual(ours.sort(), expected.sort(), source);
        count += expected.length;
      }
    }
    console.log(`      ${count} layouts`);
  });

  async function assertPointerBytes(port, ask) {
    const [os, arch] = port.split('/');
    for (const source of samples) {
      const options = {
        cwd: moduleWith({ 'go.mod': 'module m\ngo 1.24\n', 'main.go': source }),
        env: targetEnv(port),
      };
      const ours = await reported(['.'], { cwd: options.cwd, flags: { os, arch } });
      const found = NAMES.map((name) => {
        const [outermost] = ours.filter(
          (candidate) =>
            candidate.name === name && (candidate.definedAs || !source.includes(`type ${name} Pair`)),
        );
        return `${name} ${outermost.pointerBytes}`;
      });
      assert.deepEqual(found, ask(options), source);
    }
  }

  it("have the pointer bytes of the runtime's type data", () => {
    const host = go(['env', 'GOHOSTOS', 'GOHOSTARCH']).trim().replace('\n', '/');
    return assertPointerBytes(host, (options) => go(['run', '.'], options).trim().split('\n'));
  });

  it('have the pointer bytes of the type data that the compiler writes for 386', () =>
    assertPointerBytes('linux/386', listedPointerBytes));
});
