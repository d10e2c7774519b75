// Finds the Go installation to read, and the build tags that it sets. Nothing is run or downloaded.
import { type GoEnvironment, readVariables, splitTags } from './go-environment';
import { featuresOf } from './level-tags';
import type { ModFile } from './mod-file';
import { InputError, type Platform } from './platforms';
import { type Installation, StandardLibrary } from './standard-library';
import type { StdlibTable } from './stdlib-table';
import { compareGoVersions, newestGo, releaseOf } from './versions';

const REGISTER_ABI = new Set(['amd64', 'arm64', 'loong64', 'ppc64', 'ppc64le', 'riscv64']);
const WITHOUT_DWARF5 = new Set(['darwin', 'ios', 'aix']);

const SNAP_ROOT = '/snap/go/current';

/** Where `go` on PATH is only a launcher, as with Snap or a version manager's shim. */
const LAUNCHED_ROOTS = [
  SNAP_ROOT,
  '/usr/local/go',
  '/usr/lib/go',
  '/usr/lib/golang',
  'C:\\Program Files\\Go',
];

/** Each of these flags sets the tag of its name. */
const SANITIZERS = new Set(['race', 'msan', 'asan']);

export class Toolchain {
  private experiments: Map<string, string> | undefined;
  private knownRemarks: string[] | undefined;
  readonly root: string | undefined;
  readonly library: StandardLibrary;
  /** Of the Go that builds the module, such as `go1.26.8`. It need not be the one at `root`. */
  readonly version: string;

  constructor(
    private readonly environment: GoEnvironment,
    installed: Installation | undefined,
    needed?: string,
  ) {
    this.root = installed?.root;
    this.library = new StandardLibrary(installed, needed);
    this.version = this.library.goVersion;
  }

  /** The version of the cryptographic module that GOFIPS140 freezes, if it does. */
  get fipsSnapshot(): string | undefined {
    const chosen = this.environment.get('GOFIPS140') ?? 'off';
    if (chosen === 'off' || chosen === 'latest' || !/^\w[\w.-]*$/.test(chosen)) return undefined;
    return (this.root && this.read(`lib/fips140/${chosen}.txt`).trim()) || chosen;
  }

  /** The tags of releases, experiments, architecture levels, sanitizers and FIPS 140. */
  setsTag(tag: string, platform: Platform): boolean {
    if (/^go1\.[1-9]\d*$/.test(tag)) return compareGoVersions(tag, this.version) <= 0;
    if (SANITIZERS.has(tag)) return this.environment.isOn(tag);
    if (tag === 'boringcrypto') return this.hasExperiment(tag, platform);
    if (tag.startsWith('fips140v'))
      return tag === `fips140${/^v\d+\.\d+/.exec(this.fipsSnapshot ?? '')?.[0]}`;
    const [, family, detail = ''] = /^(\w+)\.(.+)/.exec(tag) ?? [];
    if (family === 'goexperiment') return this.hasExperiment(detail, platform);
    return family === platform.arch && featuresOf(family, this.environment, this.version).includes(detail);
  }

  /** What the environment asks of a build, and is not done here. */
  get remarks(): readonly string[] {
    return (this.knownRemarks ??= this.findRemarks());
  }

  private findRemarks(): string[] {
    const { environment, fipsSnapshot } = this;
    const flags = [
      (environment.flag('compiler') ?? 'gc') !== 'gc' && 'compiler',
      environment.flag('toolexec') && 'toolexec',
      // The usual ones only turn optimizations off or have them explained.
      !/^(\S*=)?(\s*-([NlmBe]|m=\d))*$/.test(environment.flag('gcflags') ?? '') && 'gcflags',
    ];
    return [
      ...flags.flatMap((flag) =>
        flag ? `GOFLAGS has -${flag}, which is not followed: these are the sizes of a plain gc build.` : [],
      ),
      ...(fipsSnapshot
        ? [
            `The types of crypto packages are read from the Go installation, and not from its FIPS 140 snapshot ${fipsSnapshot}.`,
          ]
        : []),
    ];
  }

  /** The part of GOEXPERIMENT under which a package is not as a table has it, if there is one. */
  experimentAgainst(table: StdlibTable, importPath: string): string | undefined {
    return table.experimentsThatChange(importPath).flatMap((name) => {
      const choice = this.choiceFor(name);
      return choice && (choice === name) !== table.experiments.includes(name) ? [choice] : [];
    })[0];
  }

  private choiceFor(experiment: string): string | undefined {
    return splitTags(this.environment.get('GOEXPERIMENT') ?? '').findLast((item) =>
      [experiment, `no${experiment}`, 'none'].includes(item),
    );
  }

  private hasExperiment(name: string, { os, arch }: Platform): boolean {
    const choice = this.choiceFor(name);
    const baseline = (this.experiments ??= this.readBaseline()).get(name) ?? 'false';
    if (baseline.startsWith('regabi') && REGISTER_ABI.has(arch)) return true;
    if (choice) return choice === name;
    if (baseline.startsWith('regabi'))
      return arch === 's390x' && compareGoVersions(this.version, '1.26') >= 0;
    return baseline.startsWith('dwarf5') ? !WITHOUT_DWARF5.has(os) : baseline !== 'false';
  }

