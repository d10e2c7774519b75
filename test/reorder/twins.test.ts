// A matcher that converts one struct to another holds both, whichever build declares the other.
import assert from 'node:assert/strict';
import { gostruct } from '../support/cli';
import { moduleWith } from '../support/files';
import { goFile, padded } from '../support/samples';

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
    return JSON.parse(gostruct(['check', '--all', '--format', 'json'], { cwd }).stdout).findings;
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
