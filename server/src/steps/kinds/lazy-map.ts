// Before:                              After:
//     n := &node{kids: make(kids)}         n := &node{}
//     ...                                  ...
//                                          if n.kids == nil {
//                                              n.kids = make(kids)
//                                          }
//     n.kids[name] = kid                   n.kids[name] = kid
import type { Hop, Task } from '../../reorder/reason';
import { isExported } from '../../types/names';
import type { FieldLayout } from '../../types/sizer';
import { elementUse, type FieldUses, usesOf } from '../field-uses';
import { declared } from '../phrases';
import { hopAt } from '../search';
import type { Edits, Idea, Subject } from '../step';
import { isImportable } from '../unseen-uses';
import { firstVarying } from './lazy-map/builds';
import { commentAgainst } from './lazy-map/comments';
import { valuesOf } from './lazy-map/copies';
import { amendmentsFor, editsOf } from './lazy-map/edit';
import { isWrite, otherUse } from './lazy-map/forms';
import { type Make, makesAmong } from './lazy-map/makes';
import { resetsFor } from './lazy-map/resets';
import { mayBeWorthIt, savingOf } from './lazy-map/saving';
import { witnessesOf } from './lazy-map/witnesses';

const MOST_WRITES_SHOWN = 3;

export function* lazyMap(subject: Subject): Task<Idea[]> {
  const { site, layout, search } = subject;
  const ideas: Idea[] = [];
  const maps = layout.fields.filter(
    ({ type, declaration }) =>
      layout.sizer.resolver.underlying(type).kind === 'map' && !declaration.isEmbedded,
  );
  // A header is small, so without a profile only a struct of which the source shows many is worth a step.
  if (maps.length === 0 || !(subject.profile ?? (yield* elementUse(site, search, 'pointed')))) return ideas;
  for (const field of maps.filter((each) => mayBeWorthIt(subject, each))) {
    const { name } = field.name;
    const own = (yield* usesOf(site, name, search, { withTests: false })).uses;
    const saving = savingOf(subject, field, makesAmong(own), own);
    if (!saving) continue;
    const found = yield* usesOf(site, name, search, { withTests: true });
    const makes = makesAmong(found.uses);
    const writes = found.uses.filter(isWrite);
    const edits = yield* editsOrObstacle(subject, field, makes, found);
    ideas.push({
      fields: [name],
      change: { removed: [], added: [] },
      size: layout.shape.size,
      outside: saving.outside,
      message: () =>
        `${name} is made with its ${site.node.name}, and could wait for its first write. ${saving.sentence}`,
      evidence: [
        ...makes.map(({ use }) => hopAt(use.declaration, use.node, `${name} is made`)),
        ...writes
          .slice(0, MOST_WRITES_SHOWN)
          .map((use) => hopAt(use.declaration, use.node, `${name} is written to`)),
      ],
      check: `Every write must make ${name} first, and nothing may share it or tell nil from empty.`,
      ...(edits instanceof Map ? { edits, check: '' } : { obstacle: edits, mayHaveEdit: !edits }),
    });
  }
  return ideas;
}

/** Gives nothing where only the index can tell, and is spared. */
function* editsOrObstacle(
  subject: Subject,
  field: FieldLayout,
  makes: readonly Make[],
  { uses, isComplete }: FieldUses,
): Task<Edits | Hop | undefined> {
  if (!isComplete) return { ...declared(subject, field), message: 'code that does not parse may use it' };
  const other = uses.map((use) => otherUse(use, field.name.name)).find((hop) => hop !== undefined);
  if (other) return other;
  const { name } = field.name;
  const { declarations } = yield* subject.search.mentions(name, subject.site.declaration.file, {
    isMember: true,
  });
  const doubt =
    (yield* firstVarying(declarations, new Set([name]), subject.search)) ??
    commentAgainst(subject, field, makes, uses);
  if (doubt) return doubt;
  const amendments = amendmentsFor(subject, makes, uses.filter(isWrite));
  const edits = editsOf(amendments, subject);
  if (!(edits instanceof Map)) return edits;
  const { copy, origins } = yield* valuesOf(subject);
  if (copy) return copy;
  if (isExported(name) && isImportable(subject))
    return { ...declared(subject, field), message: `other modules can use ${name}` };
  const others = origins.filter(({ node }) => makes.every(({ origin }) => origin !== node));
  const bare = others.find(({ node }) => uses.every(({ literal }) => literal !== node));
  const panic =
    bare && hopAt(bare.declaration, bare.node, `this may have no ${name}, so that a write to it panics`);
  if (subject.sparesIndex) return panic;
  const { first, comparison } = yield* witnessesOf(subject, field);
  if (first) return first;
  if (!comparison) return panic ?? edits;
  const resets = others.length === 0 && resetsFor(uses, makes);
  return resets ? editsOf([...amendments, ...resets], subject) : comparison;
}
