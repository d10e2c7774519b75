import { execFileSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { comparison, figures, folderWith, inTurn, runCommand } from './measure.mjs';
import { GOSTRUCT, peer } from './peers.mjs';
import { emptyCache } from './repository.mjs';

/** @import { Repository } from './repository.mjs' */

const CHECK = [...GOSTRUCT, 'check', './...'];
const fieldalignment = () => [peer('fieldalignment'), '-test=false', './...'];

/**
 * @param {string} work
 * @param {Record<string, import('./measure.mjs').Cost>} results
 */
const against = (work, { ours, theirs }) => [
  [`check ./..., ${work}`, `${figures(ours)}; fieldalignment ${figures(theirs)}`, comparison(ours, theirs)],
];

/** @param {Repository} repository */
export async function cold({ root, goEnv }) {
  const contenders = {
    theirs: () => runCommand(fieldalignment(), root, { ...goEnv, GOCACHE: folderWith() }),
    ours: () => runCommand(CHECK, root, emptyCache()),
  };
  return against('both caches empty', await inTurn(contenders, { warmsUp: false }));
}

/** @param {Repository} repository */
export async function warm({ root, goEnv, warmCache }) {
  const contenders = {
    theirs: () => runCommand(fieldalignment(), root, goEnv),
    ours: () => runCommand(CHECK, root, warmCache),
  };
  return against('both caches full', await inTurn(contenders));
}

/** @param {Repository} repository */
export async function edited({ root, goEnv, warmCache, central }) {
  const text = readFileSync(central, 'utf8');
  runCommand(fieldalignment(), root, goEnv);
  /** @type {(command: string[], env: object) => () => import('./measure.mjs').Cost} */
  const afterEdit = (command, env) => () => {
    writeFileSync(central, `${text}\nfunc Added${randomInt(2 ** 40)}(n int) int { return n + 1 }\n`);
    return runCommand(command, root, env);
  };
  const contenders = { theirs: afterEdit(fieldalignment(), goEnv), ours: afterEdit(CHECK, warmCache) };
  const results = await inTurn(contenders, { warmsUp: false });
  writeFileSync(central, text);
  return against(`a function added to ${relative(root, central)}`, results);
}

/** @param {Repository} repository */
export async function commands({ root, warmCache }) {
  const report = [...GOSTRUCT, 'report', '--format', 'json', './...'];
  const saved = join(folderWith(), 'report.json');
  writeFileSync(
    saved,
    execFileSync(report[0], report.slice(1), {
      cwd: root,
      maxBuffer: 2 ** 30,
      env: { ...process.env, ...warmCache },
    }),
  );
  const results = await inTurn({
    'check ./...': () => runCommand(CHECK, root, warmCache),
    'report ./..., empty cache': () => runCommand(report, root, emptyCache()),
    'report ./...': () => runCommand(report, root, warmCache),
    'report --steps ./...': () => runCommand([...GOSTRUCT, 'report', '--steps', './...'], root, warmCache),
    'fix --diff ./...': () => runCommand([...GOSTRUCT, 'fix', '--diff', './...'], root, warmCache),
    'diff of two reports': () => runCommand([...GOSTRUCT, 'diff', saved, saved], root),
  });
  return Object.entries(results).map(([name, result]) => [
    name,
    figures(result),
    `${(result.seconds / results['check ./...'].seconds).toFixed(2)}× a warm check`,
  ]);
}

export async function standardLibrary() {
  const cwd = folderWith();
  const report = [...GOSTRUCT, 'report', '--format', 'json', 'std'];
  const warmCache = emptyCache();
  runCommand(report, cwd, warmCache);
  const results = await inTurn({
    'gostruct report --format json std, empty cache': () => runCommand(report, cwd, emptyCache()),
    'gostruct report --format json std, again': () => runCommand(report, cwd, warmCache),
    'fieldalignment -test=false std': () => runCommand([peer('fieldalignment'), '-test=false', 'std'], cwd),
    'betteralign -test=false std': () => runCommand([peer('betteralign'), '-test=false', 'std'], cwd),
  });
  const baseline = results['fieldalignment -test=false std'];
  return Object.entries(results).map(([name, result]) => [
    name,
    figures(result),
    result === baseline ? '' : `${comparison(result, baseline)} of fieldalignment`,
  ]);
}

/**
 * @param {number} first
 * @param {number} count
 */
function source(first, count) {
  const declarations = Array.from({ length: count }, (_, index) => {
    const name = `T${first + index}`;
    return `type ${name} struct {\n\ta bool\n\tt time.Time\n\tc bool\n}\n\nfunc new${name}() ${name} { return ${name}{true, time.Now(), false} }\n`;
  });
  return `package m\n\nimport "time"\n\n${declarations.join('\n')}`;
}

export async function scaling() {
  /** @type {(fileCount: number, structCount: number) => string} */
  const moduleOf = (fileCount, structCount) =>
    folderWith({
      'go.mod': 'module m\n',
      ...Object.fromEntries(
        Array.from({ length: fileCount }, (_, file) => [
          `p${file % 10}/f${file}.go`,
          source(file * structCount, structCount),
        ]),
      ),
    });
  const rows = [];
  for (const [what, small, large] of [
    ['files (200 → 2,000)', moduleOf(200, 3), moduleOf(2000, 3)],
    ['structs in a file (500 → 5,000)', moduleOf(1, 500), moduleOf(1, 5000)],
  ]) {
    for (const command of ['report', 'check']) {
      /** @param {string} cwd */
      const run = (cwd) => () => runCommand([...GOSTRUCT, command, './...'], cwd, emptyCache());
      const { few, many } = await inTurn({ few: run(small), many: run(large) });
      rows.push([
        `${command}, ten times the ${what}`,
        `${few.seconds.toFixed(2)} s → ${many.seconds.toFixed(2)} s`,
        `${(many.seconds / few.seconds).toFixed(1)}× the time`,
      ]);
    }
  }
  return rows;
}
