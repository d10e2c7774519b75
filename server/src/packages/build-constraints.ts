// Which files a target builds.
import { basename, sep } from 'node:path';
import { Attached } from '../collections';
import type { SourceFile } from '../syntax/source-file';
import { type Constraint, holds, parseConstraint, tagsIn } from './constraint-expression';
import { KNOWN_ARCH, KNOWN_OS, type Platform, PORTS, type Target } from './platforms';
import type { Toolchain } from './toolchain';

const UNIX = new Set(
  'aix android darwin dragonfly freebsd hurd illumos ios linux netbsd openbsd solaris'.split(' '),
);
const IMPLIED_OS: Readonly<Record<string, string>> = { android: 'linux', illumos: 'solaris', ios: 'darwin' };
const NEVER: Constraint = { any: [] };
/** Every subset of a file's own tags is tried, so only so many are. */
const MOST_FREE_TAGS = 6;

const constraints = new Attached<SourceFile, { all: Constraint[] }>();
const portsByFile = new WeakMap<SourceFile, Set<Platform>>();

export function isTestFile(path: string): boolean {
  return path.endsWith('_test.go');
}

export function usesCgo(file: SourceFile): boolean {
  return file.header.imports.some(({ path }) => path === 'C');
}

function tagsInName(path: string): string[] {
  const mark = path.indexOf('_', path.lastIndexOf(sep));
  if (mark < 0 || path.startsWith('_test.', mark)) return [];
  const [stem = ''] = basename(path).split('.', 1);
  const parts = stem.split('_').slice(1, stem.endsWith('_test') ? -1 : undefined);
  const [last = '', beforeLast = ''] = parts.reverse();
  if (KNOWN_OS.has(beforeLast) && KNOWN_ARCH.has(last)) return [beforeLast, last];
  return KNOWN_OS.has(last) || KNOWN_ARCH.has(last) ? [last] : [];
}

function constraintOf(file: SourceFile): { all: Constraint[] } {
  let constraint = constraints.get(file);
  if (!constraint) {
    const all: Constraint[] = [...tagsInName(file.path), ...(usesCgo(file) ? ['cgo'] : [])].map((tag) => ({
      tag,
    }));
    if (file.header.constraint !== undefined) all.push(parseConstraint(file.header.constraint) ?? NEVER);
    if (file.header.packageName === 'documentation') all.push(NEVER);
    constraints.set(file, (constraint = { all }));
  }
  return constraint;
}

export function hasConstraint(file: SourceFile): boolean {
  return constraintOf(file).all.length > 0;
}

function isPlatformTag(tag: string): boolean {
  return KNOWN_OS.has(tag) || KNOWN_ARCH.has(tag) || tag === 'unix';
}

function platformSets(tag: string, { os, arch }: Platform): boolean {
  return tag === os || tag === arch || tag === IMPLIED_OS[os] || (tag === 'unix' && UNIX.has(os));
}

function targetSets(tag: string, target: Target, toolchain: Toolchain): boolean {
  if (target.tags.includes(tag) || tag === 'gc') return true;
  if (tag === 'cgo') return target.cgo;
  return isPlatformTag(tag) ? platformSets(tag, target) : toolchain.setsTag(tag, target);
}

/** Rules a file out without reading it. */
export function nameAllows(path: string, target: Target): boolean {
  return tagsInName(path).every((tag) => platformSets(tag, target) || target.tags.includes(tag));
}

export function builds(file: SourceFile, target: Target, toolchain: Toolchain): boolean {
  return holds(constraintOf(file), (tag) => targetSets(tag, target, toolchain));
}

/** Every choice among the tags that are no platform, the smallest choices first. */
function freeTagChoices(constraint: Constraint): string[][] {
  const tags = [...new Set(tagsIn(constraint))].filter((tag) => !isPlatformTag(tag)).slice(0, MOST_FREE_TAGS);
  return tags
    .reduce<string[][]>((choices, tag) => choices.flatMap((choice) => [choice, [...choice, tag]]), [[]])
    .sort((a, b) => a.length - b.length);
}

/** The target nearest to the wanted one that builds the file, if there is any. */
export function targetThatBuilds(file: SourceFile, wanted: Target, toolchain: Toolchain): Target | undefined {
  if (builds(file, wanted, toolchain)) return wanted;
  const distance = ({ os, arch }: Platform): number =>
    Number(os !== wanted.os) + 2 * Number(arch !== wanted.arch);
  const platforms = [wanted, ...PORTS.toSorted((a, b) => distance(a) - distance(b))];
  for (const choice of freeTagChoices(constraintOf(file))) {
    const added = choice.filter((tag) => tag !== 'cgo' && !wanted.tags.includes(tag));
    for (const { os, arch } of platforms) {
      for (const tags of [[...wanted.tags, ...added], added]) {
        const target = [wanted.cgo, !wanted.cgo]
          .map((cgo) => ({ os, arch, tags, cgo }))
          .find((tried) => builds(file, tried, toolchain));
        if (target) return target;
      }
    }
  }
  return undefined;
}

function portsOf(file: SourceFile): Set<Platform> {
  let ports = portsByFile.get(file);
  if (!ports) {
    const constraint = constraintOf(file);
    const choices = freeTagChoices(constraint);
    const allows = (port: Platform): boolean =>
      choices.some((choice) => holds(constraint, (tag) => platformSets(tag, port) || choice.includes(tag)));
    portsByFile.set(file, (ports = new Set(PORTS.filter(allows))));
  }
  return ports;
}

/** Whether some port builds both files, given the right tags for each. */
export function shareAPort(a: SourceFile, b: SourceFile): boolean {
  const ports = portsOf(a);
  return [...portsOf(b)].some((port) => ports.has(port));
}
