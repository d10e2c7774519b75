import * as vscode from 'vscode';
import type { Location, StructParams } from '../../server/src/protocol';
import type { PanelSubject } from '../messages';
import { structAtCursor } from './choose-struct';
import { LayoutPanel, type PanelServices } from './layout-panel';
import { isSameUri, showLocation, sourceColumn, toRange } from './locations';

const VIEW_TYPE = 'goStructAnalyzer.layout';
const FOLLOW_DELAY_MS = 80;

/** Opens and restores the one layout panel, and makes it follow the cursor. */
export class PanelHost implements vscode.Disposable {
  private panel?: LayoutPanel;
  private followTimer?: NodeJS.Timeout;
  /** Where the panel itself last put the cursor, which is no reason to show another struct. */
  private revealed?: Location;
  private readonly focused = new vscode.EventEmitter<void>();
  readonly onDidChangeFocus = this.focused.event;
  private readonly subscriptions = vscode.Disposable.from(
    this.focused,
    vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
      deserializeWebviewPanel: (webviewPanel, state: { subject?: PanelSubject } | undefined) => {
        if (state?.subject && !this.panel) this.adopt(webviewPanel, state.subject);
        else webviewPanel.dispose();
        return Promise.resolve();
      },
    }),
    vscode.window.onDidChangeTextEditorSelection(({ textEditor, kind }) => {
      // Without a kind the cursor was only pushed along by an edit.
      if (kind !== undefined) this.followSoon(textEditor);
    }),
    vscode.window.onDidChangeActiveTextEditor((editor) => {
      // Coming back to the same file, as a click on a lens does, is not a move.
      if (editor && this.panel && !isSameUri(editor.document.uri, this.panel.subject.struct.uri)) {
        this.followSoon(editor);
      }
    }),
  );

  constructor(private readonly services: Omit<PanelServices, 'reveal'>) {}

  show(struct: StructParams): void {
    this.stopFollowing();
    if (this.panel) {
      this.panel.setStruct(struct);
      this.panel.webviewPanel.reveal(undefined, true);
      return;
    }
    const placement = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const webviewPanel = vscode.window.createWebviewPanel(VIEW_TYPE, 'Struct Layout', placement, {
      enableFindWidget: true,
    });
    this.adopt(webviewPanel, { struct, pinned: false });
  }

  /** The file of the struct on show, while the panel has the focus. */
  get activeUri(): vscode.Uri | undefined {
    return this.panel?.webviewPanel.active ? vscode.Uri.parse(this.panel.subject.struct.uri) : undefined;
  }

  /** Goes to source code without covering the panel or changing its struct. */
  async reveal(location: Location): Promise<void> {
    this.revealed = location;
    await showLocation(location, sourceColumn(location.uri, this.panel?.webviewPanel.viewColumn));
    this.stopFollowing();
  }

  dispose(): void {
    this.stopFollowing();
    this.subscriptions.dispose();
  }

  private adopt(webviewPanel: vscode.WebviewPanel, subject: PanelSubject): void {
    const reveal = this.reveal.bind(this);
    this.panel = new LayoutPanel(webviewPanel, subject, { ...this.services, reveal });
    webviewPanel.onDidChangeViewState(() => this.focused.fire());
    webviewPanel.onDidDispose(() => {
      this.panel = undefined;
      this.focused.fire();
    });
  }

  private stopFollowing(): void {
    clearTimeout(this.followTimer);
    this.followTimer = undefined;
  }

  private followSoon(editor: vscode.TextEditor): void {
    // The sides of a diff have no column.
    if (!this.panel || editor.viewColumn === undefined || !this.services.server.serves(editor.document))
      return;
    this.stopFollowing();
    this.followTimer = setTimeout(() => void this.follow(editor), FOLLOW_DELAY_MS);
  }

  private async follow(editor: vscode.TextEditor): Promise<void> {
    const { revealed, followTimer } = this;
    const { uri } = editor.document;
    if (revealed && isSameUri(uri, revealed.uri) && editor.selection.isEqual(toRange(revealed.range))) return;
    if (!this.panel || (this.panel.subject.pinned && !this.panel.isGone)) return;
    const view = await structAtCursor(this.services.server, editor).catch(() => null);
    if (view && followTimer === this.followTimer) this.panel?.setStruct({ uri: uri.toString(), id: view.id });
  }
}
