import {
  type CancellationToken,
  type CodeAction,
  type CodeActionContext,
  CodeActionKind,
  type CodeActionParams,
  CodeActionTriggerKind,
} from 'vscode-languageserver';
import { bytes } from '../bytes';
import {
  type Annotated,
  type Finding,
  isHeldOnlyAsPublic,
  type Offers,
  refusalIn,
  type Verdict,
} from '../analysis/results';
import { SETTINGS_SECTION } from '../analysis/settings/settings';
import { type EditRequest, SELF_CONTAINED_COMMAND } from '../protocol';
import { gravestReasons } from '../render/phrases';
import { resolveCodeAction } from './action-edits';
import { diagnosticOf } from './diagnostics';
import { directiveActions } from './directive-actions';
import type { Reviewer } from './reviewer';
import type { Scope, Session } from './session';
import { stepActions } from './step-actions';

const FIX_ALL = `${CodeActionKind.SourceFixAll}.${SETTINGS_SECTION}`;

export const CODE_ACTION_KINDS = [CodeActionKind.QuickFix, CodeActionKind.RefactorRewrite, FIX_ALL];

export async function codeActions(
  session: Session,
  reviewer: Reviewer,
  params: CodeActionParams,
  token: CancellationToken,
): Promise<CodeAction[]> {
  const { textDocument, context } = params;
  const scope = await session.scopeOf(textDocument.uri);
  if (!session.documentAt(scope.path)) session.engine.refresh();
  const actions = [CodeActionKind.QuickFix, CodeActionKind.RefactorRewrite].some((kind) =>
    wants(context, kind),
  )
    ? await actionsAt(session, reviewer, scope, params, token)
    : [];
  if (offersFixAll(context, scope)) {
    actions.push({
      title: 'Reorder all structs where that is safe',
      kind: FIX_ALL,
      data: { kind: 'fixFile', uri: textDocument.uri } satisfies EditRequest,
    });
  }
  const wanted = actions.filter(({ kind }) => wants(context, kind));
  if (session.abilities.resolvesEdits) return wanted;
  const resolved: PromiseSettledResult<CodeAction>[] = [];
  // Each looks at the disk anew, which would make the others start again.
  for (const action of wanted)
    resolved.push(...(await Promise.allSettled([resolveCodeAction(session, action, token)])));
  return resolved.flatMap((result) =>
    result.status === 'fulfilled' ? [{ ...result.value, data: undefined }] : [],
  );
}

/** Many people run a plain `source.fixAll` on save for other tools, and must not get reorders by surprise. */
function offersFixAll({ only = [], triggerKind }: CodeActionContext, { settings }: Scope): boolean {
  const isFromMenu = only.includes(CodeActionKind.Source) && triggerKind === CodeActionTriggerKind.Invoked;
  return (
    settings.enableReorderCodeAction &&
    only.length > 0 &&
    (only.includes(FIX_ALL) || isFromMenu || settings.reorderCodeActionPreferred)
  );
}

