// Valid Go that tree-sitter's grammar rejects or misreads.
import assert from 'node:assert/strict';
import { SourceFile } from '../../server/src/syntax/source-file';
import { loadGrammar } from '../../server/src/syntax/tree';
import { DIST } from '../support/files';

function parse(declaration: string) {
  const [{ parsed, text }] = new SourceFile('a.go', `package p\n${declaration}\n`).declarations;
  assert.equal(parsed.problem, undefined);
  return { ...parsed, text };
}

/** The kind and the text of each expression but the names, parts before wholes. */
function partsOf(declaration: string): string {
  const { nodes, text } = parse(declaration);
  return nodes
    .filter(({ kind }) => kind !== 'name')
    .map(({ kind, start, end }) => `${kind} ${text.slice(start, end)}`)
    .join('; ');
}

const EXPRESSIONS = {
  'new(1 + 2)': 'binary 1 + 2; call new(1 + 2)',
  'new(f(x))': 'call f(x); call new(f(x))',
  'new([]int)': 'slice []int; call new([]int)',
  'new((*[]int))': 'slice []int; unary *[]int; call new((*[]int))',
  'new([]int{1})': 'slice []int; composite []int{1}; call new([]int{1})',
  'new([]byte("x"))': 'slice []byte; call []byte("x"); call new([]byte("x"))',
  'new(<-c)': 'unary <-c; call new(<-c)',
  'new(<-chan T)': 'chan <-chan T; call new(<-chan T)',
  'new(func() {})': 'func func() {}; call new(func() {})',
  'new(struct{ a T }).a': 'struct struct{ a T }; call new(struct{ a T }); selector new(struct{ a T }).a',
  'make(xs...)': 'call make(xs...)',
  'a[i + 1,]': 'binary i + 1; index a[i + 1,]',
  'a[i * j,][f(x),]': 'binary i * j; index a[i * j,]; call f(x); index a[i * j,][f(x),]',
  'a[i + 1,](x) * b': 'binary i + 1; index a[i + 1,]; call a[i + 1,](x); binary a[i + 1,](x) * b',
  'nil{}': 'composite nil{}',
  'x.y.M[A, B]': 'selector x.y; selector x.y.M; index x.y.M[A, B]',
  'f().M[[]T]': 'call f(); selector f().M; slice []T; index f().M[[]T]',
  'struct{ I }.M': 'struct struct{ I }; selector struct{ I }.M',
  '(*struct{ I }).M': 'struct struct{ I }; unary *struct{ I }; selector (*struct{ I }).M',
  'x.(interface{}).M': 'interface interface{}; assertion x.(interface{}); selector x.(interface{}).M',
  '(*G[A, B]).M': 'index G[A, B]; unary *G[A, B]; selector (*G[A, B]).M',
  '*f[i](x).y': 'index f[i]; call f[i](x); selector f[i](x).y; unary *f[i](x).y',
  '*(*struct{})(p).y':
    'struct struct{}; unary *struct{}; call (*struct{})(p); selector (*struct{})(p).y; unary *(*struct{})(p).y',
  '<-chan T(c)': 'chan chan T; call chan T(c); unary <-chan T(c)',
  "ͺ + 𝒜 + '𝒜'": "binary ͺ + 𝒜; binary ͺ + 𝒜 + '𝒜'",
};

const STATEMENTS = [
  'const (a = 1); var (b int); var ()',
  'if ; x {}; switch ; {}',
  'A: B: ',
  '; a;; b; switch { case c: ; d }',
  'if a := 1\na > 0 {}; for i := 0\ni < n\ni++ {}; for range\nx {}',
  'switch a++\na {}; for a = 0\n; a++ {}; for i := 0; i < len([]int{1})\ni++ {}',
  'if x := []T{a}\ny {}; if f := func() {\n}\nf != nil {}',
  "switch y := x.(type) {}\nfor k = range []T{a} {}\nif c == '=' { a = b }\nf()",
  'new: for { make := 1 }',
  'a[i * j,] = 1; a[i - 1,] <- b; type (A[P *C,] = B[P]; D[P *C,] *P); a[i * j,]++',
  'for a = 0;\n; a++ {}',
  'x := (make)([]T, 1); return (new)(map[K]V)',
];

describe('respelled Go', () => {
  before(() => loadGrammar(DIST));

  for (const [expression, parts] of Object.entries(EXPRESSIONS))
    it(`reads ${expression}`, () => assert.equal(partsOf(`var _ = ${expression}`), parts));

  for (const statements of STATEMENTS)
    it(`takes ${JSON.stringify(statements)}`, () => void parse(`func f() { ${statements} }`));

  it('reads a generic method as one, with the type parameters of both lists', () => {
    const { bindings, nodes } = parse('func (r *R[K]) M[T any, U ~int | K](v T) U { return r.u }');
    assert.deepEqual(
      bindings.map(
        (each) =>
          each.kind === 'function' && [
            each.receiver?.name,
            ...[each, ...each.typeParams, ...each.params].map(({ name }) => name),
          ],
      ),
      [['r', 'M', 'T', 'U', 'v']],
    );
    assert.deepEqual(
      nodes.flatMap((node) =>
        node.kind === 'name' && node.binding ? `${node.name} ${node.binding.kind}` : [],
      ),
      ['K typeParam', 'K typeParam', 'T typeParam', 'U typeParam', 'r var'],
    );
  });

  it('tells the length of an array from a type parameter', () => {
    const kindOf = (brackets: string) => {
      const [binding] = parse(`type T ${brackets}int`).bindings;
      return binding.kind === 'type' && binding.typeParams.length > 0 ? 'generic' : 'array';
    };
    for (const array of ['[N * p.M]', '[N * M]', '[N(p.M)]', '[N*p.M | K]'])
      assert.equal(kindOf(array), 'array', array);
    for (const generic of ['[P *p.M,]', '[P *struct{}]', '[P *C | ~int]', '[P *func()]'])
      assert.equal(kindOf(generic), 'generic', generic);
    assert.equal(partsOf('type T [N * p.M]E'), 'selector p.M; binary N * p.M; array [N * p.M]E');
  });

  it('does not take the body of an if for a literal where a block follows', () => {
    assert.equal(partsOf('func f() {\n\tif a[i] {\n\t}\n\t{\n\t}\n}'), 'index a[i]');
  });

  it('does not follow brackets that open after a mismatch', () => {
    const text = `package p\nvar _ = (] + new(${'('.repeat(20_000)}x${')'.repeat(20_000)})\n`;
    assert.ok(new SourceFile('a.go', text).hasSyntaxError);
  });

  for (const broken of [
    'var _ = new(1 +)',
    'type T [4,]int',
    'func (r R) M[T any(v T) {}',
    'func (r R) M[]() {}',
    'var _ = x.y.M[A, +]',
  ])
    it(`still notices ${broken}`, () =>
      assert.ok(new SourceFile('a.go', `package p\n${broken}\n`).hasSyntaxError));
});
