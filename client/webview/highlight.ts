/** Lights up a field in every map and table, or none. */
export function light(key: string | undefined): void {
  for (const node of document.querySelectorAll<HTMLElement>('[data-field]'))
    node.classList.toggle('lit', key !== undefined && `${node.dataset.field}.`.startsWith(`${key}.`));
}

/** A field is lit while it is pointed at or focused. After a jump, the one jumped to stays lit until the mouse moves. */
export function highlightFields(root: HTMLElement): void {
  let litKey: string | undefined | null = null;
  const highlight = ({ target }: Event): void => {
    const key = (target as Element).closest<HTMLElement>('[data-field]')?.dataset.field;
    if (key !== litKey) light((litKey = key));
  };
  for (const type of ['mousemove', 'mouseleave', 'focusin']) root.addEventListener(type, highlight);
}
