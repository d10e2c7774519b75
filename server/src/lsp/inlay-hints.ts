import { type InlayHint, InlayHintKind, type InlayHintParams } from 'vscode-languageserver';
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
    .flatMap((struct) => fieldAnnotations(struct, scope))
    .filter(({ position }) => range.start.line <= position.line && position.line <= range.end.line)
    .map(({ position, label, isPadded, unknown }) => ({
      position,
      label,
      // A theme can colour the two kinds differently.
      kind: isPadded ? InlayHintKind.Parameter : InlayHintKind.Type,
      tooltip: unknown,
      paddingLeft: true,
    }));
}
