import fc from 'fast-check';
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { report } from '../support/cli';
import { targetEnv } from '../support/compiler';
import { moduleWith } from '../support/files';
import { describeWithGo, go, isFullRun, oracle, run, SEED } from '../support/go';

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
func show(name string, t reflect.Type) { fmt.Println(name, (*[2]uintptr)((*[2]unsafe.Pointer)(unsafe.Pointer(&t))[1])[1]) }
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

function programOf(declarations) {
  const names = [];
  const lines = [];
  const calls = [];
  for (const [index, [form, body]] of declarations.entries()) {
    const name = `T${index}`;
    const text = body(names.slice(-8, 8));
    const show = (type) => `show("${name}", reflect.TypeFor[${type}]())`;
    // The local type shadows a predeclared one, so a wrong scope gives a wrong size.
    if (form === 'local')
      lines.push(`func f${name}() { type rune = int8; type ${name} ${text}; ${show(name)} }`);
    else if (form === 'anonymous')
      lines.push(`func f${name}() { var ${name} ${text}; show("${name}", reflect.TypeOf(${name})) }`);
    else
      lines.push(
        `type ${name} ${{ named: text, alias: `= ${text}`, instance: `Pair[bool, ${text}]` }[form]}`,
      );
    calls.push(form === 'local' || form === 'anonymous' ? `f${name}()` : show(name));
    if (form !== 'local' && form !== 'anonymous') names.push(name);
  }
  return `${PRELUDE}${lines.join('\n')}\nfunc main() { ${calls.join('; ')} }\n`;
}

describeWithGo('generated programs', () => {
  const programs = fc
    .array(fc.tuple(fc.constantFrom(...FORMS), struct), { minLength: 60, maxLength: 60 })
    .map(programOf);
  const samples = fc.sample(programs, { seed: SEED, numRuns: isFullRun ? 40 : 3 });

  it('have the sizes, alignments and offsets that go/types gives', () => {
    let count = 0;
    for (const source of samples) {
      const cwd = moduleWith({ 'go.mod': 'module m\ngo 1.24\n', 'main.go': source });
      for (const arch of ['amd64', '386', 'arm64', 'arm']) {
        const env = targetEnv(`linux/${arch}`);
        const expected = JSON.parse(run(oracle(), ['types', arch, join(cwd, 'main.go')], { env })).map(
          (layout) => JSON.stringify(layout),
        );
        const ours = report([], { cwd, env })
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

  it("have the pointer bytes of the runtime's type data", () => {
    const host = go(['env', 'GOHOSTOS', 'GOHOSTARCH']).trim().replace('\n', '/');
    for (const source of samples) {
      const cwd = moduleWith({ 'go.mod': 'module m\ngo 1.24\n', 'main.go': source });
      for (const env of (host === 'linux/amd64' ? [host, 'linux/386'] : [host]).map(targetEnv)) {
        const ours = report([], { cwd, env });
        const expected = go(['run', '.'], { cwd, env }).trim().split('\n');
        const found = expected
          .map((line) => line.split(' ')[0])
          .map((name, index) => {
            const [outermost] = ours.filter(
              (candidate) =>
                candidate.name === name && (candidate.definedAs || !source.includes(`type ${name} Pair`)),
            );
            return `T${index} ${outermost.pointerBytes}`;
          });
        assert.deepEqual(found, expected, source);
      }
    }
  });
});
