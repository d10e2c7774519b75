// A folder of Go code to measure on. It is copied, since one benchmark changes a file.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, realpathSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { folderWith } from './measure.mjs';
import { goRoot, GOSTRUCT } from './peers.mjs';

/** @typedef {ReturnType<typeof repositoryAt>} Repository */

export const emptyCache = () => ({ GOSTRUCT_CACHE: folderWith() });

/**
 * `subject` is the largest struct with a safe fix, in the largest file that has one.
 * @param {string} folder
 */
export function repositoryAt(folder) {
  const isGo = realpathSync(folder) === realpathSync(goRoot());
  const copy = folderWith();
  for (const part of isGo ? ['src', 'VERSION', 'go.env'] : ['.']) {
    /** @param {string} path */
    const filter = (path) => basename(path) !== '.git';
    if (existsSync(join(folder, part)))
      cpSync(join(folder, part), join(copy, part), { recursive: true, filter });
  }
  const [original, root] = [folder, copy].map((top) => (isGo ? join(top, 'src') : top));
  const warmCache = emptyCache();
  const [program, ...args] = [...GOSTRUCT, 'check', '--format', 'json', './...'];
  const { stdout, stderr } = spawnSync(program, args, {
    cwd: root,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
    env: { ...process.env, ...warmCache },
  });
  /** @param {{ file: string }} finding */
  const bytesOf = ({ file }) => statSync(join(root, file)).size;
  /** @type {{ file: string, name: string, verdict: string, line: number, column: number, size: number }[]} */
  const findings = stdout ? JSON.parse(stdout).findings : [];
  const [largest] = findings
    .filter(({ verdict, column }) => verdict === 'safe' && column === 'type T'.length)
    .sort((a, b) => bytesOf(b) - bytesOf(a) || b.size - a.size);
  if (!largest) throw new Error(`${folder} has no struct with a safe fix to measure on\n${stderr}`);
  const subject = {
    root,
    path: join(root, largest.file),
    line: largest.line - 1,
    name: `${largest.name} in ${largest.file}`,
  };
  return { name: isGo ? 'std' : basename(realpathSync(folder)), original, root, warmCache, subject };
}
