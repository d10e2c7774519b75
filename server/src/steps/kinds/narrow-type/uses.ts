// What all the uses of a type add up to: whether it is an enumeration, and what rules out the edit.
import { builds, isTestFile, targetThatBuilds } from '../../../packages/build-constraints';
import { type Target, targetKey } from '../../../packages/platforms';
import { type Hop, type Place, type Task } from '../../../reorder/reason';
import { type Declaration, SourceFile } from '../../../syntax/source-file';
import { sharedNames, wordsIn } from '../../../syntax/words';
import { isExported } from '../../../types/names';
import type { Carried, Carrier } from '../../carriers';
import { hopAt, Search } from '../../search';
import type { Subject } from '../../step';
import { firstVarying } from '../lazy-map/builds';
import { commentAgainst } from './comments';
import { carriedBy, type Enumeration, isDense } from './enumeration';
import { type Objection, objectionsIn } from './forms';
import { checkHolders } from './holders';

type Means = Pick<Subject, 'search' | 'court'>;

/** With no more constants than this, one computed value suggests that they are only the special ones. */
const FEW_CONSTANTS = 3;

/** Whether it looks like a counter, an id or a size that has a few named values. */
export function* isQuantity(type: Enumeration, { search }: Means): Task<boolean> {
  const { values, carried } = type;
  const isFlags =
    values.filter((value) => value > 0n && (value & (value - 1n)) === 0n).length * 2 > values.length;
  const own = carried.declarations.filter(({ file }) => !isTestFile(file.path) && !file.header.isGenerated);
  if (values.length <= FEW_CONSTANTS || !(isDense(type) || isFlags))
    return (yield* firstIn(own, carried, type, search, ({ sign }) => sign !== undefined)) !== undefined;
  // Many constants speak for themselves, unless its own methods expect larger values.
  const methods = own.filter(({ entry }) => entry.receiver === type.binding.name);
  return (yield* firstIn(methods, carried, type, search, ({ sign }) => sign === 'exceeds')) !== undefined;
}

/** The cheap questions come first, and the index is asked only if they leave no doubt. */
export function* obstacleTo(type: Enumeration, means: Means): Task<Hop | undefined> {
  const { search, court } = means;
  const { carried } = type;
  const near =
    inDeclaration(type, means) ??
    commentAgainst(type, search) ??
    (yield* inCode(type, carried, [], search, means));
  if (near) return near;
  const { obstacle, literals } = yield* checkHolders(type, means);
  if (obstacle) return obstacle;
  const unkeyed = literals.flatMap((place) => declarationAt(place, means));
  let found: Hop | undefined = yield* firstIn(unkeyed, carried, type, search);
  for (const target of otherTargets([...carried.declarations, ...unkeyed], means)) {
    if (found) break;
    const other = new Search(court.program, target);
    found = yield* inCode(type, yield* carriedBy(type, other), unkeyed, other, means);
  }
  return (
    found ??
    (yield* firstVarying(carried.declarations, new Set(carried.carriers.map(({ name }) => name)), search))
  );
}

function about(
  { binding }: Enumeration,
  { declaration }: Pick<Carrier, 'declaration'>,
  message: string,
): Hop {
  return hopAt(
    declaration,
    { start: 0, end: declaration.entry.names[0]?.length ?? 1 },
    `${binding.name} ${message}`,
  );
}

function inDeclaration(type: Enumeration, { court }: Means): Hop | undefined {
  const { binding, declaration, carried } = type;
  const { file } = declaration;
  const twin = carried.declarations.find(
    (other) =>
      other !== declaration &&
      other.file.folder === file.folder &&
      other.entry.receiver === undefined &&
      other.entry.names.includes(binding.name),
  );
  if (twin) return about(type, { declaration: twin }, 'is declared for several targets');
  return (
    court.program.modulesOf(file.path).unreadable &&
    about(type, type, 'may be used in a module that cannot be read')
  );
}

function* inCode(
  type: Enumeration,
  carried: Carried,
  more: readonly Declaration[],
  search: Search,
  { court }: Means,
): Task<Hop | undefined> {
  if (!carried.isComplete) return about(type, type, 'may be used in a file that cannot be read');
  for (const carrier of carried.carriers) {
    const { name, declaration } = carrier;
    const { file } = declaration;
    const owner = search.typed(declaration).sizer.resolver.loader.packageOf(file);
    if (owner.isImportable && !isTestFile(file.path) && isExported(name) && !court.isSelfContained)
      return about(type, carrier, name === type.binding.name ? 'is public' : `is public by way of ${name}`);
    if (sharedNames(file).has(name) || court.program.store.assemblyIn(file.folder).names.has(name))
      return about(type, carrier, 'is shared with code outside Go');
  }
  return yield* firstIn([...carried.declarations, ...more], carried, type, search);
}

function* firstIn(
  declarations: readonly Declaration[],
  { carriers }: Carried,
  type: Enumeration,
  search: Search,
  isWanted: (objection: Objection) => boolean = () => true,
): Task<Hop | undefined> {
  const names = new Set(carriers.map(({ name }) => name));
  for (const [done, declaration] of declarations.entries()) {
    const found = objectionsIn(search.typed(declaration), type, names).find(isWanted);
    if (found) return hopAt(declaration, found, `${type.binding.name} ${found.message}`);
    yield { done, total: declarations.length };
  }
  return undefined;
}

function declarationAt({ path, range }: Place, { court }: Means): Declaration[] {
  const file = court.program.store.source(path);
  const found = file instanceof SourceFile ? file.declarationAt(file.offsetAt(range.start)) : undefined;
  return found ? [found] : [];
}

/** Those on which a name in the declarations may mean something else: one that they have, or any constant. */
function otherTargets(declarations: readonly Declaration[], { court: { program, target } }: Means): Target[] {
  const words = new Set(declarations.flatMap(({ text }) => wordsIn(text)));
  const folders = new Set(declarations.map(({ file }) => file.folder));
  const targets = new Map<string, Target>();
  for (const path of [...folders].flatMap((folder) => program.store.filesIn(folder, '.go'))) {
    const file = program.store.source(path);
    const { toolchain } = program.modulesOf(path);
    if (!(file instanceof SourceFile) || builds(file, target, toolchain)) continue;
    const matters = file.declarations.some(
      ({ entry }) => entry.keyword === 'const' || entry.names.some((name) => words.has(name)),
    );
    const other = matters && targetThatBuilds(file, target, toolchain);
    if (other) targets.set(targetKey(other), other);
  }
  return [...targets.values()];
}
