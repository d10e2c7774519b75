// What every command that reads packages does first, and how it waits for long work.
import type { Analysis } from '../analysis/analysis';
import { Engine } from '../analysis/engine';
import { InputError, type Task } from '../analysis/results';
import { displayPath, printable } from '../render/phrases';
import { settingsFrom, type SharedFlags } from './options';

export const EXIT = { fine: 0, found: 1, error: 2 } as const;

const QUIET_MILLISECONDS = 500;
const REDRAW_MILLISECONDS = 100;
const CLEAR_LINE = '\r\x1b[K';

/** A file that cannot be read is reported, makes the exit status an error, and does not end the run. */
export async function openPatterns(
  patterns: string[],
  flags: SharedFlags,
  { needsVerdicts = false } = {},
): Promise<{ analysis: Analysis; paths: string[]; base: string }> {
  const { engine, cwd: base } = await Engine.startHere(__dirname);
  if (needsVerdicts) engine.warmUpIndex();
  const analysis = engine.analysis(settingsFrom(flags), base);
  const { paths, problems } = await finish(
    'Reading packages',
    analysis.selectPatterns(patterns.length > 0 ? patterns : ['.'], base, flags.listedOnly),
  );
  for (const { path, problem } of problems) {
    process.stderr.write(`gostruct: ${printable(`${displayPath(path, base)}: ${problem}`)}\n`);
    process.exitCode = EXIT.error;
  }
  // A report has them with each struct.
  for (const remark of needsVerdicts ? analysis.remarksOn(base) : [])
    process.stderr.write(`gostruct: ${printable(remark)}\n`);
  const [missing] = analysis.unknownTypes(paths);
  if (missing !== undefined) throw new InputError(`no struct is named ${missing} in these packages`);
  return { analysis, paths, base };
}

/** Runs a task to its end. A long run shows its progress, on a terminal only. */
export async function finish<T>(title: string, task: Task<T>): Promise<T> {
  const isTerminal = process.stderr.isTTY && process.env.TERM !== 'dumb';
  let nextDraw = QUIET_MILLISECONDS;
  try {
    for (;;) {
      const step = task.next();
      if (step.done) return step.value;
      if (step.value instanceof Promise) {
        await step.value;
        continue;
      }
      if (!isTerminal || performance.now() < nextDraw) continue;
      nextDraw = performance.now() + REDRAW_MILLISECONDS;
      process.stderr.write(
        `${CLEAR_LINE}${title}…${step.value ? ` ${step.value.done}/${step.value.total}` : ''}`,
      );
    }
  } finally {
    if (nextDraw > QUIET_MILLISECONDS) process.stderr.write(CLEAR_LINE);
  }
}
