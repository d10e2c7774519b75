// What the threads of one run have seen of the disk, so that the run can tell whether its results still hold.
import { hash, randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { BroadcastChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { attempt, type DirectoryEntry, type FileInfo, type FileSystem } from './file-system';
import { walkPackages } from './walk';

type Aspect = 'state' | 'content' | 'sources' | 'folders';
type Reading = [path: string, aspect: Aspect, answer: string];

/** Other files come and go without effect, such as an editor's backups. */
const SOURCE = /^[^._].*\.(go|s)$|^go\.mod$/s;
/** No name of a file has it. */
const SEPARATOR = '/';

export class Readings {
  /** Any thread can report here, through `reportingTo`. */
  readonly address = randomUUID();
  private readonly channel = new BroadcastChannel(this.address).unref();
  private readonly seen = new Map<string, Partial<Record<Aspect, string>>>();
  /** Those that were not the same each time. */
  private readonly unsteady = new Set<string>();
  private isClosed = false;

  constructor(private readonly fs: FileSystem) {
    this.channel.onmessage = (event) => this.take((event as { data: Reading }).data);
  }

  /** The files that were changed, deleted or added since they or their folders were read. Later readings do not count. */
  *changed(): Generator<string> {
    this.close();
    yield* this.unsteady;
    const { fs } = this;
    for (const [path, { state, content, sources, folders }] of this.seen) {
      // The content is surer than the times, which can miss a write, or change without one.
      const holds =
        content === undefined
          ? state === undefined || state === stateOf(fs.info(path))
          : fs.info(path)?.kind === 'file' && content === attempt(() => digestOf(fs.read(path)));
      if (!holds) yield path;
      if (sources === undefined || folders === undefined) continue;
      const entries = fs.list(path);
      for (const name of differing(sources, sourcesAmong(entries))) yield join(path, name);
      for (const name of differing(folders, foldersAmong(entries)))
        yield* walkPackages(fs, join(path, name), {
          entersVendor: true,
          entersUnlisted: true,
          entersModule: () => true,
        });
    }
  }

  private close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    // Some may still be on their way. Node takes a channel as a port, which its types leave out.
    const port = this.channel as unknown as MessagePort;
    for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port))
      this.take(next.message as Reading);
    this.channel.close();
  }

  private take([path, aspect, answer]: Reading): void {
    const known = this.seen.get(path) ?? {};
    this.seen.set(path, known);
    // A listing is compared with the first, which finds whatever a later one had in addition.
    if ((known[aspect] ??= answer) !== answer && (aspect === 'state' || aspect === 'content'))
      this.unsteady.add(path);
  }
}

/** `fs`, telling the `Readings` at `address` of each answer. Without an address, just `fs`. */
export function reportingTo(address: string | undefined, fs: FileSystem): FileSystem {
  if (address === undefined) return fs;
  const channel = new BroadcastChannel(address).unref();
  const reported = new Set<string>();
  const report = (...reading: Reading): void => {
    const key = reading.join('\0');
    if (!reported.has(key)) channel.postMessage(reading);
    reported.add(key);
  };
  return {
    ...fs,
    read(path, mostBytes) {
      const bytes = fs.read(path, mostBytes);
      if (mostBytes === undefined) report(path, 'content', digestOf(bytes));
      return bytes;
    },
    info(path) {
      const info = fs.info(path);
      report(path, 'state', stateOf(info));
      return info;
    },
    list(folder) {
      const entries = fs.list(folder);
      report(folder, 'sources', sourcesAmong(entries));
      report(folder, 'folders', foldersAmong(entries));
      return entries;
    },
  };
}

function digestOf(bytes: Buffer): string {
  return hash('sha1', bytes);
}

/** A folder's times change with any file in it. */
function stateOf(info: FileInfo | undefined): string {
  return info?.kind === 'file' ? info.stamp : (info?.kind ?? 'absent');
}

function sourcesAmong(entries: readonly DirectoryEntry[]): string {
  return namesOf(entries.filter(({ name, isDirectory }) => !isDirectory && SOURCE.test(name)));
}

function foldersAmong(entries: readonly DirectoryEntry[]): string {
  return namesOf(entries.filter(({ name, isDirectory }) => isDirectory && !name.startsWith('.')));
}

function namesOf(entries: readonly DirectoryEntry[]): string {
  return entries.map(({ name }) => name).join(SEPARATOR);
}

/** The names that are in one list alone. */
function differing(before: string, now: string): string[] {
  if (before === now) return [];
  const [old, fresh] = [new Set(before.split(SEPARATOR)), new Set(now.split(SEPARATOR))];
  return [...old, ...fresh].filter((name) => name && old.has(name) !== fresh.has(name));
}
