import * as vscode from 'vscode';
import type { EditRequest, Location } from '../../server/src/protocol';
import type { EditedFile } from './edited-files';
import type { Edits } from './edits';
import { isSameUri, toRange } from './locations';

const SCHEME = 'gostruct-preview';
const COLUMN_NAMES = ['First', 'Second', 'Third', 'Fourth', 'Fifth', 'Sixth', 'Seventh', 'Eighth'];
const FOLLOW_DELAY_MS = 300;

interface Sides {
  before: vscode.Uri;
  after: vscode.Uri;
}

/** Shows what an edit would do, as a diff of two read-only copies, which follows the files. */
export class DiffPreview implements vscode.Disposable {
  private readonly texts = new Map<string, string>();
  private readonly titles = new Set<string>();
  private previews = 0;
  private followed?: { request: EditRequest; id: number; uris: string };
  private timer?: NodeJS.Timeout;
  private readonly redrawn = new vscode.EventEmitter<vscode.Uri>();
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly edits: Edits) {
    this.subscriptions = vscode.Disposable.from(
      this.redrawn,
      vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
        onDidChange: this.redrawn.event,
        provideTextDocumentContent: (uri) => this.texts.get(uri.toString()),
      }),
      edits.onDidChangeText(() => {
        clearTimeout(this.timer);
        this.timer = setTimeout(() => void this.follow(), FOLLOW_DELAY_MS);
      }),
    );
  }

  /** Replaces any earlier preview. */
  async show(title: string, request: EditRequest, viewColumn: vscode.ViewColumn): Promise<void> {
    const { files } = await this.edits.prepare(request);
    await this.close();
    const id = ++this.previews;
    const [first, ...others] = files.map((file) => this.sidesOf(file, id));
    if (!first) return;
    this.followed = { request, id, uris: urisOf(files) };
    if (others.length === 0) {
      await vscode.commands.executeCommand('vscode.diff', first.before, first.after, title, { viewColumn });
      return;
    }
    this.titles.add(title);
    const resources = [first, ...others].map(({ before, after }, index) => [
      files[index]?.document.uri,
      before,
      after,
    ]);
    // The multi-file diff takes no column: it opens in the active one. VS Code learns late of a click in the
    // panel, and would make that the active one between two separate commands.
    const focusColumn = `workbench.action.focus${COLUMN_NAMES[viewColumn - 1] ?? 'Last'}EditorGroup`;
    await vscode.commands.executeCommand('runCommands', {
      commands: [focusColumn, { command: 'vscode.changes', args: [title, resources] }],
    });
  }

  /** Shows the first change below a place, in a tab that the next one replaces, and leaves the focus where it is. */
  async peek(title: string, files: readonly EditedFile[], { uri, range }: Location): Promise<void> {
    const file = files.find(({ document }) => isSameUri(document.uri, uri));
    if (!file) return;
    const { before, after } = this.sidesOf(file, ++this.previews);
    const { start } = file.edits.find((edit) => edit.range.end.line >= range.start.line)?.range ?? range;
    const options = { preview: true, preserveFocus: true, selection: toRange({ start, end: start }) };
    await vscode.commands.executeCommand('vscode.diff', before, after, title, options);
  }

  /** The edit whose diff is open. */
  get shown(): EditRequest | undefined {
    return this.tabs.length > 0 ? this.followed?.request : undefined;
  }

  async close(): Promise<void> {
    this.followed = undefined;
    this.texts.clear();
    await vscode.window.tabGroups.close(this.tabs, true);
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.subscriptions.dispose();
  }

  private get tabs(): vscode.Tab[] {
    // The tab of a multi-file diff can be told only by its title.
    const isOurs = ({ input, label }: vscode.Tab): boolean =>
      input instanceof vscode.TabInputTextDiff
        ? input.modified.scheme === SCHEME
        : !(input instanceof vscode.TabInputText) &&
          [...this.titles].some((title) => label.startsWith(`${title} (`));
    return vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs.filter(isOurs));
  }

  /** A preview that can no longer show the edit, or would need other files, is closed. */
  private async follow(): Promise<void> {
    const { followed } = this;
    if (!followed || this.tabs.length === 0) return;
    const { files = [] } = (await this.edits.prepare(followed.request).catch(() => undefined)) ?? {};
    if (followed !== this.followed) return;
    if (urisOf(files) !== followed.uris) return this.close();
    for (const file of files) {
      const { before, after } = this.sidesOf(file, followed.id);
      this.redrawn.fire(before);
      this.redrawn.fire(after);
    }
  }

  private sidesOf(file: EditedFile, id: number): Sides {
    const side = (name: keyof Sides): vscode.Uri => {
      const uri = file.document.uri.with({ scheme: SCHEME, query: `${name}-${id}` });
      this.texts.set(uri.toString(), file[name]);
      return uri;
    };
    return { before: side('before'), after: side('after') };
  }
}

function urisOf(files: readonly EditedFile[]): string {
  return files.map(({ document }) => document.uri.toString()).join('\n');
}
