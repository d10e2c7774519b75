import assert from 'node:assert/strict';
import { analyse, finish } from '../support/engine';

const HEAD = 'package p\n\nimport "sync"\n\n';
const struct = (lines, doc = '') =>
  `${doc}type T struct {\n${lines.map((line) => line && `\t${line}`).join('\n')}\n}\n`;
const linesOf = (text) =>
  /struct \{\n([^]*)\n\}/
    .exec(text)[1]
    .split('\n')
    .map((line) => line.trim().replace(/ +/g, ' '));
const fixed = async (lines) => linesOf(await (await analyse(HEAD + struct(lines))).fixed());

async function verdictOf(source) {
  const { analysis, path } = await analyse(HEAD + source);
  const { kind, reasons } = (await finish(analysis.review([path], true))).verdictOf(path, 'T');
  return [kind, reasons[0]?.message];
}

describe('an order that gains no size class', () => {
  const rest = 'rest [20]int64';

  it('keeps like-named neighbours together', async () => {
    const lines = [
      'stdin bool',
      'stdinName string',
      'stdinCommand bool',
      'tags string',
      rest,
      'dry, quiet bool',
    ];
    const order = (await fixed(lines)).map((line) => line.split(' ')[0]).join(' ');
    assert.match(order, /(stdin\w* ?){3}/);
    assert.notEqual(order, lines.map((line) => line.split(' ')[0]).join(' '));
  });

  it('keeps a field beside the one that its comment names', async () => {
    const pair = ['maxStream int64', 'blockedSent bool // for the current maxStream'];
    const now = await fixed(['kind byte', rest, ...pair, 'err error']);
    assert.deepEqual(now.slice(now.indexOf(pair[0])).slice(0, 2), pair);
    assert.notEqual(now[0], 'kind byte');
  });

  it('puts no field right under a lock', async () => {
    const lines = ['on bool', 'mu sync.Mutex', 'guarded int64', rest, 'small int32'];
    assert.deepEqual(
      await fixed(lines.with(4, 'a int32').concat('n int64', 'b int32')).then((now) => now.slice(0, 3)),
      lines.slice(0, 3),
    );
  });
});

