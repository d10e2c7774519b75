// Replaces one file whole or not at all. write-file-atomic and atomically do most of this, but neither lets the
// caller look at the file between the flush and the rename, and the first does not retry on Windows.
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** What Windows says while a scanner or an indexer has a file open. The go command waits as long for it. */
const PASSING_ON_WINDOWS = new Set(['EPERM', 'EACCES', 'EBUSY', 'ENOENT']);
const PATIENCE_MILLISECONDS = 2000;

/** `path` is a real path. Gives false, and leaves the file alone, where it no longer has the text `expected`. */
export async function replaceFile(
  path: string,
  expected: string,
  text: string,
  platform = process.platform,
): Promise<boolean> {
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  if (!stats) return false;
  // The go command passes over a name that starts with a dot, should this one be left behind.
  const temporary = join(dirname(path), `.gostruct-${randomBytes(6).toString('hex')}.tmp`);
  try {
    fs.writeFileSync(temporary, text, { flag: 'wx', flush: true, mode: 0o600 });
    if (process.getuid?.() === 0) fs.chownSync(temporary, stats.uid, stats.gid);
    fs.chmodSync(temporary, stats.mode);
    return await patiently(platform, () => {
      if (!hasText(path, expected)) return false;
      fs.renameSync(temporary, path);
      return true;
    });
  } finally {
    await patiently(platform, () => fs.rmSync(temporary, { force: true }));
  }
}

export function hasText(path: string, text: string): boolean {
  return fs.existsSync(path) && fs.readFileSync(path).equals(Buffer.from(text));
}

async function patiently<T>(platform: NodeJS.Platform, work: () => T): Promise<T> {
  for (let waited = 0, pause = 1; ; waited += pause, pause *= 2) {
    try {
      return work();
    } catch (error) {
      const mayPass =
        platform === 'win32' && PASSING_ON_WINDOWS.has((error as NodeJS.ErrnoException).code ?? '');
      if (!mayPass || waited >= PATIENCE_MILLISECONDS) throw error;
    }
    await sleep(pause);
  }
}
