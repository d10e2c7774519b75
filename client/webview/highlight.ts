/** Lights up a field in every map and table while it is pointed at or focused in one. */
export function highlightFields(root: HTMLElement): void {
  let litKey: string | undefined;
  const highlight = ({ target }: Event): void => {
    const key = (target as Element).closest<HTMLElement>('[data-field]')?.dataset.field;
    if (key === litKey) return;
    litKey = key;
    for (const node of root.querySelectorAll<HTMLElement>('[data-field]')) {
      const own = node.dataset.field ?? '';
      node.classList.toggle('lit', key !== undefined && (own === key || own.startsWith(`${key}.`)));
    }
  };
  for (const type of ['mouseover', 'mouseleave', 'focusin']) root.addEventListener(type, highlight);
}
