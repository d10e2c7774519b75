// Patterns to the files that they name.
import { join } from 'node:path';
import { nameAllows } from '../packages/build-constraints';
import { expandPattern, isListed, type Match } from '../packages/patterns';
import { walkPackages } from '../packages/walk';
import type { Task } from '../reorder/reason';
import { SourceFile } from '../syntax/source-file';
import type { Context } from './context';
import type { FileProblem } from './results';

export interface Selection {
  paths: string[];
  problems: FileProblem[];
}

/** Whether the files of a folder are wanted. */
export type Takes = (folder: string) => boolean;

/**
 * A file that is named outright is taken whatever its folder and its build constraints, unless `listedOnly` asks
 * for just those that `./...` has. Throws on a pattern that names nothing.
 */
export function* selectPatterns(
  patterns: readonly string[],
  cwd: string,
  context: Context,
  listedOnly: boolean,
  takes: Takes = () => true,
): Task<Selection> {
  const { store, moduleMap } = context.program;
  const matches = patterns.flatMap((pattern) =>
    expandPattern(pattern, { fs: store.fs, cwd, modulesFor: (folder) => moduleMap.modulesFor(folder) }),
  );
  for (const { folder, modules } of matches) moduleMap.adopt(folder, modules);
  const isBuilt = ({ folder, modules, file = '' }: Match): boolean => {
    const source = store.source(file);
    const { loader } = context.program.sizerFor(modules, context.target).resolver;
    return (
      store.filesIn(folder, '.go').includes(file) &&
      (source instanceof SourceFile ? loader.builds(source) : nameAllows(file, context.target))
    );
  };
  return yield* select(
    matches.filter(
      (match) =>
        takes(match.folder) && (!listedOnly || !match.file || (isListed(match, cwd) && isBuilt(match))),
    ),
    context,
  );
}

/** Every package below some folders, in whichever module. */
export function* selectFolders(
  roots: readonly string[],
  context: Context,
  takes: Takes = () => true,
): Task<Selection> {
  const { store, moduleMap } = context.program;
  const folders: { folder: string }[] = [];
  for (const root of roots) {
    for (const folder of walkPackages(store.fs, root, {
      entersVendor: false,
      entersModule: () => true,
      manifests: moduleMap.modulesFor(root).mains,
    })) {
      if (takes(folder)) folders.push({ folder });
      yield;
    }
  }
  return yield* select(folders, context);
}

function* select(
  matches: readonly Omit<Match, 'modules'>[],
  { program, target, policy }: Context,
): Task<Selection> {
  const { store, moduleMap } = program;
  const paths = new Set<string>();
  const problems = new Map<string, FileProblem>();
  for (const [done, { folder, file, isNamed }] of matches.entries()) {
    const { loader } = program.sizerFor(moduleMap.modulesFor(folder), target).resolver;
    // Without cgo, the go command leaves this package out of its patterns.
    if (!file && !target.cgo && folder === join(loader.modules.standardFolder ?? '', 'runtime', 'cgo'))
      continue;
    const kinds = policy.settings.includeTests ? [false, true] : [false];
    const found = file
      ? [store.source(file)]
      : kinds.flatMap((tests) => [...loader.sourcesIn(folder, tests), ...loader.unreadableIn(folder, tests)]);
    if (isNamed && found.length === 0 && loader.sourcesIn(folder, true).length === 0)
      problems.set(folder, {
        path: folder,
        problem: `build constraints exclude all Go files for ${target.os}/${target.arch}`,
      });
    for (const source of [...found, ...(loader.modules.unreadable ? [loader.modules.unreadable] : [])]) {
      const problem =
        'problem' in source
          ? source.problem
          : source.header.packageName
            ? undefined
            : 'the file has no package clause';
      if (problem) problems.set(source.path, { path: source.path, problem });
      else paths.add(source.path);
    }
    yield { done, total: matches.length };
  }
  return { paths: [...paths], problems: [...problems.values()] };
}
