import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseWhole } from '../../server/src/syntax/parse';
import { respell } from '../../server/src/syntax/respell';
import { SourceFile } from '../../server/src/syntax/source-file';
import { squeeze } from '../../server/src/syntax/squeeze';
import { parseByStatement } from '../../server/src/syntax/statements';
import { loadGrammar } from '../../server/src/syntax/tree';
import { DIST } from '../support/files';
import { describeWithGo, goRoot, isFullRun } from '../support/go';

/** A block that is parsed by statement has a list for each. */
const spelled = ({ type, field, start, end, children }) => {
  const inner = children.map(spelled).join('');
  return type === 'statement_list' ? inner : `(${field} ${type} ${start} ${end}${inner})`;
};

/** Tells whether it could be parsed by statement. */
function agrees(text) {
  const squeezed = respell(squeeze('func ', text));
  const tree = parseByStatement(squeezed);
  if (tree) assert.equal(spelled(tree), spelled(parseWhole(squeezed)), text);
  return tree !== undefined;
}

describe('parsing by statement', () => {
  before(() => loadGrammar(DIST));

  const SAME = {
    'names and numbers of any length': 'a, b := f(1, 20)\nlonger, é := g(300, 0)',
    'numbers that look like names': 'x := 1.E5 + 0x1.Fp+2 + 0b1 + 1_0',
    'brackets and letters in runes': "if c == '{' || c == '\\n' || c == '\\'' {\nc = '}'\n}",
    'a statement over several lines': 'x := a +\nb.\nc(\n1,\n)\ni++\nj--',
    'a header over several lines': 'for i := 0\ni < n\ni++ {\nf(i)\n}',
    labels: 'L:\nfor {\nbreak L\n}\nM:',
    'blocks in literals and cases': 'x := T{f: func() {\ng()\n}}\nswitch {\ncase a:\nif b {\nreturn\n}\n}',
    'a struct in a header': 'for _, c := range []struct {\na int\n}{{1}} {\nf(c)\n}',
    'Windows line ends': 'a()\r\nif b {\r\nc()\r\n}\r',
  };
  for (const [name, body] of Object.entries(SAME))
    it(`gives the tree of the whole for ${name}`, () => assert.ok(agrees(`f() {\n${body}\n}`)));

  const LEFT = {
    'a literal that looks like a block': 'x := T {a}',
    'a line that ends in a keyword': 'go\nf()',
    'a declaration that no block may have': 'import "a"',
    'a number that is none': 'x := 09',
    'an error in an inner block': 'if a {\nb.\n}',
  };
  for (const [name, body] of Object.entries(LEFT))
    it(`leaves ${name} to a parse of the whole`, () => assert.ok(!agrees(`f() {\n${body}\n}`)));
});

describeWithGo('parsing by statement, on GOROOT', () => {
  it('gives the tree of the whole, for nearly every function', async () => {
    await loadGrammar(DIST);
    const root = join(goRoot(), isFullRun ? '.' : 'src/text');
    const outcomes = readdirSync(root, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile() && entry.name.endsWith('.go'))
      .flatMap(({ parentPath, name }) =>
        new SourceFile(name, readFileSync(join(parentPath, name), 'utf8')).declarations
          .filter(({ entry }) => entry.keyword === 'func' && entry.balanced)
          .map(({ text }) => agrees(text)),
      );
    assert.ok(outcomes.filter(Boolean).length > Math.max(300, outcomes.length * 0.98));
  });
});
