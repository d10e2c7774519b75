// Notices lines that were added to a function, or taken from it, since the profile was made. A sample may then fall on
// another line that happens to fit it, so one sample cannot tell; but the function's samples fit better if they are moved.
import { append } from '../collections';
import type { Attribution } from './attribution';
import type { Frames } from './frames';
import type { Samples } from './profile';

const SHIFTS = Array.from({ length: 20 }, (_, index) => [index + 1, -index - 1]).flat();
const NO_CODE = /^\s*(\/\/.*)?\s*$/;
/** The runtime allocates for these, and books it to the line. */
const RUNTIME_WORK = /<-|^\s*(go|defer|select)\b|\brange\b/;

function functionIn({ stack: [frame] }: Samples): string {
  return frame ? `${frame.func} ${frame.file}` : '';
}

/** The samples of each function that has any bytes, with those that are no longer live. */
export function byFunction(samples: readonly Samples[], spent: readonly Samples[]): Map<string, Samples[]> {
  const found = new Map<string, Samples[]>();
  for (const each of samples) append(found, functionIn(each), each);
  for (const each of spent) found.get(functionIn(each))?.push(each);
  return found;
}

/** `samples` are all of one function. */
export function hasChanged(samples: readonly Samples[], frames: Frames, attribution: Attribution): boolean {
  const lineOf = ({ stack: [frame] }: Samples): number => frame?.line ?? 0;
  const witnesses = [
    ...new Map(
      samples.filter(({ isStray }) => !isStray).map((each) => [`${lineOf(each)} ${each.block}`, each]),
    ).values(),
  ]
    .sort((a, b) => lineOf(a) - lineOf(b))
    .map((each) => ({ each, text: textOf(each, frames) }));
  if (witnesses.every(({ text }) => text === undefined)) return false;
  if (witnesses.some(({ each, text }) => lineOf(each) > 0 && NO_CODE.test(text ?? ''))) return true;

  const telling = witnesses.filter(({ text = '' }) => !RUNTIME_WORK.test(text)).map(({ each }) => each);
  const fitOf = (each: Samples, shift: number): 'exact' | 'loose' | undefined => {
    const [frame, ...callers] = each.stack;
    const stack = frame && shift !== 0 ? [{ ...frame, line: frame.line + shift }, ...callers] : each.stack;
    const found = attribution.of({ ...each, stack });
    if ('fit' in found) return found.fit.isExact ? 'exact' : 'loose';
    return found.line && !found.isMisfit && !found.isBare ? 'loose' : undefined;
  };
  const misfits = telling.filter((each) => !fitOf(each, 0));
  return misfits.some((first) => {
    const rest = telling.filter((each) => lineOf(each) >= lineOf(first));
    const before = Math.max(0, ...telling.map(lineOf).filter((line) => line < lineOf(first)));
    const failing = rest.filter((each) => misfits.includes(each)).length;
    return SHIFTS.some((shift) => {
      const fit = fitOf(first, shift);
      if (!fit) return false;
      // Where lines have gone, the samples above the first misfit may have to move too.
      const moved = telling.filter(
        (each) => lineOf(each) >= (lineOf(first) + shift > before ? lineOf(first) : lineOf(first) + shift),
      );
      const left = moved.filter((each) => !fitOf(each, shift)).length;
      // A string or a slice fits nearly any block, so one such line proves nothing.
      return fit === 'exact' ? left < failing : left === 0 && new Set(moved.map(lineOf)).size > 1;
    });
  });
}

function textOf({ stack: [frame] }: Samples, frames: Frames): string | undefined {
  const line = frame && frames.lineOf(frame);
  if (!line || 'reason' in line) return undefined;
  return line.declaration.text.slice(Math.max(0, line.span.start), line.span.end);
}
