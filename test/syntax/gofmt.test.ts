import assert from 'node:assert/strict';
import { gofmtLike, locateGofmt } from '../../server/src/syntax/gofmt';
import { DIST } from '../support/files';

describe('the formatter', () => {
  before(() => locateGofmt(DIST));

  /** `more` is what Go 1.26 indents two literals by, and Go 1.27 does not. */
  const returning = (heading: string, more: string, gap: string) =>
    `${heading} {\n\treturn T{\n${more}\t\ta:${gap}1,\n${more}\t\tlong: 2,\n${more}\t}, &T{\n${more}\t\tb: 3,\n${more}\t}\n}`;

  for (const [release, heading, more] of [
    ['1.26', 'func f() (T, *T)', '\t'],
    ['1.27', 'func f() (T, *T)', ''],
    ['1.27, in a generic method', 'func (r *R[K]) _m[V any]() (T, *T)', ''],
  ]) {
    it(`keeps the style of Go ${release}`, () => {
      const clean = returning(heading, more, '    ');
      assert.equal(gofmtLike(clean, returning(heading, more, ' ')), clean);
    });
  }

  it('leaves alone what no release would have written', () => {
    const untidy = returning('func f() (T, *T)', '', ' ');
    assert.equal(gofmtLike(untidy, untidy), undefined);
  });
});
