// Brings the facts of a workspace's files in step with their text.
import { dirname, isAbsolute } from 'node:path';
import { type Basis, Snapshot } from '../../../cache/basis';
import type { Store } from '../../../cache/store';
import { append, remembered } from '../../../collections';
import type { ModuleMap } from '../../../packages/module-map';
import type { At, Facts } from '../facts';
import type { Extracted } from './extractor';
import { type Scope, sourceOf } from './scope';

export type Head = Pick<Extracted, 'source' | 'shape' | 'answers'> & { basis: Basis };

export interface FileEntry {
  head: Head;
  body: string | Buffer;
}

const positions = new WeakMap<FileEntry, At[]>();

export function positionsOf(entry: FileEntry | undefined): readonly At[] {
  const read = ({ body }: FileEntry): At[] =>
    JSON.parse(body.slice(0, body.indexOf('\n')).toString()) as At[];
  return entry ? remembered(positions, entry, read) : [];
}

export function factsIn({ body }: FileEntry): Facts {
  return JSON.parse(body.slice(body.indexOf('\n')).toString()) as Facts;
}

/** `known` are earlier entries in memory. Gives nothing if a file changed meanwhile: other threads read for themselves. */
export async function updatedEntries(
  { paths, salt }: Scope,
  moduleMap: ModuleMap,
  extract: (paths: readonly string[]) => Promise<Map<string, Extracted>>,
  disk: Store,
  known?: ReadonlyMap<string, FileEntry>,
): Promise<Map<string, FileEntry> | undefined> {
  const { store } = moduleMap;
  const openedAt = Date.now();
  const keyOf = (path: string): string => disk.keyOf(salt, path, sourceOf(path, store));
  const entries = new Map<string, FileEntry>();
  for (const path of paths) {
    const isCurrent = known?.get(path)?.head.source === sourceOf(path, store);
    const entry = isCurrent ? known?.get(path) : disk.read<Head>(keyOf(path));
    if (entry) entries.set(path, entry);
  }
  const fresh = await extract(paths.filter((path) => !entries.has(path)));
  // All answers are known only now.
  const answers = new Map<string, string[]>();
  for (const path of paths)
    append(answers, dirname(path), (fresh.get(path) ?? entries.get(path)?.head)?.answers ?? '');
  const snapshot = new Snapshot(moduleMap, answers, openedAt);
  const outdated = [...entries].filter(([, { head }]) => !snapshot.holds(head.basis));
  for (const [path, again] of await extract(outdated.map(([path]) => path))) fresh.set(path, again);
  if (fresh.size > 0 && store.isOutOfDate()) return undefined;
  if ([...fresh].some(([path, { source }]) => source !== sourceOf(path, store))) return undefined;
  for (const [path, { asked, body, ...summary }] of fresh) {
    const head = { ...summary, basis: snapshot.basisOf(asked, isAbsolute(path) ? dirname(path) : path) };
    entries.set(path, { head, body });
    if (!store.isUnsaved(path)) disk.write(keyOf(path), head, body);
  }
  // A result must not depend on the order in which threads finish.
  return new Map([...entries].sort(([a], [b]) => (a < b ? -1 : 1)));
}