describe("a struct's comments", () => {
  it('sentences that each have one field move with it, but never above a field without one', async () => {
    const said = (field) => [`// Set when the other side has asked for ${field[0]}.`, field];
    const bare = ['first bool', 'second int64'];
    const now = await fixed([...bare, ...['a bool', 'n int64', 'b bool'].flatMap(said)]);
    assert.deepEqual(now.slice(0, 2).toSorted(), bare);
    assert.deepEqual(now.slice(2), ['a bool', 'b bool', 'n int64'].flatMap(said));
  });

  for (const remark of ['its value', 'When that bound was set.', 'the oldest of them'])
    it(`"${remark}" stays under the field that it refers to`, async () => {
      const lines = [
        'min bool // the lower bound is set',
        `lo int64 // ${remark}`,
        'max bool',
        'hi int64',
        'on bool',
      ];
      assert.deepEqual((await fixed(lines)).slice(0, 2), lines.slice(0, 2));
    });

  it('a heading stays on top, and a doc comment moves with its field', async () => {
    assert.deepEqual(await fixed(['// Limits.', 'a bool', 'n int64', 'm int64', 'b bool', 'c bool']), [
      '// Limits.',
      'n int64',
      'm int64',
      'a bool',
      'b bool',
      'c bool',
    ]);
    assert.deepEqual(await fixed(['// a is a flag.', 'a bool', 'n int64', 'm int64', 'b bool', 'c bool']), [
      'n int64',
      'm int64',
      '// a is a flag.',
      'a bool',
      'b bool',
      'c bool',
    ]);
  });

  it('a comment that may be either keeps its first field, and takes no other in', async () => {
    const prose = '// With two levels, the index is split into smaller parts.';
    const lines = await fixed([
      'x bool',
      'y int64',
      '',
      prose,
      'twoLevels bool',
      'n int64',
      'm int64',
      'b bool',
      'c bool',
    ]);
    const block = lines.slice(lines.indexOf(prose) + 1, lines.indexOf(prose) + 6);
    assert.deepEqual(block, ['twoLevels bool', 'b bool', 'c bool', 'n int64', 'm int64']);
  });

  for (const [what, lead] of [
    [
      'shares a comment with a doc',
      ['// These fields need no lock.', '//', '// lastState is the latest one.'],
    ],
    ['stands over a field with no doc', ['// These fields are read only by run, and so they need no lock.']],
    [
      'tells what they are for',
      ['// Use these to learn whether the worker has done anything since it started.'],
    ],
  ]) {
    it(`a heading that ${what} keeps the documented field below`, async () => {
      const below = ['lastState int64', '// isIdle tells whether it rests.', 'isIdle bool'];
      const written = [
        'x int64',
        ...lead,
        ...below,
        '',
        'n int64',
        'm int64',
        'k int64',
        'a bool',
        'b bool',
        'c bool',
      ];
      const lines = await fixed(written);
      const block = lines.slice(lines.indexOf(lead[0])).join('\n').split('\n\n')[0];
      assert.deepEqual(block.split('\n').sort(), [...lead, ...below].sort());
      assert.notDeepEqual(lines, written);
    });
  }

  it('a heading and a doc in one comment stay over their field', async () => {
    const lead = ['// These fields need no lock.', '//', '// count is a sum.', 'count int64'];
    const lines = await fixed([...lead, 'a bool', 'n int64', 'b bool']);
    assert.deepEqual(lines, [...lead, 'a bool', 'b bool', 'n int64']);
  });

  it('a comment that names no field moves with it where every field has one', async () => {
    const [a, b, hosts] = [
      ['// Set at the start.', 'a bool'],
      ['// Set at the end.', 'b bool'],
      ['// Where to connect.', 'hosts []string'],
    ];
    assert.deepEqual(await fixed([...a, ...hosts, ...b]), [...a, ...b, ...hosts]);
  });

  it('a trailing comment that wraps stays with its field', async () => {
    const wrapped = ['a bool // set when the peer has sent the', '// last part.', 'n int64'];
    const lines = await fixed([...wrapped, 'b bool', 'm int64', 'c bool']);
    assert.deepEqual(lines, [...wrapped, 'b bool', 'c bool', 'm int64']);
  });

  it('a field that was a paragraph stays one', async () => {
    const lines = await fixed(['a bool', '', 'n int64', 'm int64', '', 'b bool', 'c bool']);
    assert.deepEqual(lines, ['n int64', 'm int64', '', 'a bool', '', 'b bool', 'c bool']);
  });

  it("a field that leaves its paragraph does not land under another's comment", async () => {
    const documented = ['// ready tells that it has started.', 'ready bool'];
    const lines = await fixed([...documented, '', 'n int64', 'm int64', 'k int64', 'closed bool']);
    assert.notEqual(lines[lines.indexOf('ready bool') + 1], 'closed bool');
    assert.equal(Math.abs(lines.indexOf('closed bool') - lines.indexOf('ready bool')) <= 3, true);
  });

  it('exported and unexported fields that stood apart stay apart', async () => {
    const lines = await fixed(['A bool', 'N int64', 'B bool', 'M int64', 'n int64', 'c bool']);
    assert.deepEqual(lines.slice(-2).sort(), ['c bool', 'n int64']);
    assert.notEqual(lines.indexOf('B bool') - lines.indexOf('A bool'), 2);
    assert.deepEqual(await fixed(['A bool', 'n int64', 'B bool']), ['A bool', 'B bool', 'n int64']);
  });

  it('a struct with a lock is not shrunk off a whole cache line', async () => {
    const fields = ['mu sync.Mutex', 'a bool', 'n [5]int64', 'b bool'];
    assert.deepEqual(await fixed(fields), fields);
    assert.notDeepEqual(await fixed(fields.with(0, 'mu int64')), fields.with(0, 'mu int64'));
  });

  for (const [what, block] of [
    [
      'a heading over documented fields',
      ['// Guarded by Server.mu.', 'n int64', '// done is set at the end.', 'done bool'],
    ],
    [
      "a heading that starts with a field's name",
      ['// cache state, reset on every reload', 'cache *int', 'dirty bool'],
    ],
    [
      'a comment on what follows',
      ['mu chan struct{} // a semaphore guarding what follows', 'n int64', 'done bool'],
    ],
    ['a comment on the field above', ['n int64', 'ok bool // whether the field above is valid']],
    ['markers', ['// begin generated', 'n int64', '// end generated', 'done bool']],
  ]) {
    it(`keeps the fields of ${what} as they are`, async () => {
      const lines = await fixed(['debug bool', 'name string', '', ...block]);
      assert.deepEqual(lines.slice(lines.indexOf(block[0])).slice(0, block.length), block);
    });
  }

  it('keeps the fields that a comment counts, beside it or above its field', async () => {
    const guarded = ['open bool', 'count int64'];
    for (const remark of [
      'guards the next two fields',
      'protects the following 2 fields',
      'guards the two fields below',
      'guards both fields that follow',
      'guards 2 following fields',
      'guards the next 2',
      'guards the next two counters',
      'guards these two',
      'guards the two fields after it',
      'guards the two fields that come after it',
      'guards the next field, and the one after that',
      'guards open through count',
      'guards everything from open to count',
    ])
      for (const lock of [[`mu sync.Mutex // ${remark}`], [`// ${remark}`, 'mu sync.Mutex']]) {
        const lines = await fixed([...lock, ...guarded, 'x bool', 'limit int64', 'y bool']);
        assert.deepEqual(lines.slice(0, -3), [...lock, ...guarded], remark);
      }
    for (const kept of [
      ['renew bool // valid only if the next field is set', 'expiry int64'],
      ['renew bool // says whether the one below is set', 'expiry int64'],
      ['renew bool // this and next are set by Open', 'expiry int64'],
      ['renew bool // whether the next value is valid', 'expiry int64'],
      ['dirty bool', 'since int64 // only valid if the previous flag is set'],
      ['a bool', 'b int64', 'valid bool // covers the previous two fields'],
      ['a bool', 'b int64', 'valid bool // the sum of the two above'],
      ['value int64', 'unit bool // of the preceding value'],
      ['// These two are set together.', 'a bool', 'b int64', 'c bool'],
      ['// The next two fields are set by Start.', '', 'a bool', 'b int64'],
    ]) {
      const lines = await fixed(['x bool', 'm int64', ...kept, 'y bool', 'n int64', 'z bool']);
      assert.deepEqual(lines.slice(lines.indexOf(kept[0])).slice(0, kept.length), kept);
    }
  });

  it('keeps what a remark under the last field counts, and what a comment looks up to', async () => {
    const last = ['a bool', 'b int64', '// The two fields above are set by Start.'];
    assert.deepEqual((await fixed(['x bool', 'm int64', 'y bool', 'n int64', ...last])).slice(-3), last);
    const inode = 'ino bool // the inode of the device above';
    const lines = await fixed(['x bool', 'dev int64', inode, 'm int64', 'n int64', 'y bool']);
    assert.ok(lines.indexOf('dev int64') < lines.indexOf(inode));
  });

  it('lets no field of another paragraph join those that a comment points to', async () => {
    const lock = ['id int64', 'mu sync.Mutex // guards the fields below', 'n int64', 'open bool'];
    const lines = await fixed([...lock, '', 'm int64', 'x bool', 'k int64', 'y bool']);
    assert.deepEqual(lines.slice(0, 5), [...lock, '']);
  });

  it('keeps the fields that a comment counts from either end', async () => {
    const fields = ['a bool', 'n int64', 'b bool', 'm int64', 'c bool', 'k int64', 'd bool'];
    const after = async (doc) => linesOf(await (await analyse(HEAD + struct(fields, `// ${doc}\n`))).fixed());
    assert.deepEqual((await after('The first two fields are compared.')).slice(0, 2), fields.slice(0, 2));
    for (const doc of [
      'The first two are compared.',
      'The first two form the key.',
      'The first two fields of each entry form the key.',
      'The first two fields in this type form the key.',
      'Fields before b are immutable.',
      'Only the first two fields of T count.',
    ])
      assert.deepEqual((await after(doc)).slice(0, 2), fields.slice(0, 2));
    assert.equal((await after('Its third field is a hint.'))[2], fields[2]);
    assert.deepEqual((await after('The last three fields are caches.')).slice(-3), fields.slice(-3));
    assert.notDeepEqual(await after('T is a line.'), fields);
  });

  it('a field stays between two locks', async () => {
    const lines = await fixed([
      'rmu sync.Mutex',
      'rerr bool',
      'rbuf *byte',
      'wmu sync.Mutex',
      'wbuf *byte',
      'werr bool',
    ]);
    assert.deepEqual(lines, [
      'rmu sync.Mutex',
      'rbuf *byte',
      'rerr bool',
      'wmu sync.Mutex',
      'werr bool',
      'wbuf *byte',
    ]);
  });

  it('pins in many wordings, and not where it speaks of another order', async () => {
    const pinning = [
      'Do not add, remove, or re-order fields.',
      'WARNING: rearranging these fields will break the on-disk format.',
      'Changing the ordering of members breaks ABI compatibility.',
      'Fields should not be moved around.',
      'We rely on the field order in Less.',
      'The struct is order-sensitive.',
      'The fields are listed in the order they appear on the wire.',
      'Fields are in the same order as the columns of the users table.',
      'Field order follows RFC 793.',
      'Fields are ordered to minimize cache misses.',
      'This struct is carefully laid out to avoid false sharing.',
      'Please keep the fields sorted alphabetically.',
      'New fields must be added at the end.',
      'Keep in sync with struct foo in foo.h.',
      "Mirrors the kernel's struct epoll_event.",
      'Layout is known to the assembly code.',
      'Order matters.',
      'T mirrors the columns of the users table, in the same order.',
      'Same order as the SELECT.',
      'T has the header, in wire order.',
      'Earlier fields take precedence over later ones.',
      'T holds the overrides, from highest to lowest precedence.',
    ];
    const harmless = [
      'It buffers packets so that we do not reorder them.',
      'The order of items matters to the caller.',
      'T reads bits from most to least significant.',
      'T walks a matrix in column order.',
    ];
    const pinned = [];
    for (const sentence of [...pinning, ...harmless])
      if ((await verdictOf(struct(['a bool', 'n int64', 'b bool'], `// ${sentence}\n`)))[0] === 'pinned')
        pinned.push(sentence);
    assert.deepEqual(pinned, pinning);
    for (const remark of ['if both of the following hold', 'by the following environment variable'])
      assert.equal((await verdictOf(struct([`a bool // set ${remark}`, 'n int64', 'b bool'])))[0], 'safe');
  });

  it("fixes a field's place in many wordings", async () => {
    const fixing = [
      'always last',
      'has to be the final field',
      'this goes last on purpose',
      "Don't put anything after this",
      'variable-length data follows',
      'must follow n',
    ];
    const harmless = ['do not reorder packets', 'for version 2 and above'];
    const fixes = [];
    for (const remark of [...fixing, ...harmless])
      if (
        (await fixed(['a bool', 'c bool', 'n int64', 'm int64', `b bool // ${remark}`]))
          .at(-1)
          .startsWith('b ')
      )
        fixes.push(remark);
    assert.deepEqual(fixes, fixing);
  });

  it('is quoted where it forbids a reorder', async () => {
    const padded = ['a bool', 'n int64', 'b bool'];
    assert.deepEqual(await verdictOf(struct(padded, '// T is a key. Do not reorder these fields.\n')), [
      'pinned',
      'a comment says “Do not reorder these fields.”',
    ]);
    assert.deepEqual(
      await verdictOf(struct(['a bool // must be first', 'n int64', 'b bool // must be last'])),
      ['pinned', 'a comment says “must be first”'],
    );
    assert.deepEqual(await verdictOf(struct(padded, '// T keeps events in order.\n')), ['safe', undefined]);
  });

  for (const [kind, doc] of [
    ['pinned', 'T is 24 bytes, so it is cheap to copy.'],
    ['pinned', 'T is a 24-byte record.'],
    ['pinned', 'T is kept in alphabetical order.'],
    ['pinned', 'T mirrors the columns of the users table, in order.'],
    ['pinned', 'T is a key. It uses 24 bytes per entry.'],
    ['pinned', 'On 64-bit systems, the T struct is exactly 24 bytes.'],
    ['pinned', 'T is a record, padded to 24 bytes.'],
    ['pinned', 'T (24 bytes) is one cell.'],
    ['pinned', 'unsafe.Sizeof(T{}) == 24'],
    ['safe', 'T is 32 bytes on disk.'],
    ['safe', 'Alphabetically sorted names are looked up through T.'],
  ]) {
    it(`makes a struct ${kind} with “${doc}”`, async () => {
      assert.equal((await verdictOf(struct(['a bool', 'n int64', 'b bool'], `// ${doc}\n`)))[0], kind);
    });
  }

  it('pins a struct where it gives its size beside a brace or inside', async () => {
    const source = struct(['a bool', 'n int64', 'b bool']);
    for (const [from, to] of [
      ['{', '{ // 24 bytes'],
      ['}', '} // size: 24 bytes'],
      ['}', '\t// Total size is 24 bytes.\n}'],
    ])
      assert.equal((await verdictOf(source.replace(from, to)))[0], 'pinned', to);
  });

  it('pins a struct where it gives the offset of a field, and not where it explains a value', async () => {
    const beside = async (remark) =>
      (await verdictOf(struct(['a bool', `n int64 // ${remark}`, 'b bool'])))[0];
    for (const remark of ['offset 8', 'Offset: 0x08, size 8', 'offset 8, 8 bytes', 'id (offset 8)'])
      assert.equal(await beside(remark), 'pinned');
    for (const remark of ['the offset of the start', '24 bytes', 'It is 24 bytes.'])
      assert.equal(await beside(remark), 'safe', remark);
  });
});

