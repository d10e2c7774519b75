import { type Command, Option } from 'commander';
import { decodeProfile, readProfileFile } from '../analysis/heap/profile-input';
import { InputError } from '../analysis/results';
import type { SampleKind } from '../protocol';
import { HEAP_FORMATS, type HeapFormat, renderHeap } from '../render/heap';
import { addPolicyOptions, addTargetOptions, formatOption, type SharedFlags } from './options';
import { finish, openPatterns, whileAwaiting } from './run';

interface Flags extends SharedFlags {
  format: HeapFormat;
  sample?: SampleKind;
  top: number;
}

const DEFAULT_TOP = 10;

export function addHeap(program: Command): void {
  const command = program
    .command('heap')
    .description('show which structs and fields own the memory of a heap profile')
    .argument('<profile>', 'a pprof heap or allocs profile, or - for standard input')
    .addOption(formatOption(HEAP_FORMATS))
    .addOption(
      new Option('--sample <kind>', "inuse or alloc (default: the profile's own)").argParser(parseSample),
    )
    .option('--top <count>', 'how many rows each list has; JSON has all', parseTop, DEFAULT_TOP);
  addPolicyOptions(addTargetOptions(command, './...'))
    .addHelpText(
      'after',
      '\nExamples:\n  gostruct heap heap.pprof\n  gostruct heap --sample alloc --tests mem.out ./store/...',
    )
    .action(heap);
}

/** pprof's own names are understood too. */
function parseSample(typed: string): SampleKind {
  const kind = typed.toLowerCase().replace(/(_space|s)$/, '');
  if (kind === 'inuse' || kind === 'alloc') return kind;
  throw new InputError(`unknown sample ${JSON.stringify(typed)}; the choices are inuse, alloc`);
}

function parseTop(typed: string): number {
  if (/^\d+$/.test(typed) && Number(typed) > 0) return Number(typed);
  throw new InputError(`--top takes a whole number above 0, not ${JSON.stringify(typed)}`);
}

async function heap(file: string, patterns: string[], flags: Flags): Promise<void> {
  if (file === '-' && process.stdin.isTTY)
    throw new InputError('pipe a profile to standard input, or name its file');
  const input = await (file === '-'
    ? readProfileFile('standard input', process.stdin)
    : readProfileFile(file));
  const loading = decodeProfile(input, flags.sample);
  const opening = openPatterns(patterns.length > 0 ? patterns : ['./...'], flags, { needsVerdicts: true });
  // Where both are wrong, it is always the profile that is named.
  loading.catch(() => undefined);
  const { groups, analysis, base } = await opening.catch(async (error: unknown) => {
    await loading;
    throw error;
  });
  // One program has one target, so the first settings hold for all of it.
  const paths = groups.flatMap((group) => group.paths);
  const profile = await whileAwaiting(loading, analysis.readAhead(paths));
  // Words can leave a verdict or an edit open, but the fields of JSON cannot.
  const sparesIndex = flags.format !== 'json';
  const ranking = await finish(
    'Reading the lines of the profile',
    analysis.heap(profile, paths, sparesIndex),
  );
  const steps = await finish('Looking for steps', analysis.stepsOfProfile(ranking));
  process.stdout.write(
    renderHeap(flags.format, ranking, steps, { target: analysis.target, base }, flags.top),
  );
}
