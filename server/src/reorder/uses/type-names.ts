// Has every declaration read that names a subject, directly or through an alias, a defined type or a container.
import type { Unreadable } from '../../packages/file-store';
import { skipBlank, wordEnd } from '../../syntax/scanner';
import type { Declaration, SourceFile } from '../../syntax/source-file';
import { pinned, placeIn } from '../reason';
import type { SearchState, Subject } from './search-state';

const UNPARSABLE = 'unparsable';
const FILE_START = { start: { line: 0, character: 0 }, end: { line: 0, character: 0 } };

export class TypeNames {
  private readonly followed = new Map<Declaration, Set<Subject>>();

  constructor(
    private readonly state: SearchState,
    private readonly unreadable: readonly Unreadable[],
  ) {}

  /** `subjects` are those that a literal of the declared type could be or hold. */
  follow(declaration: Declaration, subjects: readonly Subject[]): void {
    this.state.toRead.add(declaration);
    const earlier = this.followed.get(declaration);
    const added = subjects.filter((subject) => !earlier?.has(subject));
    const [name] = declaration.entry.names;
    if (declaration.entry.keyword !== 'type' || !name || (earlier && added.length === 0)) return;
    this.followed.set(declaration, new Set([...(earlier ?? []), ...added]));
    this.state.words.watchDeclared(name, declaration.file, (file, offset) =>
      this.onMention(file, offset, name, added),
    );
    for (const { path, problem, roughText } of this.unreadable) {
      if (
        roughText !== undefined &&
        !roughText.match(/[\w\x80-\uffff]+/g)?.some((word) => word === name || /\W/.test(name))
      )
        continue;
      const cause = pinned(UNPARSABLE, `a file that may use it cannot be read: ${problem}`);
      for (const { reasons } of added) reasons.push({ ...cause, place: { path, range: FILE_START } });
    }
  }

  private onMention(file: SourceFile, offset: number, name: string, subjects: readonly Subject[]): void {
    if (this.state.roleOf(file) !== 'holder') return;
    const declaration = file.declarationAt(offset);
    const holdAll = (problem: string): void => {
      const reason = {
        ...pinned(UNPARSABLE, `code that uses it is not understood: ${problem}`),
        place: placeIn(file, { start: offset, end: offset + name.length }),
      };
      for (const { reasons } of subjects)
        if (!reasons.some(({ code }) => code === UNPARSABLE)) reasons.push(reason);
    };
    if (!declaration) {
      if (file.strays.some(({ start, end }) => start <= offset && offset < end))
        holdAll('it has a syntax error');
      return;
    }
    const { keyword } = declaration.entry;
    const isItself = subjects.every(({ site }) => site.node.binding?.name === name);
    if (keyword !== 'type' && !mayStartLiteralOrConversion(declaration, offset, name, isItself)) return;
    this.state.toRead.add(declaration);
    const { problem, bindings } = declaration.parsed;
    const [binding] = bindings;
    // A literal in a field always spells its type out, so a struct passes no name on, unless by a constraint.
    const isPlainStruct =
      binding?.kind === 'type' && binding.type.kind === 'struct' && binding.typeParams.length === 0;
    const hasMethods =
      binding?.kind === 'type' && binding.type.kind === 'interface' && binding.type.embedded.length === 0;
    if (keyword === 'type' && !isPlainStruct && !hasMethods) this.follow(declaration, subjects);
    if (problem && keyword !== 'type' && /^[^\n]*[{(]/.test(file.text.slice(offset, offset + 500)))
      holdAll(problem);
  }
}

/** Rules out, by text, the mentions that are common and harmless: a receiver, `new(T)`, a keyed literal. */
function mayStartLiteralOrConversion(
  declaration: Declaration,
  offset: number,
  name: string,
  isItself: boolean,
): boolean {
  const {
    file: { text },
    entry,
  } = declaration;
  // A constraint or a local type can give a literal its type under another name.
  if (!entry.balanced || declaration.isGenericFunction || hasLocalType(declaration)) return true;
  if (offset < entry.bodyStart) return false;
  const before = text.slice(Math.max(entry.start, offset - 200), offset);
  const next = skipBlank(text, offset + name.length);
  if (text[next] === ',')
    return (
      before.lastIndexOf('[') > before.lastIndexOf(']') ||
      /\][*\s]*([^\s.]+\.)?$/.test(before) ||
      before.includes('],')
    );
  return (
    /^([{([\]]|\)[\s)]*[({])/.test(text.slice(next, next + 20)) &&
    !(isItself && isKeyedOrEmpty(text, next, before))
  );
}

function isKeyedOrEmpty(text: string, brace: number, before: string): boolean {
  if (text[brace] !== '{' || /\][*(\s]*([^\s.]+\.)?$/.test(before)) return false;
  const first = skipBlank(text, brace + 1);
  return text[first] === '}' || /^:(?!=)/.test(text.slice(wordEnd(text, first), wordEnd(text, first) + 2));
}

const localTypes = new WeakMap<Declaration, boolean>();

function hasLocalType(declaration: Declaration): boolean {
  const answer = localTypes.get(declaration) ?? /(?:^|[;{])\s*type[\s(]/m.test(declaration.text);
  localTypes.set(declaration, answer);
  return answer;
}
