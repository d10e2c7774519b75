import assert from 'node:assert/strict';
import { analyse } from '../support/engine';

const neighbour = (name) => `type ${name} struct {\n\ta bool \`k:"v"\`\n\tb int64\n\tc bool\n}\n`;

const BROKEN = {
  'an unclosed brace': 'type Broken struct {\n\tx bool\n\ty int64\n\tz bool\n',
  'a missing type': 'type Broken struct {\n\tx bool\n\ty int64\n\tz []\n}\n',
  'an unclosed tag': 'type Broken struct {\n\tx bool\n\ty int64\n\tz bool `json:"\n}\n',
  'an unclosed string': 'type Broken struct {\n\tx bool\n\ty int64\n\tz bool "json\n}\n',
  'an unclosed bracket': 'type Broken struct {\n\tx bool\n\ty int64\n\tz [4bool\n}\n',
  'an unclosed comment': 'type Broken struct {\n\tx bool\n\ty int64\n\tz bool /* the\n}\n',
  'a stray word': 'type Broken struct {\n\tx bool\n\ty int64\n\tz bool int\n}\n',
  'no body yet': 'type Broken struct\n',
  'merge conflict markers':
    'type Broken struct {\n\tx bool\n<<<<<<< HEAD\n\ty int64\n=======\n\ty int32\n>>>>>>> other\n\tz bool\n}\n',
  'an unclosed group': 'type (\n\tBroken struct {\n\t\tx bool\n\t\ty int64\n\t\tz bool\n',
};

describe('half-typed code', () => {
  for (const [what, broken] of Object.entries(BROKEN)) {
    it(`with ${what} is unknown and gets no fix, and its neighbours keep theirs`, async () => {
      const { structs, fixed } = await analyse(
        `package p\n\n${neighbour('Above')}\n${broken}\n${neighbour('Below')}\ntype Holder struct{ b Broken }\n`,
      );
      assert.deepEqual(
        [structs.Above.size, structs.Below.size, structs.Broken.size, structs.Holder.size],
        [24, 24, null, null],
      );
      assert.match(structs.Broken.unknown, /syntax error/);
      assert.ok((await fixed()).includes(broken));
      assert.equal((await fixed()).match(/\tb int64\n\}|\{\n\tb int64/g)?.length, 2);
    });
  }

  it('keeps the offsets before the error', async () => {
    const { structs } = await analyse(`package p\n${BROKEN['a stray word']}`);
    assert.deepEqual(structs.Broken.fields.map(({ offset }) => offset).slice(0, 2), [0, 8]);
  });

  it('keeps the other members of a group, and a struct in an unfinished function', async () => {
    const { structs } = await analyse(
      'package p\ntype (\n\tA struct {\n\t\tx [\n\t}\n\tB struct{ n int16 }\n)\nfunc f() {\n\ttype L struct{ n int32 }\n\tif x :=\n\ntype C struct{ n int8 }',
    );
    assert.deepEqual([structs.A.size, structs.B.size, structs.L.size, structs.C.size], [null, 2, 4, 1]);
  });

  it('keeps the imports below a half-typed one', async () => {
    const { structs } = await analyse(
      'package p\nimport (\n\tfm\n\t"time"\n)\ntype T struct{ d time.Duration }',
    );
    assert.equal(structs.T.size, 8);
  });

  it('does not choose between the two sides of a merge conflict', async () => {
    const { structs } = await analyse(
      'package p\n<<<<<<< HEAD\ntype N int8\n=======\ntype N int64\n>>>>>>> b\ntype T struct{ n N }\n',
    );
    assert.match(structs.T.unknown, /N is declared more than once/);
  });
});

describe('valid Go that the grammar does not know', () => {
  for (const body of [
    'func f() { _ = new(1 + 2); _ = new([]int); _ = new([]int{1}); @ }',
    'func (r *R[K]) M[T any](v T) { @ }',
    'func f(make func(int) int) { make(1 + 2); @ }',
  ]) {
    it(`is understood in ${body}`, async () => {
      const { fixed } = await analyse(
        `package p\n${neighbour('S')}${body.replace('@', '_ = S{true, 1, false}')}`,
      );
      assert.match(await fixed(), /S\{a: true, b: 1, c: false\}/);
    });
  }
});
