import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { SourceFile } from '../../server/src/syntax/source-file';
import { loadGrammar } from '../../server/src/syntax/tree';
import { DIST, folderWith } from '../support/files';
import { describeWithGo, describeWithGoVersion, GO_1_27, goRoot, isFullRun, SEED } from '../support/go';

/** These have generic methods in Go 1.27, `new(expr)`, or letters of two UTF-16 units. */
const SAMPLE = ['math/rand/v2', 'go/types', 'unicode/utf16', 'slices', 'sync', 'text/template'];

function pathsIn(root: string, folders: string[]): string[] {
  return folders
    .flatMap((folder) => readdirSync(join(root, 'src', folder), { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile() && entry.name.endsWith('.go') && !entry.parentPath.includes('testdata'))
    .map((entry) => join(entry.parentPath, entry.name));
}

const read = (path: string) => new SourceFile(path, readFileSync(path, 'utf8'));

function itTakesAllOf(env) {
  it('finds no syntax error in GOROOT/src', async function () {
    this.timeout(0);
    await loadGrammar(DIST);
    const paths = pathsIn(goRoot(env), isFullRun ? ['.'] : SAMPLE);
    assert.ok(paths.length > 100);
    assert.deepEqual(
      paths.filter((path) => read(path).hasSyntaxError),
      [],
    );
  });
}

describeWithGoVersion(GO_1_27, 'the parser, on Go 1.27', itTakesAllOf);

describeWithGo('the parser, on the installed Go', () => {
  itTakesAllOf({});

  it('notices nearly all of what gofmt refuses where a token is left out, doubled or changed', async () => {
    await loadGrammar(DIST);
    const sources = pathsIn(goRoot(), ['slices', 'sync', 'go/constant'])
      .flatMap((path) => read(path).declarations)
      .filter(({ text }) => text.length < 600);
    const others = `( ) [ ] { } , ; : . ... := = <- * ~ " ' \` /* 09 1_ 0x x func type range case else chan é€`;
    const change = fc.tuple(
      fc.constantFrom(...sources),
      fc.nat(),
      fc.constantFrom('', '\n', '$& $&', ...others.split(' ')),
    );
    const texts = fc
      .sample(change, { seed: SEED, numRuns: isFullRun ? 40_000 : 2000 })
      .map(([{ entry, text }, place, other]) => {
        const tokens = text.replace(/\/\/.*/g, '').split(/(\w+|\S)/);
        const at = (place % ((tokens.length - 1) / 2)) * 2 + 1;
        return `package p\n${entry.keyword} ${tokens.with(at, tokens[at].replace(/.+/, other)).join('')}\n`;
      });
    const { stderr } = spawnSync(join(goRoot(), 'bin', 'gofmt'), ['-l', '.'], {
      cwd: folderWith(Object.fromEntries(texts.map((text, index) => [`${index}.go`, text]))),
      encoding: 'utf8',
      maxBuffer: 2 ** 30,
    });
    const refused = new Set(stderr.match(/^\d+(?=\.go:)/gm)?.map(Number));
    const noticed = texts.map((text) => new SourceFile('a.go', text).hasSyntaxError);
    const missed = [...refused].filter((index) => !noticed[index]);
    assert.ok(refused.size > texts.length / 2);
    assert.ok(missed.length < refused.size / 50, `${missed.length} of ${refused.size}`);
  });
});
