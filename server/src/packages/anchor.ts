// Which go.mod or go.work rules a folder.
import { basename, dirname, isAbsolute, resolve } from 'node:path';
import { type Manifest, readModFile } from './build-list';
import type { FileStore } from './file-store';
import { findUpward } from './file-system';
import type { GoEnvironment } from './go-environment';
import { isGoRoot } from './toolchain';

/** A checkout of Go is its own standard library. */
export function ownGoRoot(environment: GoEnvironment, manifest: Manifest | undefined): string | undefined {
  const way = manifest?.file.module === 'std' ? '..' : manifest?.file.module === 'cmd' ? '../..' : undefined;
  const root = manifest && way && resolve(manifest.folder, way);
  return root && isGoRoot(environment, root) ? root : undefined;
}

/** The go.work that uses a folder's module, or else its go.mod. */
export function findAnchor(store: FileStore, environment: GoEnvironment, folder: string): string | undefined {
  if (!isAbsolute(folder) || environment.get('GO111MODULE') === 'off') return undefined;
  const goMod = findUpward(store.fs, folder, 'go.mod');
  const setting = environment.get('GOWORK');
  const goWork =
    setting === 'off'
      ? undefined
      : setting && setting !== 'auto'
        ? setting
        : findUpward(store.fs, folder, 'go.work');
  if (!goWork || !goMod) return goWork ?? goMod;
  const isUsed = readModFile(store, goWork)?.uses.some(
    (used) => resolve(dirname(goWork), used) === dirname(goMod),
  );
  return isUsed === false ? goMod : goWork;
}

/** The file that `-modfile` has read in place of the go.mod that a command is run under. An editor has many, and goes by the module's name. */
export function standInFor(anchor: string, store: FileStore, environment: GoEnvironment): string {
  const name = environment.flag('modfile');
  const { cwd } = environment.host;
  if (!name || basename(anchor) !== 'go.mod') return anchor;
  const path = resolve(cwd ?? dirname(anchor), name);
  const applies = cwd
    ? findAnchor(store, environment, cwd) === anchor
    : readModFile(store, path)?.module === readModFile(store, anchor)?.module;
  return applies ? path : anchor;
}
