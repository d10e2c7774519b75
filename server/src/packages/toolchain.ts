// Finds the Go installation to read, and the build tags that it sets. Nothing is run or downloaded.
import { type GoEnvironment, readVariables, splitTags } from './go-environment';
import { featuresOf } from './level-tags';
import type { ModFile } from './mod-file';
import { InputError, type Platform } from './platforms';
import { bundledGoVersion, bundledExperiments } from './stdlib-table';
import { compareGoVersions } from './versions';

const REGISTER_ABI = new Set(['amd64', 'arm64', 'loong64', 'ppc64', 'ppc64le', 'riscv64']);
const WITHOUT_DWARF5 = new Set(['darwin', 'ios', 'aix']);

/** Where `go` on PATH is only a launcher, as with Snap or a version manager's shim. */
const LAUNCHED_ROOTS = [
  '/snap/go/current',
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
  private knownVersion: string | undefined;

  /** Without a root, the standard library comes from the bundled table. */
  constructor(
    private readonly environment: GoEnvironment,
    readonly root: string | undefined,
  ) {}

  /** Such as `go1.26.8`. */
  get version(): string {
    if (!this.root) return bundledGoVersion();
    return (this.knownVersion ??=
      /go\d+\.\d+\S*/.exec(this.read('VERSION'))?.[0] ??
      `go1.${/const Version = (\d+)/.exec(this.read('src/internal/goversion/goversion.go'))?.[1] ?? '0'}`);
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

  private hasExperiment(name: string, { os, arch }: Platform): boolean {
    const choice = splitTags(this.environment.get('GOEXPERIMENT') ?? '').findLast((item) =>
      [name, `no${name}`, 'none'].includes(item),
    );
    const baseline = (this.experiments ??= this.readBaseline()).get(name) ?? 'false';
    if (baseline.startsWith('regabi') && REGISTER_ABI.has(arch)) return true;
    if (choice) return choice === name;
    if (baseline.startsWith('regabi'))
      return arch === 's390x' && compareGoVersions(this.version, '1.26') >= 0;
    return baseline.startsWith('dwarf5') ? !WITHOUT_DWARF5.has(os) : baseline !== 'false';
  }

  /** Each experiment that is on by default, with the condition that the toolchain's source names for it. */
  private readBaseline(): Map<string, string> {
    if (!this.root) return new Map(bundledExperiments().map((name) => [name, name]));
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
    const { fs, paths } = this.environment;
    const path = paths.join(this.root ?? '', file);
    return fs.info(path)?.kind === 'file' ? fs.read(path).toString('utf8') : '';
  }
}

export function isGoRoot({ fs, paths }: GoEnvironment, folder: string): boolean {
  return paths.isAbsolute(folder) && fs.info(paths.join(folder, 'src', 'runtime'))?.kind === 'directory';
}

/** The toolchain that the go command would build a module with. `chosenRoot` is the user's own choice. */
export function findToolchain(
  environment: GoEnvironment,
  chosenRoot: string | undefined,
  modFile: ModFile | undefined,
): Toolchain {
  if (chosenRoot) return new Toolchain(environment, checkedRoot(environment, chosenRoot));
  const local = new Toolchain(environment, installedRoot(environment));
  const switched = switchedRoot(environment, local, modFile);
  return switched ? new Toolchain(environment, switched) : local;
}

export function checkedRoot(environment: GoEnvironment, typed: string): string {
  const root = environment.paths.normalize(typed.trim().replace(/^~(?=[\\/])/, () => environment.host.home));
  if (isGoRoot(environment, root)) return root;
  throw new InputError(
    `${JSON.stringify(typed)} is not the full path of a Go installation: it has no src/runtime`,
  );
}

function installedRoot(environment: GoEnvironment): string | undefined {
  const { fs, paths } = environment;
  const program = environment.findProgram('go');
  const prefix = program && paths.dirname(paths.dirname(fs.realPath(program)));
  const candidates = [
    environment.get('GOROOT'),
    ...(prefix ? [prefix, paths.join(prefix, 'libexec'), ...LAUNCHED_ROOTS] : []),
  ];
  return candidates.find((root) => root && isGoRoot(environment, root));
}

function switchedRoot(
  environment: GoEnvironment,
  local: Toolchain,
  modFile: ModFile | undefined,
): string | undefined {
  const { fs, paths, host } = environment;
  const shipped = local.root && readVariables(fs, paths.join(local.root, 'go.env')).get('GOTOOLCHAIN');
  const setting = environment.get('GOTOOLCHAIN') ?? shipped ?? 'auto';
  const [base = ''] = setting.split('+');
  const needed = modFile?.go && (/^\d+\.\d+$/.test(modFile.go) ? `go${modFile.go}.0` : `go${modFile.go}`);
  const names = [
    base.startsWith('go') ? base : local.root && local.version,
    ...(/auto|path/.test(setting) ? [modFile?.toolchain, needed] : []),
  ];
  // The name may come from the workspace, so it must not be able to lead out of these folders.
  const [newest] = names
    .filter((name): name is string => /^go[\w.-]+$/.test(name ?? ''))
    .sort((a, b) => compareGoVersions(b, a));
  if (!newest || (local.root && newest === local.version)) return undefined;
  return [
    paths.join(
      environment.moduleCache,
      'golang.org',
      `toolchain@v0.0.1-${newest}.${host.platform.os}-${host.platform.arch}`,
    ),
    paths.join(host.home, 'sdk', newest),
  ].find((root) => isGoRoot(environment, root));
}
