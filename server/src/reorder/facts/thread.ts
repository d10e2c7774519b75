// The thread of the index, which answers questions in turn, and the threads that help it to extract.
import { readFileSync } from 'node:fs';
import { constants, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { append } from '../../collections';
import { attempt, disk } from '../../packages/file-system';
import { Project } from '../../packages/project';
import { BUNDLED, locateStdlibTable } from '../../packages/stdlib-table';
import { SourceFile } from '../../syntax/source-file';
import { loadGrammar } from '../../syntax/tree';
import type { Hop, Place } from '../reason';
import { unpackSpan } from './facts';
import type { Question, Reply, Setup, StructUses, Uses, View } from './messages';
import { hopsOf } from './solve/findings';
import type { Site } from './solve/graph';
import { digest, textDigest } from './store/disk-cache';
import { Extractor, type Share } from './store/extractor';
import { FactStore, type Solved } from './store/fact-store';

const { setup, share } = workerData as { setup: Setup; share?: Share };
const project = new Project(setup.host, disk);
const START = { line: 0, character: 0 };
let refreshes: number | undefined;

function catchUp(view: View): void {
  for (const path of new Set([...project.store.buffers.keys(), ...view.buffers.keys()]))
    project.setBuffer(path, view.buffers.get(path));
  project.roots = view.roots;
  if (view.refreshes !== refreshes) project.refresh();
  refreshes = view.refreshes;
}

function placeOf({ path, at }: Site): Place {
  const file = project.store.source(path);
  return {
    path,
    range: file instanceof SourceFile ? file.rangeOf(unpackSpan(at)) : { start: START, end: START },
  };
}

/** Of the hops on one line, the last says the most. */
function pathOf(sites: readonly Required<Site>[], use: Place): Hop[] {
  const hops = sites
    .filter(({ path }) => !path.startsWith(BUNDLED))
    .map((site) => ({ message: site.label, place: placeOf(site) }));
  return hops.filter(({ place }, index) => {
    const next = hops[index + 1]?.place ?? use;
    return next.path !== place.path || next.range.start.line !== place.range.start.line;
  });
}

function usesOf({ files, findings, sizeMatters }: Solved, keys: readonly string[]): Uses {
  const wanted = new Set(keys);
  const literals = new Map<string, StructUses['literals']>();
  for (const { path, hasSyntaxError, literals: own } of files) {
    for (const { struct, at, names, starts } of own.filter((literal) => wanted.has(literal.struct))) {
      const file = project.store.source(path);
      const text = file instanceof SourceFile ? textDigest(file) : '';
      append(literals, struct, { place: placeOf({ path, at }), names, starts, text, hasSyntaxError });
    }
  }
  const reasonsOf = (key: string): StructUses['reasons'] =>
    (findings.holds.get(key) ?? []).map(({ cause: { code, verdict, message }, use, way }) => ({
      cause: { code, verdict, message },
      use: placeOf(use),
      hops: pathOf(hopsOf(way), placeOf(use)),
    }));
  return {
    structs: new Map(
      keys.map((key) => [key, { reasons: reasonsOf(key), literals: literals.get(key) ?? [] }]),
    ),
    operands: new Map(Array.from(findings.operands, ([field, site]) => [field, placeOf(site)])),
    sizeMatters: new Set(sizeMatters),
  };
}

function serve(): void {
  const store = new FactStore(project, setup, digest(readFileSync(setup.script)));
  const reply = (message: Reply): void => parentPort?.postMessage(message);
  let latest = 0;
  let turn = Promise.resolve();
  parentPort?.on('message', (question: Question) => {
    const { id, view, structs } = question;
    latest = view.revision;
    turn = turn.then(async () => {
      // Edits queue up during a long indexing, and only the last is still waited for.
      await new Promise((resume) => setImmediate(resume));
      if (view.revision < latest) return reply({ id, failure: 'the files have changed' });
      try {
        catchUp(view);
        reply({
          id,
          uses: usesOf(await store.solved(question, (progress) => reply({ id, progress })), structs),
        });
      } catch (error) {
        reply({ id, failure: error instanceof Error ? (error.stack ?? error.message) : String(error) });
      }
    });
  });
}

function help(work: Share): void {
  catchUp(work.view);
  for (const extracted of new Extractor(project.moduleMap(work.view.goroot), work.view.target).work(work))
    parentPort?.postMessage(extracted);
}

// On Linux alone, a thread has a priority of its own.
if (setup.yieldsToTyping && process.platform === 'linux')
  attempt(() => setPriority(constants.priority.PRIORITY_BELOW_NORMAL));
locateStdlibTable(setup.assets);
void loadGrammar(setup.assets).then(() => (share ? help(share) : serve()));
