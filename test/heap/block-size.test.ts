import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { Profile } from 'pprof-format';
import { blockSize, UNKNOWN_BLOCK } from '../../server/src/heap/block-size';
import { sizeClass } from '../../server/src/layout/heap';
import { gostruct } from '../support/cli';
import { archivesIn, folderWith, writeFiles } from '../support/files';
import { describeWithGo } from '../support/go';
import { startServer, stopServers } from '../support/lsp';
import { runProgram } from './programs';

const RATE = 512 * 1024;
const REFUSAL =
  /one\.pb: the profile has no inuse_objects and no "bytes" labels, .*export it with all its sample types/;

describe('the size of the blocks of a sample without a label', () => {
  /** As runtime/pprof scales them. */
  const scaled = (block, count) => {
    const scale = 1 / (1 - Math.exp(-block / RATE));
    return { objects: Math.trunc(count * scale), bytes: Math.trunc(count * block * scale) };
  };

  it('is found for every size, however few were sampled, also in a sum or a difference of profiles', () => {
    for (let block = 8; block < 2 ** 23; block = sizeClass({ size: block + 1, pointerBytes: 0 }, 8)) {
      for (const count of [1, 2, 7, 1000, -3]) assert.equal(blockSize(0, scaled(block, count), RATE), block);
      const { objects, bytes } = scaled(block, 1);
      assert.equal(blockSize(0, { objects: 3 * objects, bytes: 3 * bytes }, RATE), block);
    }
  });

  it('is unknown where no block gives the totals', () => {
    for (const totals of [
      undefined,
      { objects: 0, bytes: 8 },
      { objects: 2, bytes: 100 },
      { objects: 1, bytes: 2 ** 62 },
    ])
      assert.equal(blockSize(0, totals, RATE), UNKNOWN_BLOCK);
  });
});

describeWithGo('a heap profile that a tool has stripped', () => {
  let cwd;
  const heap = (name) => gostruct(['heap', '--format', 'json', name], { cwd, timeout: 120_000 });
  const save = (name, change) => {
    const profile = Profile.decode(gunzipSync(readFileSync(join(cwd, 'full.pb'))));
    change(profile);
    writeFiles(cwd, { [name]: Buffer.from(profile.encode()) });
  };
  const dropLabels = (profile) => profile.sample.forEach((sample) => (sample.label = []));
  const keepLastType = (profile) => {
    profile.sampleType = profile.sampleType.slice(-1);
    for (const sample of profile.sample) sample.value = sample.value.slice(-1);
  };

  before(() => {
    const { files } = archivesIn(join(__dirname, 'cases')).find(({ name }) => name === 'one-sample-type');
    runProgram((cwd = folderWith(files)));
    save('nolabel.pb', dropLabels);
    save('labelled.pb', keepLastType);
    save('one.pb', (profile) => [dropLabels, keepLastType].forEach((change) => change(profile)));
  });
  afterEach(stopServers);

  it('gives the same savings without its labels, or with them and one sample type', () => {
    const [full, ...others] = ['full.pb', 'nolabel.pb', 'labelled.pb'].map(
      (name) => JSON.parse(heap(name).stdout).structs,
    );
    assert.ok(full[0].name === 'Row' && full[0].savedBytes > 0);
    assert.deepEqual(others, [full, full]);
  });

  it('is refused with neither labels nor counts', () => {
    const { status, stderr } = heap('one.pb');
    assert.equal(status, 2);
    assert.match(stderr, REFUSAL);
  });

  it('is refused by the server, which goes on', async () => {
    const server = await startServer(cwd);
    const load = (name) => server.request('goStructAnalyzer/heapProfile', { uri: server.uriOf(name) });
    await assert.rejects(load('one.pb'), REFUSAL);
    await load('nolabel.pb');
    const [row] = await server.request('goStructAnalyzer/heapOwners', {});
    assert.match(`${row.label} ${row.description}`, /^Row .* reordering frees [1-9]/);
  });

  it('gives no type to a block of a size that none can have', () => {
    for (const num of [2n ** 62n, BigInt.asUintN(64, -8n)]) {
      save('absurd.pb', ({ sample }) =>
        sample.forEach(({ label }) => label.forEach((each) => (each.num = num))),
      );
      const { structs, notAttributed } = JSON.parse(heap('absurd.pb').stdout);
      assert.deepEqual(
        [structs, notAttributed[0].reason],
        [[], 'the profile does not tell the size of its blocks'],
      );
    }
  });
});
