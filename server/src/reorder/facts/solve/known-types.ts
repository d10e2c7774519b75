// The reasons that declarations give between them, with no flow.
import { dirname } from 'node:path';
import { append } from '../../../collections';
import { isExported } from '../../../types/names';
import { PUBLIC, unsure } from '../../reason';
import { SPELLED_OUT } from '../extract/transfers';
import type { Facts, StructFact } from '../facts';
import { partsOfKey } from '../keys';
import type { Findings } from './findings';
import { type Located, mayMatch, type TypeNode, type TypeTable } from './type-table';

const SPELLED_TWICE = unsure('same-fields', 'the same anonymous struct type is written elsewhere');

export function holdByDeclarations(files: readonly Facts[], types: TypeTable, findings: Findings): void {
  holdPublic(types, findings);
  holdTwins(types, findings);
  holdUnread(files, types, findings);
}

/** The structs that a literal of one of these types is, or holds without naming their type. */
function structsWrittenAs(keys: readonly string[], types: TypeTable): TypeNode[] {
  const reached = new Set(keys.map((key) => types.make('named', key)));
  for (const type of reached)
    for (const part of [...types.underlying(type), ...(type.kind === 'func' ? [] : type.parts)])
      reached.add(part);
  return [...reached].filter(({ kind }) => kind === 'struct');
}

/** Rule 9, also for a struct that another module can write only by another name. */
function holdPublic(types: TypeTable, findings: Findings): void {
  const importable = [...types.types].filter(([, all]) => all.some(({ fact }) => fact.isImportable));
  for (const { name } of structsWrittenAs(
    importable.map(([key]) => key),
    types,
  ))
    for (const { fact, facts } of types.structs.get(name) ?? [])
      if (fact.fields.every((field) => isExported(field.name)))
        findings.hold(name, PUBLIC, { path: facts.path, at: fact.at });
}

/** Anonymous types can be identical, and so meet in a signature or an assertion, where nothing is assigned. */
function holdTwins(types: TypeTable, findings: Findings): void {
  const isBoxed = (key: string): boolean | undefined =>
    findings.reasons[key]?.some(({ cause }) => cause.code === SPELLED_OUT.code);
  const families = new Map<string, Located<StructFact>[]>();
  for (const struct of [...types.structs.values()].flat().filter(({ fact }) => fact.isAnonymous)) {
    const names = struct.fact.fields.map(({ name }) => name);
    append(
      families,
      `${names.every(isExported) ? '' : partsOfKey(struct.fact.key).folder} ${names.join()}`,
      struct,
    );
  }
  for (const family of families.values()) {
    for (const { fact: struct, facts: home } of family) {
      const twin = family.find(
        ({ fact: { key, privateTo, fields }, facts }) =>
          key !== struct.key &&
          (!privateTo ||
            !struct.privateTo ||
            privateTo === struct.privateTo ||
            (isBoxed(key) && isBoxed(struct.key))) &&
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
      for (const { name } of structsWrittenAs(keys.filter(isInSight), types))
        findings.hold(name, cause, { path, at });
    }
  }
}
