// Has every declaration read that names a subject, directly or through an alias, a defined type or a container.
import type { Unreadable } from '../../packages/file-store';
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
    this.state.read(declaration);
    const earlier = this.followed.get(declaration);
    const added = subjects.filter((subject) => !earlier?.has(subject));
    const [name] = declaration.entry.names;
    if (declaration.entry.keyword !== 'type' || !name || (earlier && added.length === 0)) return;
    this.followed.set(declaration, new Set([...(earlier ?? []), ...added]));
    this.state.words.watch(name, declaration.file, (file, offset) =>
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
    const { keyword, start, bodyStart, balanced } = declaration.entry;
    // A signature holds no literal, but a constraint in it can give one its type.
    if (offset < bodyStart && balanced && !/^(\([^)]*\))?\s*[^\s(]+\[/.test(file.text.slice(start, offset)))
      return;
    this.state.read(declaration);
    const { problem, bindings } = declaration.parsed;
    const [binding] = bindings;
    // A literal in a field always spells its type out, so a struct passes no name on, unless by a constraint.
    const isPlainStruct =
      binding?.kind === 'type' && binding.type.kind === 'struct' && binding.typeParams.length === 0;
    const hasMethods =
      binding?.kind === 'type' && binding.type.kind === 'interface' && binding.type.embedded.length === 0;
    if (keyword === 'type' && !isPlainStruct && !hasMethods && binding?.name !== name)
      this.follow(declaration, subjects);
    if (problem && keyword !== 'type' && /^[^\n]*[{(]/.test(file.text.slice(offset, offset + 500)))
      holdAll(problem);
  }
}
