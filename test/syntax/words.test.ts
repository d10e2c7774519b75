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
      'func T() {}',
      'func\nT() {}',
      'var a, T int',
      'var (a, T int)',
      'var a, b, T int',
      'var a /* why */, T int',
      'var a,\n\tT int',
      'var p *T\ntype T int',
    ])
      assert.ok(mayDeclare(text, 'T'), text);
  });

  it('finds a method', () => {
    for (const text of ['func (p *P)T() {}', 'func (P) /* why */ T() {}'])
      assert.ok(mayDeclare(text, 'T', true), text);
    assert.equal(mayDeclare('func T() { p.T() }', 'T', true), false);
  });

  it('passes over a text that only uses it', () => {
    assert.equal(mayDeclare('// T is used.\nfunc (T) f(a T, b int, T) T { g(T(1)) }', 'T'), false);
    assert.equal(mayDeclare('var a, Tb = x.T, &T{}\nvar c []T\nvar dT *T', 'T'), false);
  });
});
