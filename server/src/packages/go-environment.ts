// The go command's settings, read as it reads them. No program is run.
import { homedir } from 'node:os';
import { isAbsolute, posix, resolve, win32 } from 'node:path';
import type { FileSystem } from './file-system';
import { archFor, hostPlatform, osFor, parseArch, parseOs, type Platform, type Target } from './platforms';

export interface Host {
  variables: Readonly<Record<string, string | undefined>>;
  platform: Platform;
  home: string;
  /** Where a command is run. An editor has no such folder. */
  cwd?: string;
}

export interface TargetRequest {
  os?: string;
  arch?: string;
  tags?: readonly string[];
}

export function currentHost(): Host {
  return { variables: process.env, platform: hostPlatform(), home: homedir() };
}

/** Like the go command, this takes the folder as the user entered it, through whichever links. */
export function workingFolder(fs: FileSystem): string {
  const { PWD: entered = '' } = process.env;
  const isPlain = isAbsolute(entered) && resolve(entered) === entered;
  return isPlain && fs.realPath(entered) === fs.realPath(process.cwd()) ? entered : process.cwd();
}

export function readVariables(fs: FileSystem, path: string): Map<string, string> {
  const text = fs.info(path)?.kind === 'file' ? fs.read(path).toString('utf8') : '';
  return new Map(
    Array.from(text.matchAll(/^\ufeff?(\w+)=(.*)$/gm), ([, name = '', value = '']) => [name, value.trim()]),
  );
}

export function splitTags(text: string): string[] {
  return text.split(/[\s,]+/).filter(Boolean);
}

export class GoEnvironment {
  private knownCache: string | undefined;
  private hasCCompiler: boolean | undefined;
  readonly paths: typeof posix;
  private readonly written: Map<string, string>;

  constructor(
    readonly fs: FileSystem,
    readonly host: Host,
  ) {
    this.paths = host.platform.os === 'windows' ? win32 : posix;
    const file = host.variables.GOENV || this.paths.join(this.configFolder(), 'go', 'env');
    this.written = file === 'off' ? new Map<string, string>() : readVariables(fs, file);
  }

  /** From the environment, or else from `go env -w`. */
  get(name: string): string | undefined {
    return this.host.variables[name] || this.written.get(name) || undefined;
  }

  /** All of the go command's variables that are set. */
  get settings(): string[] {
    const names = [...Object.keys(this.host.variables), ...this.written.keys()];
    return names
      .filter((name) => /^C?GO(?!STRUCT_)/.test(name))
      .sort()
      .map((name) => `${name}=${this.get(name)}`);
  }

  /** The value of a flag in GOFLAGS, which is `true` for one that stands alone. */
  flag(name: string): string | undefined {
    const words = (this.get('GOFLAGS') ?? '').match(/"[^"]*"|'[^']*'|\S+/g) ?? [];
    const pattern = new RegExp(`^--?${name}(?:=(.*))?$`, 's');
    const match = words.map((word) => pattern.exec(word.replace(/["']/g, ''))).findLast(Boolean);
    return match ? (match[1] ?? 'true') : undefined;
  }

  isOn(flag: string): boolean {
    return /^(1|t|true)$/i.test(this.flag(flag) ?? '');
  }

  get goPaths(): string[] {
    return (this.get('GOPATH') ?? this.paths.join(this.host.home, 'go'))
      .split(this.paths.delimiter)
      .filter(Boolean);
  }

  get moduleCache(): string {
    return (this.knownCache ??=
      this.get('GOMODCACHE') ?? this.paths.join(this.goPaths[0] ?? '', 'pkg', 'mod'));
  }

  /** Relative entries of PATH are passed over: they would name something in the workspace. */
  findProgram(name: string): string | undefined {
    const { variables, platform } = this.host;
    return (variables.PATH ?? variables.Path ?? '')
      .split(this.paths.delimiter)
      .filter((folder) => this.paths.isAbsolute(folder))
      .map((folder) => this.paths.join(folder, platform.os === 'windows' ? `${name}.exe` : name))
      .find((path) => this.fs.info(path)?.kind === 'file');
  }

  /** Fills in what the request leaves open, as the go command would. Throws on an unknown name. */
  target(request: TargetRequest): Target {
    const host = this.host.platform;
    const namedOs = request.os || this.get('GOOS');
    const namedArch = request.arch || this.get('GOARCH');
    const arch = namedArch ? parseArch(namedArch) : archFor(namedOs ? parseOs(namedOs) : host.os, host.arch);
    const os = namedOs ? parseOs(namedOs) : osFor(arch, host.os);
    const cgoSetting = this.get('CGO_ENABLED');
    const hasCompiler = (): boolean =>
      (this.hasCCompiler ??=
        this.get('CC') !== undefined || ['gcc', 'clang'].some((name) => this.findProgram(name)));
    const cgo = cgoSetting ? cgoSetting === '1' : os === host.os && arch === host.arch && hasCompiler();
    return { os, arch, cgo, tags: request.tags ?? splitTags(this.flag('tags') ?? '') };
  }

  private configFolder(): string {
    const { variables, platform, home } = this.host;
    if (platform.os === 'windows') return variables.APPDATA ?? variables.AppData ?? home;
    if (platform.os === 'darwin') return this.paths.join(home, 'Library', 'Application Support');
    return variables.XDG_CONFIG_HOME || this.paths.join(home, '.config');
  }
}
