// Makes the facts of workspace files.
import { remembered } from '../../../collections';
import { isTestFile } from '../../../packages/build-constraints';
import type { Unreadable } from '../../../packages/file-store';
import { Loader } from '../../../packages/loader';
import type { ModuleMap } from '../../../packages/module-map';
import type { Modules } from '../../../packages/modules';
import type { Target } from '../../../packages/platforms';
import { type Declaration, SourceFile } from '../../../syntax/source-file';
import { seemsToExtendOthers, sharedNames } from '../../../syntax/words';
import { assemblyIn, factsOfUnreadable, ranOutOfStack, readerOf } from '../extract/extract';
import { rankOf } from '../keys';
import { shifted } from '../positions';
import { giveWay, type RightOfWay } from '../right-of-way';
import { answersOf, Questions } from './answers';
import { digest, textDigest } from './disk-cache';
import { bodyOf, type FileEntry, type FileSummary, type Part, partOf } from './file-entry';

export interface Extracted {
  path: string;
  summary: Omit<FileSummary, 'basis'>;
  /** The parts, as text. */
  body: string;
  questions: Pick<Questions, 'folders' | 'imports'>;
  /** Some parts are the earlier ones, and rest on the earlier answers. */
  isPatched: boolean;
  /** A declaration was given up, which a thread with a deeper stack might read. */
  ranOutOfStack: boolean;
}

const DECLARATIONS_IN_A_PART = 24;

export class Extractor {
  private readonly loaders = new Map<Modules, Loader>();
  private readonly assemblies = new Map<string, string>();

  constructor(
    readonly moduleMap: ModuleMap,
    private readonly target: Target,
    readonly rightOfWay?: RightOfWay,
  ) {}

  loaderFor(modules: Modules): Loader {
    return remembered(
      this.loaders,
      modules,
      () => new Loader(this.moduleMap.store, modules, this.target, true),
    );
  }

  sourceOf(path: string): string {
    const { store } = this.moduleMap;
    const file = store.source(path);
    if (!(file instanceof SourceFile)) return digest(file.problem, file.roughText ?? '');
    return textDigest(file) + this.assemblyOf(file);
  }

  extract(path: string, earlier?: FileEntry): Extracted {
    const file = this.moduleMap.store.source(path);
    const questions = new Questions();
    const known = new Map(earlier?.parts.map((part) => [part.source, part]));
    let isPatched = false;
    let isCutShort = false;
    const parts: Part[] = file instanceof SourceFile ? [] : [partOf(factsOfUnreadable(file))];
    if (file instanceof SourceFile) {
      const read = readerOf(file, this.loaderFor(this.moduleMap.modulesFor(file.folder)), questions);
      const context = digest(
        file.text.slice(0, file.header.end),
        this.assemblyOf(file),
        ...[...sharedNames(file)].flat(),
      );
      for (const run of runsOf(file)) {
        const start = run[0]?.entry.outer.start ?? 0;
        const source = digest(
          context,
          file.text.slice(start, run.at(-1)?.entry.outer.end),
          run.map(rankOf).join(),
        );
        const same = known.get(source);
        const facts = same ? undefined : read(this.givingWay(run), []);
        if (same) parts.push({ ...same, start, positions: shifted(same.positions, start - same.start) });
        if (facts) parts.push(partOf(facts, source, start));
        isPatched ||= same !== undefined;
        isCutShort ||= facts !== undefined && ranOutOfStack(facts);
      }
      if (file.strays.length > 0) parts.push(partOf(read([], file.strays)));
    }
    const answers = answersOf(file);
    const summary = {
      source: this.sourceOf(path),
      shape: digest(...parts.map(({ json }) => json)),
      answers,
      isEarly: isEarly(file),
      state: digest(answers),
    };
    return { path, summary, body: bodyOf(parts), questions, isPatched, ranOutOfStack: isCutShort };
  }

  private *givingWay(run: readonly Declaration[]): Generator<Declaration> {
    for (const declaration of run) {
      giveWay(this.rightOfWay);
      yield declaration;
    }
  }

  private assemblyOf({ folder }: SourceFile): string {
    return remembered(this.assemblies, folder, () => digest(assemblyIn(this.moduleMap.store, folder)));
  }
}

/** True of the program's own files, and of a test file that may give its types more methods. */
export function isEarly(file: SourceFile | Unreadable): boolean {
  if (!isTestFile(file.path) || !(file instanceof SourceFile)) return !isTestFile(file.path);
  return seemsToExtendOthers(file);
}

/** A run ends after a name that says so, so that the runs around a new declaration stay as they were. */
function runsOf({ declarations }: SourceFile): Declaration[][] {
  const runs: Declaration[][] = [];
  let isOver = true;
  for (const declaration of declarations) {
    if (isOver && declaration.entry.index === 0) runs.push([]);
    runs.at(-1)?.push(declaration);
    const name = declaration.entry.names[0] ?? '';
    let sum = 0;
    for (let index = 0; index < name.length; index++) sum += name.charCodeAt(index);
    isOver = sum % DECLARATIONS_IN_A_PART === 0;
  }
  return runs;
}
