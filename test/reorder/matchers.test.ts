import assert from 'node:assert/strict';
import { gostruct } from '../support/cli';
import { folderWith, moduleWith } from '../support/files';
import { goFile, padded } from '../support/samples';
import { cases } from './case-archives';

const findingsIn = (cwd) =>
  JSON.parse(gostruct(['check', '--all', '--format', 'json'], { cwd }).stdout).findings;

// A library has one pool for all its values, so in one program each way could stand in for the others.
describe('each way to a matcher, alone', () => {
  const { files } = cases.find(({ name }) => name === 'called-matchers');
  const [head, body] = files['main.go'].split('func main() {\n');
  for (const paragraph of body.split('\n\n').slice(0, -1)) {
    const [name] = /[A-Z]\w+(?=\{+(B: 1)?\})/.exec(paragraph);
    it(`holds ${name} and no other`, () => {
      const cwd = folderWith({ ...files, 'main.go': `${head}func main() {\n${paragraph}\n}\n` });
      const held = findingsIn(cwd).filter((each) => each.verdict !== 'safe' && each.name !== 'wire');
      assert.deepEqual(
        held.map((each) => each.name),
        [name],
      );
    });
  }
});

describe('a struct that a matcher converts to its twin', () => {
  const findings = () => {
    const cwd = moduleWith({
      'a.go': goFile(padded('Got'), padded('Free')),
      'want_linux.go': goFile(padded('Want')),
      'want_other.go': `//go:build !linux\n\n${goFile(padded('Want'))}`,
      'a_test.go': goFile(
        'import "github.com/stretchr/testify/assert"\n',
        'func same(got any) {\n\tassert.EqualValues(nil, Want{}, got)\n}\n',
        'func run() {\n\tsame(Got{})\n}\n',
      ),
    });
    return findingsIn(cwd);
  };

  it('is held where the twin is declared once for each target', () => {
    assert.deepEqual(
      findings().map(({ name, verdict }) => `${name} ${verdict}`),
      ['Got pinned', 'Free safe', 'Want pinned'],
    );
  });

  it('has the way there in its reason', () => {
    const [{ reasons }] = findings();
    assert.deepEqual(
      reasons[0].path.map(({ message }) => message),
      ['Got is declared', 'it is passed to same', 'reflect may convert it to a type with the same fields'],
    );
  });
});
