// A folder of Go code to measure on. It is copied, since one benchmark changes a file.
import { execFileSync, spawnSync } from 'node:child_process';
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
  for (const part of isGo ? ['src', 'pkg', 'lib', 'VERSION', 'go.env'] : ['.']) {
    /** @param {string} path */
    const filter = (path) => basename(path) !== '.git';
    if (existsSync(join(folder, part)))
      cpSync(join(folder, part), join(copy, part), { recursive: true, filter });
  }
  const root = isGo ? join(copy, 'src') : copy;
  const goEnv = isGo ? { GOROOT: copy } : {};
  const warmCache = emptyCache();
  const [program, ...args] = [...GOSTRUCT, 'check', '--self-contained', '--format', 'json', './...'];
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
  const name = isGo ? 'std' : basename(realpathSync(folder));
  return { name, root, goEnv, warmCache, subject, central: centralFile(root, goEnv) };
}

/**
 * The largest file of the package that the most bytes of source are built with.
 * @param {string} cwd
 * @param {object} goEnv
 */
function centralFile(cwd, goEnv) {
  const template =
    '{"path": "{{.ImportPath}}", "files": "{{range .GoFiles}}{{$.Dir}}/{{.}}|{{end}}", "deps": "{{join .Deps "|"}}"}';
  const options = { cwd, maxBuffer: 2 ** 28, env: { ...process.env, ...goEnv } };
  const packages = execFileSync('go', ['list', '-e', '-f', template, './...'], options)
    .toString()
    .trim()
    .split('\n')
    .map((line) => {
      /** @type {{ path: string, files: string, deps: string }} */
      const { path, files, deps } = JSON.parse(line);
      const sizes = files
        .split('|')
        .filter(Boolean)
        .map((file) => ({ file, size: statSync(file).size }));
      return {
        path,
        sizes,
        uses: [path, ...deps.split('|')],
        bytes: sizes.reduce((sum, { size }) => sum + size, 0),
      };
    });
  // A leaf that everything imports is no place where people work, so its own size counts too.
  const weights = packages.map(
    ({ path, bytes }) =>
      bytes * packages.reduce((sum, other) => sum + (other.uses.includes(path) ? other.bytes : 0), 0),
  );
  return packages[weights.indexOf(Math.max(...weights))].sizes.sort((a, b) => b.size - a.size)[0].file;
}
