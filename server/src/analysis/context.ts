import type { Target } from '../packages/platforms';
import type { SourceFile } from '../syntax/source-file';
import type { Program } from '../types/program';
import type { Sizer } from '../types/sizer';
import type { Policy } from './policy';

/** What one question is answered with: the files as they are now, under one set of settings. */
export interface Context {
  program: Program;
  target: Target;
  policy: Policy;
}

export function sizerOf({ program, target }: Context, file: SourceFile): Sizer {
  return program.sizerBuilding(file, target);
}
