// Before:                           After:
//     page uint64                       page uint64
//     prev uint64 // only written
import { isTestFile } from '../../packages/build-constraints';
import type { Task } from '../../reorder/reason';
import { isExported } from '../../types/names';
import { carriersOfStruct, holds } from '../carriers';
import { type FieldUse, usesOf } from '../field-uses';
import { declared, listed } from '../phrases';
import { hopAt } from '../search';
import type { Idea, Subject } from '../step';
import { isImportable, unseenUses } from '../unseen-uses';

/** These do not get at the value of an unexported field. */
const OF_EXPORTED_FIELDS = /^(escaped|template|public|json|yaml|toml|bson|cbor|msgpack|gob|decoded|tag)$/;
const MOST_WRITES_SHOWN = 3;

export function* unreadField(subject: Subject): Task<Idea[]> {
  const { site, layout, search } = subject;
  const isRead = (uses: readonly FieldUse[]): boolean => uses.some(({ kind }) => kind !== 'write');
  const found = [];
  for (const field of layout.fields) {
    const { name } = field.name;
    const { isEmbedded, tag } = field.declaration;
    if (isEmbedded || tag || name.startsWith('_') || field.shape.size === 0) continue;
    if (isExported(name) && isImportable(subject)) continue;
    const { uses, isComplete } = yield* usesOf(site, name, search, { withTests: true, isEnough: isRead });
    if (isComplete && !isRead(uses)) found.push({ field, name, writes: uses });
  }
  if (found.length === 0 || (yield* mayBeCompared(subject))) return [];
  const unseen = yield* unseenUses(site, subject);
  const unread = found.filter(({ name }) =>
    unseen.every(({ code }) => !isExported(name) && OF_EXPORTED_FIELDS.test(code)),
  );
  // Where nothing of it is read, the struct is most likely compared or handed on as a whole.
  if (unread.length === 0 || unread.length === layout.fields.length) return [];
  const names = unread.map(({ name }) => name);
  const isSet = unread.some(({ writes }) =>
    writes.some(({ declaration }) => !isTestFile(declaration.file.path)),
  );
  const [verb, them] = names.length > 1 ? ['are', 'them'] : ['is', 'it'];
  const hasPointers = unread.some(({ field }) => field.shape.pointerBytes > 0);
  return [
    {
      fields: names,
      change: { removed: names, added: [] },
      message: (size) =>
        `${listed(names)} ${verb} ${isSet ? 'set but ' : ''}never read. Without ${them}, ${site.node.name} would have ${size} bytes instead of ${layout.shape.size}.`,
      evidence: unread.flatMap(({ field, name, writes }) => [
        declared(subject, field),
        ...writes
          .slice(0, MOST_WRITES_SHOWN)
          .map(({ declaration, node }) => hopAt(declaration, node, `${name} is set`)),
      ]),
      check: `Nothing may compare whole ${site.node.name} values${hasPointers ? `, or need ${them} to keep memory alive` : ''}.`,
    },
  ];
}

/** A comparison reads every field of a value, and so does a look-up of a map's key. */
function* mayBeCompared(subject: Subject): Task<boolean> {
  const { site, layout, search } = subject;
  const { resolver } = layout.sizer;
  if (layout.fields.some(({ type }) => /^(slice|map|func)$/.test(resolver.underlying(type).kind)))
    return false;
  const { declarations } = yield* carriersOfStruct(subject);
  for (const declaration of declarations.filter(({ text }) => /[=!]=|switch|map\[/.test(text))) {
    const { sizer, env } = search.typed(declaration);
    const { nodes, switches } = declaration.parsed;
    const compared = nodes.flatMap((node) =>
      node.kind === 'binary' && /^[=!]=$/.test(node.operator) ? node.left : [],
    );
    const types = [
      ...[...compared, ...switches.map(({ tag }) => tag)].map((each) => sizer.expressions.typeOf(each, env)),
      ...nodes.flatMap((node) => (node.kind === 'map' ? sizer.resolver.resolve(node.key, env) : [])),
    ];
    if (types.some((type) => holds(type, site, sizer))) return true;
    yield;
  }
  return false;
}
