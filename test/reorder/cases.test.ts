// Runs `gostruct fix` on each archive in cases/. Its `flags:` line replaces `./...` or adds to it, each `tags:` line
// names another build that must print the same, `imported: yes` leaves out `--self-contained`, and it wants:
//   T smaller | T unchanged | T 24   what became of struct T on amd64
//   T binary                         T is left, for a reason of that code
//   adjacent a b                     field b is on the line below a
//   order a b                        field a is above b
//   block a b c                      these fields are a paragraph of their own
//   moves 1                          so many fields changed place
//   aligned T f                      on 386 the offset of T.f is a multiple of 8
// Each needs a want, since a program may print the same whatever the order.
import assert from 'node:assert/strict';
import { movedItems } from '../../server/src/layout/best-order';
import { finish, openPatterns } from '../support/engine';
import { folderWith } from '../support/files';
import { hasGo } from '../support/go';
import { cases, commandLineOf, fixed } from './case-archives';

const isNamed = (struct, name) =>
  `/${struct.package}.${struct.name}`.endsWith(
    name.includes('.') && struct.scope === 'package' ? `/${name}` : `.${name}`,
  );
const commentsAndTags = (files) =>
  Object.values(files)
    .flatMap((text) => text.match(/\/\/.*|\/\*[^]*?\*\/|`[^`]*`/g) ?? [])
    .map((text) => text.replace(/\s+/g, ' '))
    .sort();

const fieldNames = ({ fields }) => fields.map(({ name }) => name);

function named(structs, name) {
  const struct = structs.find((candidate) => isNamed(candidate, name));
  assert.ok(struct, `no struct is named ${name}`);
  return struct;
}

async function structsIn(files, flags, { withReasons = false } = {}) {
  const structs = [];
  for (const { analysis, paths } of await openPatterns(['./...'], { cwd: folderWith(files), flags })) {
    const review = withReasons ? await finish(analysis.review(paths, true)) : undefined;
    for (const struct of await finish(analysis.reports(paths))) {
      const reasons = review?.verdictOf(struct.place.path, struct.id)?.reasons ?? [];
      structs.push({ ...struct, codes: reasons.map(({ code }) => code) });
    }
  }
  return structs;
}

function areAdjacent({ text }, above, below) {
  return new RegExp(`^\\t${above} .*\\n\\t${below} `, 'm').test(text);
}

function areInOrder({ text }, ...fields) {
  const [above, below] = fields.map((field) => text.search(new RegExp(`^\\t${field}\\b`, 'm')));
  return above >= 0 && above < below;
}

function areBlock({ text }, ...fields) {
  const blocks = text.split(/\n\n|[{}]\n/).map((block) => block.match(/(?<=^\t)\w+/gm) ?? []);
  return blocks.some((names) => `${names.toSorted()}` === `${fields.toSorted()}`);
}

function hasMoves({ before, after }, wanted) {
  const counts = after.map((struct, index) => {
    const old = fieldNames(before[index]);
    const order = fieldNames(struct).map((name) => old.indexOf(name));
    return movedItems(order, () => 1).size;
  });
  return counts.reduce((a, b) => a + b) === Number(wanted);
}

async function isAlignedOn386({ written, flags }, name, field) {
  const { fields } = named(await structsIn(written, { ...flags, arch: '386' }), name);
  const { offset } = fields.find((each) => each.name === field);
  return offset !== null && offset % 8 === 0;
}

function hasBecome({ before, after }, name, wanted) {
  const [old, now] = [named(before, name), named(after, name)];
  if (/^\d+$/.test(wanted)) return now.size === Number(wanted);
  if (wanted === 'smaller') return now.size !== null && now.size < old.size;
  const isUnchanged = `${fieldNames(now)}` === `${fieldNames(old)}`;
  return isUnchanged && (wanted === 'unchanged' || old.codes.includes(wanted));
}

const CHECKS = new Map([
  ['adjacent', areAdjacent],
  ['order', areInOrder],
  ['block', areBlock],
  ['moves', hasMoves],
  ['aligned', isAlignedOn386],
]);

async function unmetWants(files, written, lines) {
  const { flags } = commandLineOf(lines);
  const outcome = {
    flags,
    written,
    text: Object.values(written).join('\n'),
    before: await structsIn(files, flags, { withReasons: true }),
    after: await structsIn(written, flags),
  };
  const unmet = [];
  for (const want of lines('want')) {
    const [first, ...rest] = want.split(' ');
    const isMet = CHECKS.has(first)
      ? CHECKS.get(first)(outcome, ...rest)
      : hasBecome(outcome, first, ...rest);
    if (!(await isMet)) unmet.push(want);
  }
  return unmet;
}

describe('the reorder cases', () => {
  it('each say what they want', () => {
    const silent = cases.filter(({ lines }) => lines('want').length === 0).map(({ name }) => name);
    assert.deepEqual(silent, []);
  });

  for (const { name, files, lines } of cases) {
    it(`${name}: has the wanted result, keeps comments and tags, and settles in one run`, async () => {
      const written = await fixed(files, lines);
      assert.deepEqual(await unmetWants(files, written, lines), []);
      assert.deepEqual(commentsAndTags(written), commentsAndTags(files));
      assert.deepEqual(await fixed(written, lines), written);
      if (hasGo)
        assert.deepEqual(
          await fixed(files, lines, { hidesGo: true }),
          written,
          'the result differs without Go',
        );
    });
  }
});
