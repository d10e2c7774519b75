import type { Suggestion } from '../../server/src/protocol';
import type { Context } from './context';
import { element, section } from './dom';

const TITLES: Record<Suggestion['kind'], string> = {
  'parallel-slices': 'Parallel slices.',
  'flags-field': 'A flags field.',
};

/** Suggestions and cache line notes. Neither is ever applied. */
export function advice({ view }: Context): HTMLElement[] {
  const sections: HTMLElement[] = [];
  if (view.suggestions.length > 0) {
    const items = view.suggestions.map(({ kind, text }) =>
      element('li', {}, element('strong', {}, TITLES[kind]), ' ', text),
    );
    sections.push(section('suggestions', 'Beyond reordering', element('ul', {}, items)));
  }
  if (view.cacheNotes.length > 0) {
    const items = view.cacheNotes.map(({ text }) => element('li', {}, text));
    const assumption = `These assume that the struct starts on a ${view.cacheLine}-byte cache line.`;
    sections.push(
      section(
        'cache-notes',
        'Cache lines',
        element('ul', {}, items),
        element('p', { class: 'muted' }, assumption),
      ),
    );
  }
  return sections;
}
