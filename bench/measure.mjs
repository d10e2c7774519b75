import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** @typedef {{ seconds: number, megabytes: number }} Cost */

export const ROUNDS = Number(process.env.GOSTRUCT_ROUNDS ?? 5);

const scratch = mkdtempSync(join(tmpdir(), 'gostruct-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** @param {Record<string, string | Uint8Array>} files */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(scratch, 'w'));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

/**
 * @param {number[]} values
 * @param {number} share
 */
export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];
}

/**
 * Runs the contenders in turn, once to warm the caches and then for each round. Gives the medians.
 * @template {Record<string, number>} Sample
 * @param {Record<string, () => Sample | Promise<Sample>>} contenders
 */
export async function inTurn(contenders, { warmsUp = true } = {}) {
  /** @type {Record<string, Sample[]>} */
  const samples = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = warmsUp ? 0 : 1; round <= ROUNDS; round++) {
    for (const [name, measure] of Object.entries(contenders)) {
      const sample = await measure();
      if (round > 0) samples[name].push(sample);
    }
  }
  /** @type {(list: Sample[], key: string) => number} */
  const median = (list, key) =>
    percentile(
      list.map((sample) => sample[key]),
      0.5,
    );
  return Object.fromEntries(
    Object.entries(samples).map(([name, list]) => [
      name,
      /** @type {Sample} */ (Object.fromEntries(Object.keys(list[0]).map((key) => [key, median(list, key)]))),
    ]),
  );
}

/**
 * Wall time and peak resident memory, by GNU or BSD time. A linter exits with 1 or 3 when it has findings.
 * @param {string[]} command
 * @param {string} cwd
 */
export function runCommand(command, cwd, env = {}) {
  const isMac = process.platform === 'darwin';
  const started = performance.now();
  const { status, stderr, error } = spawnSync('/usr/bin/time', [isMac ? '-l' : '-v', ...command], {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  const seconds = (performance.now() - started) / 1000;
  if (error) throw new Error(`the benchmarks need /usr/bin/time (Debian's package "time"): ${error.message}`);
  if (![0, 1, 3].includes(status ?? -1))
    throw new Error(`${command.join(' ')} failed:\n${stderr.slice(0, 2000)}`);
  const [, bytes, kilobytes] =
    /(\d+) +maximum resident set size|Maximum resident set size \(kbytes\): (\d+)/.exec(stderr) ?? [];
  return { seconds, megabytes: isMac ? Number(bytes) / 2 ** 20 : Number(kilobytes) / 1024 };
}

/** @param {number | undefined} pid */
export function residentMegabytes(pid) {
  return Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)], { encoding: 'utf8' })) / 1024;
}

/** @param {Cost} cost */
export const figures = ({ seconds, megabytes }) => `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;

/**
 * @param {Cost} ours
 * @param {Cost} theirs
 */
export function comparison(ours, theirs) {
  const speed = theirs.seconds / ours.seconds;
  const pace = speed >= 1 ? `${speed.toFixed(1)}× faster` : `${(1 / speed).toFixed(1)}× slower`;
  return `${pace}, ${(ours.megabytes / theirs.megabytes).toFixed(2)} of the memory`;
}
