// The files behind symbolic links: those are written or patched, so that a link stays one.
import { realpathSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { type FileChange, InputError } from '../analysis/results';

/** By real path. */
export function byRealPath(changes: readonly FileChange[]): Map<string, FileChange> {
  const files = new Map<string, FileChange>();
  for (const change of changes) {
    const path = realPathOf(change.path);
    if ((files.get(path)?.after ?? change.after) !== change.after)
      throw new InputError(
        `${change.path}: the file is linked into two packages that need different edits, so nothing was changed`,
      );
    files.set(path, change);
  }
  return files;
}

/** That of a file which is gone is taken as it is. */
export function realPathOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

/** The nearest folder, at or above `start`, that has all the paths below it. */
export function folderAround(start: string, paths: Iterable<string>): string {
  let folder = start;
  for (const path of paths)
    while (!path.startsWith(join(folder, sep)) && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}
