import { Engine } from '../../server/src/analysis/engine';
import { DEFAULT_SETTINGS } from '../../server/src/analysis/settings';
import { DIST } from './files';

export const startEngine = (host?) => Engine.start(DIST, host);

export const LINUX = { ...DEFAULT_SETTINGS, os: 'linux', selfContained: true };

export async function finish(task) {
  for (;;) {
    const step = task.next();
    if (step.done) return step.value;
    await step.value;
  }
}

let shared;
let buffers = 0;

/** An analysis of one unsaved buffer, good until the next is made. They share an engine, since each has a thread. */
export async function analyse(source, settings = {}) {
  const engine = await (shared ??= startEngine());
  engine.setBuffer(`untitled:${buffers}.go`, undefined);
  const path = `untitled:${++buffers}.go`;
  engine.setBuffer(path, source);
  const analysis = engine.analysis({ ...LINUX, ...settings }, '');
  const structs = Object.fromEntries(analysis.annotations(path).map((struct) => [struct.name, struct]));
  const fixed = async () => (await finish(analysis.fixAll([path]))).files[0]?.after ?? source;
  return { analysis, path, structs, fixed };
}
