import fc from 'fast-check';
import assert from 'node:assert/strict';
import { analyse, finish } from '../support/engine';
import { folderWith, readFiles } from '../support/files';
import { describeWithGo, gofmt, isFullRun, SEED } from '../support/go';

const TYPES = [
  'bool',
  'int8',
  'int16',
  'int32',
  'int64',
  'string',
  '[3]byte',
  '*int',
  'struct{}',
  'sync.Mutex',
  'struct {\nx# bool // x#\ny# int64\nz# bool\n}',
];
const field = fc.record({
  names: fc.constantFrom('f#', 'f#', 'größe#', 'aLongerName#', 'f#, g#'),
  type: fc.constantFrom(...TYPES),
  tag: fc.constantFrom('', '', ' `db:"t#"`', ' "t# // }"'),
  above: fc.constantFrom(
    '',
    '',
    '\n',
    '// above#\n',
    '\n// heading#\n\n',
    '/* one#\ntwo */\n',
    '/* inline# */ ',
  ),
  after: fc.constantFrom('', '', ' // after#', ' /* after# */', ' // after#\n// below#\n'),
});
const fields = fc.array(field, { minLength: 2, maxLength: 9 });
const runs = { seed: SEED, numRuns: isFullRun ? 3000 : 150 };

function sourceOf(list, separator = '\n') {
  const lines = list.map(({ names, type, tag, above, after }, index) =>
    `${above}${names} ${type}${tag}${after}`.replaceAll('#', index),
  );
  const body = lines.map((line) => line + (/\/\/ \w+\n?$/.test(line) ? '\n' : separator)).join('');
  const values = list.flatMap(({ names }) => names.split(',')).map((_, index) => `v${index}`);
  return `package p\n\nimport "sync"\n\n// T is documented.\ntype T struct { // opening\n${body}// closing\n}\n\nvar untouched = 1\n\nvar a = T{${values.join(', ')}} // a\nvar b = []T{{\n${values.join(', // v\n')},\n}}\n`;
}

