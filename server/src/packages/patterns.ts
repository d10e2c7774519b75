// Go's package patterns: folders, import paths, `...`, `std`, `cmd`, and files.
import { basename, dirname, isAbsolute, join, normalize, resolve } from 'node:path';
import { type FileSystem, isWithin, relativeSlashed } from './file-system';
import { isBelowVendor, isStandardPath, type Modules, pathBelow } from './modules';
import { InputError } from './platforms';
import { isIgnored, isUnlisted, walkPackages } from './walk';

export interface Match {
  folder: string;
  modules: Modules;
  /** Where the pattern names one file. */
  file?: string;
  /** No wildcard stands for it, so it is an error if it has nothing to build. */
  isNamed?: boolean;
}

interface PatternContext {
  fs: FileSystem;
  cwd: string;
  modulesFor(folder: string): Modules;
}

/** Throws where the pattern names nothing. */
export function expandPattern(pattern: string, context: PatternContext): Match[] {
  const { fs, cwd } = context;
  const path = resolve(cwd, pattern);
  const kind = fs.info(path)?.kind;
  if (kind !== 'directory' && (pattern.endsWith('.go') || (kind && isPath(pattern)))) {
    if (!pattern.endsWith('.go')) throw new InputError(`${pattern}: not a .go file`);
    return [{ folder: dirname(path), file: path, modules: context.modulesFor(dirname(path)) }];
  }
  const byImportPath = isPath(pattern) ? [] : importMatches(pattern, context);
  // People leave out the `./`, and a folder is then what they mean.
  const matches = byImportPath.length > 0 ? byImportPath : folderMatches(pattern, context);
  const isNamed = !pattern.includes('...') && !/^(std|cmd|all|work)$/.test(pattern);
  if (matches.length > 0) return matches.map((match) => ({ ...match, isNamed }));
  if (pattern.includes('...') || pattern === 'tool') throw new InputError(`${pattern}: matches no packages`);
  if (isPath(pattern) || kind)
    throw new InputError(`${pattern}: ${kind ? 'no Go files in this folder; try ./...' : 'no such folder'}`);
  const found = context.modulesFor(cwd).folderOf(pattern, cwd);
  throw new InputError(
    `${pattern}: ${typeof found === 'object' ? found.missing : 'no such package, and no Go installation was found'}`,
  );
}

function isPath(pattern: string): boolean {
  return /^\.\.?([\\/]|$)/.test(pattern) || isAbsolute(pattern);
}

/** `...` matches any text but never steps into a vendor folder, and `x/...` matches `x` too. */
function wildcard(pattern: string): RegExp {
  const anything = '(?:(?!(?:^|(?<=/))vendor/).)*';
  const escaped = pattern.split('...').map((part) => part.replace(/[^\w/]/g, (char) => `\\${char}`));
  return new RegExp(`^${escaped.join('\0').replace(/\/\0$/, '(?:/\0)?').replaceAll('\0', anything)}$`);
}

function namesVendor(pattern: string): boolean {
  return /\.\.\..*\bvendor[\\/]/.test(pattern);
}

function folderMatches(pattern: string, context: PatternContext): Match[] {
  const { fs } = context;
  const path = resolve(context.cwd, pattern);
  const match = (folder: string): Match => ({ folder, modules: context.modulesFor(folder) });
  if (!path.includes('...'))
    return fs.list(path).some(({ name }) => name.endsWith('.go')) ? [match(path)] : [];
  const root = dirname(`${path.slice(0, path.indexOf('...'))}x`);
  const { mains } = context.modulesFor(root);
  const written = normalize(pattern);
  if (isUnlisted(basename(dirname(`${written.slice(0, written.indexOf('...'))}x`))) || isIgnored(root, mains))
    return [];
  const matcher = wildcard(`./${relativeSlashed(root, path)}`);
  const entersModule = (folder: string): boolean =>
    mains.length === 0 || mains.some((main) => main.folder === folder);
  return [...walkPackages(fs, root, { entersVendor: namesVendor(pattern), entersModule, manifests: mains })]
    .filter((folder) => matcher.test(folder === root ? '.' : `./${relativeSlashed(root, folder)}`))
    .map(match);
}

function importMatches(pattern: string, context: PatternContext): Match[] {
  const modules = context.modulesFor(context.cwd);
  const source = modules.standardFolder;
  const walk = (root: string, entersVendor: boolean): string[] => [
    ...walkPackages(context.fs, root, { entersVendor, entersModule: () => false, manifests: modules.mains }),
  ];
  const match = (folder: string): Match => ({ folder, modules });
  // `builtin` only documents the predeclared names.
  const isReal = (folder: string): boolean => folder !== join(source ?? '', 'builtin');
  if (pattern === 'std' || pattern === 'cmd') {
    return source
      ? walk(pattern === 'cmd' ? join(source, 'cmd') : source, true)
          .filter(isReal)
          .map(match)
      : [];
  }
  if (pattern === 'all' || pattern === 'work')
    return modules.mains.flatMap(({ folder }) => walk(folder, false)).map(match);
  if (pattern === 'tool')
    return modules.mains.flatMap(({ file }) => file.tools).flatMap((tool) => expandPattern(tool, context));
  if (!pattern.includes('...')) {
    const folder = modules.folderOf(pattern.replace(/\/$/, ''), context.cwd);
    return typeof folder === 'string' ? [match(folder)] : [];
  }
  const stem = pattern.slice(0, pattern.indexOf('...'));
  const fixed = stem.slice(0, Math.max(0, stem.lastIndexOf('/')));
  const roots = [
    ...modules.mains.map(({ folder, file }) => ({ path: file.module ?? '', folder })),
    ...modules.dependencies.map(({ path, folder }) => ({
      path,
      folder: modules.vendorFolder ? join(modules.vendorFolder, path) : folder,
    })),
  ].flatMap(({ path, folder }) => {
    const below = pathBelow(path, fixed);
    if (below === undefined) return path.startsWith(stem) ? [folder] : [];
    return isWalked(folder, below, modules, context.fs) ? [join(folder, below)] : [];
  });
  if (source && isStandardPath(stem) && !fixed.split('/').some(isUnlisted)) roots.push(join(source, fixed));
  roots.push(...modules.goPathFolders.map((root) => join(root, fixed)));
  const matcher = wildcard(pattern);
  return [
    ...new Set(
      roots.flatMap((root) =>
        walk(root, false).filter((folder) => folder === root || basename(root) !== 'vendor'),
      ),
    ),
  ]
    .filter((folder) => isReal(folder) && matcher.test(modules.importPathOf(folder)))
    .map(match);
}

/** Whether a walk from a module's root gets to a folder, whose path below the root has forward slashes. */
function isWalked(root: string, below: string, { mains }: Modules, fs: FileSystem): boolean {
  const names = below.split('/').filter(Boolean);
  return (
    !isIgnored(join(root, below), mains) &&
    !isBelowVendor(names) &&
    names.every(
      (name, index) => !isUnlisted(name) && !fs.info(join(root, ...names.slice(0, index + 1), 'go.mod')),
    )
  );
}

/** Whether `./...` gets to a file's folder, from `cwd` or from the root of a module below it. */
export function isListed({ folder, modules }: Match, cwd: string): boolean {
  const names = isWithin(cwd, folder) ? relativeSlashed(cwd, folder).split('/') : [];
  return !names.some(isUnlisted) && !isBelowVendor(names) && !isIgnored(folder, modules.mains);
}
