// The build tags for an architecture's features, such as `amd64.v2`.
import { type GoEnvironment, splitTags } from './go-environment';
import { compareGoVersions } from './versions';

type Level = readonly [variable: string, usual: string, ladder?: readonly string[]];

const POWER: Level = ['GOPPC64', 'power8', ['power8', 'power9', 'power10']];

/** A level on a ladder includes those below it. */
const LEVELS: Readonly<Record<string, Level>> = {
  amd64: ['GOAMD64', 'v1', ['v1', 'v2', 'v3', 'v4']],
  386: ['GO386', 'sse2'],
  arm: ['GOARM', '7', ['5', '6', '7']],
  arm64: ['GOARM64', 'v8.0'],
  mips: ['GOMIPS', 'hardfloat'],
  mipsle: ['GOMIPS', 'hardfloat'],
  mips64: ['GOMIPS64', 'hardfloat'],
  mips64le: ['GOMIPS64', 'hardfloat'],
  ppc64: POWER,
  ppc64le: POWER,
  riscv64: ['GORISCV64', 'rva20u64', ['rva20u64', 'rva22u64', 'rva23u64']],
};

/** The parts of the tags after the dot. */
export function featuresOf(arch: string, environment: GoEnvironment, goVersion: string): readonly string[] {
  if (arch === 'wasm')
    return compareGoVersions(goVersion, '1.26') >= 0
      ? ['satconv', 'signext']
      : splitTags(environment.get('GOWASM') ?? '');
  const level = LEVELS[arch];
  if (!level) return [];
  const [variable, usual, ladder] = level;
  const [chosen = usual] = splitTags(environment.get(variable) ?? usual);
  if (arch === 'arm64') return armFeatures(chosen);
  return ladder?.slice(0, ladder.indexOf(chosen) + 1) ?? [chosen];
}

/** v9.0 goes with v8.5, v9.1 with v8.6, and so on. */
function armFeatures(chosen: string): string[] {
  const [major = 8, minor = 0] = chosen.slice(1).split('.').map(Number);
  const upTo = (series: number, last: number): string[] =>
    Array.from({ length: Math.min(last, 9) + 1 }, (_, each) => `v${series}.${each}`);
  return major === 9 ? [...upTo(9, minor), ...upTo(8, minor + 5)] : upTo(major, minor);
}
