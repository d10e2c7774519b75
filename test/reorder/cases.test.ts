// Runs `gostruct fix` on each archive in cases/. Its `flags:` line replaces `./...` or adds to it, each `tags:` line
// names another build that must print the same, `imported: yes` leaves out `--self-contained`, and it wants:
//   T smaller | T unchanged | T 24   what became of struct T on amd64
//   T binary                         T is left, for a reason of that code
//   adjacent a b                     field b is on the line below a
//   order a b                        field a is above b
//   block a b c                      these fields are a paragraph of their own
//   moves 1                          so many fields changed place
//   aligned T f                      on 386 the offset of T.f is a multiple of 8
import assert from 'node:assert/strict';
import { movedItems } from '../../server/src/layout/best-order';
import { report, withoutGo } from '../support/cli';
import { finish, LINUX, startEngine } from '../support/engine';
import { folderWith, readFiles } from '../support/files';
import { hasGo } from '../support/go';
import { cases, fix } from './case-archives';

const isNamed = (struct, name) =>
  `/${struct.package}.${struct.name}`.endsWith(
    name.includes('.') && struct.scope === 'package' ? `/${name}` : `.${name}`,
  );
const commentsAndTags = (files) =>
  Object.values(files)
    .flatMap((text) => text.match(/\/\/.*|\/\*[^]*?\*\/|`[^`]*`/g) ?? [])
    .map((text) => text.replace(/\s+/g, ' '))
    .sort();

async function reasonCodes(folder, lines) {
  const analysis = (await startEngine()).analysis(
    { ...LINUX, selfContained: !lines('imported').includes('yes') },
    folder,
  );
  const { paths } = await finish(analysis.selectPatterns(['./...'], folder));
  const review = await finish(analysis.review(paths, true));
  const structs = await finish(analysis.reports(paths));
  return (name) => {
    const struct = structs.find((candidate) => isNamed(candidate, name));
    return review.verdictOf(struct.place.path, struct.id)?.reasons.map(({ code }) => code) ?? [];
  };
}

describe('the reorder cases', () => {
  for (const { name, files, lines } of cases) {
    it(`${name}: has the wanted result, keeps comments and tags, and settles in one run`, async () => {
      const cwd = folderWith(files);
      const namesReason = (want) => /^\S+ (?!smaller$|unchanged$)[a-z-]+$/.test(want);
      const codesOf = lines('want').some(namesReason) ? await reasonCodes(cwd, lines) : undefined;
      const before = report(['./...'], { cwd });
      fix(cwd, lines);
      const after = report(['./...'], { cwd });
      const written = readFiles(cwd);
      const failed = lines('want').filter((want) => {
        const [first, second, third] = want.split(' ');
        const find = (structs, wanted) => structs.find((struct) => isNamed(struct, wanted));
        if (first === 'adjacent')
          return !Object.values(written).some((text) =>
            new RegExp(`^\\t${second} .*\\n\\t${third} `, 'm').test(text),
          );
        const text = Object.values(written).join('\n');
        const lineOf = (field) => text.search(new RegExp(`^\\t${field}\\b`, 'm'));
        if (first === 'order') return !(lineOf(second) >= 0 && lineOf(second) < lineOf(third));
        if (first === 'block') {
          const wanted = want.split(' ').slice(1);
          const blocks = text.split(/\n\n|[{}]\n/).map((block) => block.match(/(?<=^\t)\w+/gm) ?? []);
          return !blocks.some((names) => `${names.toSorted()}` === `${wanted.toSorted()}`);
        }
        if (first === 'moves') {
          const counts = after.map(({ fields }, index) => {
            const old = before[index].fields.map((field) => field.name);
            return movedItems(
              fields.map((field) => old.indexOf(field.name)),
              () => 1,
            ).size;
          });
          return counts.reduce((a, b) => a + b) !== Number(second);
        }
        if (first === 'aligned')
          return (
            find(report(['--arch', '386', './...'], { cwd }), second).fields.find(
              (field) => field.name === third,
            ).offset %
              8 !==
            0
          );
        const [old, now] = [find(before, first), find(after, first)];
        if (/^\d+$/.test(second)) return now.size !== Number(second);
        if (second === 'smaller') return now.size >= old.size;
        const isUnchanged = now.fields.every((field, index) => field.name === old.fields[index].name);
        return !isUnchanged || (second !== 'unchanged' && !codesOf(first).includes(second));
      });
      assert.deepEqual(failed, []);
      assert.deepEqual(commentsAndTags(written), commentsAndTags(files));
      fix(cwd, lines);
      assert.deepEqual(readFiles(cwd), written);

      if (!hasGo) return;
      const bare = folderWith(files);
      fix(bare, lines, withoutGo());
      assert.deepEqual(readFiles(bare), written, 'the result differs without Go');
    });
  }
});
