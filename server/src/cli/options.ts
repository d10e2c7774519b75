// The flags that commands share, and the settings that they stand for.
import { type Command, Option } from 'commander';
import { resolve } from 'node:path';
import { InputError } from '../analysis/results';
import { DEFAULT_SETTINGS, parseByteCount, type Settings, splitTags } from '../analysis/settings/settings';

export interface SharedFlags {
  arch?: string;
  os?: string;
  tags?: string[];
  tests?: boolean;
  goroot?: string;
  minSavings?: number;
  sizeClassOnly?: boolean;
  exclude?: string[];
  pointerBytes?: boolean;
  atomic?: boolean;
  type?: string[];
  unexportedOnly?: boolean;
  optIn?: boolean;
  selfContained?: boolean;
  listedOnly?: boolean;
}

function repeated(split: (typed: string) => string[]): (typed: string, earlier?: string[]) => string[] {
  return (typed, earlier = []) => [...earlier, ...split(typed)];
}

/** Turns off what a project file turns on. It must follow the flag itself, or it would set a default. */
export function opposite(flag: string): Option {
  return new Option(`--no-${flag}`).hideHelp();
}

export function addTargetOptions(command: Command, defaultPattern = '.'): Command {
  return command
    .argument('[patterns...]', `packages or .go files (default: ${defaultPattern})`)
    .option('--arch <name>', 'target architecture (default: GOARCH, or this machine)')
    .option('--os <name>', 'target system (default: GOOS, or this machine)')
    .option(
      '--tags <list>',
      'build tags, separated by commas (default: those in GOFLAGS)',
      repeated(splitTags),
    )
    .option('--tests', 'include _test.go files')
    .addOption(opposite('tests'))
    .option('--goroot <folder>', 'the Go installation to read (default: as for the go command)');
}

export function addPolicyOptions(command: Command): Command {
  return command
    .addOption(typeOption())
    .option('--self-contained', 'no other module imports this one, so public structs are like any other')
    .addOption(opposite('self-contained'))
    .option('--unexported-only', 'pass over exported structs')
    .option('--opt-in', 'take only structs marked //gostruct:check')
    .addOption(opposite('unexported-only'))
    .addOption(opposite('opt-in'))
    .option('--listed-only', 'pass over the named files that ./... would, such as those in testdata')
    .option('--min-savings <bytes>', 'pass over structs that would save less', parseByteCount)
    .option('--size-class-only', 'pass over structs whose heap size class would stay the same')
    .addOption(opposite('size-class-only'))
    .option(
      '--exclude <glob>',
      'pass over these files and folders; may be repeated',
      repeated((typed) => [typed]),
    );
}

export function typeOption(): Option {
  return new Option(
    '--type <name>',
    'only the structs of this name, such as Server or http.Server; may be repeated',
  ).argParser(repeated((typed) => [typed]));
}

export function formatOption(formats: readonly string[]): Option {
  return new Option('--format <format>', formats.join(', ')).default('text').argParser((typed) => {
    const format = typed.toLowerCase().replace(/^md$/, 'markdown');
    if (formats.includes(format)) return format;
    throw new InputError(`unknown format ${JSON.stringify(typed)}; the choices are ${formats.join(', ')}`);
  });
}

/** An empty target is filled in as the go command would. */
export const COMMAND_DEFAULTS: Settings = { ...DEFAULT_SETTINGS, architecture: '' };

/** Only those that a flag stands for. */
export function settingsFrom(flags: SharedFlags): Partial<Settings> {
  const all: Partial<Settings> = {
    architecture: flags.arch,
    os: flags.os,
    buildTags: flags.tags,
    goroot: flags.goroot && resolve(flags.goroot),
    includeTests: flags.tests,
    minimumSavings: flags.minSavings,
    onlyWhenSizeClassShrinks: flags.sizeClassOnly,
    exclude: flags.exclude,
    types: flags.type,
    unexportedOnly: flags.unexportedOnly,
    optIn: flags.optIn,
    selfContained: flags.selfContained,
    enableGCPressureWarnings: flags.pointerBytes,
    enableAtomicAlignmentWarnings: flags.atomic === false ? false : undefined,
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
}
