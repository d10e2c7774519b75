// What a struct's comments say of its order, whichever field they belong to.
import { Attached, remembered } from '../collections';
import { commentsIn, lineEnd, type Span } from '../syntax/scanner';
import type { StructSite } from '../syntax/struct-sites';
import { listsInOrder, proseOf, saysOrderMatters, sentencesOf, statedSize } from './comments';
import { mayCount, type Stretch, stretchesIn } from './counted-fields';
import { commentsOnStruct } from './directives';
import { piecesOf } from './pieces';

export interface Quote {
  quote: string;
  at: Span;
}

export interface Remarks {
  /** It says that the whole order matters. */
  order?: Quote;
  /** Each picks out some fields by their place. */
  counted: (Quote & { stretches: Stretch[] })[];
  /** Each gives a number of bytes, which may be the struct's size. */
  sizes: (Quote & { size: number })[];
}

const known = new Attached<StructSite, Remarks>();

export function remarksOn(site: StructSite): Remarks {
  return remembered(known, site, readRemarks);
}

function readRemarks(site: StructSite): Remarks {
  const { declaration, node } = site;
  const body = declaration.spanOf(node);
  const counted: Remarks['counted'] = [];
  const sizes: Remarks['sizes'] = [];
  for (const at of commentRunsOf(site)) {
    const prose = proseOf(declaration.file.text.slice(at.start, at.end));
    const isDoc = at.start < body.start;
    const order = saysOrderMatters(prose) ?? (isDoc ? listsInOrder(prose) : undefined);
    if (order) return { order: { quote: order, at }, counted: [], sizes };
    const mayGiveSize = /\d[ -]byte|size.*\d/i.test(prose) && !isOnField(at, site);
    for (const quote of mayGiveSize ? sentencesOf(prose) : []) {
      const size = statedSize(quote);
      if (size) sizes.push({ quote, at, size });
    }
    if (!mayCount(prose)) continue;
    const struct = { name: node.name, names: node.fields.map(({ names }) => names.map(({ name }) => name)) };
    const beside = isDoc ? undefined : fieldsBeside(at, site);
    for (const quote of sentencesOf(prose)) {
      const stretches = stretchesIn(quote, struct, beside);
      if (stretches.length > 0) counted.push({ quote, at, stretches });
    }
  }
  return { counted, sizes };
}

function isOnField({ start, end }: Span, site: StructSite): boolean {
  return piecesOf(site).some((piece) => start < piece.end && (piece.heading ?? piece).start < end);
}

/** The field that some comments trail, and the one that they stand over. */
function fieldsBeside({ start, end }: Span, { declaration, node: { fields } }: StructSite): Stretch {
  const { text } = declaration.file;
  const next = fields.findLastIndex((field) => declaration.spanOf(field).start < start) + 1;
  const previous = fields[next - 1];
  const trails = previous !== undefined && lineEnd(text, declaration.spanOf(previous).end) > start;
  return [trails ? next - 1 : next, trails && lineEnd(text, start) + 1 >= end ? next - 1 : next];
}

/** The comments on a struct and among its own fields, with those that follow each other as one. */
function commentRunsOf({ declaration, node }: StructSite): Span[] {
  const { text } = declaration.file;
  const nested = declaration.parsed.structs
    .filter(({ enclosing }) => enclosing === node)
    .map((inner) => declaration.spanOf(inner));
  const inside = commentsIn(text, declaration.spanOf(node)).filter(
    ({ start }) => !nested.some((inner) => inner.start < start && start < inner.end),
  );
  const runs: Span[] = [];
  for (const { start, end } of [...commentsOnStruct(node, declaration), ...inside].sort(
    (a, b) => a.start - b.start,
  )) {
    const last = runs.at(-1);
    if (last && text.slice(last.end, start).trim() === '') last.end = end;
    else runs.push({ start, end });
  }
  return runs;
}
