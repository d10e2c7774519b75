import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { folderWith } from './files';
import { oracle, run } from './go';

/** Serves the modules under `proxy/PATH@VERSION/` from a folder, so that the go command fills a cache of its own. */
export function proxyFor(files) {
  const sources = folderWith(files);
  const proxy = folderWith();
  const escape = (text) => text.replace(/[A-Z]/g, (letter) => `!${letter.toLowerCase()}`);
  for (const [, path, version] of Object.keys(files)
    .map((name) => /^proxy\/(.+)@(.+)\/go\.mod$/.exec(name))
    .filter(Boolean)) {
    const source = join(sources, 'proxy', `${path}@${version}`);
    const base = join(proxy, escape(path), '@v', escape(version));
    mkdirSync(join(base, '..'), { recursive: true });
    copyFileSync(join(source, 'go.mod'), `${base}.mod`);
    writeFileSync(`${base}.info`, JSON.stringify({ Version: version }));
    run(oracle(), ['zip', source, `${path}@${version}`, `${base}.zip`]);
  }
  return pathToFileURL(proxy).href;
}

export const withoutProxy = (files) =>
  Object.fromEntries(Object.entries(files).filter(([path]) => !path.startsWith('proxy/')));
