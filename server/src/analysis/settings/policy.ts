// Which savings are worth a warning, and so a bulk fix.
import picomatch from 'picomatch';
import { sizeClass } from '../../layout/heap';
import { isTestFile } from '../../packages/build-constraints';
import { relativeSlashed } from '../../packages/file-system';
import { optsIn } from '../../reorder/directives';
import { whyNotEditable } from '../../reorder/own-reasons';
import type { Measured } from '../../reorder/proposal';
import type { SourceFile } from '../../syntax/source-file';
import type { StructSite } from '../../syntax/struct-sites';
import { isExported } from '../../types/names';
import type { Program } from '../../types/program';
import type { Sizer } from '../../types/sizer';
import type { StructReport } from '../results';
import type { Settings } from './settings';

/** `typed` is such as `Server`, `http.Server` or `net/http.Server`. */
export function isNamed(
  { name, package: importPath, packageName }: Pick<StructReport, 'name' | 'package' | 'packageName'>,
  typed: string,
): boolean {
  return (
    typed === name || typed === `${packageName}.${name}` || `/${importPath}.${name}`.endsWith(`/${typed}`)
  );
}

export function isSiteNamed(
  { node, declaration: { file } }: StructSite,
  { resolver }: Sizer,
  typed: string,
): boolean {
  return isNamed(
    {
      name: node.name,
      package: resolver.loader.packageOf(file).importPath,
      packageName: file.header.packageName,
    },
    typed,
  );
}

/** An anonymous struct is as public as the declaration that it is part of, but for a function's body. */
function isPublic({ declaration: { entry }, anchor }: StructSite): boolean {
  return entry.names.some(isExported) && !(entry.keyword === 'func' && anchor.start > entry.bodyStart);
}

export class Policy {
  private readonly isExcluded: (path: string) => boolean;

  /** `base` is the folder that the excluded globs are relative to. */
  constructor(
    readonly settings: Settings,
    private readonly base: string,
  ) {
    // As in .gitignore, a glob without a slash matches at any depth, and a folder covers what is in it.
    const globs = settings.exclude
      .map((glob) => glob.replaceAll('\\', '/').replace(/\/(\.\.\.)?$/, ''))
      .map((glob) => (glob.includes('/') ? glob.replace(/^\.?\//, '') : `**/${glob}`))
      .flatMap((glob) => (glob ? [glob, `${glob}/**`] : []));
    this.isExcluded = globs.length > 0 ? picomatch(globs, { dot: true }) : () => false;
  }

  covers(file: SourceFile, program: Program): boolean {
    return this.wants(file) && !whyNotEditable(file, program.modulesOf(file.path));
  }

  /** Whether or not it may be edited. */
  wants({ path }: SourceFile): boolean {
    if (isTestFile(path) && !this.settings.includeTests) return false;
    return (
      this.settings.exclude.length === 0 ||
      !this.isExcluded(relativeSlashed(this.base, path).replace(/^(\.\.\/)+/, ''))
    );
  }

  selects(site: StructSite, sizer: Sizer): boolean {
    const { types, unexportedOnly, optIn } = this.settings;
    return (
      (types.length === 0 || types.some((typed) => isSiteNamed(site, sizer, typed))) &&
      !(unexportedOnly && isPublic(site)) &&
      (!optIn || optsIn(site))
    );
  }

  /** The same choice of structs, where every saving counts. */
  withAnySaving(): Policy {
    return new Policy({ ...this.settings, minimumSavings: 1, onlyWhenSizeClassShrinks: false }, this.base);
  }

  isWorthShrinking({ shape, sizer }: Measured, size: number): boolean {
    if (shape.size - size < Math.max(1, this.settings.minimumSavings)) return false;
    return (
      !this.settings.onlyWhenSizeClassShrinks ||
      sizeClass({ ...shape, size }, sizer.wordSize) < sizeClass(shape, sizer.wordSize)
    );
  }
}