describe('what pins a struct by itself', () => {
  const tagged = (a, b) => struct([`A bool \`${a}\``, 'N int64', `B bool \`${b}\``]);
  for (const [kind, a, b] of [
    ['unsure', 'gorm:"primaryKey"', 'gorm:"column:b;primary_key"'],
    ['unsure', 'gorm:"index:by_ab"', 'gorm:"index:by_ab"'],
    ['unsure', 'xorm:"pk"', 'xorm:"notnull pk"'],
    ['unsure', 'bun:"a,pk"', 'bun:",pk"'],
    ['unsure', 'arg:""', 'arg:"" optional:""'],
    ['unsure', '@"let"?', '@Ident'],
    ['pinned', 'serialize:"true"', 'serialize:"true"'],
    ['visible', 'json:"a"', 'json:"b"'],
    ['safe', 'db:"a" env:"A@B"', 'db:"b"'],
  ]) {
    it(`${a} and ${b}: ${kind}`, async () => assert.equal((await verdictOf(tagged(a, b)))[0], kind));
  }

  it('a go:generate line that names it makes it unsure, and one that names a file does not', async () => {
    const after = (line) => verdictOf(`//go:generate ${line}\n\n${struct(['a bool', 'n int64', 'b bool'])}`);
    assert.equal((await after('go run ./gen -type=S,T'))[0], 'unsure');
    assert.equal((await after('gen -o T.go'))[0], 'safe');
  });
});
