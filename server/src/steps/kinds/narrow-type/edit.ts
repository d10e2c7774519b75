// Declares types anew, and puts the struct in order where only that delivers the saving.
import { textDigest } from '../../../cache/store';
import { remembered } from '../../../collections';
import { heapBytes } from '../../../layout/heap';
import type { Shape } from '../../../layout/shape';
import { judge } from '../../../reorder/judge';
import { Proposer } from '../../../reorder/proposal';
import { placeIn, type Task } from '../../../reorder/reason';
import { SourceFile } from '../../../syntax/source-file';
import { basic } from '../../../types/predeclared';
import type { Definitions } from '../../../types/sizer';
import { shapeAfter } from '../../price';
import type { Edits, Idea, Subject } from '../../step';
import type { Enumeration } from './enumeration';

export function definitionsOf(types: readonly Enumeration[]): Definitions {
  return new Map(types.map(({ binding, narrow }) => [binding, basic(narrow.name)]));
}

/** `best` is the struct with the narrow types in its best order. */
export function* editFor(
  types: readonly Enumeration[],
  best: Shape,
  { site, layout, court }: Subject,
): Task<Pick<Idea, 'edits' | 'move' | 'size' | 'obstacle'>> {
  const {
    verdicts,
    literals,
    proposer: { facts },
  } = yield* judge(court, [site]);
  const proposer = new Proposer(court.program, court.target, facts, undefined, definitionsOf(types));
  const [narrowed = layout] = proposer.layoutsOf(site);
  const against = verdicts.get(site)?.reasons.find(({ verdict }) => verdict !== 'safe');
  // An order that aligns operands with these types narrow may not do so once another struct has had its way too.
  const hasOperands =
    facts.sizeMatters(layout.struct) || facts.callWithin(layout.struct, layout.sizer.resolver);
  const move = against || hasOperands ? undefined : proposer.shrink(site);
  const after = move?.after ?? narrowed.shape;
  const blockOf = (shape: Shape): number => heapBytes(shape, layout.sizer.wordSize);
  if (after.size > best.size && blockOf(after) >= blockOf(shapeAfter(layout, []))) {
    const why = against?.message ?? 'fields would cross blank lines, locks or headings';
    const place = against?.place ?? placeIn(site.declaration.file, site.anchor);
    return { obstacle: { message: `the fields of ${site.node.name} must move too, and ${why}`, place } };
  }
  const edits: Edits = new Map();
  const editsIn = (file: SourceFile): NonNullable<ReturnType<Edits['get']>> =>
    remembered(edits, file, () => ({ first: [], then: [] }));
  for (const { binding, declaration, narrow } of types)
    editsIn(declaration.file).then.push({ ...declaration.spanOf(binding.type), text: narrow.name });
  if (move) editsIn(site.declaration.file);
  for (const { place, text, names, starts } of (move && literals.get(site)) ?? []) {
    const file = court.program.store.source(place.path);
    if (!(file instanceof SourceFile) || textDigest(file) !== text)
      return { obstacle: { message: 'the file changed while it was read', place } };
    editsIn(file).first.push(
      ...starts.map((start, index) => ({ start, end: start, text: `${names[index]}: ` })),
    );
  }
  return { edits, move, size: after.size };
}
