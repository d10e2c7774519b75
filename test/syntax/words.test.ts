import assert from 'node:assert/strict';
import { mayDeclare } from '../../server/src/syntax/words';

describe('the search of a text for a declaration', () => {
  it('finds a name however it is declared', () => {
    for (const text of [
      'type T int',
      'type/* why */T int',
      'type(T int)',
      'var (\n\ta,T int\n)',
      'const (a = 1;T)',
      'func (p *P)T() {}',
      'var p *T\ntype T int',
    ])
      assert.ok(mayDeclare(text, 'T'), text);
  });

  it('passes over a text that only uses it', () => {
    assert.equal(mayDeclare('var a, Tb = x.T, &T{}\nvar c []T\nvar dT *T', 'T'), false);
  });
});
