// Brings the facts of a workspace's files in step with their text.
import { dirname, isAbsolute } from 'node:path';
import { append, remembered } from '../../../collections';
import { isTestFile } from '../../../packages/build-constraints';
import { isWithin } from '../../../packages/file-system';
import type { ModuleMap } from '../../../packages/module-map';
import type { Modules } from '../../../packages/modules';
import type { At, Facts } from '../facts';
import { type Basis, type FolderState, Snapshot } from './answers';
import { digest, type DiskCache } from './disk-cache';
import type { Extracted, Extractor } from './extractor';

export type Head = Pick<Extracted, 'source' | 'shape' | 'answers'> & { basis: Basis };

export interface FileEntry {
  head: Head;
  body: string | Buffer;
}

export type Extract = (paths: readonly string[]) => Promise<Map<string, Extracted>>;

const positions = new WeakMap<FileEntry, At[]>();

export function positionsOf(entry: FileEntry): readonly At[] {
  return remembered(
    positions,
    entry,
    ({ body }) => JSON.parse(body.slice(0, body.indexOf('\n')).toString()) as At[],
  );
}

export function factsIn({ body }: FileEntry): Facts {
  return JSON.parse(body.slice(body.indexOf('\n')).toString()) as Facts;
}

/** `known` are earlier entries in memory. Gives nothing if a file changed meanwhile: other threads read for themselves. */
export async function updatedEntries(
  paths: readonly string[],
  extractor: Extractor,
  extract: Extract,
  { disk, salt, known }: { disk: DiskCache; salt: string; known: ReadonlyMap<string, FileEntry> },
): Promise<Map<string, FileEntry> | undefined> {
  const { moduleMap } = extractor;
  const { store } = moduleMap;
  const openedAt = Date.now();
  const modulesOf = (path: string): Modules => moduleMap.modulesFor(isAbsolute(path) ? dirname(path) : path);
  const keyOf = (path: string): string => digest(salt, path, extractor.sourceOf(path));
  const entries = new Map<string, FileEntry>();
  for (const path of paths) {
    const isCurrent = known.get(path)?.head.source === extractor.sourceOf(path);
    const entry = isCurrent ? known.get(path) : disk.read<Head>(keyOf(path));
    if (entry) entries.set(path, entry);
  }
  const fresh = await extract(paths.filter((path) => !entries.has(path)));
  // All answers are known only now.
  const answers = new Map<string, string[]>();
  for (const path of paths)
    append(answers, dirname(path), (fresh.get(path) ?? entries.get(path)?.head)?.answers ?? '');
  const snapshot = snapshotOf(moduleMap, answers, openedAt);
  const outdated = [...entries].filter(([path, { head }]) => !snapshot.holds(head.basis, modulesOf(path)));
  for (const [path, again] of await extract(outdated.map(([path]) => path))) fresh.set(path, again);
  if (fresh.size > 0 && store.isOutOfDate()) return undefined;
  if ([...fresh].some(([path, { source }]) => source !== extractor.sourceOf(path))) return undefined;
  for (const [path, { asked, body, ...summary }] of fresh) {
    const head = { ...summary, basis: snapshot.basisOf(asked, modulesOf(path)) };
    entries.set(path, { head, body });
    if (!store.isUnsaved(path)) disk.write(keyOf(path), head, body);
  }
  // A result must not depend on the order in which threads finish.
  return new Map([...entries].sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** `answers` are those of the workspace's files, by folder. */
export function snapshotOf(
  moduleMap: ModuleMap,
  answers: ReadonlyMap<string, string[]>,
  openedAt: number,
): Snapshot {
  const { store } = moduleMap;
  return new Snapshot((folder): FolderState => {
    const own = answers.get(folder);
    if (own) return { state: digest(...own), files: own };
    // A module version never changes.
    if (isWithin(moduleMap.environment.moduleCache, folder)) return { state: 'released' };
    const files = store.filesIn(folder, '.go').filter((path) => !isTestFile(path));
    // Another thread may have read an earlier version, so such a state must never be met again.
    const isNew = [folder, ...files].some((path) => (store.fs.info(path)?.changedAt ?? 0) > openedAt);
    const stamps = files.map((path) => `${path} ${store.buffers.get(path) ?? store.stampOf(path)}`);
    return { state: digest(...stamps, isNew ? `${openedAt}` : '') };
  });
}
