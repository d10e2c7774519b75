// Diagnostics for files that are not open: size budgets that an edit elsewhere breaks, and faults in `.gostruct.json`.
import { isAbsolute, join } from 'node:path';
import { CancellationTokenSource, type Diagnostic } from 'vscode-languageserver';
import type { Analysis } from '../analysis/analysis';
import { PROJECT_FILE, type ProjectFile } from '../analysis/settings/project-file';
import type { Task } from '../analysis/results';
import { diagnosticOf, diagnosticOnLine } from './diagnostics';
import { inEachFolder } from './folders';
import type { Session } from './session';
import { uriOf } from './uris';

/** It goes through every file, so it waits for a pause in typing. */
const DELAY_MILLISECONDS = 1000;

export class ClosedFiles {
  /** By path, what the client shows, as JSON. */
  private shown = new Map<string, string>();
  private timer: NodeJS.Timeout | undefined;
  private running: CancellationTokenSource | undefined;

  constructor(private readonly session: Session) {}

  /** To be called after any change. */
  schedule(): void {
    clearTimeout(this.timer);
    this.running?.cancel();
    if (this.session.folders.some((folder) => isAbsolute(folder)))
      this.timer = setTimeout(() => this.session.inBackground(this.update()), DELAY_MILLISECONDS);
  }

  private async update(): Promise<void> {
    const { session } = this;
    const { token } = (this.running = new CancellationTokenSource());
    const found = await inEachFolder(session, (...group) => this.problemsIn(...group), { token }).catch(
      (error: unknown) => {
        if (!token.isCancellationRequested) throw error;
      },
    );
    if (!found) return;
    const now = new Map(found.flat().filter(([, diagnostics]) => diagnostics.length > 0));
    for (const path of new Set([...this.shown.keys(), ...now.keys()])) {
      const diagnostics = now.get(path) ?? [];
      if (!session.documentAt(path) && JSON.stringify(diagnostics) !== this.shown.get(path))
        void session.connection.sendDiagnostics({ uri: uriOf(path), diagnostics });
    }
    this.shown = new Map(Array.from(now, ([path, diagnostics]) => [path, JSON.stringify(diagnostics)]));
  }

  /** Its diagnostics are cleared on closing. */
  forget(path: string): void {
    this.shown.delete(path);
  }

  private *problemsIn(
    analysis: Analysis,
    paths: string[],
    file: ProjectFile | undefined,
  ): Task<[string, Diagnostic[]][]> {
    const { session } = this;
    const found: [string, Diagnostic[]][] = [];
    for (const path of paths) {
      const findings = analysis.budgetFindings(path);
      if (findings.length > 0 && !session.documentAt(path))
        found.push([path, findings.map((finding) => diagnosticOf(session, finding))]);
      yield;
    }
    const problems: { line?: number; message: string }[] = [...(file?.problems ?? [])];
    for (const typed of paths.length > 0 ? analysis.strayTypes(paths) : []) {
      const message = `types has ${typed}, but no struct is named so`;
      if (file?.settings.types?.includes(typed)) problems.push({ message });
      else session.configuration.report(`Go Struct Analyzer: the setting ${message}.`);
    }
    const diagnostics = problems.map(({ line = 1, message }) =>
      diagnosticOnLine(line - 1, 'project-file', message),
    );
    return file ? [...found, [join(file.folder, PROJECT_FILE), diagnostics]] : found;
  }
}
