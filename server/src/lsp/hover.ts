import { type Hover, type HoverParams, MarkupKind } from 'vscode-languageserver';
import { verdictView } from '../analysis/struct-view';
import { hoverText } from '../render/hover-text';
import type { Reviewer } from './reviewer';
import type { Session } from './session';

export async function hover(
  session: Session,
  reviewer: Reviewer,
  { textDocument, position }: HoverParams,
): Promise<Hover | null> {
  const scope = await session.scopeOf(textDocument.uri);
  const hovered = scope.analysis().hover(scope.path, position, reviewer.latest(scope));
  if (!hovered) return null;
  const verdict =
    hovered.kind === 'struct' && hovered.id
      ? reviewer.latest(scope)?.verdictOf(scope.path, hovered.id)
      : undefined;
  const { markdown } = session.abilities;
  const value = hoverText(hovered, verdict && verdictView(verdict, session.locate), markdown);
  return {
    contents: { kind: markdown ? MarkupKind.Markdown : MarkupKind.PlainText, value },
    range: hovered.range,
  };
}
