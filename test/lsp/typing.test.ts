import assert from 'node:assert/strict';
import { setTimeout as pause } from 'node:timers/promises';
import { moduleWith } from '../support/files';
import { startServer, stopServers } from '../support/lsp';
import { goFile } from '../support/samples';

const PADDED = 'struct {\n\ta bool\n\tn int64\n\tb bool\n\t// here\n}\n';

async function marked() {
  const server = await startServer(moduleWith({ 'a.go': goFile(`type T ${PADDED}`, `type U ${PADDED}`) }));
  await server.open('a.go');
  await server.diagnostics('a.go', 2);
  server.history.length = 0;
  return server;
}

describe('the server, while a field is typed', () => {
  afterEach(stopServers);

  it('keeps the warnings of its struct and of one that it names, and then offers the fix', async () => {
    const server = await marked();
    let typed = '';
    for (const key of 'byName map[string]*U') {
      await server.replace('a.go', `\t${typed}// here`, `\t${(typed += key)}// here`);
      // Longer than the server waits before it looks again.
      await pause(150);
    }
    const [{ title }] = await server.actions('a.go', 'type |T');
    assert.equal(title, 'Reorder fields to save 8 bytes');
    const [{ message }] = await server.diagnostics('a.go', 2);
    assert.match(message, /32 bytes → 24 bytes/);
    assert.deepEqual(
      new Set(server.history.map((marks) => marks.map(({ severity }) => severity).join())),
      new Set(['2,2']),
    );
  });

  it('drops the warning of a field that is left unfinished, and has it back whole', async () => {
    const server = await marked();
    await server.replace('a.go', '// here', 'c in');
    await server.diagnostics('a.go', 1);
    await pause(500);
    await server.replace('a.go', 'c in', 'c int');
    await server.diagnostics('a.go', 2);
    assert.deepEqual(
      server.history.flat().filter(({ severity }) => severity !== 2),
      [],
    );
  });
});
