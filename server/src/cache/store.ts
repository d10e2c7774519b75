// The one cache: entries on disk, each under a digest of what it was made from, shared by every process. Whatever
// goes wrong here only costs time.
import { hash, randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { remembered } from '../collections';
import { attempt } from '../packages/file-system';
import type { Host } from '../packages/go-environment';

const DIGEST_LENGTH = 32;
const SHARDS = 16;
const MOST_BYTES = 512 * 2 ** 20;
/** Only such files are ever deleted, in whichever folder the cache is put. */
const OUR_FILE = /^[0-9a-f]{32}(\.[0-9a-f]+)?$/;

export function digest(...parts: readonly string[]): string {
  return digestOf(parts.join('\0'));
}

function digestOf(content: string | Buffer): string {
  return hash('sha1', content).slice(0, DIGEST_LENGTH);
}

const digests = new WeakMap<object, string>();

export function textDigest(file: { readonly text: string }): string {
  return remembered(digests, file, () => digest(file.text));
}

/** Gives nothing where the cache is turned off. */
export function cacheFolder({ variables, platform, home }: Host): string | undefined {
  const { GOSTRUCT_CACHE: chosen, XDG_CACHE_HOME: standard = '', LOCALAPPDATA: local } = variables;
  if (chosen) return chosen === 'off' ? undefined : resolve(chosen);
  if (platform.os === 'windows') return join(local ?? join(home, 'AppData', 'Local'), 'gostruct');
  if (platform.os === 'darwin') return join(home, 'Library', 'Caches', 'gostruct');
  return join(isAbsolute(standard) ? standard : join(home, '.cache'), 'gostruct');
}

/** `assets` is the folder of this build, whose entries serve no other. */
export function openStore(host: Host, assets: string): Store {
  return new Store(cacheFolder(host), fs.readFileSync(join(assets, 'build.txt'), 'utf8'));
}

export class Store {
  private readonly grown = new Set<string>();
  /** Tells this writer's unfinished entries from those of others. */
  private readonly mark = randomBytes(6).toString('hex');

  constructor(
    private readonly folder: string | undefined,
    private readonly build: string,
    private readonly mostBytes = MOST_BYTES,
  ) {}

  get isOn(): boolean {
    return this.folder !== undefined;
  }

  keyOf(...parts: readonly string[]): string {
    return digest(this.build, parts.join('\0'));
  }

  /** An entry is a digest of its key and its content, a line of JSON, and a body. A damaged or misplaced one is not read. */
  read<Head>(key: string): { head: Head; body: Buffer } | undefined {
    const bytes = this.folder && attempt(() => fs.readFileSync(join(this.shardOf(key), key)));
    if (!bytes) return undefined;
    const content = bytes.subarray(key.length);
    if (bytes.toString('latin1', 0, key.length) !== digest(key, digestOf(content))) return undefined;
    const cut = content.indexOf('\n');
    return { head: JSON.parse(content.toString('utf8', 0, cut)) as Head, body: content.subarray(cut + 1) };
  }

  /** A reader sees the old entry or the new one, and never a part. */
  write(key: string, head: object, body: string | Buffer = ''): void {
    if (!this.folder) return;
    const shard = this.shardOf(key);
    const temporary = join(shard, `${key}.${this.mark}`);
    try {
      const entry = Buffer.from(`${key}${JSON.stringify(head)}\n${body.toString()}`);
      entry.write(digest(key, digestOf(entry.subarray(key.length))));
      if (!this.grown.has(shard)) fs.mkdirSync(shard, { recursive: true, mode: 0o700 });
      this.grown.add(shard);
      fs.writeFileSync(temporary, entry, { flag: 'wx' });
      fs.renameSync(temporary, join(shard, key));
    } catch {
      attempt(() => fs.rmSync(temporary, { force: true }));
    }
  }

  /** Deletes the oldest entries of each part that has grown past its share. */
  trim(): void {
    for (const shard of this.grown) {
      const files = (attempt(() => fs.readdirSync(shard)) ?? [])
        .filter((name) => OUR_FILE.test(name))
        .flatMap(
          (name) => attempt(() => ({ path: join(shard, name), stats: fs.statSync(join(shard, name)) })) ?? [],
        );
      let total = 0;
      for (const { path, stats } of files.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs))
        if ((total += Math.max(stats.size, 4096)) > this.mostBytes / SHARDS) attempt(() => fs.rmSync(path));
    }
    this.grown.clear();
  }

  private shardOf(key: string): string {
    return join(this.folder ?? '', `facts-${key.charAt(0)}`);
  }
}
