// What it means when many blocks do not fit the code.
import { Attribution, type Unattributed } from '../../heap/attribution';
import { Frames } from '../../heap/frames';
import type { Samples } from '../../heap/profile';
import { architecture } from '../../layout/architectures';
import { onArchitecture } from '../../reorder/proposal';
import type { SourceFile } from '../../syntax/source-file';
import type { Context } from '../context';
import { largestFirst, totalOf } from './holdings';

const SHARE_OF_MISFITS = 0.05;

export function remarksOn(
  untyped: readonly (Unattributed & Samples)[],
  typedBytes: number,
  files: readonly SourceFile[],
  { program, target }: Context,
): string[] {
  const misfits = untyped.filter(({ isMisfit }) => isMisfit);
  const strays = untyped.filter(({ line, isOwn }) => !line && isOwn);
  if (totalOf([...misfits, ...strays]) <= typedBytes * SHARE_OF_MISFITS) return [];
  const [arch, width] = architecture(target.arch).wordSize === 8 ? ['386', 32] : ['amd64', 64];
  const other = new Attribution(new Frames(program, onArchitecture(target, arch), files), false);
  // Each line is typed anew, so this stops as soon as too much is left over.
  const hopeless = misfits.filter(({ suitsNoWordSize }) => suitsNoWordSize);
  let allowance = totalOf([...misfits, ...strays]) * 0.1 - totalOf([...strays, ...hopeless]);
  for (const samples of largestFirst(misfits.filter(({ suitsNoWordSize }) => !suitsNoWordSize)))
    if (allowance > 0 && !('fit' in other.of(samples))) allowance -= samples.bytes;
  return [
    allowance > 0
      ? `The profile has sizes that this code does not allocate on ${target.arch}, but would on a ${width}-bit architecture such as ${arch}. Choose the architecture that the program ran on.`
      : 'The profile has sizes that this code does not allocate, so it may be of another version. Check out the commit that was built.',
  ];
}
