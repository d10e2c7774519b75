// The files as the go command sees them under `-overlay`: a JSON file maps paths to others, or to "" for none.
import { basename, dirname, relative, resolve, sep } from 'node:path';
import { attempt, type DirectoryEntry, type FileInfo, type FileSystem, isWithin } from './file-system';

export class Overlay implements FileSystem {
  /** Set where the overlay's own file cannot be used. */
  unreadable: { path: string; problem: string } | undefined;
  private replacements = new Map<string, string>();

  constructor(private readonly disk: FileSystem) {}

  /** Relative paths, that of the overlay too, start from `base`. */
  load(name: string | undefined, base: string): void {
    this.replacements = new Map();
    this.unreadable = undefined;
    if (!name) return;
    const path = resolve(base, name);
    const content = attempt(() => JSON.parse(this.disk.read(path).toString('utf8')) as object | null);
    // Go's decoder takes a key in any case.
    const [, map] =
      (Object.entries(content ?? {}) as [string, unknown][]).find(([key]) => /^replace$/i.test(key)) ?? [];
    const pairs = Object.entries(map ?? {}) as [string, unknown][];
    if (!content || typeof (map ?? {}) !== 'object' || pairs.some(([, to]) => typeof to !== 'string'))
      this.unreadable = {
        path,
        problem: 'the -overlay file of GOFLAGS is missing, or is not {"Replace": {"path": "path"}}',
      };
    else
      for (const [from, to] of pairs as [string, string][])
        this.replacements.set(resolve(base, from), to && resolve(base, to));
  }

  replaces(path: string): boolean {
    return this.replacements.has(path);
  }

  read(path: string, mostBytes?: number): Buffer {
    return this.disk.read(this.replacements.get(path) ?? path, mostBytes);
  }

  info(path: string): FileInfo | undefined {
    const replacement = this.replacements.get(path);
    const info = replacement === '' ? undefined : this.disk.info(replacement ?? path);
    if (replacement !== undefined) return info && { ...info, stamp: `${replacement} ${info.stamp}` };
    return (
      info ??
      (this.addedBelow(path).length > 0 ? { kind: 'directory', size: 0, stamp: '', changedAt: 0 } : undefined)
    );
  }

  list(folder: string): DirectoryEntry[] {
    const onDisk = this.disk.list(folder);
    if (this.replacements.size === 0) return onDisk;
    const entries = new Map(onDisk.map((entry) => [entry.name, entry]));
    for (const [path, to] of this.replacements)
      if (!to && dirname(path) === folder) entries.delete(basename(path));
    for (const path of this.addedBelow(folder)) {
      const [name = '', ...rest] = relative(folder, path).split(sep);
      entries.set(name, { name, isDirectory: rest.length > 0 });
    }
    return [...entries.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  realPath(path: string): string {
    return this.disk.realPath(path);
  }

  private addedBelow(folder: string): string[] {
    return [...this.replacements].flatMap(([path, to]) =>
      to && path !== folder && isWithin(folder, path) ? path : [],
    );
  }
}
