import { isAbsolute } from 'node:path';
import type { Analysis } from '../analysis/analysis';
import type { ProjectFile } from '../analysis/settings/project-file';
import { InputError, type Task } from '../analysis/results';
import type { Session, TaskOptions } from './session';

type FolderWork<T> = (analysis: Analysis, paths: string[], file: ProjectFile | undefined) => Task<T>;

/** Each workspace folder has its own settings, and so has one with a project file. All results are of one revision of the files. */
export async function inEachFolder<T>(
  session: Session,
  work: FolderWork<T>,
  options: TaskOptions,
  makesEdits = false,
): Promise<T[]> {
  const { engine, configuration } = session;
  const folders = await Promise.all(
    session.folders
      .filter((folder) => isAbsolute(folder))
      .map(async (folder) => ({ folder, made: await session.settingsOf(folder) })),
  );
  function* all(): Task<T[]> {
    if (folders.length === 0) throw new InputError('Open a folder on disk first.');
    const results: T[] = [];
    for (const { folder, made } of folders) {
      const analysisWith = (file: ProjectFile | undefined): Analysis => {
        const { settings, base } = configuration.resolve(made, file, folder);
        return engine.analysis(settings, base);
      };
      const groups = yield* engine.selectInGroups(folder, analysisWith, (analysis, takes) =>
        analysis.selectFolders([folder], (each) => session.folderOf(each) === folder && takes(each)),
      );
      for (const { analysis, paths, problems, file } of groups) {
        for (const { path, problem } of problems) session.connection.console.warn(`${path}: ${problem}`);
        results.push(yield* work(analysis, paths, file));
      }
    }
    return results;
  }
  return makesEdits ? session.completeOnFreshFiles(all, options) : session.complete(all, options);
}
