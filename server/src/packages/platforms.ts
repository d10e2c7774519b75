// Go's operating systems and ports, and the names that people use for them.
import { ARCHITECTURES } from '../layout/architectures';

export interface Platform {
  os: string;
  arch: string;
}

/** All that selects files and sizes. */
export interface Target extends Platform {
  tags: readonly string[];
  cgo: boolean;
}

const ARCH_NAMES = ARCHITECTURES.map(({ name }) => name);

/** Common systems come first: a file for another target is analysed for the first port that builds it. */
const ARCHS_BY_OS: Readonly<Record<string, readonly string[]>> = {
  linux: ARCH_NAMES.filter((name) => name !== 'wasm'),
  windows: ['amd64', '386', 'arm64'],
  darwin: ['amd64', 'arm64'],
  freebsd: ['amd64', '386', 'arm64', 'arm', 'riscv64'],
  netbsd: ['amd64', '386', 'arm64', 'arm'],
  openbsd: ['amd64', '386', 'arm64', 'arm', 'ppc64', 'riscv64'],
  dragonfly: ['amd64'],
  solaris: ['amd64'],
  illumos: ['amd64'],
  aix: ['ppc64'],
  android: ['amd64', '386', 'arm64', 'arm'],
  ios: ['amd64', 'arm64'],
  js: ['wasm'],
  wasip1: ['wasm'],
  plan9: ['amd64', '386', 'arm'],
};

const OS_NAMES = Object.keys(ARCHS_BY_OS).sort();

export const PORTS: readonly Platform[] = Object.entries(ARCHS_BY_OS).flatMap(([os, archs]) =>
  archs.map((arch) => ({ os, arch })),
);

/** Go has files for freebsd/riscv64, but marks that port as broken. */
export const WORKING_PORTS = PORTS.filter(({ os, arch }) => os !== 'freebsd' || arch !== 'riscv64');

/** File name suffixes also cover systems and architectures that Go only reserves. */
export const KNOWN_OS = new Set([...OS_NAMES, 'hurd', 'nacl', 'zos']);
export const KNOWN_ARCH = new Set([
  ...ARCH_NAMES,
  ...'amd64p32 armbe arm64be mips64p32 mips64p32le ppc riscv s390 sparc sparc64'.split(' '),
]);

const ALIASES = new Map(
  Object.entries({
    amd64: 'x86_64 x86-64 x64',
    386: 'x86 i386 i686 ia32',
    arm64: 'aarch64',
    arm: 'arm32 armv6 armv6l armv7 armv7l armhf',
    loong64: 'loongarch64',
    mipsle: 'mipsel',
    darwin: 'macos osx',
    windows: 'win32',
    solaris: 'sunos',
  }).flatMap(([name, aliases]) => aliases.split(' ').map((alias) => [alias, name])),
);

/** A fault in what the user gave, with a message that is fit to show as it is. */
export class InputError extends Error {}

function parseName(what: string, choices: readonly string[], typed: string): string {
  const lower = typed.trim().toLowerCase();
  const name = ALIASES.get(lower) ?? lower;
  if (choices.includes(name)) return name;
  throw new InputError(`unknown ${what} ${JSON.stringify(typed)}; the choices are ${choices.join(', ')}`);
}

export const parseArch = (typed: string): string => parseName('architecture', ARCH_NAMES, typed);
export const parseOs = (typed: string): string => parseName('operating system', OS_NAMES, typed);

export function hostPlatform(): Platform {
  const arch = process.arch === 'ppc64' && process.platform === 'linux' ? 'ppc64le' : process.arch;
  return { os: ALIASES.get(process.platform) ?? process.platform, arch: ALIASES.get(arch) ?? arch };
}

/** The system to pair with an architecture: the preferred one if Go has that port, else the first that does. */
export function osFor(arch: string, preferred: string): string {
  return ARCHS_BY_OS[preferred]?.includes(arch)
    ? preferred
    : (PORTS.find((port) => port.arch === arch)?.os ?? preferred);
}

export function archFor(os: string, preferred: string): string {
  const archs = ARCHS_BY_OS[os] ?? [];
  return archs.includes(preferred) ? preferred : (archs[0] ?? preferred);
}

export function targetKey({ os, arch, tags, cgo }: Target): string {
  return `${os}/${arch} ${cgo} ${tags.join()}`;
}