const comments = (text) =>
  text
    .match(/\/\/.*|\/\*[^]*?\*\//g)
    .map((comment) => comment.replace(/\s+/g, ' ').trim())
    .sort();
const namesOf = (struct) => struct.fields.map(({ name }) => name);

async function assertGoodFix(source) {
  const before = await analyse(source);
  const plan = await finish(before.analysis.fixAll([before.path]));
  const fixed = plan.files[0]?.after ?? source;
  const after = await analyse(fixed);
  assert.deepEqual(
    plan.left.filter(({ note }) => !note),
    [],
  );
  assert.equal(after.structs.T.size, after.structs.T.proposedSize);
  if (!/heading|above|one\d|below|Mutex/.test(source))
    assert.equal(after.structs.T.size, after.structs.T.optimalSize);
  for (const { name, newSize } of plan.changed) assert.equal(after.structs[name].size, newSize);
  assert.deepEqual(namesOf(after.structs.T).sort(), namesOf(before.structs.T).sort());
  assert.equal(await after.fixed(), fixed);
  // A trailing comment and a tag stay on the line where their field ends.
  for (const [, index] of source.matchAll(/\b(?:after|t)(\d+)/g)) {
    assert.match(
      fixed,
      new RegExp(`([^t\\d]${index}\\b[^\\n;]*|[yz]${index} \\w+\\s+\\}[^\\n;]*)(after|t)${index}\\b`),
    );
  }
  if (plan.changed.some(({ name }) => name === 'T')) {
    namesOf(before.structs.T).forEach((name, index) =>
      assert.equal(fixed.match(new RegExp(`${name}: +v${index}\\b`, 'g')).length, 2),
    );
  }
  return fixed;
}

describe('a fix of a generated struct', () => {
  it('keeps fields, comments, line endings and the BOM, has the promised size, and settles in one run', async () => {
    await fc.assert(
      fc.asyncProperty(
        fields,
        fc.constantFrom('\n', ';\n', '; '),
        fc.constantFrom('\n', '\r\n'),
        fc.constantFrom('', '\ufeff'),
        async (list, separator, newline, mark) => {
          const source = mark + sourceOf(list, separator).replaceAll('\n', newline);
          const fixed = await assertGoodFix(source);
          assert.deepEqual(
            comments(fixed.replace(/"t\d+ \/\/ \}"/g, '')),
            comments(source.replace(/"t\d+ \/\/ \}"/g, '')),
          );
          assert.deepEqual(new Set(fixed.match(/\r?\n/g)), new Set([newline]));
          assert.ok(fixed.startsWith(source.slice(0, source.indexOf('// opening'))));
        },
      ),
      runs,
    );
  });
});

describeWithGo('a fix of a generated struct that is gofmt-clean', () => {
  it('is gofmt-clean', async () => {
    const cwd = folderWith(
      Object.fromEntries(fc.sample(fields, runs).map((list, index) => [`${index}.go`, sourceOf(list)])),
    );
    gofmt(['-w', '.'], { cwd });
    gofmt(['-w', '.'], { cwd });
    const fixed = {};
    for (const [name, source] of Object.entries(readFiles(cwd))) fixed[name] = await assertGoodFix(source);
    assert.equal(gofmt(['-d', '.'], { cwd: folderWith(fixed) }), '');
  });
});

describe('the edit', () => {
  const body = async (source) =>
    (await (await analyse(`package p\n\nimport "sync"\n\n${source}`)).fixed()).replace(
      'package p\n\nimport "sync"\n\n',
      '',
    );

  it('moves a whole block rather than break one, and keeps a mutex above what it guards', async () => {
    const fixed = await body('type T struct {\n\ta bool\n\n\tmu sync.Mutex\n\tn  int64\n\n\tb bool\n}\n');
    assert.match(fixed, /\n\tmu sync.Mutex\n\tn {2}int64\n/);
    assert.equal(fixed.match(/\n\n/g).length, 2);
  });

  it('puts no second field under a comment that may be the first one’s own', async () => {
    const source = (last) =>
      `type T struct {\n\t// Set once.\n\ta bool\n\t// n is the count.\n\tn int64\n${last}\tb bool\n}\n`;
    assert.equal(await body(source('')), source(''));
    assert.match(await body(source('\t// b is a flag.\n')), /\ta bool\n\t\/\/ b is a flag.\n\tb bool\n/);
  });

  it('leaves code that gofmt would change as it was written', async () => {
    assert.equal(
      await body('type T struct {\n    a bool\n    bb int64\n    c bool\n}'),
      'type T struct {\n    a bool\n    c bool\n    bb int64\n}',
    );
    assert.equal(await body('type T struct{a bool;b int64;c bool}'), 'type T struct{a bool;c bool;b int64}');
  });

  it('keeps the ending of each line where they are mixed', async () => {
    const fixed = await body('type T struct {\r\n\ta bool\n\tb int64\r\n\tc bool\n}\r\n');
    assert.deepEqual(fixed.match(/\r?\n/g), ['\r\n', '\n', '\r\n', '\n', '\r\n']);
  });

  it('still formats after a declaration that is too deep for the formatter', async () => {
    const tagged = (name) => `type ${name} struct {\n\ta bool // a\n\tb int64\n\tc bool\n}\n`;
    const fixed = await body(
      `${tagged('T')}\nvar deep = T{true, ${'1 + '.repeat(400)}1, false}\n\nvar v = []T{{\n\ttrue, // on\n\t1,    // n\n\tfalse,\n}}\n`,
    );
    assert.match(fixed, /deep = T\{a: true, b: 1 \+/);
    assert.match(
      await body(
        'type T struct {\n\ta  bool\n\tbb int64\n\tc  bool\n}\n\nvar v = T{\n\ttrue,\n\t1,\n\tfalse,\n}\n',
      ),
      /\ta: {2}true,\n\tbb: 1,/,
    );
  });

  it('sorts by alignment with pointers first, on request', async () => {
    const { analysis, path } = await analyse(
      'package p\ntype T struct {\n\ta bool\n\tn int64\n\ts []int\n\tp *int\n\tb bool\n}\n',
    );
    const [{ after }] = (await finish(analysis.fixOne(path, 'T', 'sorted', 'safe'))).files;
    assert.deepEqual(namesOf((await analyse(after)).structs.T), ['p', 's', 'n', 'a', 'b']);
  });
});
