// The order in which a workspace is solved: each package after those that it imports.
import { dirname, isAbsolute } from 'node:path';
import { addNew, append } from '../../../collections';
import { isTestFile } from '../../../packages/build-constraints';
import type { ModuleMap } from '../../../packages/module-map';

/** The files of one folder, or of several that import each other, as files for other builds can. */
export type Layer = readonly string[];

export function layersOf(paths: readonly string[], moduleMap: ModuleMap): Layer[] {
  const files = new Map<string, string[]>();
  for (const path of paths) append(files, isAbsolute(path) ? dirname(path) : path, path);
  const imports = new Map<string, string[]>();
  for (const [folder, own] of files)
    imports.set(
      folder,
      foldersImportedBy(own, folder, moduleMap).filter((each) => files.has(each)),
    );
  const layers: Layer[] = [];
  const placed = new Set<string>();
  for (const folder of importedFirst(imports)) {
    const layer = addNew(placed, folder) ? [folder] : [];
    for (const member of layer)
      layer.push(...(imports.get(member) ?? []).filter((each) => addNew(placed, each)));
    if (layer.length > 0) layers.push(layer.flatMap((member) => files.get(member) ?? []));
  }
  return layers;
}

function foldersImportedBy(paths: readonly string[], folder: string, moduleMap: ModuleMap): string[] {
  const modules = moduleMap.modulesFor(folder);
  const specs = paths.flatMap((path) =>
    isTestFile(path) ? [] : (moduleMap.store.header(path)?.imports ?? []),
  );
  return [...new Set(specs.map(({ path }) => path))]
    .map((path) => modules.folderOf(path, folder))
    .filter((found) => typeof found === 'string');
}

/** A loop, since a chain of imports can be longer than the stack is deep. */
function importedFirst(imports: ReadonlyMap<string, readonly string[]>): Set<string> {
  const order = new Set<string>();
  const entered = new Set<string>();
  const stack = [...imports.keys()].reverse();
  for (let folder = stack.pop(); folder !== undefined; folder = stack.pop()) {
    if (!addNew(entered, folder)) order.add(folder);
    else stack.push(folder, ...(imports.get(folder) ?? []).filter((each) => !entered.has(each)));
  }
  return order;
}
