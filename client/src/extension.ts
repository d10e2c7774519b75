import * as vscode from 'vscode';
import { ANALYZE_STRUCT_COMMAND, type EditRequest, SELF_CONTAINED_COMMAND } from '../../server/src/protocol';
import { chooseStruct } from './choose-struct';
import { DiffPreview } from './diff-preview';
import { type EditOptions, Edits } from './edits';
import { exportLayouts } from './export-layouts';
import { reportFailure } from './failures';
import { fixAllInFile, fixAllInWorkspace } from './fix-all';
import { CLEAR_HEAP_COMMAND, HeapProfile } from './heap-profile';
import { loadHoverGrammar } from './hover-grammar';
import { PanelHost } from './panel-host';
import { createProjectFile } from './project-file';
import { EDIT_COMMAND, Server } from './server';
import { markSelfContained, toggleInlineAnnotations } from './settings';
import { SELECT_TARGET_COMMAND, TargetStatus } from './target-status';
import { OPEN_STRUCT } from './workspace-rows';
import { WorkspaceView } from './workspace-view';

let runningServer: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel('Go Struct Analyzer', { log: true });
  const server = new Server(context.asAbsolutePath('dist/gostruct.js'), log);
  const edits = new Edits(server);
  const diffPreview = new DiffPreview(edits);
  const panels = new PanelHost({ extensionUri: context.extensionUri, server, edits, diffPreview });
  const target = new TargetStatus(server, panels);
  const workspaceView = new WorkspaceView(server, panels, edits, context.workspaceState);
  const heapProfile = new HeapProfile(server, context.workspaceState);
  context.subscriptions.push(
    log,
    heapProfile,
    edits,
    diffPreview,
    panels,
    target,
    workspaceView,
    loadHoverGrammar(),
  );
  runningServer = server;

  const commands: Record<string, (...args: never[]) => unknown> = {
    // A lens passes a URI string and an id; the context menu passes a Uri alone.
    [ANALYZE_STRUCT_COMMAND]: async (uri?: string | vscode.Uri, id?: string) => {
      const struct = typeof uri === 'string' && id !== undefined ? { uri, id } : await chooseStruct(server);
      if (struct) panels.show(struct);
    },
    'goStructAnalyzer.exportStruct': async () => {
      const struct = await chooseStruct(server);
      if (struct) await exportLayouts(server, struct);
    },
    'goStructAnalyzer.exportWorkspace': () => exportLayouts(server),
    'goStructAnalyzer.analyzeWorkspace': () => workspaceView.analyze(),
    'goStructAnalyzer.fixAllInFile': () => fixAllInFile(edits, server.activeEditor().document),
    'goStructAnalyzer.fixAllSafe': () => fixAllInWorkspace(edits, diffPreview),
    'goStructAnalyzer.filterByVerdict': () => workspaceView.filter(),
    'goStructAnalyzer.groupByPackage': () => workspaceView.group(true),
    'goStructAnalyzer.showAsList': () => workspaceView.group(false),
    'goStructAnalyzer.fixListed': workspaceView.fix.bind(workspaceView),
    'goStructAnalyzer.ignoreListed': workspaceView.ignore.bind(workspaceView),
    'goStructAnalyzer.loadHeapProfile': async (file?: unknown) => {
      if (await heapProfile.load(file)) await workspaceView.analyze();
    },
    [CLEAR_HEAP_COMMAND]: () => heapProfile.clear(),
    'goStructAnalyzer.toggleInlineAnnotations': toggleInlineAnnotations,
    'goStructAnalyzer.createProjectFile': createProjectFile,
    'goStructAnalyzer.restartServer': () => server.restart(),
    'goStructAnalyzer.showLog': () => log.show(),
    [SELF_CONTAINED_COMMAND]: markSelfContained,
    [EDIT_COMMAND]: async (request: EditRequest, options?: EditOptions) =>
      (await edits.make(request, options))?.plan,
    [SELECT_TARGET_COMMAND]: () => target.select(),
    [OPEN_STRUCT.command]: () => workspaceView.open(),
  };
  for (const [name, run] of Object.entries(commands)) {
    context.subscriptions.push(
      vscode.commands.registerCommand(name, (...args: never[]) => reportFailure(() => run(...args))),
    );
  }

  await vscode.commands.executeCommand('setContext', 'goStructAnalyzer.isActive', true);
  // Not thrown, so that "Restart Server" and "Show Log" stay usable.
  await reportFailure(() => server.start());
}

export async function deactivate(): Promise<void> {
  await runningServer?.stop();
}
