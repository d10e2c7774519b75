import type { Suggestion } from '../../server/src/protocol';
import type { Context } from './context';
import { element, folded, section } from './dom';

const TITLES: Record<Suggestion['kind'], string> = {
  'parallel-slices': 'Parallel slices.',
  'flags-field': 'A flags field.',
};

/** Suggestions and cache line notes. Neither is ever applied. */
export function advice({ view: { suggestions, cacheNotes, cacheLine } }: Context): HTMLElement[] {
  if (suggestions.length + cacheNotes.length === 0) return [];
  const ideas = suggestions.map(({ kind, text }) =>
    element('li', {}, element('strong', {}, TITLES[kind]), ' ', text),
  );
  const notes = cacheNotes.map(({ text }) => element('li', {}, text));
  const assumption = `These assume that the struct starts on a ${cacheLine}-byte cache line.`;
  return [
    section(
      'advice',
      'Beyond reordering',
      ideas.length > 0 &&
        folded('suggestions', `Other ways to save (${ideas.length})`, element('ul', {}, ideas)),
      notes.length > 0 &&
        folded(
          'cache-notes',
          `Cache lines (${notes.length})`,
          element('ul', {}, notes),
          element('p', { class: 'muted' }, assumption),
        ),
    ),
  ];
}
