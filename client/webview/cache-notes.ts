import type { Context } from './context';
import { element, folded, section } from './dom';

export function cacheNotes({ view: { cacheNotes: notes, cacheLine } }: Context): HTMLElement[] {
  if (notes.length === 0) return [];
  const items = notes.map(({ text }) => element('li', {}, text));
  const assumption = `These assume that the struct starts on a ${cacheLine}-byte cache line.`;
  const title = `${notes.length} ${notes.length === 1 ? 'note' : 'notes'} on fields that share or cross one`;
  return [
    section(
      'cache-notes',
      'Cache lines',
      folded('cache-notes', title, element('ul', {}, items), element('p', { class: 'muted' }, assumption)),
    ),
  ];
}
