import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';

export const ROOT = join(__dirname, '..', '..');
export const DIST = join(ROOT, 'dist');

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'gostruct-test-')));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
// The tests neither read the user's cache nor fill it.
process.env.GOSTRUCT_CACHE = join(scratch, 'cache');

/** A new folder with these files, removed when the tests end. */
export function folderWith(files = {}, prefix = 'w') {
  const folder = mkdtempSync(join(scratch, prefix));
  writeFiles(folder, files);
  return folder;
}

/**
 * A folder that is the same in every run for the same files, and must not be written to. Go's build cache goes by
 * the path, so a program here is compiled and linked only once.
 */
export function lastingFolderWith(files) {
  const hash = createHash('sha256').update(JSON.stringify(files)).digest('hex');
  const folder = join(ROOT, '.cache', 'programs', hash.slice(0, 16));
  if (!existsSync(folder)) {
    // A run that is cut off must not leave half of the files under that name.
    const partial = `${folder}-${process.pid}`;
    writeFiles(partial, files);
    renameSync(partial, folder);
  }
  return folder;
}

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

export function moduleWith(files, prefix?) {
  return folderWith({ 'go.mod': 'module example.com/m\n\ngo 1.22\n', ...files }, prefix);
}

export function readFiles(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  return Object.fromEntries(
    entries
      .map((entry) => join(entry.parentPath, entry.name))
      .map((path) => [relative(folder, path), readFileSync(path, 'utf8')]),
  );
}

/** The Go archives in a folder: a comment, then files that each follow a `-- name --` line. */
export function archivesIn(folder) {
  return readdirSync(folder)
    .filter((name) => name.endsWith('.txtar'))
    .map((name) => {
      const [comment, ...rest] = readFileSync(join(folder, name), 'utf8').split(/^-- (.+) --\n/m);
      const files = Object.fromEntries(
        rest.flatMap((part, index) => (index % 2 ? [] : [[part, rest[index + 1]]])),
      );
      const lines = (key) =>
        Array.from(comment.matchAll(new RegExp(`^${key}: (.*)`, 'gm')), (match) => match[1]);
      return { name: name.replace('.txtar', ''), files, lines };
    });
}
