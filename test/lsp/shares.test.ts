import assert from 'node:assert/strict';
import { moduleWith } from '../support/files';
import { startServer, stopServers } from '../support/lsp';
import { goFile } from '../support/samples';

const WORDS = Array.from({ length: 12 }, (_, index) => `\tn${index} int64\n`).join('');
const SOURCE = goFile(
  'type Inner struct {\n\tok bool\n\tname string\n}\n',
  `type Wide struct {\n${WORDS}\tin Inner\n\tbuffer [64]byte\n\tlast bool\n}\n`,
);

describe("where a struct's bytes go, without a profile", () => {
  let view;
  before(async () => {
    const server = await startServer(moduleWith({ 'a.go': SOURCE }));
    view = await server.request('goStructAnalyzer/layout', {
      uri: server.uriOf('a.go'),
      id: 'Wide',
      arch: 'amd64',
    });
  });
  after(stopServers);
  const sizes = (rows) => rows.map(({ name, size }) => `${name} ${size}`).join(', ');

  it('has the largest fields first, then the others together and the padding', () => {
    assert.equal(
      sizes(view.shares),
      'buffer 64, in 24, n0 8, n1 8, n2 8, n3 8, n4 8, n5 8, 7 more fields 49, padding 7',
    );
    assert.deepEqual(
      view.shares.slice(0, 2).map(({ bar }) => bar),
      [
        { inside: 1, owned: 0 },
        { inside: 24 / 64, owned: 0 },
      ],
    );
  });

  it('goes into a nested struct, and counts its padding apart', () => {
    assert.equal(sizes(view.shares[1].children), 'name 16, ok 1, padding 7');
    assert.deepEqual([view.current.padding, view.current.nestedPadding], [7, 7]);
  });

  it('tells the way to the next size class', () => {
    assert.equal(view.nextClass, '9 bytes fewer would take it from size class 192 to 176.');
  });
});