  /** Each experiment that is on by default, with the condition that the toolchain's source names for it. */
  private readBaseline(): Map<string, string> {
    const { table } = this.library;
    if (table) return new Map(table.experiments.map((name) => [name, name]));
    const flags =
      /baseline := goexperiment\.Flags\{([^}]*)\}/.exec(this.read('src/internal/buildcfg/exp.go'))?.[1] ?? '';
    return new Map(
      Array.from(flags.matchAll(/(\w+):\s*(\w+)/g), ([, name = '', value = '']) => [
        name.toLowerCase(),
        value,
      ]),
    );
  }

  private read(file: string): string {
    return readIn(this.environment, this.root ?? '', file);
  }
}

function readIn({ fs, paths }: GoEnvironment, root: string, file: string): string {
  const path = paths.join(root, file);
  return fs.info(path)?.kind === 'file' ? fs.read(path).toString('utf8') : '';
}

function installationAt(environment: GoEnvironment, root: string, isGuessed = false): Installation {
  const read = (file: string): string => readIn(environment, root, file);
  const ofCheckout = (): string | undefined =>
    /const Version = (\d+)/.exec(read('src/internal/goversion/goversion.go'))?.[1]?.replace(/^/, 'go1.');
  return { root, version: /go\d+\.\d+\S*/.exec(read('VERSION'))?.[0] ?? ofCheckout(), isGuessed };
}

export function isGoRoot({ fs, paths }: GoEnvironment, folder: string): boolean {
  return paths.isAbsolute(folder) && fs.info(paths.join(folder, 'src', 'runtime'))?.kind === 'directory';
}

/**
 * The toolchain that the go command would build a module with. `chosenRoot` is the user's own choice, which holds
 * unless its release is too old to build the module.
 */
export function findToolchain(
  environment: GoEnvironment,
  chosenRoot: string | undefined,
  modFile: Pick<ModFile, 'go' | 'toolchain'> | undefined,
): Toolchain {
  const local = chosenRoot
    ? installationAt(environment, checkedRoot(environment, chosenRoot))
    : findInstallation(environment);
  const least = modFile?.go && /^\d+\.\d+[\w.]*$/.test(modFile.go) ? `go${modFile.go}` : undefined;
  const isTooOld =
    least && local?.version && compareGoVersions(releaseOf(local.version), releaseOf(least)) < 0;
  const selected =
    chosenRoot && !isTooOld ? local?.version : selectedVersion(environment, local, least, modFile?.toolchain);
  const downloaded = selected && selected !== local?.version && downloadedRoot(environment, selected);
  const installed = downloaded ? installationAt(environment, downloaded) : local;
  return new Toolchain(environment, installed, newestGo([selected, least]));
}

export function checkedRoot(environment: GoEnvironment, typed: string): string {
  const root = environment.paths.normalize(typed.trim().replace(/^~(?=[\\/])/, () => environment.host.home));
  if (isGoRoot(environment, root)) return root;
  throw new InputError(
    `${JSON.stringify(typed)} is not the full path of a Go installation: it has no src/runtime`,
  );
}

function findInstallation(environment: GoEnvironment): Installation | undefined {
  const { fs, paths } = environment;
  const program = environment.findProgram('go');
  const real = program && fs.realPath(program);
  const prefix = real && paths.dirname(paths.dirname(real));
  const isRoot = (root: string | undefined): boolean => !!root && isGoRoot(environment, root);
  const own = [environment.get('GOROOT'), ...(prefix ? [prefix, paths.join(prefix, 'libexec')] : [])];
  const certain = own.find(isRoot);
  if (certain) return installationAt(environment, certain);
  const launched = real && LAUNCHED_ROOTS.find(isRoot);
  if (!launched) return undefined;
  return installationAt(environment, launched, launched !== SNAP_ROOT || paths.basename(real) !== 'snap');
}

/** What GOTOOLCHAIN makes of the `go` and `toolchain` lines. */
function selectedVersion(
  environment: GoEnvironment,
  local: Installation | undefined,
  least: string | undefined,
  preferred: string | undefined,
): string | undefined {
  const { fs, paths } = environment;
  const shipped = local && readVariables(fs, paths.join(local.root, 'go.env')).get('GOTOOLCHAIN');
  const setting = environment.get('GOTOOLCHAIN') ?? shipped ?? 'auto';
  const [base = ''] = setting.split('+');
  const start = base.startsWith('go') ? base : local?.version;
  const isEnough = start && least && compareGoVersions(start, least) >= 0;
  const raised = isEnough ? undefined : least?.replace(/^go\d+\.\d+$/, '$&.0');
  // The name may come from the workspace, so it must not be able to lead out of a folder.
  return newestGo(
    [start, ...(/auto|path/.test(setting) ? [preferred, raised] : [])].filter((name) =>
      /^go\d+\.\d+[\w.+-]*$/.test(name ?? ''),
    ),
  );
}

function downloadedRoot(environment: GoEnvironment, version: string): string | undefined {
  const { paths, host, moduleCache } = environment;
  const { os, arch } = host.platform;
  return [
    paths.join(moduleCache, 'golang.org', `toolchain@v0.0.1-${version}.${os}-${arch}`),
    paths.join(host.home, 'sdk', version),
  ].find((root) => isGoRoot(environment, root));
}
