// What the client said that it can use. It is offered nothing else.
import type { InitializeParams } from 'vscode-languageserver';
import type { InitializationOptions } from '../protocol';

export interface ClientAbilities {
  panel: boolean;
  markdown: boolean;
  relatedInformation: boolean;
  codeActions: boolean;
  resolvesEdits: boolean;
  versionedEdits: boolean;
  confirmsEdits: boolean;
  appliesEdits: boolean;
  showsDisabledActions: boolean;
  pullsSettings: boolean;
  registersSettings: boolean;
  watchesFiles: boolean;
  workspaceFolders: boolean;
  refreshesLenses: boolean;
  refreshesHints: boolean;
}

export function abilitiesOf({
  capabilities: { textDocument, workspace },
  initializationOptions,
}: InitializeParams): ClientAbilities {
  const codeAction = textDocument?.codeAction;
  return {
    panel: (initializationOptions as InitializationOptions | null | undefined)?.panel === true,
    markdown: textDocument?.hover?.contentFormat?.includes('markdown') ?? false,
    relatedInformation: textDocument?.publishDiagnostics?.relatedInformation ?? false,
    codeActions: codeAction?.codeActionLiteralSupport !== undefined,
    resolvesEdits:
      (codeAction?.dataSupport && codeAction.resolveSupport?.properties.includes('edit')) ?? false,
    versionedEdits: workspace?.workspaceEdit?.documentChanges ?? false,
    confirmsEdits:
      workspace?.workspaceEdit?.changeAnnotationSupport !== undefined &&
      workspace.workspaceEdit.documentChanges === true,
    appliesEdits: workspace?.applyEdit ?? false,
    showsDisabledActions: codeAction?.disabledSupport ?? false,
    pullsSettings: workspace?.configuration ?? false,
    registersSettings: workspace?.didChangeConfiguration?.dynamicRegistration ?? false,
    watchesFiles: workspace?.didChangeWatchedFiles?.dynamicRegistration ?? false,
    workspaceFolders: workspace?.workspaceFolders ?? false,
    refreshesLenses: workspace?.codeLens?.refreshSupport ?? false,
    refreshesHints: workspace?.inlayHint?.refreshSupport ?? false,
  };
}
