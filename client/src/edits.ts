// The one way in which this extension changes a user's file.
import * as vscode from 'vscode';
import type { EditRequest, PlannedEdit, StructParams } from '../../server/src/protocol';
import { applyWhole, type EditedFile, editedFiles } from './edited-files';
import { reportFailure, showMessage } from './failures';
import type { Server } from './server';

const MOST_TRIES = 3;
const NOTICE_MS = 4000;

export interface EditOptions {
  /** Shown in a notification, with a Cancel button, while the edit is worked out. */
  progress?: string;
  /** The edit is part of a save, so it must not start another. */
  isOnSave?: boolean;
}

export interface Prepared {
  plan: PlannedEdit;
  files: EditedFile[];
}

export class Edits implements vscode.Disposable {
  private queue: Promise<unknown> = Promise.resolve();
  private readonly underWay = new Set<string>();
  private changes = 0;
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly subscription = vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
    if (contentChanges.length === 0 || !this.server.serves(document)) return;
    this.changes++;
    this.changed.fire();
  });

  /** A Go file's text has changed, so an edit that was worked out no longer holds. */
  readonly onDidChangeText = this.changed.event;

  constructor(private readonly server: Server) {}

  /**
   * Makes edits one at a time. Gives nothing if the user says no, or if the same edit is under way,
   * as after a double click.
   */
  async make(request: EditRequest, options: EditOptions = {}): Promise<Prepared | undefined> {
    const key = JSON.stringify(request);
    if (this.underWay.has(key)) return undefined;
    this.underWay.add(key);
    const done = this.queue.then(() => this.askAndApply(request, options));
    this.queue = done.catch(() => undefined);
    return done.finally(() => this.underWay.delete(key));
  }

  /**
   * Works an edit out, and again if any Go file changes meanwhile: even one that it does not touch may have
   * gained a literal that needs keys. The result holds until the next change.
   */
  async prepare(request: EditRequest, progress?: string): Promise<Prepared> {
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const { changes } = this;
      const plan = await (progress
        ? this.server.requestWithProgress(progress, 'goStructAnalyzer/edit', request)
        : this.server.request('goStructAnalyzer/edit', request));
      const files = await editedFiles(plan);
      if (files && changes === this.changes) return { plan, files };
    }
    throw new Error('The files kept changing while the edit was worked out, so nothing was changed.');
  }

  dispose(): void {
    this.subscription.dispose();
    this.changed.dispose();
  }

  private async askAndApply(request: EditRequest, options: EditOptions): Promise<Prepared | undefined> {
    let agreed: PlannedEdit['question'];
    for (;;) {
      const { plan, files } = await this.prepare(request, options.progress);
      const { question } = plan;
      if (!question || JSON.stringify(question) === JSON.stringify(agreed)) {
        if (files.length > 0) await applyWhole(files, !options.isOnSave);
        else if ('struct' in request)
          vscode.window.setStatusBarMessage('There is nothing left to change.', NOTICE_MS);
        if (plan.shrunk && 'struct' in request)
          void reportFailure(() => this.offerBudget(request.struct, plan));
        return { plan, files };
      }
      if (!(await agreesTo(question))) return undefined;
      agreed = question;
    }
  }

  private async offerBudget(struct: StructParams, { shrunk }: PlannedEdit): Promise<void> {
    const message = `${shrunk?.name} has ${shrunk?.size} bytes. A size budget gives an error if it grows again.`;
    if (await showMessage(message, 'Set Size Budget')) await this.make({ kind: 'budget', struct });
  }
}

async function agreesTo({ message, detail }: NonNullable<PlannedEdit['question']>): Promise<boolean> {
  // Enter has just chosen a quick fix, and takes the first button. VS Code never puts its Cancel there.
  const keep = { title: 'Keep the Order' };
  const yes = { title: 'Reorder Anyway' };
  return (await vscode.window.showWarningMessage(message, { modal: true, detail }, keep, yes)) === yes;
}
