// Before:                                After:
//     notes notes // seldom set              rare *struct {
//     links []string                             notes notes
//                                                links []string
//                                            }
import { bytes } from '../../bytes';
import { place, totalSize } from '../../layout/shape';
import { isContended, type Measured } from '../../reorder/proposal';
import type { Task } from '../../reorder/reason';
import { NO_FACTS } from '../../reorder/use-facts';
import { isExported } from '../../types/names';
import type { Type } from '../../types/type';
import { blocksAround } from '../blocks';
import { type FieldUse, type Making, makingsOf, operatorAfter, usesOf } from '../field-uses';
import { listed } from '../phrases';
import { hopAt } from '../search';
import type { Idea, Subject } from '../step';
import { isImportable } from '../unseen-uses';

const MOST_SETTERS = 3;
/** Of the struct's own size for each object. A field that owns more in the profile is in common use. */
const MOST_OWNED_SHARE = 0.02;
const MOST_SET_SHARE = 0.25;
/** Without a profile it is a guess, which only a large gain makes worth a look. */
const LEAST_SHARE_UNSEEN = 1 / 3;

export function* coldFields(subject: Subject): Task<Idea[]> {
  const { site, layout, search, profile } = subject;
  const { wordSize } = layout.sizer;
  if (layout.shape.size < 4 * wordSize) return [];
  const makings = yield* makingsOf(site, search);
  const isUnkeyed = ({ node }: Making): boolean =>
    node.kind === 'composite' && node.elements.some(({ key }) => !key);
  if (makings.length === 0 || makings.some(isUnkeyed)) return [];
  const settersIn = (uses: readonly FieldUse[]): FieldUse[] => uses.filter(({ kind }) => kind !== 'read');
  const isHot = (uses: readonly FieldUse[]): boolean =>
    settersIn(uses).length > MOST_SETTERS ||
    settersIn(uses).some((use) => mayBeCommon(use, makings, subject));
  const candidates = layout.fields.filter((field) => mayBeCold(field, subject));
  const least = profile ? 1 : wordSize + layout.shape.size * LEAST_SHARE_UNSEEN;
  // It only falls, so the search can end early.
  let coldBytes = totalSize(candidates.map(({ shape }) => shape));
  const cold = [];
  for (const field of candidates) {
    if (coldBytes < least) break;
    const { name } = field.name;
    const { uses, isComplete } = yield* usesOf(site, name, search, { withTests: false, isEnough: isHot });
    // One that is never read is better removed.
    const isUsed = settersIn(uses).length > 0 && uses.some(({ kind }) => kind === 'read');
    if (isComplete && isUsed && !isHot(uses)) cold.push({ field, name, setters: settersIn(uses) });
    else coldBytes -= field.shape.size;
  }
  if (coldBytes < least) return [];
  cold.sort((a, b) => b.field.shape.size - a.field.shape.size);
  const names = cold.map(({ name }) => name);
  const shapes = cold.map(({ field }) => field.shape);
  const pointer = { size: wordSize, align: wordSize, pointerBytes: wordSize };
  const [verb, them] = names.length > 1 ? ['are', 'them'] : ['is', 'it'];
  const share = `${coldBytes} of the ${layout.shape.size} bytes of ${site.node.name}`;
  return [
    {
      fields: names,
      change: {
        removed: names,
        added: [{ name: names.length > 1 ? 'rare' : names.join(), type: 'a pointer', shape: pointer }],
      },
      message: (size) =>
        `${listed(names)} ${verb} ${share}, and few places set ${them}. With ${them} behind a pointer, it would have ${size}.`,
      evidence: cold.flatMap(({ name, setters }) =>
        setters.map(({ declaration, node }) => hopAt(declaration, node, `${name} is set`)),
      ),
      check: `Most objects must leave ${them} unset: each of the others takes ${bytes(place(shapes).size)} more, in a block of its own.`,
    },
  ];
}

function mayBeCold(field: Measured['fields'][number], subject: Subject): boolean {
  const { layout, profile } = subject;
  const { name } = field.name;
  const owned = profile?.fields.find((each) => each.name === name)?.bytes ?? 0;
  return (
    field.shape.size >= layout.sizer.wordSize &&
    !field.declaration.isEmbedded &&
    !field.declaration.tag &&
    !isContended(field, layout, NO_FACTS) &&
    !(isExported(name) && isImportable(subject)) &&
    !pointsToMany(field.type, subject) &&
    owned <= (profile?.objects ?? 0) * layout.shape.size * MOST_OWNED_SHARE
  );
}

/** The profile has so many structs of the kind that it points to, that most may well hang on this field. */
function pointsToMany(type: Type, { layout, profile, objectsOf }: Subject): boolean {
  const target = type.kind === 'pointer' ? layout.sizer.resolver.underlying(type.element()) : undefined;
  if (!profile || target?.kind !== 'struct' || target === layout.struct) return false;
  return objectsOf(target) > profile.objects * MOST_SET_SHARE;
}

/** Whether a place may well set the field in most objects. */
function mayBeCommon(use: FieldUse, makings: readonly Making[], { profile, site }: Subject): boolean {
  const { declaration, node, kind, literal, value } = use;
  const isAppended = value !== undefined && declaration.text.startsWith('append(', value.start);
  // A counter goes up in every object that is used at all.
  if (kind !== 'write' || literal || operatorAfter(node, declaration)) return true;
  const made = makings.find((each) => each.declaration === declaration);
  const blocks = blocksAround(node.start, declaration);
  const depth = blocks.length;
  // Without a profile, any function or case may be the one that every object passes through.
  if (!profile && !blocks[0]?.startsWith('if ')) return true;
  if (made) return depth <= blocksAround(made.node.start, declaration).length;
  if (!profile) return !value || isAppended;
  const { receiver, names } = declaration.entry;
  const own = new RegExp(
    `\\.${receiver ? `\\(?\\*?${receiver}(\\[.*\\])?\\)?\\.` : ''}${names[0]}(\\.|\\[|$)`,
  );
  return depth <= 1 && (receiver === site.node.name || profile.allocatedUnder.some((func) => own.test(func)));
}
