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
  const home = hovered.kind === 'struct' ? hovered.home : undefined;
  const verdict =
    hovered.kind === 'struct' && !hovered.isInstance && home?.path === scope.path
      ? reviewer.latest(scope)?.verdictOf(home.path, home.id)
      : undefined;
  const { markdown, panel } = session.abilities;
  const value = hoverText(hovered, verdict && verdictView(verdict, session.locate), {
    asMarkdown: markdown,
    panel: home && panel ? { uri: session.uriOf(home.path), id: home.id } : undefined,
  });
  return {
    contents: { kind: markdown ? MarkupKind.Markdown : MarkupKind.PlainText, value },
    range: hovered.range,
  };
}
