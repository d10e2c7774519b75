// What every command that reads packages does first, and how it waits for long work.
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Analysis } from '../analysis/analysis';
import { commandHost, Engine, type Group, type Readings } from '../analysis/engine';
import { PROJECT_FILE, type ProjectFile, withProjectFile } from '../analysis/settings/project-file';
import { archFor, InputError, type Task } from '../analysis/results';
import { withCapitalDrive } from '../drive-letter';
import { displayPath, printable } from '../render/phrases';
import { COMMAND_DEFAULTS, settingsFrom, type SharedFlags } from './options';

export const EXIT = { fine: 0, found: 1, error: 2 } as const;

const QUIET_MILLISECONDS = 500;
const REDRAW_MILLISECONDS = 100;
const CLEAR_LINE = '\r\x1b[K';

export interface Run {
  /** One for each `.gostruct.json` that governs some of the files. */
  groups: Group[];
  /** That of the first group that has files, for what is said of the whole run. */
  analysis: Analysis;
  base: string;
}

interface Opening {
  needsVerdicts?: boolean;
  /** Is told of all that the run reads. */
  readings?: Readings;
}

/** A file that cannot be read is reported, makes the exit status an error, and does not end the run. */
export async function openPatterns(
  patterns: string[],
  flags: SharedFlags,
  { needsVerdicts = false, readings }: Opening = {},
): Promise<Run> {
  const host = commandHost();
  const base = host.cwd;
  const engine = await Engine.start(__dirname, host, false, readings);
  const refuse = (file: ProjectFile | undefined): void => {
    const problems =
      file?.problems.map((problem) => problem.about(displayPath(join(file.folder, PROJECT_FILE), base))) ??
      [];
    for (const problem of problems.slice(0, -1)) complain(problem);
    if (problems.length > 0) throw new InputError(problems.at(-1));
  };
  const analysisWith = (file: ProjectFile | undefined): Analysis => {
    const merged = withProjectFile(COMMAND_DEFAULTS, file, settingsFrom(flags), base);
    const analysis = engine.analysis(merged.settings, merged.base);
    const { os, arch } = analysis.target;
    if (archFor(os, arch) !== arch) throw new InputError(`Go has no port for ${os}/${arch}`);
    return analysis;
  };
  const groups = await finish(
    'Reading packages',
    engine.selectInGroups(base, analysisWith, (analysis, takes) =>
      analysis.selectPatterns(
        patterns.length > 0 ? patterns.map(withCapitalDrive) : ['.'],
        base,
        flags.listedOnly,
        takes,
      ),
    ),
  );
  // A broken project file stops only a run that it governs.
  const governing = groups.filter(({ paths }) => paths.length > 0);
  for (const { file } of governing.length > 0 ? governing : groups) refuse(file);
  for (const { path, problem } of groups.flatMap(({ problems }) => problems)) {
    complain(`${displayPath(path, base)}: ${problem}`);
    process.exitCode = EXIT.error;
  }
  const analysis =
    groups.find(({ paths }) => paths.length > 0)?.analysis ?? analysisWith(engine.projectFileOf(base));
  // A report has them with each struct.
  if (needsVerdicts) analysis.remarksOn(base).forEach(complain);
  const missing = flags.type?.find(
    (typed) => !groups.some((group) => group.analysis.hasStructNamed(group.paths, typed)),
  );
  if (missing !== undefined)
    throw new InputError(
      `no struct is named ${missing} in these packages${patterns.length > 0 ? '' : '; add ./... to look below this folder too'}`,
    );
  if (needsVerdicts && !flags.type) for (const group of groups) await warnOfStrayTypes(group, base);
  if (!flags.listedOnly && groups.every(({ paths, problems }) => paths.length + problems.length === 0))
    complain(`these packages have no Go files for ${analysis.target.os}/${analysis.target.arch}`);
  return { groups, analysis, base };
}

/** A mistyped name would turn the check off in silence. It is no error, since another target may have the struct. */
async function warnOfStrayTypes({ analysis, file, paths }: Group, base: string): Promise<void> {
  if (!file || paths.length === 0 || analysis.strayTypes(paths).length === 0) return;
  const governed = await finish('Reading packages', analysis.selectFolders([file.folder]));
  for (const typed of analysis.strayTypes(governed.paths))
    complain(
      `${displayPath(join(file.folder, PROJECT_FILE), base)}: types has ${typed}, but no struct is named so`,
    );
}

/** Waits for a slow reader, so that what follows on standard error does not land in the middle where both are one pipe. */
export function printWhole(text: string): Promise<unknown> {
  return new Promise((resolve) => process.stdout.write(text, resolve));
}

export function complain(message: string): void {
  process.stderr.write(`gostruct: ${printable(message)}\n`);
}

export async function inEachGroup<T>(
  title: string,
  groups: readonly Group[],
  work: (group: Group) => Task<T>,
): Promise<T[]> {
  const results: T[] = [];
  for (const group of groups) results.push(await finish(title, work(group)));
  return results;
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

/** Works on a task only for as long as something else is awaited. */
export async function whileAwaiting<T>(awaited: Promise<T>, task: Task<void>): Promise<T> {
  const TURN_IS_OVER = Symbol();
  for (;;) {
    const outcome = await Promise.race([awaited, nextTurn(TURN_IS_OVER)]);
    if (outcome !== TURN_IS_OVER) return outcome;
    if (task.next().done) return awaited;
  }
}
