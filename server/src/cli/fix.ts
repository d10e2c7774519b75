import { type Command, Option } from 'commander';
import { type Readings, watchReadings } from '../analysis/engine';
import { joinPlans } from '../analysis/fix/plans';
import { decodeProfile, readProfileFile } from '../analysis/heap/profile-input';
import { type FileChange, type FixPlan, InputError } from '../analysis/results';
import { STEP_KINDS, type StepKind, STEPS_WITH_EDITS } from '../protocol';
import { renderApplied, renderDiff, renderFixSummary, whyStopped } from '../render/fix-summary';
import { renderStepSummary } from '../render/steps';
import { addPolicyOptions, addTargetOptions, type SharedFlags } from './options';
import { byRealPath, folderAround, realPathOf } from './real-files';
import { complain, finish, inEachGroup, openPatterns, printWhole } from './run';
import { writeChanges } from './write-changes';

interface Flags extends SharedFlags {
  diff?: boolean;
  allowVisible?: boolean;
  smallest?: boolean;
  profile?: string;
  step?: StepKind;
}

const WITH_EDITS: readonly StepKind[] = ['reorder', ...STEPS_WITH_EDITS];

export function addFix(program: Command): void {
  const command = program
    .command('fix')
    .description('reorder fields where that is safe')
    .option('--diff', 'print a patch and write nothing')
    .addOption(
      new Option('--step <kind>', `make the edits of ${WITH_EDITS.join(', ')} (default: reorder)`).argParser(
        parseStep,
      ),
    )
    .option('--profile <file>', 'touch only the structs whose fix frees memory in this heap profile')
    .option('--allow-visible', 'also reorder where output, such as JSON keys, changes order')
    .option('--smallest', 'split up groups of fields where that saves more')
    .option('--atomic', 'also reorder where that aligns 64-bit atomic operands on 32-bit targets')
    .option('--pointer-bytes', 'also sort fields where the pointers then end earlier');
  addPolicyOptions(addTargetOptions(command))
    .addHelpText(
      'after',
      '\nExamples:\n  gostruct fix --diff ./...\n  gostruct fix --allow-visible ./internal/...',
    )
    .action(fix);
}

function parseStep(typed: string): StepKind {
  const kind = STEP_KINDS.find((each) => each === typed.toLowerCase());
  if (kind && WITH_EDITS.includes(kind)) return kind;
  const problem = kind ? `${kind} is advice, and has no edit` : `unknown step ${JSON.stringify(typed)}`;
  throw new InputError(`${problem}; the choices are ${WITH_EDITS.join(', ')}`);
}

async function fix(patterns: string[], flags: Flags): Promise<void> {
  const profile =
    flags.profile === undefined ? undefined : await decodeProfile(await readProfileFile(flags.profile));
  const readings = flags.diff ? undefined : watchReadings();
  const {
    groups,
    analysis: first,
    base,
  } = await openPatterns(patterns, flags, { needsVerdicts: true, readings });
  // With --diff, standard output is the patch alone.
  const summaries = flags.diff ? process.stderr : process.stdout;
  const all = groups.flatMap(({ paths }) => paths);
  const ranking = profile && (await finish('Reading the lines of the profile', first.heap(profile, all)));
  ranking?.remarks.forEach(complain);
  const { step = 'reorder' } = flags;
  if (step !== 'reorder') {
    const plan = await finish('Planning', first.fixSteps(all, step, ranking));
    await deliver({ ...plan, changed: [], left: [] }, base, readings);
    return void summaries.write(renderStepSummary(plan, base, !flags.diff));
  }
  const plans = await inEachGroup('Planning', groups, ({ analysis, paths }) =>
    analysis.fixAll(paths, {
      allowVisible: flags.allowVisible,
      breaksBlocks: flags.smallest,
      alignsAtomics: flags.atomic,
      sortsPointers: flags.pointerBytes,
      wholeFilesOnly: true,
      only: ranking && first.worthFixing(ranking),
    }),
  );
  const { plan, waiting } = joinPlans(plans);
  await deliver(plan, base, readings);
  summaries.write(renderFixSummary(plan, base, !flags.diff));
  if (waiting.length > 0)
    complain(
      `the fixes under two .gostruct.json files touch the same file; ${flags.diff ? 'apply the patch and ' : ''}run it again for the rest (${waiting.map(({ name }) => name).join(', ')})`,
    );
}

/** Without `readings`, it prints a patch and writes nothing. */
async function deliver(plan: FixPlan, base: string, readings: Readings | undefined): Promise<void> {
  if (!readings) return printPatch(plan.files, base);
  const progress = await writeChanges(plan.files, () => readings.changed());
  if (!progress) return;
  await printWhole(renderApplied(plan, progress, base));
  throw new InputError(whyStopped(progress, base));
}

/** Git patches no file through a link, and none above the folder that it is run in. */
async function printPatch(changes: readonly FileChange[], base: string): Promise<void> {
  const files = byRealPath(changes);
  const here = realPathOf(base);
  const top = folderAround(here, files.keys());
  await printWhole(
    renderDiff(
      Array.from(files, ([path, change]) => ({ ...change, path })),
      top,
    ),
  );
  if (top !== here) complain(`the patch reaches outside this folder; apply it in ${top}`);
}
