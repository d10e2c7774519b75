// Module versions follow semantic versioning. Go's own versions, such as 1.21rc2, do not.

/** Dot-separated identifiers: numbers by value and before words, and a prefix before the longer list. */
function compareIdentifiers(a: readonly string[], b: readonly string[]): number {
  for (const [index, left] of a.entries()) {
    const right = b[index];
    if (right === undefined) return 1;
    if (left === right) continue;
    const [isLeftNumber, isRightNumber] = [/^\d+$/.test(left), /^\d+$/.test(right)];
    if (isLeftNumber !== isRightNumber) return isLeftNumber ? -1 : 1;
    return (isLeftNumber ? left.length - right.length : 0) || (left < right ? -1 : 1);
  }
  return a.length - b.length;
}

export function compareModuleVersions(a: string, b: string): number {
  const split = (version: string): [string[], string[]] => {
    const [, core = '', prerelease] = /^v?([^-+]*)(?:-([^+]*))?/.exec(version) ?? [];
    return [[...core.split('.'), '0', '0'].slice(0, 3), prerelease?.split('.') ?? []];
  };
  const [[coreA, preA], [coreB, preB]] = [split(a), split(b)];
  return (
    compareIdentifiers(coreA, coreB) ||
    Number(preA.length === 0) - Number(preB.length === 0) ||
    compareIdentifiers(preA, preB)
  );
}

/** `go1.21` for go1.21.4 and go1.21rc1. */
export function releaseOf(version: string): string {
  return `go${/\d+\.\d+/.exec(version)?.[0]}`;
}

export function newestGo(versions: readonly (string | undefined)[]): string | undefined {
  return versions.filter((version) => version !== undefined).sort((a, b) => compareGoVersions(b, a))[0];
}

/** 1.21 < 1.21rc1 < 1.21.0. Either may start with `go`. */
export function compareGoVersions(a: string, b: string): number {
  const rank = (version: string): string[] => {
    const [, major = '0', minor = '0', stage = '', count = '0'] =
      /(\d+)\.(\d+)(?:(\.|rc|beta)(\d+))?/.exec(version) ?? [];
    return [major, minor, String(['', 'beta', 'rc', '.'].indexOf(stage)), count];
  };
  return compareIdentifiers(rank(a), rank(b));
}
