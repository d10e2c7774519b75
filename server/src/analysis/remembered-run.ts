// Keeps the result of a run with all that it asked of the disk and the environment. The same answers give the same result.
import { attempt, disk, type FileSystem } from '../packages/file-system';
import { currentHost, type Host, workingFolder } from '../packages/go-environment';
import { tablesIn } from '../packages/stdlib-table';
import { cacheFolder, digest, digestOf, DiskCache } from '../reorder/facts/store/disk-cache';

export interface Surroundings {
  fs: FileSystem;
  host: Host & { cwd: string };
}

type Question = [kind: keyof FileSystem | 'variable', subject: string, mostBytes?: number];

interface Head {
  answers: [Question, string][];
}

export function surroundings(): Surroundings {
  return { fs: disk, host: { ...currentHost(), cwd: workingFolder(disk) } };
}

/**
 * `name` tells the work from other work. A result that is not `isWorthKeeping`, as after a complaint, is worked out
 * each time. It must survive JSON.
 */
export async function rememberedRun<Result>(
  name: unknown,
  work: (watched: Surroundings) => Promise<Result>,
  isWorthKeeping: (result: Result) => boolean,
): Promise<Result> {
  const real = surroundings();
  const { cwd, home, platform } = real.host;
  const folder = cacheFolder(real.host);
  if (!folder) return work(real);
  const cache = new DiskCache(folder);
  const key = digest(JSON.stringify([name, __filename, cwd, home, platform]));
  const kept = cache.read<Head>(key);
  if (kept?.head.answers.every(([question, answer]) => askAgain(real, question) === answer))
    return JSON.parse(kept.body.toString('utf8')) as Result;

  const answers = new Map<string, [Question, string]>();
  const watched = watch(real, (question, answer) => {
    // An answer that changed meanwhile is kept twice, and so never holds again.
    answers.set(`${question.join('\0')}\0${answer}`, [question, answer]);
  });
  for (const ofThisBuild of [__filename, ...tablesIn(__dirname).map(({ path }) => path)])
    watched.fs.read(ofThisBuild);
  const result = await work(watched);
  if (isWorthKeeping(result)) {
    cache.write(key, { answers: [...answers.values()] } satisfies Head, JSON.stringify(result));
    cache.trim();
  }
  return result;
}

function askAgain(real: Surroundings, [kind, subject, mostBytes]: Question): string | undefined {
  let heard: string | undefined;
  const { fs, host } = watch(real, (_, answer) => (heard = answer));
  attempt(() => (kind === 'variable' ? host.variables[subject] : fs[kind](subject, mostBytes)));
  return heard;
}

/** A file counts by its content and not by its times, which can miss a write and differ in each checkout. */
function watch({ fs, host }: Surroundings, note: (question: Question, answer: string) => void): Surroundings {
  const noted = <Answer>(question: Question, answer: Answer, summary: string): Answer => {
    note(question, summary);
    return answer;
  };
  const variables = new Proxy(host.variables, {
    get: (all, name: string) => noted(['variable', name], all[name], digest(JSON.stringify([all[name]]))),
  });
  return {
    host: { ...host, variables },
    fs: {
      read(path, mostBytes) {
        const question: Question = mostBytes === undefined ? ['read', path] : ['read', path, mostBytes];
        try {
          const bytes = fs.read(path, mostBytes);
          return noted(question, bytes, digestOf(bytes));
        } catch (error) {
          throw noted(question, error, String(error));
        }
      },
      info(path) {
        const info = fs.info(path);
        return noted(['info', path], info, info?.kind === 'file' ? String(info.size) : (info?.kind ?? ''));
      },
      list(folder) {
        const entries = fs.list(folder);
        return noted(['list', folder], entries, digest(JSON.stringify(entries)));
      },
      realPath(path) {
        const real = fs.realPath(path);
        return noted(['realPath', path], real, real);
      },
    },
  };
}
