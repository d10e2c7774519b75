import { isAbsolute } from 'node:path';
import type { Analysis } from '../analysis/analysis';
import { InputError, type Task } from '../analysis/results';
import type { Session, TaskOptions } from './session';
import { uriOf } from './uris';

type FolderWork<T> = (analysis: Analysis, paths: string[]) => Task<T>;

/** Each folder has its own settings. All results are of one revision of the files. */
export async function inEachFolder<T>(
  session: Session,
  work: FolderWork<T>,
  options: TaskOptions,
  makesEdits = false,
): Promise<T[]> {
  const scopes = await Promise.all(
    session.folders.filter((folder) => isAbsolute(folder)).map((folder) => session.scopeOf(uriOf(folder))),
  );
  function* all(): Task<T[]> {
    if (scopes.length === 0) throw new InputError('Open a folder on disk first.');
    const results: T[] = [];
    for (const { folder, analysis } of scopes) {
      const { paths, problems } = yield* analysis().selectFolders([folder]);
      for (const { path, problem } of problems) session.connection.console.warn(`${path}: ${problem}`);
      results.push(
        yield* work(
          analysis(),
          paths.filter((path) => session.folderOf(path) === folder),
        ),
      );
    }
    return results;
  }
  return makesEdits ? session.completeOnFreshFiles(all, options) : session.complete(all, options);
}
