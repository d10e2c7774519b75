// `npm run bench [-- name... folder...]`: prints medians and ratios as a Markdown table.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { resolve } from 'node:path';
import { cold, commands, edited, scaling, standardLibrary, warm } from './commands.mjs';
import { heap } from './heap.mjs';
import { ROUNDS } from './measure.mjs';
import { goRoot } from './peers.mjs';
import { repositoryAt } from './repository.mjs';
import { endurance, firstHover, marks, requests, typing } from './servers.mjs';

const FOR_EACH_FOLDER = { cold, warm, edited, commands, heap, marks, requests, typing, endurance };
const ONCE = { standardLibrary, firstHover, scaling };
const choices = Object.keys({ ...FOR_EACH_FOLDER, ...ONCE });

const words = process.argv.slice(2);
const folders = words
  .filter((word) => !choices.includes(word))
  .map((word) => resolve(process.env.INIT_CWD ?? '.', word));
const unknown = folders.find((folder) => !existsSync(folder));
if (unknown) throw new Error(`${unknown} is no folder, and no benchmark; those are ${choices.join(', ')}`);
const named = words.filter((word) => choices.includes(word));
/** @type {<Run>(benchmarks: Record<string, Run>) => Run[]} */
const chosen = (benchmarks) =>
  Object.entries(benchmarks).flatMap(([name, run]) =>
    named.length === 0 || named.includes(name) ? [run] : [],
  );

const go = execFileSync('go', ['env', 'GOVERSION'], { encoding: 'utf8' }).trim();
console.log(
  `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}, ${go}; medians of ${ROUNDS}\n`,
);
console.log('| Work | Result | Ratio |\n| --- | --- | --- |');
/** @type {(rows: string[][], prefix?: string) => void} */
const print = (rows, prefix = '') => rows.forEach((row) => console.log(`| ${prefix}${row.join(' | ')} |`));
for (const folder of chosen(FOR_EACH_FOLDER).length === 0 ? [] : folders.length > 0 ? folders : [goRoot()]) {
  const repository = repositoryAt(folder);
  for (const run of chosen(FOR_EACH_FOLDER)) print(await run(repository), `${repository.name}: `);
}
for (const run of chosen(ONCE)) print(await run());
