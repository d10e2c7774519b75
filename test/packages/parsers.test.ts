import fc from 'fast-check';
import assert from 'node:assert/strict';
import { holds, parseConstraint } from '../../server/src/packages/constraint-expression';
import { parseModFile } from '../../server/src/packages/mod-file';
import { compareGoVersions, compareModuleVersions } from '../../server/src/packages/versions';
import { folderWith, moduleWith } from '../support/files';
import { describeWithGo, go, isFullRun, SEED } from '../support/go';

const runs = { seed: SEED, numRuns: isFullRun ? 100_000 : 2000 };
const soup = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: 'max' }).map((parts) => parts.join(''));

describe('the go.mod reader', () => {
  it('takes any text', () => {
    const pieces = [
      'module',
      'require',
      'replace',
      'use',
      '=>',
      '(',
      ')',
      '"',
      '`',
      '\\',
      '//',
      ' ',
      '\n',
      '\r\n',
      'a/b',
      'v1.0.0',
      '\ufeff',
    ];
    fc.assert(
      fc.property(soup(pieces, 40), (text) => {
        const { requires, replaces } = parseModFile(text);
        assert.ok(requires.length + replaces.length <= text.split('\n').length);
      }),
      runs,
    );
  });

  it('reads a file with a BOM, CRLF and no final newline', () => {
    const { module, requires } = parseModFile('\ufeffmodule a.b/é\r\nrequire (\r\n  x.y/z v1.2.3\r\n)');
    assert.deepEqual([module, requires], ['a.b/é', [{ path: 'x.y/z', version: 'v1.2.3' }]]);
  });
});

describe('the build constraint reader', () => {
  it('refuses very deep nesting rather than overflow', () => {
    assert.equal(parseConstraint(`${'('.repeat(100_000)}a${')'.repeat(100_000)}`), undefined);
  });
});

describe('versions', () => {
  const assertRising = (versions, compare) => assert.deepEqual(versions.toReversed().sort(compare), versions);

  it('of modules are ordered as semantic versioning says', () => {
    assertRising(
      [
        'v0.0.0-20200101000000-abc',
        'v1.0.0-1',
        'v1.0.0-alpha',
        'v1.0.0-alpha.2',
        'v1.0.0-alpha.10',
        'v1.0.0-beta',
        'v1.0.0',
        'v1.9.0',
        'v1.10.0',
        'v2.0.0+incompatible',
      ],
      compareModuleVersions,
    );
  });

  it('of Go put a language version before its candidates and releases', () => {
    assertRising(['1.9', '1.21', 'go1.21beta1', '1.21rc2', 'go1.21.0', '1.21.10'], compareGoVersions);
  });
});

describeWithGo('the readers against the go command', () => {
  it('agree on generated go.mod files', () => {
    const space = fc.constantFrom(' ', '\t', '   ');
    const end = fc.constantFrom('\n', '\r\n', ' // note ) "\n', '\n\n');
    const path = fc.constantFrom('a.io/x', '"a.io/Y"', 'a.io/x/y-z');
    const version = fc.constantFrom('v1.2.3', 'v0.0.0-20200101000000-abcdefabcdef');
    const line = (...words) =>
      fc.tuple(...words.flatMap((word) => [word, space]), end).map((parts) => parts.join(''));
    const directive = (verb, body) =>
      fc.oneof(
        body.map((text) => `${verb} ${text}`),
        fc.array(body, { maxLength: 3 }).map((lines) => `${verb} (\n${lines.join('')})\n`),
      );
    const replacement = fc.oneof(
      line(path, fc.constant('=>'), fc.constantFrom('../x', '"./a b"')),
      line(path, version, fc.constant('=>'), path, version),
    );
    const file = fc.array(
      fc.oneof(directive('require', line(path, version)), directive('replace', replacement)),
      { maxLength: 5 },
    );
    fc.assert(
      fc.property(file, (directives) => {
        const text = `module m\n${directives.join('')}`;
        const expected = JSON.parse(go(['mod', 'edit', '-json'], { cwd: folderWith({ 'go.mod': text }) }));
        const plain = ({ Path, Version = '' }) => ({ path: Path, version: Version });
        const set = (items) => new Set(items.map((item) => JSON.stringify(item)));
        const { requires, replaces } = parseModFile(text);
        // Of two replacements for one module, the go command keeps the last.
        const last = new Map(replaces.map((item) => [JSON.stringify(item.from), item]));
        assert.deepEqual(set(requires), set((expected.Require ?? []).map(plain)));
        assert.deepEqual(
          set([...last.values()]),
          set((expected.Replace ?? []).map(({ Old, New }) => ({ from: plain(Old), to: plain(New) }))),
        );
      }),
      { ...runs, numRuns: runs.numRuns / 50 },
    );
  });

  it('agree on generated build constraints, malformed ones included', () => {
    const program = `package main
import ("bufio"; "fmt"; "go/build/constraint"; "os")
func main() {
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		if expr, err := constraint.Parse("//go:build " + lines.Text()); err != nil { fmt.Println("undefined") } else { fmt.Println(expr.Eval(func(tag string) bool { return tag == "a" })) }
	}
}`;
    const texts = fc.sample(
      soup(['a', 'a ', 'b ', 'go1.2 ', '!', '!', '(', ')', ' && a', ' || b', '||', '&', ' '], 7),
      runs,
    );
    const expected = go(['run', '.'], {
      cwd: moduleWith({ 'main.go': program }),
      input: `${texts.join('\n')}\n`,
    })
      .trim()
      .split('\n');
    const ours = texts
      .map(parseConstraint)
      .map((constraint) => String(constraint && holds(constraint, (tag) => tag === 'a')));
    assert.deepEqual(
      texts.filter((_, index) => ours[index] !== expected[index]),
      [],
    );
    assert.deepEqual(new Set(expected), new Set(['true', 'false', 'undefined']));
  });
});
