import * as vscode from 'vscode';
import type { StructParams, VerdictView, VersionedEdit } from '../../server/src/protocol';
import type { Server } from './server';

/** The edit for the text and the verdict that the user was shown. The server refuses if either no longer holds. */
export function requestReorder(
  server: Server,
  struct: StructParams,
  { version, verdict }: { version: number | null; verdict?: VerdictView },
  breaksBlocks = false,
): Promise<VersionedEdit> {
  if (!verdict) throw new Error('There is no reorder for this struct yet.');
  const { kind, unsure } = verdict;
  return server.request('goStructAnalyzer/reorder', {
    ...struct,
    version,
    verdict: kind,
    unsure,
    breaksBlocks,
  });
}

export async function acceptsRisk(name: string, { kind, reasons }: VerdictView): Promise<boolean> {
  const detail = reasons.map(({ message, label }) => `${message} (${label})`).join('\n');
  const question = `Reordering ${name} ${kind === 'visible' ? 'changes the order of its output' : 'can break the program'}.`;
  return (
    (await vscode.window.showWarningMessage(question, { modal: true, detail }, 'Reorder Anyway')) !==
    undefined
  );
}
