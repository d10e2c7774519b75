// Which savings are worth a warning, and so a bulk fix.
import picomatch from 'picomatch';
import { sizeClass } from '../layout/heap';
import { isTestFile } from '../packages/build-constraints';
import { relativeSlashed } from '../packages/file-system';
import { whyNotEditable } from '../reorder/own-reasons';
import { type Measured, smallestSizeOf } from '../reorder/proposal';
import type { SourceFile } from '../syntax/source-file';
import type { Program } from '../types/program';
import type { Settings } from './settings';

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
    if (isTestFile(file.path) && !this.settings.includeTests) return false;
    if (
      this.settings.exclude.length > 0 &&
      this.isExcluded(relativeSlashed(this.base, file.path).replace(/^(\.\.\/)+/, ''))
    )
      return false;
    return !whyNotEditable(file, program.modulesOf(file.path));
  }

  isWorthShrinking(layout: Measured): boolean {
    const { shape, sizer } = layout;
    const size = smallestSizeOf(layout);
    if (shape.size - size < Math.max(1, this.settings.minimumSavings)) return false;
    return (
      !this.settings.onlyWhenSizeClassShrinks ||
      sizeClass({ ...shape, size }, sizer.wordSize) < sizeClass(shape, sizer.wordSize)
    );
  }
}
