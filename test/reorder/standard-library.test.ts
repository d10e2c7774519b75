// Rules 2 to 4, over the whole standard library of the installed Go.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { entryFor, TABLE } from '../../server/src/reorder/facts/table';
import { gostruct } from '../support/cli';
import { moduleWith } from '../support/files';
import { describeWithGo, go } from '../support/go';

/** Blind and container entries whose source does get to an observer, each with why that shows no order. */
const EXPLAINED: [name: RegExp, observers: RegExp, why: string][] = [
  [/^encoding\/binary\.Size$/, /^\.Field$/, 'it adds up the sizes of the fields'],
  [
    /^reflect\.(DeepEqual|Value\.(Comparable|IsZero))$/,
    /^\.Fields?$/,
    'it tells whether all fields pass a test',
  ],
];

describeWithGo('a struct that is given to the standard library', () => {
  let generated;
  before(() => {
    generated = JSON.parse(
      go(['run', '.', ...Object.keys(TABLE)], { cwd: join(__dirname, 'standard-calls') }),
    );
  });

  it('is not safe, unless the table has an entry', () => {
    const { source, uses, skipped } = generated;
    const cwd = moduleWith({
      'go.mod': 'module m\n\ngo 1.26\n',
      'main.go': `${source}\ntype unused struct { A int8; any; B int8 }\n`,
    });
    const { findings } = JSON.parse(gostruct(['check', '--all', '--format', 'json'], { cwd }).stdout);
    const verdicts = new Map(findings.map(({ name, verdict }) => [name, verdict]));
    assert.equal(verdicts.get('unused'), 'safe');
    assert.equal(verdicts.size, uses.length + 1);
    assert.ok(uses.length > 1000 && skipped.length < 10, `${uses.length} uses, but not ${skipped}`);
    const isSafe = ({ Struct }) => verdicts.get(Struct) === 'safe';
    assert.deepEqual(
      uses
        .filter((use) => isSafe(use) && !entryFor(use.Package, use.Name))
        .map((use) => `${use.Package}.${use.Name}`),
      [],
    );
  });

  it('gets to no observer in the source of a blind or a container entry', () => {
    const found = Object.entries(generated.reaches).flatMap(([path, functions]) =>
      Object.entries(functions)
        .filter(([name]) => /blind|container/.test(entryFor(path, name)?.kind ?? ''))
        .flatMap(([name, observers]) => observers.map((observer) => [`${path}.${name}`, observer])),
    );
    const explains = ([names, observers], [name, observer]) => names.test(name) && observers.test(observer);
    assert.deepEqual(found.filter((each) => !EXPLAINED.some((rule) => explains(rule, each))).map(String), []);
    assert.deepEqual(
      EXPLAINED.filter((rule) => !found.some((each) => explains(rule, each))),
      [],
    );
  });
});
