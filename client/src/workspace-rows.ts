// The rows of the list of structs that could shrink.
import * as vscode from 'vscode';
import type { VerdictKind, WorkspaceEntry } from '../../server/src/protocol';
import { describeLocation } from './locations';

export const OPEN_STRUCT_COMMAND = 'goStructAnalyzer.openStruct';

/** What can be fixed comes first. */
export const LEVELS: readonly VerdictKind[] = ['safe', 'visible', 'unsure', 'pinned'];

export const MEANINGS: Readonly<Record<VerdictKind, string>> = {
  safe: 'nothing depends on the order',
  visible: 'output, such as JSON keys, would change order',
  unsure: 'it reaches code that may depend on the order',
  pinned: 'the order is a contract',
};

export interface PackageRow {
  importPath: string;
  entries: WorkspaceEntry[];
}

export type Row = WorkspaceEntry | PackageRow;

const ICONS: Record<VerdictKind, vscode.ThemeIcon> = {
  safe: new vscode.ThemeIcon('pass', new vscode.ThemeColor('testing.iconPassed')),
  visible: new vscode.ThemeIcon('eye', new vscode.ThemeColor('list.warningForeground')),
  unsure: new vscode.ThemeIcon('question'),
  pinned: new vscode.ThemeIcon('lock'),
};

/** Within a verdict they keep the server's ranking. */
export function fixableFirst(entries: readonly WorkspaceEntry[]): WorkspaceEntry[] {
  const rankOf = (entry: WorkspaceEntry): number => LEVELS.indexOf(entry.verdict.kind);
  return entries.toSorted((a, b) => rankOf(a) - rankOf(b));
}

/** A package stands where its first entry did. */
export function byPackage(entries: readonly WorkspaceEntry[]): PackageRow[] {
  return Array.from(new Set(entries.map((entry) => entry.package)), (importPath) => ({
    importPath,
    entries: entries.filter((entry) => entry.package === importPath),
  }));
}

export function countsOf(entries: readonly WorkspaceEntry[]): string {
  return LEVELS.map(
    (level) => [entries.filter((entry) => entry.verdict.kind === level).length, level] as const,
  )
    .flatMap(([count, level]) => (count > 0 ? `${count} ${level}` : []))
    .join(', ');
}

export function toTreeItem(row: Row): vscode.TreeItem {
  return 'entries' in row ? packageItem(row) : structItem(row);
}

function packageItem({ importPath, entries }: PackageRow): vscode.TreeItem {
  return {
    id: importPath,
    // A side bar would cut off the end of an import path, which is what tells it from the others.
    label: importPath.split('/').slice(-2).join('/'),
    description: countsOf(entries),
    tooltip: importPath,
    iconPath: new vscode.ThemeIcon('package'),
    collapsibleState: vscode.TreeItemCollapsibleState.Expanded,
  };
}

function structItem(entry: WorkspaceEntry): vscode.TreeItem {
  const { id, name, size, proposedSize, verdict, location } = entry;
  const level = entry.verdict.kind;
  const canShrink = proposedSize < size;
  const saving = canShrink ? `${size} → ${proposedSize} bytes` : `${size} bytes`;
  return {
    id: `${location.uri} ${id}`,
    label: name,
    description: [canShrink && `−${size - proposedSize} B`, level, saving, entry.package]
      .filter(Boolean)
      .join(' · '),
    iconPath: ICONS[level],
    contextValue: level,
    // A string, not Markdown: names and paths stay text.
    tooltip: [
      `${entry.package}.${name}: ${saving}`,
      `${level}: ${MEANINGS[level]}`,
      describeLocation(location),
      ...verdict.reasons.map((reason) => `${reason.message} (${reason.label})`),
    ].join('\n'),
    command: { command: OPEN_STRUCT_COMMAND, title: 'Open Struct', arguments: [entry] },
  };
}
