import { basename, join } from 'node:path';
import type { Manifest } from './build-list';
import { type FileSystem, isWithin, relativeSlashed } from './file-system';

export interface WalkRules {
  entersVendor: boolean;
  /** `testdata` and `_name`: no pattern lists them, but they can be built by name. */
  entersUnlisted?: boolean;
  /** Asked about each folder below the root that has a go.mod. */
  entersModule(folder: string): boolean;
  /** Their `ignore` lines apply. */
  manifests?: readonly Manifest[];
}

/** The folders with Go files at and below `root`, without those that the go command passes over. */
export function* walkPackages(fs: FileSystem, root: string, rules: WalkRules): Generator<string> {
  const pending = [root];
  for (let folder = pending.pop(); folder !== undefined; folder = pending.pop()) {
    const entries = fs.list(folder);
    const files = entries.filter(({ isDirectory }) => !isDirectory).map(({ name }) => name);
    if (
      folder !== root &&
      (isIgnored(folder, rules.manifests) || (files.includes('go.mod') && !rules.entersModule(folder)))
    )
      continue;
    if (files.some((name) => name.endsWith('.go'))) yield folder;
    // A package may be called vendor. Only what lies below one is vendored.
    if (folder !== root && basename(folder) === 'vendor' && !rules.entersVendor) continue;
    for (const { name, isDirectory } of entries.reverse())
      if (isDirectory && (rules.entersUnlisted ? !name.startsWith('.') : !isUnlisted(name)))
        pending.push(join(folder, name));
  }
}

/** No wildcard goes into a folder of such a name. */
export function isUnlisted(name: string): boolean {
  return /^[._]|^testdata$/.test(name) && name !== '.' && name !== '..';
}

export function isIgnored(folder: string, manifests: readonly Manifest[] = []): boolean {
  return manifests.some(({ folder: root, file }) =>
    file.ignores.some((ignored) =>
      ignored.startsWith('./')
        ? isWithin(join(root, ignored), folder)
        : isWithin(root, folder) &&
          `/${relativeSlashed(root, folder)}/`.includes(`/${ignored.replace(/\/$/, '')}/`),
    ),
  );
}
