// The reasons that declarations give between them, with no flow.
import { dirname } from 'node:path';
import { append } from '../../../collections';
import { isExported } from '../../../types/names';
import { unsure } from '../../reason';
import type { Facts, StructFact } from '../facts';
import { partsOfKey } from '../keys';
import type { Findings } from './findings';
import type { Located, TypeNode, TypeTable } from './type-table';

const SPELLED_TWICE = unsure('same-fields', 'the same anonymous struct type is written elsewhere');

/** `boxed` has the keys of the types that are put into an interface. */
export function holdByDeclarations(
  files: readonly Facts[],
  types: TypeTable,
  boxed: ReadonlySet<string>,
  findings: Findings,
): void {
  holdTwins(types, boxed, findings);
  holdUnread(files, types, findings);
}

/** Anonymous types can be identical, and so meet in a signature or an assertion, where nothing is assigned. */
function holdTwins(types: TypeTable, boxed: ReadonlySet<string>, findings: Findings): void {
  const families = new Map<string, Located<StructFact>[]>();
  for (const struct of [...types.structs.values()].flat().filter(({ fact }) => fact.isAnonymous)) {
    const names = struct.fact.fields.map(({ name }) => name);
    append(
      families,
      `${names.every(isExported) ? '' : partsOfKey(struct.fact.key).folder} ${names.join()}`,
      struct,
    );
  }
  const mayMatch = (a: TypeNode, b: TypeNode): boolean =>
    a === b ||
    a.kind === 'param' ||
    b.kind === 'param' ||
    (a.kind === b.kind &&
      (a.kind === 'struct' || a.kind === 'interface' || a.name === b.name) &&
      a.parts.every((part, index) => mayMatch(part, b.parts[index] ?? part)));
  for (const family of families.values()) {
    for (const { fact: struct, facts: home } of family) {
      const twin = family.find(
        ({ fact: { key, privateTo, fields }, facts }) =>
          key !== struct.key &&
          (!privateTo ||
            !struct.privateTo ||
            privateTo === struct.privateTo ||
            (boxed.has(key) && boxed.has(struct.key))) &&
          struct.fields.every(({ type }, index) =>
            mayMatch(types.of(home, type), types.of(facts, fields[index]?.type ?? 0)),
          ),
      );
      if (twin) findings.hold(struct.key, SPELLED_TWICE, { path: twin.facts.path, at: twin.fact.at });
    }
  }
}

/** Text that is not understood may hold an unkeyed literal of any type that it names, or of that type's elements. */
function holdUnread(files: readonly Facts[], types: TypeTable, findings: Findings): void {
  const broken = files.filter(({ unread }) => unread.length > 0);
  const byName = new Map<string, string[]>();
  for (const { key } of broken.length > 0 ? files.flatMap((facts) => facts.types) : [])
    append(byName, partsOfKey(key).name, key);
  for (const { path, unread } of broken) {
    for (const { words, cause, at } of unread) {
      const isInSight = (key: string): boolean => {
        const [folder = '', packageName = '', name = ''] = key.split('\t');
        const isImported =
          !words || words.includes(packageName) || words.some((word) => folder.endsWith(word));
        return folder === path || folder === dirname(path) || (isExported(name) && isImported);
      };
      const keys = words?.flatMap((word) => byName.get(word) ?? []) ?? [...byName.values()].flat();
      const reached = new Set(keys.filter(isInSight).map((key) => types.make('named', key)));
      for (const type of reached) {
        if (type.kind === 'struct') findings.hold(type.name, cause, { path, at });
        for (const part of [...types.underlying(type), ...(type.kind === 'func' ? [] : type.parts)])
          reached.add(part);
      }
    }
  }
}
