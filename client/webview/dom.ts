export type Child = Node | string | false | undefined;
type Attributes = Record<string, string | number | boolean | undefined>;

/** Builds an element. Strings become text nodes, so nothing that a user wrote is read as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: (Child | Child[])[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) node.setAttribute(name, String(value));
  }
  for (const child of children.flat()) {
    if (child) node.append(child);
  }
  return node;
}

/** The id lets the button keep the focus when the page is drawn again. */
export function button(
  attributes: Attributes & { id: string },
  onClick: () => void,
  ...children: Child[]
): HTMLButtonElement {
  const node = element('button', { type: 'button', ...attributes }, children);
  node.addEventListener('click', onClick);
  return node;
}

export function section(name: string, heading: string, ...children: (Child | Child[])[]): HTMLElement {
  return element('section', { class: name }, element('h2', {}, heading), ...children);
}

/** The id lets it stay open or closed when the page is drawn again. */
export function folded(id: string, title: Child, ...children: (Child | Child[])[]): HTMLDetailsElement {
  return element('details', { id }, element('summary', { id: `${id}-summary` }, title), ...children);
}

/** A list of the first few items, and the others folded away under it. */
export function shortList(id: string, items: HTMLElement[], most: number): HTMLElement[] {
  if (items.length <= most + 1) return items.length > 0 ? [element('ul', {}, items)] : [];
  return [
    element('ul', {}, items.slice(0, most)),
    folded(id, `${items.length - most} more`, element('ul', {}, items.slice(most))),
  ];
}

export function headerRow(...labels: string[]): HTMLElement {
  const cells = labels.map((label) => element('th', { scope: 'col' }, label));
  return element('thead', {}, element('tr', {}, cells));
}
