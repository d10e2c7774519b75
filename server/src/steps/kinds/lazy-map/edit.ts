// Takes the `make` out where the struct is made, and puts a guard before each write.
import { remembered } from '../../../collections';
import { whyNotEditable } from '../../../reorder/own-reasons';
import type { Hop } from '../../../reorder/reason';
import type { TextEdit } from '../../../reorder/text-edit';
import type { Expr, Name } from '../../../syntax/ast';
import { commentsIn, lineEnd, lineStart, type Span } from '../../../syntax/scanner';
import type { Declaration } from '../../../syntax/source-file';
import { type FieldUse, parentOf } from '../../field-uses';
import { type Code, hopAt } from '../../search';
import type { Edits, Subject } from '../../step';
import { guardFor, namesIn } from './guard';
import { isEmptyMap, type Make, textOf } from './makes';
import { constantHint } from './saving';

export interface Amendment {
  use: FieldUse;
  when: 'first' | 'then';
  /** Within the use's declaration, or why there is none. */
  edit: TextEdit | string;
}

export function amendmentsFor(
  subject: Subject,
  makes: readonly Make[],
  writes: readonly FieldUse[],
): Amendment[] {
  const repeatedAt = new Set(makes.map(textOf)).size === 1 ? writes : [];
  return [
    ...makes.map((make): Amendment => ({
      use: make.use,
      when: 'then',
      edit: removalOf(make, subject, repeatedAt),
    })),
    ...writes.map((use): Amendment => ({ use, when: 'first', edit: guardFor(use, makes, subject.site) })),
  ];
}

export function editsOf(amendments: readonly Amendment[], { court }: Subject): Edits | Hop {
  const edits: Edits = new Map();
  for (const { use, when, edit } of amendments) {
    const { declaration, node } = use;
    const { file } = declaration;
    const origin = whyNotEditable(file, court.program.modulesOf(file.path));
    if (origin) return hopAt(declaration, node, `this would change a file that is ${origin}`);
    if (typeof edit === 'string') return hopAt(declaration, node, edit);
    remembered(edits, file, () => ({ first: [], then: [] }))[when].push({
      ...edit,
      ...declaration.spanOf(edit),
    });
  }
  return edits;
}

/** `repeatedAt` are the writes that get the same text. */
function removalOf(make: Make, subject: Subject, repeatedAt: readonly FieldUse[]): TextEdit | string {
  const { use, value } = make;
  const { declaration, node, literal } = use;
  const { text } = declaration;
  if (constantHint(make) !== 0) return 'its size hint asks for room ahead of the writes';
  const [comma = ''] = (literal && /^[ \t]*,/.exec(text.slice(value.end))) ?? [];
  const span = { start: node.start, end: value.end + comma.length };
  const line = { start: lineStart(text, span.start), end: lineEnd(text, span.end) };
  const [before, after] = [text.slice(line.start, span.start), text.slice(span.end, line.end)];
  const isPlain =
    /^\s*[:=]\s*$/.test(text.slice(node.end, value.start)) &&
    commentsIn(text, span).length === 0 &&
    (literal ? comma !== '' || /^\s*\}/.test(after) : before.trim() === '' && /^\s*(\/\/|$)/.test(after));
  if (!isPlain) return 'the map is not made in an element or a statement of its own';
  const unused = leftUnused(make, subject, repeatedAt);
  if (unused) return `without this, ${unused} would be unused`;
  if (`${before}${after}`.trim() === '') return { start: line.start, end: line.end + 1, text: '' };
  return { start: span.start, end: span.end + after.length - after.replace(/^[ \t]+/, '').length, text: '' };
}

/** A variable or an import that the compiler would miss. */
function leftUnused(
  { use, value }: Make,
  { search }: Subject,
  repeatedAt: readonly FieldUse[],
): string | undefined {
  const { declaration, node, sizer, env } = use;
  const { file } = declaration;
  // Other steps may take out the other empty maps in the same run.
  const stays = (mention: Expr, code: Code): boolean =>
    !code.declaration.parsed.nodes.some((each) => lies(mention, each) && isEmptyMap(each, code));
  const mentions = ({ parsed }: Declaration, { name, binding }: Name): Expr[] =>
    parsed.nodes.filter((each) => each.kind === 'name' && each.name === name && each.binding === binding);
  const isRead = (mention: Expr): boolean => {
    const parent = parentOf(mention, declaration);
    return declaration.parsed.assignments.every(
      ({ target, source }) => target !== mention && (target !== parent || !isEmptyMap(source.expr, use)),
    );
  };
  const isNeeded = (name: Name): boolean => {
    if (name.binding?.kind === 'var')
      return mentions(declaration, name).some((each) => isRead(each) && stays(each, use));
    const entity = sizer.resolver.names.entityOf(name, env);
    if (entity?.kind === 'builtin' && entity.importPath === '') return true;
    if (entity?.kind === 'declared') return entity.declaration.file.folder === file.folder;
    const isQualifier = (mention: Expr, within: Declaration): boolean =>
      parentOf(mention, within)?.kind === 'selector' && stays(mention, search.typed(within));
    return (
      repeatedAt.some((write) => write.declaration.file === file) ||
      file.declarations.some(
        (each) =>
          each.text.includes(`${name.name}.`) &&
          mentions(each, name).some((mention) => isQualifier(mention, each)),
      )
    );
  };
  const removed = use.literal ? value : { start: node.start, end: value.end };
  return namesIn(removed, declaration).find((name) => !isNeeded(name))?.name;
}

function lies(inner: Span, outer: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}
