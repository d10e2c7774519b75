import assert from 'node:assert/strict';
import { relative } from 'node:path';
import { Engine } from '../../server/src/analysis/engine';
import { joinPlans } from '../../server/src/analysis/fix/plans';
import { withProjectFile } from '../../server/src/analysis/settings/project-file';
import { DEFAULT_SETTINGS } from '../../server/src/analysis/settings/settings';
import { COMMAND_DEFAULTS, settingsFrom } from '../../server/src/cli/options';
import { currentHost } from '../../server/src/packages/go-environment';
import { renderReport } from '../../server/src/render/report';
import { withoutGo } from './cli';
import { DIST, folderWith } from './files';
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

/** The files as `gostruct fix` leaves them. Each run has a new folder, so that it knows nothing of an earlier one. */
export async function fixedFiles(files, patterns, { flags = {}, hidesGo = false } = {}) {
  const cwd = folderWith(files);
  const options = {
    allowVisible: flags.allowVisible,
    breaksBlocks: flags.smallest,
    alignsAtomics: flags.atomic,
    sortsPointers: flags.pointerBytes,
    wholeFilesOnly: true,
  };
  const plans = [];
  for (const { analysis, paths } of await openPatterns(patterns, { cwd, flags, hidesGo }))
    plans.push(await finish(analysis.fixAll(paths, options)));
  const changes = joinPlans(plans).plan.files.map(({ path, after }) => [relative(cwd, path), after]);
  return { ...files, ...Object.fromEntries(changes) };
}

/** The structs of `gostruct report --format json`, for a folder that has one project file at most. */
export async function reported(patterns, { cwd, flags = {} }) {
  const [{ analysis, paths }] = await openPatterns(patterns, { cwd, flags });
  const structs = await finish(analysis.reports(paths));
  return JSON.parse(renderReport('json', structs, { target: analysis.target, base: cwd })).structs;
}
