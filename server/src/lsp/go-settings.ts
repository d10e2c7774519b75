// The settings of the official Go extension, which gopls builds with. Ours follow them, so that both show one layout.
import { homedir } from 'node:os';
import { readSettings, type Settings } from '../analysis/settings/settings';

export interface GoSettings {
  /** They yield to a project file, and to our own settings. */
  settings: Partial<Settings>;
  /** For the go command's environment. */
  variables: Record<string, string>;
}

/** The flags of a build whose value may stand as a word of its own. */
const TAKES_VALUE = /^--?(tags|mod|modfile|overlay|gcflags|compiler|toolexec)$/;

/** `section` is what the client has under `go`. */
export function readGoSettings(section: unknown, folder: string): GoSettings {
  const { toolsEnvVars, buildTags, buildFlags, goroot } = Object(section) as Record<string, unknown>;
  const expand = (value: unknown): string =>
    (typeof value === 'string' || typeof value === 'number' ? String(value) : '')
      .replace(/\$\{workspace(?:Folder|Root)\}/g, () => folder)
      .replace(/\$\{env:([^}]+)\}/g, (_, name: string) => process.env[name] ?? '')
      .replace(/^~(?=$|[\\/])/, homedir);
  const { GOOS, GOARCH, GOROOT, ...variables } = Object.fromEntries(
    Object.entries(Object(toolsEnvVars) as Record<string, unknown>).map(([name, value]) => [
      name,
      expand(value),
    ]),
  );
  const flags = joinValues(Array.isArray(buildFlags) ? buildFlags.map(expand) : []);
  const tagsIn = (words: readonly string[]): string | undefined =>
    words
      .map((word) => /^["']?--?tags=(.*)$/s.exec(word)?.[1]?.replace(/["']/g, ''))
      .findLast((tags) => tags !== undefined);
  const { settings } = readSettings({
    architecture: GOARCH || undefined,
    os: GOOS || undefined,
    goroot: expand(goroot) || GOROOT || undefined,
    buildTags:
      tagsIn(flags) ?? (expand(buildTags) || tagsIn(variables.GOFLAGS?.match(/"[^"]*"|'[^']*'|\S+/g) ?? [])),
  });
  const others = flags.filter((flag) => tagsIn([flag]) === undefined).map((flag) => `"${flag}"`);
  if (others.length > 0) variables.GOFLAGS = [variables.GOFLAGS ?? process.env.GOFLAGS, ...others].join(' ');
  return { settings, variables };
}

/** `-tags a` as `-tags=a`, which is how GOFLAGS has it. */
function joinValues(words: readonly string[]): string[] {
  const flags: string[] = [];
  for (const word of words.flatMap((each) => /^(--?\w+)\s+(.*)$/s.exec(each)?.slice(1) ?? each)) {
    if (TAKES_VALUE.test(flags.at(-1) ?? '')) flags.push(`${flags.pop()}=${word}`);
    else flags.push(word);
  }
  return flags;
}
