import fc from 'fast-check';
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SourceFile } from '../../server/src/syntax/source-file';
import { structSites } from '../../server/src/syntax/struct-sites';
import { startEngine } from '../support/engine';
import { folderWith } from '../support/files';
import { describeWithGo, goRoot, isFullRun, oracle, run, SEED } from '../support/go';

const runs = { seed: SEED, numRuns: isFullRun ? 50_000 : 1000 };

/** In the oracle's form: keyword, names, and the end in bytes. */
function outlineOf(text) {
  const file = new SourceFile('a.go', text);
  let [characters, bytes] = [0, 0];
  const byteOffset = (end) => (bytes += Buffer.byteLength(text.slice(characters, (characters = end))));
  return [
    ...file.header.imports.map(({ path }) => ['import', path, 0]),
    ...file.declarations.map(({ entry }) => [entry.keyword, entry.names.join(), byteOffset(entry.end)]),
    ...file.strays,
  ];
}

function assertAgreesWithGoParser(paths) {
  let count = 0;
  for (let start = 0; start < paths.length; start += 200) {
    const batch = paths.slice(start, start + 200);
    const expected = run(oracle(), ['outline', ...batch])
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    for (const [index, path] of batch.entries()) {
      if (!expected[index]) continue;
      assert.deepEqual(outlineOf(readFileSync(path, 'utf8')), expected[index], path);
      count++;
    }
  }
  return count;
}

function goFilesBelow(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && entry.name.endsWith('.go') && !entry.parentPath.includes('testdata'))
    .map((entry) => join(entry.parentPath, entry.name));
}

describeWithGo('the lexical pass against a whole-file parse by go/parser', () => {
  const sources = () =>
    (isFullRun ? [''] : ['go', 'text', 'strconv', 'unicode']).flatMap((folder) =>
      goFilesBelow(join(goRoot(), 'src', folder)),
    );

  it('finds the same declarations in GOROOT', () => {
    const count = assertAgreesWithGoParser(sources());
    assert.ok(count > 100);
    console.log(`      ${count} files`);
  });

  it('hands tree-sitter declarations that it understands', async function () {
    this.timeout(0);
    await startEngine();
    const refused = sources()
      .filter((_, index) => isFullRun || index % 5 === 0)
      .flatMap((path) =>
        new SourceFile(path, readFileSync(path, 'utf8')).declarations
          .filter(({ parsed }) => parsed.problem)
          .map(({ entry }) => `${path} ${entry.names}`),
      );
    assert.deepEqual(refused, []);
  });

  it('finds the same declarations in generated files with odd spacing', () => {
    const tokens = [
      'type A struct { a , b int "}" ; c struct { } }',
      'type ( B = [ 2 ] func ( ) ; C [ T any ] chan <- T )',
      "const ( a , b = 1. , '\"' ; c , d ; e = `\n}\ntype X int` )",
      'var f = func ( ) { type L int ; _ = "\\"{" }',
      "var x , y = a . b , - 1 + '\\''",
      'func ( r * R [ T ] ) M ( ) struct { } { return struct { } { } }',
      'func é ( ) interface { } { x ++ }',
      'func asm ( )',
    ].map((text) => text.split(/ (?![^`]*`(?: \))?$)|(?<==) | (?=\)$)/));
    const gap = fc.constantFrom(' ', ' ', ' ', ' ', ' ', ' ', '\t', '/*}"*/', '/**/ ');
    const breakable = fc.constantFrom(' ', '\n', '\r\n', ' // `{\n', '/*\n*/');
    const declaration = fc
      .constantFrom(...tokens)
      .chain((words) =>
        fc.tuple(
          ...words.map((word) =>
            (/^([({,=+.]|type|var|func|chan|struct)$/.test(word) ? breakable : gap).map(
              (space) => word + space,
            ),
          ),
        ),
      );
    const file = fc.array(fc.tuple(declaration, fc.constantFrom('\n', ';', '\r\n\r\n', '// c\n')), {
      minLength: 1,
      maxLength: 6,
    });
    const texts = fc
      .sample(file, { ...runs, numRuns: runs.numRuns / 5 })
      .map((parts) => `package p; import (x "a"; . \`b\`)\n${parts.flat(2).join('')}`);
    const folder = folderWith(Object.fromEntries(texts.map((text, index) => [`${index}.go`, text])));
    assert.ok(
      assertAgreesWithGoParser(goFilesBelow(folder)) > texts.length / 2,
      'most generated files should be valid Go',
    );
  });
});

describe('the lexical pass and the parser on any text', () => {
  it('never fail, and give spans that are in order and inside the text', async () => {
    await startEngine();
    const piece = fc.constantFrom(
      ...'type |func |const |var |import |package p|struct|T|é|😀|(|)|[|]|{|}|"|`|\'|\\|/*|*/|//|\n|\r\n|;|,|=|.| |\t|0|<<<<<<<|\0|\ufeff'.split(
        '|',
      ),
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 60, size: 'max' }), (pieces) => {
        const file = new SourceFile('a.go', pieces.join(''));
        let at = 0;
        for (const { entry } of file.declarations) {
          assert.ok(at <= entry.start && entry.start <= entry.end && entry.end <= file.text.length);
          at = entry.end;
        }
        for (const { anchor } of structSites(file))
          assert.ok(anchor.start >= 0 && anchor.end <= file.text.length);
      }),
      runs,
    );
  });
});

describe('the outline after an edit', () => {
  const PIECES = [
    ...[
      'func f() {\n}\n',
      'func (r *R) m(a int) { g("}") }\n',
      'type T struct {\n\ta int\n}\n',
      'var v = 1 +\n',
    ],
    ...[
      'const (\n\tA = iota\n\tB\n)\n',
      'import "a"\n',
      '// note\n',
      '\n',
      'x',
      ';',
      '{',
      '}',
      '(',
      ')',
      '`',
      '/*',
      '*/',
    ],
  ];
  const pieces = (maxLength) =>
    fc.array(fc.constantFrom(...PIECES.slice(0, 5), ...PIECES), { maxLength }).map((list) => list.join(''));
  const plain = ({ declarations, strays }) => [
    declarations.map(({ entry, holdsStructs }) => [entry, holdsStructs]),
    strays,
  ];

  it('is that of a scan from the start', () => {
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(12), pieces(2)), { minLength: 1, maxLength: 5 });
    fc.assert(
      fc.property(pieces(14), edits, (start, changes) => {
        let file = new SourceFile('a.go', `package p\n${start}`);
        plain(file);
        for (const [place, length, inserted] of changes) {
          const at = place % (file.text.length + 1);
          file = new SourceFile(
            'a.go',
            file.text.slice(0, at) + inserted + file.text.slice(at + length),
            file,
          );
          assert.deepEqual(plain(file), plain(new SourceFile('a.go', file.text)));
        }
      }),
      { ...runs, numRuns: runs.numRuns * 5 },
    );
  });
});
