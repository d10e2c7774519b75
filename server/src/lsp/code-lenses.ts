import type { CodeLens, CodeLensParams } from 'vscode-languageserver';
import { type Annotated, verdictName } from '../analysis/results';
import { ANALYZE_STRUCT_COMMAND, type Range } from '../protocol';
import { shorten, sizeSummary } from '../render/phrases';
import { fieldAnnotations } from './field-annotations';
import type { Reviewer } from './reviewer';
import type { Session } from './session';

const LONGEST_TITLE = 120;

export async function codeLenses(
  session: Session,
  reviewer: Reviewer,
  { textDocument: { uri } }: CodeLensParams,
): Promise<CodeLens[]> {
  const scope = await session.scopeOf(uri);
  const { path, settings, analysis } = scope;
  const { showPadding } = settings;
  const lens = (range: Range, text: string, id: string): CodeLens => {
    // In a lens, `$(name)` would be drawn as an icon.
    const title = text.replaceAll('$(', '$\u200b(');
    return {
      range,
      command: session.abilities.panel
        ? { title, command: ANALYZE_STRUCT_COMMAND, arguments: [uri, id] }
        : { title, command: '' },
    };
  };
  const summary = (struct: Annotated): string => {
    const verdict = reviewer.latest(scope)?.verdictOf(path, struct.id);
    const isHeldBack =
      (struct.optimalSize !== struct.size || struct.instance) && verdict && verdict.kind !== 'safe';
    const sizes = shorten(sizeSummary(struct, { showPadding }), LONGEST_TITLE);
    return [sizes, isHeldBack && verdictName(verdict), session.heap.whatIf(struct)?.summary(verdict?.kind)]
      .filter(Boolean)
      .join(' · ');
  };
  const hasFieldLenses = settings.showInlineAnnotations && settings.inlineAnnotationStyle === 'codeLens';
  return analysis()
    .annotations(path, reviewer.latest(scope))
    .flatMap((struct) => [
      ...(settings.showStructLens ? [lens(struct.place.range, summary(struct), struct.id)] : []),
      ...(hasFieldLenses ? fieldAnnotations(struct, scope) : []).map(({ position, label }) =>
        lens({ start: position, end: position }, shorten(label, LONGEST_TITLE), struct.id),
      ),
    ]);
}
