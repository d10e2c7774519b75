import { readFileSync, writeFileSync } from 'node:fs';
import { comparison, figures, folderWith, inTurn, runCommand } from './measure.mjs';
import { GOSTRUCT, peer } from './peers.mjs';
import { emptyCache } from './repository.mjs';

/**
 * @import { Repository } from './repository.mjs'
 * @param {Repository} repository
 */
export async function check({ original, root, warmCache, subject }) {
  const command = [...GOSTRUCT, 'check', './...'];
  const text = readFileSync(subject.path, 'utf8');
  let changes = 0;
  const { fieldalignment, ...ours } = await inTurn({
    fieldalignment: () => runCommand([peer('fieldalignment'), '-test=false', './...'], original),
    'empty cache': () => runCommand(command, root, emptyCache()),
    again: () => runCommand(command, root, warmCache),
    'after one function body changed'() {
      const changed = text.replace(/^func .*\{$/m, `$&\n\tprintln(${++changes})`);
      if (changed === text) throw new Error(`${subject.path} has no function to change`);
      writeFileSync(subject.path, changed);
      const sample = runCommand(command, root, warmCache);
      writeFileSync(subject.path, text);
      return sample;
    },
  });
  return [
    ['fieldalignment -test=false ./...', figures(fieldalignment), ''],
    ...Object.entries(ours).map(([name, result]) => [
      `check ./..., ${name}`,
      figures(result),
      `${(result.seconds / fieldalignment.seconds).toFixed(2)}× the time`,
    ]),
  ];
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