async function actionsAt(
  session: Session,
  reviewer: Reviewer,
  scope: Scope,
  { textDocument: { uri }, range, context }: CodeActionParams,
  token: CancellationToken,
): Promise<CodeAction[]> {
  const { path, settings } = scope;
  const structHere = (): Annotated | undefined => {
    const structs = scope.analysis().annotations(path, reviewer.latest(scope));
    const id = scope.analysis().structAt(path, range.start);
    const isSelected = ({ extent }: Annotated): boolean =>
      range.start.line <= extent.start.line && extent.start.line <= range.end.line;
    return structs.find((struct) => struct.id === id) ?? structs.find(isSelected);
  };
  if (!structHere()) return [];
  const review = await reviewer.covering(scope, token);
  const struct = structHere();
  if (!struct) return [];
  const findings = scope
    .analysis()
    .findings(path, review)
    .filter((finding) => finding.struct?.id === struct.id);
  const verdict = review.verdictOf(path, struct.id);
  const version = session.documentAt(path)?.version ?? null;
  const { confirmsEdits, appliesEdits, showsDisabledActions } = session.abilities;
  const refusal = verdict && refusalIn(verdict);
  const canOffer = ({ goal }: Offer): boolean =>
    refusal
      ? showsDisabledActions
      : confirmsEdits || appliesEdits || !(isRisky(verdict) || goal === 'tightest');
  const actions = (
    verdict && settings.enableReorderCodeAction
      ? reorderOffers(scope.analysis().offers(path, struct.id, review), verdict, findings).filter(canOffer)
      : []
  ).map(({ title, goal, finding }): CodeAction => ({
    title,
    kind: finding ? CodeActionKind.QuickFix : CodeActionKind.RefactorRewrite,
    diagnostics: finding && [diagnosticOf(session, finding)],
    isPreferred:
      (goal === 'smallest' && finding && verdict?.kind === 'safe' && settings.reorderCodeActionPreferred) ||
      undefined,
    disabled: refusal && { reason: `It cannot be reordered: ${refusal.message}.` },
    data: refusal
      ? undefined
      : ({
          kind: 'reorder',
          struct: { uri, id: struct.id },
          goal,
          verdict: verdict?.kind ?? 'safe',
          version,
        } satisfies EditRequest),
  }));
  const padding = findings.find(({ code }) => code === 'padding');
  if (padding && verdict && isHeldOnlyAsPublic(verdict) && session.abilities.panel) {
    const title = 'No other module imports this one: turn on the setting Self Contained';
    actions.push({
      title,
      kind: CodeActionKind.QuickFix,
      diagnostics: [diagnosticOf(session, padding)],
      command: { title, command: SELF_CONTAINED_COMMAND, arguments: [uri] },
    });
  }
  // Any struct can be given a budget, which must not light a bulb in each of them.
  const isAsked = context.triggerKind !== CodeActionTriggerKind.Automatic;
  const directives = directiveActions(session, scope, uri, struct, findings).filter(
    ({ kind }) => isAsked || kind === CodeActionKind.QuickFix,
  );
  const wantsSteps = isAsked && wants(context, CodeActionKind.RefactorRewrite);
  const steps = wantsSteps ? await stepActions(session, scope, uri, struct, token) : [];
  const isFix = ({ kind }: CodeAction): boolean => kind === CodeActionKind.QuickFix;
  return [...actions.filter(isFix), ...steps, ...actions.filter((action) => !isFix(action)), ...directives];
}

function wants({ only }: CodeActionContext, kind = ''): boolean {
  return only?.some((each) => `${kind}.`.startsWith(`${each}.`) || each === '') ?? true;
}

function isRisky(verdict: Verdict | undefined): boolean {
  return verdict?.kind === 'pinned' || verdict?.kind === 'unsure';
}

interface Offer {
  title: string;
  goal: keyof Offers;
  finding?: Finding;
}

/** An offer that answers a finding is a quick fix, and any other a refactoring. */
function reorderOffers(offers: Offers, verdict: Verdict, findings: readonly Finding[]): Offer[] {
  const caveat = verdict.kind === 'visible' ? ` (${gravestReasons(verdict)})` : '';
  const offer = (goal: keyof Offers, code: Finding['code'], title: (saved: string) => string): Offer[] => {
    const saved = offers[goal];
    const finding =
      findings.find((each) => each.code === code) ??
      findings.find((each) => code === 'padding' && each.code === 'size-budget');
    return saved === undefined ? [] : [{ title: title(bytes(saved)), goal, finding }];
  };
  const aligning = (risk: string): Offer[] =>
    offer('aligned', 'atomic-alignment', () => `Reorder fields to align atomic operands${risk}`);
  if (isRisky(verdict)) {
    const isOnlyAtomic = verdict.reasons.every(
      (reason) => reason.code === 'atomic' || reason.verdict === 'safe',
    );
    return [
      ...offer('smallest', 'padding', () => `Reorder anyway: ${gravestReasons(verdict)}`),
      ...aligning(isOnlyAtomic ? '' : ` anyway: ${gravestReasons(verdict)}`),
    ];
  }
  const shrinking = [
    ...offer('smallest', 'padding', (saved) => `Reorder fields to save ${saved}${caveat}`),
    ...offer('tightest', 'padding', (saved) => `Split up groups of fields to save ${saved}${caveat}`),
  ];
  const sorting = offer(
    'sorted',
    'pointer-bytes',
    () => `Sort fields by alignment, with pointers first for the garbage collector${caveat}`,
  );
  return [
    ...shrinking,
    ...aligning(caveat),
    ...sorting.filter(({ finding }) => finding ?? shrinking.length > 0),
  ];
}
