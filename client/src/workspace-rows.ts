// The rows of the list of structs that could shrink.
import * as vscode from 'vscode';
import {
  countWithVerdict,
  placesByMessage,
  type VerdictKind,
  type WorkspaceEntry,
} from '../../server/src/protocol';
import { describeLocation } from './locations';

/** Opens the selected row. It has no arguments, since VS Code forgets those whenever the tree is drawn again. */
export const OPEN_STRUCT: vscode.Command = { command: 'goStructAnalyzer.openStruct', title: 'Open Struct' };

/** What can be fixed comes first. */
export const LEVELS: readonly VerdictKind[] = ['safe', 'visible', 'unsure', 'pinned'];

export const MEANINGS: Readonly<Record<VerdictKind, string>> = {
  safe: 'nothing depends on the order',
  visible: 'JSON keys or printed fields would move, or other modules may rely on it',
  unsure: 'it reaches code that may depend on the order',
  pinned: 'a reorder can break the program',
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
    .flatMap(([count, level]) => (count > 0 ? countWithVerdict(count, level) : []))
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
    description: [saving, verdict.name, entry.package].filter(Boolean).join(' · '),
    iconPath: ICONS[level],
    contextValue: level,
    // A string, not Markdown: names and paths stay text.
    tooltip: [
      `${entry.package}.${name}: ${saving}`,
      verdict.name,
      describeLocation(location),
      ...placesByMessage(verdict.reasons).map(
        ([message, all]) => `${message} (${all.map(({ label }) => label).join(', ')})`,
      ),
    ].join('\n'),
    command: OPEN_STRUCT,
  };
}
