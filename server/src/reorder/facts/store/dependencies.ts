// The facts of code outside the workspace. They are made one declaration at a time, and kept by folder.
import { isAbsolute } from 'node:path';
import { remembered } from '../../../collections';
import { isWithin } from '../../../packages/file-system';
import type { Loader } from '../../../packages/loader';
import type { Modules } from '../../../packages/modules';
import { Package } from '../../../packages/package';
import { BUNDLED } from '../../../packages/stdlib-table';
import { type Declaration, SourceFile } from '../../../syntax/source-file';
import { declarationsMentioning } from '../../../syntax/words';
import { dependencyReaderOf, methodNamesOf } from '../extract/extract';
import type { Facts } from '../facts';
import { rulesOf } from '../known-packages';
import { giveWay } from '../right-of-way';
import type { Lookup } from '../solve/world';
import { type Basis, type Examiner, Questions } from './answers';
import { digest, type DiskCache } from './disk-cache';
import type { Extractor } from './extractor';

export interface PackageEntry {
  basis: Basis;
  /** The declarations that each lookup found. */
  lookups: Record<string, string[]>;
  facts: Record<string, Facts>;
}

interface Opened {
  entry: PackageEntry;
  modules: Modules;
  /** Set once the entry has grown. */
  questions?: Questions;
}

const NO_FILE = new SourceFile('', '');

/** For one solving. `kept` has the entries of the one before. */
export class Dependencies {
  readonly opened = new Map<string, Opened>();
  private readonly readers = new Map<string, (declaration: Declaration) => Facts>();

  constructor(
    private readonly extractor: Extractor,
    private readonly examiner: Examiner,
    private readonly cache: { disk: DiskCache; salt: string; kept?: Dependencies['opened'] },
    private readonly workspace: readonly Modules[],
  ) {}

  read(folder: string, lookup: Lookup, name: string): Facts[] {
    giveWay(this.extractor.rightOfWay);
    const opened = remembered(this.opened, folder, () => this.open(folder));
    const { entry, modules } = opened;
    const ids = (entry.lookups[`${lookup} ${name}`] ??= this.find(folder, lookup, name, modules).map(
      (declaration) => {
        const loader = this.extractor.loaderFor(modules);
        const place = `${declaration.file.path.slice(folder.length)} ${declaration.entry.start}`;
        const id = lookup === 'methods' ? `${place} methods` : place;
        entry.facts[id] ??=
          lookup === 'methods'
            ? methodNamesOf(declaration, loader)
            : remembered(this.readers, folder, () => dependencyReaderOf(loader, questionsOf(opened, folder)))(
                declaration,
              );
        return id;
      },
    ));
    return ids.flatMap((id) => entry.facts[id] ?? []);
  }

  /** Gives what the facts that were read rest on. */
  save(examiner: Examiner): [folder: string, basis: Basis][] {
    for (const [folder, { entry, modules, questions }] of this.opened) {
      if (!questions) continue;
      entry.basis = examiner.basisOf(questions, modules);
      this.cache.disk.write(digest(this.cache.salt, folder), entry);
    }
    return Array.from(this.opened, ([folder, { entry }]) => [folder, entry.basis]);
  }

  private open(folder: string): Opened {
    const { disk, salt, kept } = this.cache;
    const modules = importerOf(folder, this.workspace);
    const known = kept?.get(folder)?.entry ?? disk.read<PackageEntry>(digest(salt, folder))?.head;
    if (known && this.examiner.holds(known.basis, modules)) return { entry: known, modules };
    return { entry: { basis: { folders: [], imports: [] }, lookups: {}, facts: {} }, modules };
  }

  private find(folder: string, lookup: Lookup, name: string, modules: Modules): Declaration[] {
    const opened = this.opened.get(folder);
    if (opened) questionsOf(opened, folder);
    const loader = this.extractor.loaderFor(modules);
    const owner = packageAt(folder, loader);
    const isByName = !owner || owner.isStandard || rulesOf(owner.importPath) !== null;
    if (!owner) return [];
    const isType = ({ entry }: Declaration): boolean => entry.keyword === 'type';
    if (lookup === 'named' || lookup === 'methods') {
      const found = isByName ? loader.lookUpNear(owner, name, NO_FILE) : owner.lookUp(name, NO_FILE);
      return found.filter((each) => isType(each) || (!isByName && lookup === 'named'));
    }
    if (isByName) return [];
    return owner
      .filesOf(false)
      .filter(
        ({ header }) => lookup !== 'atomic' || header.imports.some(({ path }) => path === 'sync/atomic'),
      )
      .flatMap((file) => declarationsMentioning(file, name, lookup === 'member' || lookup === 'atomic'))
      .filter((found) => lookup !== 'holders' || isType(found));
  }
}

function questionsOf(opened: Opened, folder: string): Questions {
  if (opened.questions) return opened.questions;
  const questions = (opened.questions = new Questions());
  if (isAbsolute(folder)) questions.asked(folder, '');
  questions.include(opened.entry.basis);
  return questions;
}

/** A dependency is seen with the versions that the workspace selects. */
export function importerOf(folder: string, workspace: readonly Modules[]): Modules {
  const provides = (modules: Modules): boolean =>
    isWithin(modules.vendorFolder ?? '\0', folder) || modules.dependsOn(folder);
  const found = (workspace.length > 1 ? workspace.find(provides) : undefined) ?? workspace[0];
  if (!found) throw new Error('a dependency is read for no module');
  return found;
}

function packageAt(folder: string, loader: Loader): Package | undefined {
  const found = folder.startsWith(BUNDLED)
    ? loader.importPackage(folder.slice(BUNDLED.length), NO_FILE)
    : loader.importableIn(folder);
  return found instanceof Package ? found : undefined;
}
