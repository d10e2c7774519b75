// The rows of the list while a heap profile is loaded: who owns its memory.
import * as vscode from 'vscode';
import type { OwnerRow } from '../../server/src/protocol';
import { describeLocation } from './locations';
import { OPEN_STRUCT } from './workspace-rows';

const ICONS: Record<OwnerRow['kind'], string> = {
  struct: 'symbol-structure',
  objects: 'symbol-constant',
  field: 'symbol-field',
  edit: 'edit',
  saving: 'lightbulb',
  step: 'lightbulb',
  others: 'ellipsis',
  type: 'symbol-class',
  site: 'go-to-file',
};

export function ownerItem(row: OwnerRow): vscode.TreeItem {
  const { key, kind, label, description, location, verdict, children, isOpen } = row;
  const { Collapsed, Expanded, None } = vscode.TreeItemCollapsibleState;
  return {
    id: key,
    label,
    description,
    iconPath: new vscode.ThemeIcon(ICONS[kind]),
    contextValue: verdict?.kind,
    collapsibleState: children?.length ? (isOpen ? Expanded : Collapsed) : None,
    // A string, not Markdown: names and paths stay text.
    tooltip: [
      [row.package, label].filter(Boolean).join('.'),
      description,
      location && describeLocation(location),
    ]
      .filter(Boolean)
      .join('\n'),
    command: location && OPEN_STRUCT,
  };
}
