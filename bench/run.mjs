// `npm run bench [-- name...]`: prints medians and ratios as a Markdown table.
import { execFileSync } from 'node:child_process';
import { cpus, totalmem } from 'node:os';
import { scaling, standardLibrary } from './commands.mjs';
import { ROUNDS } from './measure.mjs';
import { endurance, firstHover, typing } from './servers.mjs';

const BENCHMARKS = { standardLibrary, firstHover, typing, scaling, endurance };
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const unknown = names.find((name) => !(name in BENCHMARKS));
if (unknown)
  throw new Error(`unknown benchmark ${unknown}; the choices are ${Object.keys(BENCHMARKS).join(', ')}`);

const go = execFileSync('go', ['env', 'GOVERSION'], { encoding: 'utf8' }).trim();
console.log(
  `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}, ${go}; medians of ${ROUNDS}\n`,
);
console.log('| Work | Result | Ratio |\n| --- | --- | --- |');
for (const name of names) for (const row of await BENCHMARKS[name]()) console.log(`| ${row.join(' | ')} |`);
