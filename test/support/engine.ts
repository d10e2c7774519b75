import { Engine } from '../../server/src/analysis/engine';
import { DEFAULT_SETTINGS } from '../../server/src/analysis/settings';
import { DIST } from './files';

export const startEngine = (host?) => Engine.start(DIST, host);

export const LINUX = { ...DEFAULT_SETTINGS, os: 'linux' };

export function finish(task) {
  for (;;) {
    const step = task.next();
    if (step.done) return step.value;
  }
}

/** An analysis of one unsaved buffer. */
export async function analyse(source, settings = {}) {
  const engine = await startEngine();
  const path = 'untitled:a.go';
  engine.setBuffer(path, source);
  const analysis = engine.analysis({ ...LINUX, ...settings }, '');
  const structs = Object.fromEntries(analysis.annotations(path).map((struct) => [struct.name, struct]));
  const fixed = () => finish(analysis.fixAll([path])).files[0]?.after ?? source;
  return { analysis, path, structs, fixed };
}
