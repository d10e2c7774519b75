import type { InlayHint, InlayHintParams } from 'vscode-languageserver';
import { fieldAnnotations } from './field-annotations';
import type { Reviewer } from './reviewer';
import type { Session } from './session';

export async function inlayHints(
  session: Session,
  reviewer: Reviewer,
  { textDocument, range }: InlayHintParams,
): Promise<InlayHint[]> {
  const scope = await session.scopeOf(textDocument.uri);
  const { path, settings, analysis } = scope;
  if (!settings.showInlineAnnotations || settings.inlineAnnotationStyle !== 'inlayHint') return [];
  return analysis()
    .annotations(path, reviewer.latest(scope))
    .filter(({ extent }) => extent.start.line <= range.end.line && range.start.line <= extent.end.line)
    .flatMap((struct) => fieldAnnotations(struct, settings.showPadding))
    .filter(({ position }) => range.start.line <= position.line && position.line <= range.end.line)
    .map(({ position, label, unknown }) => ({ position, label, tooltip: unknown, paddingLeft: true }));
}
