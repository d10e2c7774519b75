import type { InlayHint, InlayHintParams } from 'vscode-languageserver';
import { fieldAnnotations } from './field-annotations';
import type { Session } from './session';

export async function inlayHints(
  session: Session,
  { textDocument, range }: InlayHintParams,
): Promise<InlayHint[]> {
  const { path, settings, analysis } = await session.scopeOf(textDocument.uri);
  if (!settings.showInlineAnnotations || settings.inlineAnnotationStyle !== 'inlayHint') return [];
  return analysis()
    .annotations(path)
    .flatMap((struct) => fieldAnnotations(struct, settings.showPadding))
    .filter(({ position }) => range.start.line <= position.line && position.line <= range.end.line)
    .map(({ position, label, unknown }) => ({ position, label, tooltip: unknown, paddingLeft: true }));
}
