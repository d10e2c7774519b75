// The `//gostruct:size` comments of a file, and the directives that are mistyped.
import { Attached, remembered } from '../collections';
import { InputError, parseArch } from '../packages/platforms';
import { commentsIn, type Span } from '../syntax/scanner';
import type { SourceFile } from '../syntax/source-file';

export interface Budget {
  bytes: number;
  /** Of the number. */
  at: Span;
}

/** `budgets` are by architecture, and under the empty name for all others. */
export type SizeDirective = Span & ({ budgets: ReadonlyMap<string, Budget> } | { problem: string });

const DIRECTIVE = /^(\/[/*]\s*)gostruct:\s*([\w-]*)/i;
const VERBS = ['ignore', 'check', 'size'];
const FORMS = 'write //gostruct:size 64, or //gostruct:size amd64=64 386=40';

const known = new Attached<SourceFile, SizeDirective[]>();

export function sizeDirectivesIn(file: SourceFile): readonly SizeDirective[] {
  const { text } = file;
  return remembered(known, file, () =>
    /gostruct:/i.test(text)
      ? commentsIn(text, { start: 0, end: text.length }).flatMap((comment) => read(text, comment) ?? [])
      : [],
  );
}

function read(text: string, { start, end: commentEnd }: Span): SizeDirective | undefined {
  const comment = text.slice(start, commentEnd).trimEnd();
  const [head, marker = '', verb = ''] = DIRECTIVE.exec(comment) ?? [];
  if (head === undefined) return undefined;
  const span = { start, end: start + comment.length };
  const written = head.slice(marker.length);
  if (!VERBS.some((each) => written === `gostruct:${each}`)) {
    // `// gostruct: see the manual` is prose.
    if (/\s/.test(written) && !VERBS.includes(verb.toLowerCase())) return undefined;
    return {
      ...span,
      problem: `${written} is no directive; there are ${VERBS.map((each) => `gostruct:${each}`).join(', ')}`,
    };
  }
  if (verb !== 'size') return undefined;
  try {
    return {
      ...span,
      budgets: budgetsIn(comment.slice(head.length).replace(/\/\/.*|\*\/$/s, ''), start + head.length),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...span, problem: `The size budget is not understood: ${error.message}` };
  }
}

function budgetsIn(words: string, offset: number): Map<string, Budget> {
  const budgets = new Map<string, Budget>();
  for (const { 0: word, index } of words.matchAll(/(?:[^\s,]|,(?=\d{3}\b(?!=)))+/g)) {
    const [, name, digits] = /^(?:([\w-]+)=)?(\d+)$/.exec(word) ?? [];
    if (digits === undefined) throw new InputError(`${JSON.stringify(word)} is no number of bytes; ${FORMS}`);
    const arch = name ? parseArch(name) : '';
    if (budgets.has(arch)) throw new InputError(`it has two figures${arch && ` for ${arch}`}`);
    const end = offset + index + word.length;
    budgets.set(arch, { bytes: Number(digits), at: { start: end - digits.length, end } });
  }
  if (budgets.size === 0) throw new InputError(`it has no figure; ${FORMS}`);
  return budgets;
}
