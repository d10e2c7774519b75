import { closeSync, openSync, readdirSync, readFileSync, readSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';

export interface DirectoryEntry {
  name: string;
  /** A link counts as a file: like the go command, no walk follows one into a folder. */
  isDirectory: boolean;
}

export interface FileInfo {
  kind: 'file' | 'directory' | 'other';
  size: number;
  /** Differs once the file has been written. */
  stamp: string;
  /** When that last happened, as `Date.now` counts. */
  changedAt: number;
}

/** The engine's only way to the disk. */
export interface FileSystem {
  /** Throws where the file cannot be read. */
  read(path: string, mostBytes?: number): Buffer;
  info(path: string): FileInfo | undefined;
  list(directory: string): DirectoryEntry[];
  realPath(path: string): string;
}

export const disk: FileSystem = {
  read: (path, mostBytes) => (mostBytes === undefined ? readFileSync(path) : readStart(path, mostBytes)),
  info: (path) =>
    attempt(() => {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (!stats) return undefined;
      const kind = stats.isFile() ? 'file' : stats.isDirectory() ? 'directory' : 'other';
      return {
        kind,
        size: stats.size,
        stamp: `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}`,
        changedAt: stats.ctimeMs,
      };
    }),
  list: (directory) =>
    attempt(() => readdirSync(directory, { withFileTypes: true }))
      ?.map((entry) => ({ name: entry.name, isDirectory: entry.isDirectory() }))
      .sort((a, b) => (a.name < b.name ? -1 : 1)) ?? [],
  realPath: (path) => attempt(() => realpathSync(path)) ?? path,
};

function readStart(path: string, mostBytes: number): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    const buffer = Buffer.allocUnsafe(mostBytes);
    return buffer.subarray(0, readSync(descriptor, buffer));
  } finally {
    closeSync(descriptor);
  }
}

export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export function isWithin(folder: string, path: string): boolean {
  if (path.startsWith(folder) && (path.length === folder.length || path[folder.length] === sep)) return true;
  // Only Windows has other spellings of one folder.
  if (sep === '/' && !folder.endsWith(sep)) return false;
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** With forward slashes, as import paths and globs have them. */
export function relativeSlashed(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, '/');
}

/** The nearest file of that name in a folder or above it. */
export function findUpward(fs: FileSystem, folder: string, name: string): string | undefined {
  for (let current = folder; ; current = dirname(current)) {
    if (fs.info(join(current, name))?.kind === 'file') return join(current, name);
    if (dirname(current) === current) return undefined;
  }
}
