import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { parseValidGo } from '../../server/src/syntax/parser/declarations';
import { readDeclaration } from '../../server/src/syntax/read-declaration';
import { SourceFile } from '../../server/src/syntax/source-file';
import { squeeze } from '../../server/src/syntax/squeeze';
import { loadGrammar, parseTree } from '../../server/src/syntax/tree';
import { DIST, folderWith } from '../support/files';
import { describeWithGo, goRoot, isFullRun, SEED } from '../support/go';

function declarationsIn(folders) {
  return folders
    .flatMap((folder) =>
      readdirSync(join(goRoot(), 'src', folder), { recursive: true, withFileTypes: true }).filter(
        (entry) => entry.isFile() && entry.name.endsWith('.go') && !entry.parentPath.includes('testdata'),
      ),
    )
    .map((entry) => join(entry.parentPath, entry.name))
    .flatMap((path) => new SourceFile(path, readFileSync(path, 'utf8')).declarations);
}

/** What a reader of the parse can tell apart. Tree-sitter starts `(*T)(x)` and ends a `case` a little elsewhere. */
function outlineOf({ nodes, bindings, structs, assignments, switches, narrowed }) {
  const named = (node) => `${node.kind} ${node.name ?? node.operator ?? ''} ${node.binding?.kind ?? ''}`;
  return {
    nodes: nodes.map((node) => `${named(node)} ${node.end} ${(node.args ?? node.elements)?.length}`),
    bindings: bindings.map((binding) => `${named(binding)} ${binding.params?.map(({ name }) => name)}`),
    structs: structs.map(({ name, fields }) => [
      name,
      fields.map(({ start, end, typeText, tag }) => [start, end, typeText, tag]),
    ]),
    assignments: assignments.map(
      ({ target, source }) => `${named(target)} ${source.expr.end} ${source.part}`,
    ),
    switches: switches.map(({ tag, values }) => [tag, ...values].map(({ start }) => start)),
    versions: nodes.map(({ version, binding }) => [
      version?.isFirst,
      version?.sources.map(({ expr }) => expr.end),
      binding?.changesAnywhere,
    ]),
    narrowed: narrowed.map(({ mention, exclusion }) => [mention, ...exclusion.gone].map(({ end }) => end)),
  };
}

describeWithGo('the parser of valid Go', () => {
  before(() => loadGrammar(DIST));

  it('takes every declaration of the standard library, and reads it as tree-sitter does', () => {
    const declarations = declarationsIn(
      isFullRun ? ['.'] : ['slices', 'sync', 'go/printer', 'text/template'],
    );
    let compared = 0;
    for (const { entry, text, file } of declarations) {
      const where = `${entry.names[0]} in ${file.path}`;
      const ours = parseValidGo(entry.keyword, text);
      assert.ok(ours, where);
      const theirs = parseTree(squeeze(`${entry.keyword} `, text));
      if (theirs.hasError) continue;
      assert.deepEqual(outlineOf(ours), outlineOf(readDeclaration(theirs, text)), where);
      compared++;
    }
    assert.ok(compared > declarations.length * 0.99);
  });

  it('refuses whatever gofmt refuses, in declarations with a token left out, doubled or changed', () => {
    const sources = declarationsIn(['slices', 'sync', 'go/constant']).filter(({ text }) => text.length < 600);
    const others = `( ) [ ] { } , ; : . ... := = <- * ~ " ' \` /* 09 1_ 0x x func type range case else chan é€`;
    const change = fc.tuple(
      fc.constantFrom(...sources),
      fc.nat(),
      fc.constantFrom('', '\n', '$& $&', ...others.split(' ')),
    );
    const broken = fc
      .sample(change, { seed: SEED, numRuns: isFullRun ? 40_000 : 4000 })
      .map(([{ entry, text }, place, other]) => {
        const tokens = text.replace(/\/\/.*/g, '').split(/(\w+|\S)/);
        const at = (place % ((tokens.length - 1) / 2)) * 2 + 1;
        return { keyword: entry.keyword, text: tokens.with(at, tokens[at].replace(/.+/, other)).join('') };
      });
    const taken = broken.filter(({ keyword, text }) => parseValidGo(keyword, text));
    const files = taken.map(({ keyword, text }, index) => [`${index}.go`, `package p\n${keyword} ${text}\n`]);
    const folder = folderWith(Object.fromEntries(files));
    const { stderr } = spawnSync(join(goRoot(), 'bin', 'gofmt'), ['-l', '.'], {
      cwd: folder,
      encoding: 'utf8',
    });
    // Go finds these while parsing, but they are no matter of grammar. Strings are never looked into.
    const ofMeaning = /escape|must be function call|must not be parenthesized|must have no type parameters/;
    const faults = stderr.split('\n').filter((line) => line && !ofMeaning.test(line));
    assert.equal(faults.length, 0, faults.map((line) => `${line}\n${taken[parseInt(line)].text}`).join('\n'));
    assert.ok(taken.length > 100 && taken.length < broken.length / 2);
  });
});
