// Plans the edits of steps. They are made only on request, and never by a plain fix.
import { remembered } from '../../collections';
import { InputError } from '../../packages/platforms';
import type { StepKind } from '../../protocol';
import type { Proposal } from '../../reorder/proposal';
import { type Place, placeIn, type Task } from '../../reorder/reason';
import { rewriteFile } from '../../reorder/rewrite';
import { applyEdits, type TextEdit } from '../../reorder/text-edit';
import type { Edits } from '../../steps/step';
import type { SourceFile } from '../../syntax/source-file';
import type { StructSite } from '../../syntax/struct-sites';
import type { Context } from '../context';
import { edited } from '../fix/fix';
import type { FileChange } from '../results';
import { findSteps } from './find';
import type { Profiled, Step } from './results';

export interface StepPlan {
  files: FileChange[];
  /** Those without an edit were left. */
  steps: { name: string; id: string; place: Place; step: Step }[];
}

/** With a profile, only the structs that it has. With `id`, only that step. */
export function* planSteps(
  sites: readonly StructSite[],
  context: Context,
  kind: StepKind,
  heap?: Profiled,
  id?: string,
): Task<StepPlan> {
  const steps: StepPlan['steps'] = [];
  const all: Edits = new Map();
  const moves: Proposal[] = [];
  for (const [done, site] of sites.entries()) {
    const { file } = site.declaration;
    if (heap && !heap.structs.some((each) => each.id === site.id && each.place.path === file.path)) continue;
    for (const { step, idea } of yield* findSteps(site, context, heap, [kind])) {
      if (step.id !== (id ?? step.id)) continue;
      steps.push({ name: site.node.name, id: site.id, place: placeIn(file, site.anchor), step });
      if (idea.move) moves.push(idea.move);
      for (const [touched, { first, then }] of idea.edits ?? []) {
        const known = remembered(all, touched, () => ({ first: [], then: [] }));
        known.first.push(...first);
        known.then.push(...then);
      }
    }
    yield { done, total: sites.length };
  }
  const files = Array.from(all, ([file, { first, then }]) =>
    changeOf(
      file,
      first,
      then,
      moves.filter(({ site }) => site.declaration.file === file),
    ),
  );
  return { steps, files: files.sort((a, b) => (a.path < b.path ? -1 : 1)) };
}

function changeOf(
  file: SourceFile,
  first: readonly TextEdit[],
  then: readonly TextEdit[],
  moves: readonly Proposal[],
): FileChange {
  // Two structs can ask for the same edit, as of a type that both hold.
  const rewritten = (edits: readonly TextEdit[], moved: readonly Proposal[]): TextEdit[] | undefined =>
    rewriteFile(file, [...new Map(edits.map((edit) => [JSON.stringify(edit), edit])).values()], moved);
  const [early, whole] = [rewritten(first, []), rewritten([...first, ...then], moves)];
  if (!early || !whole)
    throw new InputError(
      `${file.path}: the result would not parse or would lose a comment, so nothing was changed`,
    );
  return { ...edited(file, whole), keyed: applyEdits(file.text, early), after: applyEdits(file.text, whole) };
}
