import type { PackageResults } from '../cache/package-results';
import type { Court } from '../reorder/judge';
import type { SourceFile } from '../syntax/source-file';
import type { Sizer } from '../types/sizer';
import type { Policy } from './settings/policy';

/** What one question is answered with: the files as they are now, under one set of settings. */
export interface Context extends Court {
  policy: Policy;
  openResults: () => PackageResults;
  prepareIndex: (files: readonly SourceFile[]) => void;
}

export function sizerOf({ program, target }: Context, file: SourceFile): Sizer {
  return program.sizerBuilding(file, target);
}
