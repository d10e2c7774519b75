import assert from 'node:assert/strict';
import { gostruct, report } from '../support/cli';
import { moduleWith } from '../support/files';
import { BLOCKS, goFile, LATE_POINTER, MISALIGNED, padded, REPEATED } from '../support/samples';

const findings = (cwd, ...flags) =>
  JSON.parse(gostruct(['check', '--format', 'json', ...flags], { cwd }).stdout).findings;
const fieldsOf = (cwd, name) =>
  report(['--type', name], { cwd })[0]
    .fields.map((field) => field.name)
    .join(' ');

describe('choosing structs', () => {
  const files = {
    'a.go': goFile(
      padded('Open'),
      padded('hidden'),
      `//gostruct:check\n${padded('Marked')}`,
      `// betteralign:check\n${padded('other')}`,
    ),
  };

  for (const [flags, wanted] of [
    [
      ['--type', 'Open', '--type', 'm.other'],
      ['Open', 'other'],
    ],
    [['--unexported-only'], ['hidden', 'other']],
    [['--opt-in'], ['Marked', 'other']],
    [['--opt-in', '--unexported-only'], ['other']],
  ]) {
    it(`${flags.join(' ')} holds for check and fix`, () => {
      const cwd = moduleWith(files);
      assert.deepEqual(
        findings(cwd, ...flags).map(({ name }) => name),
        wanted,
      );
      gostruct(['fix', ...flags], { cwd });
      assert.deepEqual(
        report([], { cwd }).flatMap(({ name, size }) => (size === 16 ? [name] : [])),
        wanted,
      );
    });
  }

  it('refuses a name that no struct has', () => {
    const { status, stderr } = gostruct(['fix', '--type', 'Opne'], { cwd: moduleWith(files) });
    assert.deepEqual(
      [status, stderr],
      [2, 'gostruct: no struct is named Opne in these packages; add ./... to look below this folder too\n'],
    );
  });

  it('ends the text with totals, on standard error', () => {
    assert.equal(
      gostruct(['check'], { cwd: moduleWith(files) }).stderr,
      '4 structs can be smaller by 32 bytes in all: 4 safe to reorder\n',
    );
  });
});

describe('the other fixes', () => {
  it('quotes the comment that leaves no saving', () => {
    const source = 'type T struct {\n\ta bool\n\tb int64 // see the flag below\n\tc bool\n}';
    const [{ message }] = findings(moduleWith({ 'a.go': goFile(source) }), '--all');
    assert.match(message, /but only by moving a field where a comment says “see the flag below”$/);
  });

  it('lists a struct whose blocks leave no saving only with --all, and breaks them only with --smallest', () => {
    const cwd = moduleWith({ 'a.go': goFile(BLOCKS) });
    assert.deepEqual(findings(cwd), []);
    assert.equal(gostruct(['check', '--all'], { cwd }).status, 0);
    const [{ verdict, size, optimalSize, proposedSize, message }] = findings(cwd, '--all');
    assert.deepEqual([verdict, size, optimalSize, proposedSize], ['safe', 48, 40, 48]);
    assert.match(message, /only by splitting up groups of fields$/);
    gostruct(['fix'], { cwd });
    assert.equal(report([], { cwd })[0].size, 48);
    gostruct(['fix', '--smallest'], { cwd });
    assert.equal(report([], { cwd })[0].size, 40);
  });

  it('aligns an atomic operand with --atomic, where a reorder can', () => {
    const cwd = moduleWith({ 'a.go': MISALIGNED, 'b.go': REPEATED });
    assert.deepEqual(
      findings(cwd).map(({ name }) => name),
      ['Counter', 'Cell'],
    );
    gostruct(['fix'], { cwd });
    assert.equal(fieldsOf(cwd, 'Counter'), 'on n');
    assert.match(
      gostruct(['fix', '--atomic'], { cwd }).stdout,
      /Counter: 16 → 16 bytes; atomic operands aligned/,
    );
    assert.deepEqual([fieldsOf(cwd, 'Counter'), fieldsOf(cwd, 'Cell')], ['n on', 'hits used']);
    assert.match(
      findings(cwd)[0].message,
      /hits of the second element of a slice or array is at offset 12 on 386/,
    );
  });

  it('puts pointers first with --pointer-bytes', () => {
    const cwd = moduleWith({ 'a.go': goFile(LATE_POINTER) });
    assert.match(gostruct(['fix', '--pointer-bytes'], { cwd }).stdout, /pointers in the first 40 → 8 bytes/);
    assert.equal(fieldsOf(cwd, 'Late'), 'p n');
  });

  it('reorders a generic struct only if no instance grows, however it is instantiated', () => {
    const slot = 'type Slot[K, V any] struct {\n\ta K\n\tb V\n\tc K\n\td V\n}\n';
    const through = 'func use[V any](v V) { _ = Slot[bool, V]{} }\n\nfunc init() { use(int64(1)) }\n';
    const cwd = moduleWith({ 'a.go': goFile(slot, through) });
    assert.deepEqual(findings(cwd)[0].instance, { name: 'Slot[bool, int64]', size: 32, proposedSize: 24 });

    const triple = 'type Triple[A, B, C any] struct {\n\ta A\n\tb B\n\tc C\n}\n';
    const all = ['bool, int64, bool', 'int64, bool, bool', 'bool, bool, int64'].map(
      (args) => `var _ Triple[${args}]\n`,
    );
    assert.equal(findings(moduleWith({ 'a.go': goFile(triple, all[0]) })).length, 1);
    assert.deepEqual(findings(moduleWith({ 'a.go': goFile(triple, ...all) })), []);
  });
});
