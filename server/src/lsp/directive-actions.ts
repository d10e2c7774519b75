// The code actions that write a directive: a size budget, or `//gostruct:ignore`.
import { type CodeAction, CodeActionKind } from 'vscode-languageserver';
import type { Annotated, Finding } from '../analysis/results';
import { bytes } from '../bytes';
import type { EditRequest } from '../protocol';
import { diagnosticOf } from './diagnostics';
import type { Scope, Session } from './session';

export function directiveActions(
  session: Session,
  { path, analysis }: Scope,
  uri: string,
  { id, size, budget }: Annotated,
  findings: readonly Finding[],
): CodeAction[] {
  const action = (title: string, kind: 'ignore' | 'budget', answered: readonly Finding[]): CodeAction => ({
    title,
    kind: answered.length > 0 ? CodeActionKind.QuickFix : CodeActionKind.RefactorRewrite,
    diagnostics: answered.length > 0 ? answered.map((finding) => diagnosticOf(session, finding)) : undefined,
    data: { kind, struct: { uri, id } } satisfies EditRequest,
  });
  const ignorable = findings.filter(({ code }) => code !== 'size-budget');
  const actions =
    ignorable.length > 0 ? [action('Ignore this struct (//gostruct:ignore)', 'ignore', ignorable)] : [];
  if (size === null || size === budget || !analysis().isEditable(path)) return actions;
  const title =
    budget === undefined
      ? `Add a size budget of ${bytes(size)}`
      : `${size > budget ? 'Raise' : 'Lower'} the size budget to ${bytes(size)}`;
  const over = findings.filter(({ code }) => code === 'size-budget' && budget !== undefined);
  return [action(title, 'budget', over), ...actions];
}
