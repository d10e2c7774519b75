// Writes a fix so that the program is correct wherever the run is cut off.
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { type FileChange, InputError } from '../analysis/results';

/** All keys go in before any field moves, since a keyed literal is right under both orders. */
export function writeChanges(changes: readonly FileChange[], replace = replaceAtomically): void {
  const files = checked(changes);
  for (const [path, { before, keyed }] of files) if (keyed !== before) replace(path, keyed);
  for (const [path, { keyed, after }] of files) if (after !== keyed) replace(path, after);
}

/** By real path, so that a symbolic link stays one. */
function checked(changes: readonly FileChange[]): Map<string, FileChange> {
  const files = new Map<string, FileChange>();
  for (const change of changes) {
    const refuse = (why: string): never => {
      throw new InputError(`${change.path}: ${why}, so nothing was changed`);
    };
    const path = fs.realpathSync(change.path);
    if (fs.readFileSync(path, 'utf8') !== change.before) refuse('the file changed during the run');
    if ((files.get(path)?.after ?? change.after) !== change.after)
      refuse('the file is linked into two packages that need different edits');
    if (![path, dirname(path)].every(isWritable)) refuse('the file or its folder is read-only');
    files.set(path, change);
  }
  return files;
}

function isWritable(path: string): boolean {
  try {
    fs.accessSync(path, fs.constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

function replaceAtomically(path: string, text: string): void {
  const { mode, uid, gid } = fs.statSync(path);
  // The go command passes over a name that starts with a dot, should this one be left behind.
  const temporary = join(dirname(path), `.gostruct-${randomBytes(6).toString('hex')}.tmp`);
  try {
    fs.writeFileSync(temporary, text, { flag: 'wx', flush: true, mode: 0o600 });
    if (process.getuid?.() === 0) fs.chownSync(temporary, uid, gid);
    fs.chmodSync(temporary, mode);
    fs.renameSync(temporary, path);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}
