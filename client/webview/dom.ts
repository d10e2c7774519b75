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

export function headerRow(...labels: string[]): HTMLElement {
  const cells = labels.map((label) => element('th', { scope: 'col' }, label));
  return element('thead', {}, element('tr', {}, cells));
}
