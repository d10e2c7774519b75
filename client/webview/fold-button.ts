import type { Context } from './context';
import { button } from './dom';
import type { FieldNode } from './field-tree';
import { formatCount } from './format';

/** Stands for a folded stretch, and unfolds it. */
export function foldButton(context: Context, idPrefix: string, nodes: readonly FieldNode[]): HTMLElement {
  const key = nodes[0]?.key ?? '';
  const bytes = nodes.reduce((sum, { field }) => sum + (field.size ?? 0), 0);
  return button(
    {
      id: `${idPrefix}-fold-${key}`,
      class: 'fold',
      title: `Show ${nodes[0]?.path} to ${nodes.at(-1)?.path}`,
    },
    () => context.setPreferences({ unfolded: [...context.preferences.unfolded, key] }),
    `${formatCount(nodes.length, 'field')}, ${formatCount(bytes, 'byte')}`,
  );
}
