import assert from 'node:assert/strict';
import { Engine } from '../../server/src/analysis/engine';
import { withProjectFile } from '../../server/src/analysis/project-file';
import { DEFAULT_SETTINGS } from '../../server/src/analysis/settings';
import { COMMAND_DEFAULTS, settingsFrom } from '../../server/src/cli/options';
import { currentHost } from '../../server/src/packages/go-environment';
import { withoutGo } from './cli';
import { DIST } from './files';
import { GO_ENV } from './go';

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

const commandEngines = new Map();

function commandEngine(hidesGo) {
  if (!commandEngines.has(hidesGo)) {
    const host = currentHost();
    const hiding = hidesGo ? withoutGo() : {};
    const variables = { ...host.variables, ...GO_ENV, GOOS: 'linux', GOARCH: 'amd64', ...hiding };
    commandEngines.set(hidesGo, startEngine({ ...host, variables, home: hiding.HOME ?? host.home }));
  }
  return commandEngines.get(hidesGo);
}

/**
 * What a command starts with, for linux/amd64 and without a new process: an analysis and its paths for each project
 * file. They are good until the next call. The engine is shared, so the folder must not have changed since it was read.
 */
export async function openPatterns(patterns, { cwd, flags = {}, hidesGo = false }) {
  const engine = await commandEngine(hidesGo);
  const analysisWith = (file) => {
    assert.deepEqual(file?.problems ?? [], []);
    const { settings, base } = withProjectFile(COMMAND_DEFAULTS, file, settingsFrom(flags), cwd);
    return engine.analysis(settings, base);
  };
  const groups = await finish(
    engine.selectInGroups(cwd, analysisWith, (analysis, takes) =>
      analysis.selectPatterns(patterns, cwd, flags.listedOnly, takes),
    ),
  );
  assert.deepEqual(
    groups.flatMap(({ problems }) => problems),
    [],
  );
  return groups;
}
