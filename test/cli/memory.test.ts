import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mock } from 'node:test';
import { currentHost } from '../../server/src/packages/go-environment';
import { GOSTRUCT, gostruct } from '../support/cli';
import { crowdedFiles, OUT_OF_MEMORY, TOO_LITTLE_MEMORY } from '../support/crowded.mjs';
import { finish, LINUX, startEngine } from '../support/engine';
import { moduleWith, readFiles } from '../support/files';
import { goFile, padded } from '../support/samples';

const SMALL = { 'a.go': goFile(padded('T')) };

describe('an index that runs out of memory', () => {
  afterEach(() => mock.timers.reset());

  it('ends a command with one line that names the limit and the remedy', () => {
    const cwd = moduleWith({ ...SMALL, ...crowdedFiles('m') });
    for (const command of ['check', 'fix'])
      assert.deepEqual(gostruct([command, 'a.go'], { cwd, env: TOO_LITTLE_MEMORY }), {
        status: 2,
        stdout: '',
        stderr: `gostruct: ${OUT_OF_MEMORY}\n`,
      });
    assert.equal(gostruct(['check', 'a.go'], { cwd, env: { GOSTRUCT_INDEX_MB: '1000' } }).status, 1);
  });

  it('refuses a limit that is no number of megabytes', () => {
    const { status, stderr } = gostruct(['check'], {
      cwd: moduleWith(SMALL),
      env: { GOSTRUCT_INDEX_MB: '8G' },
    });
    assert.deepEqual(
      [status, stderr],
      [2, 'gostruct: GOSTRUCT_INDEX_MB is "8G"; it must be a number of megabytes, 16 or more\n'],
    );
  });

  it('is not started again before a pause, which doubles', async () => {
    mock.timers.enable({ apis: ['Date'] });
    const cwd = moduleWith({ ...SMALL, ...crowdedFiles('m') });
    const variables = { ...process.env, ...TOO_LITTLE_MEMORY };
    const engine = await startEngine({ ...currentHost(), variables });
    const failureAfter = (seconds) => {
      mock.timers.tick(seconds * 1000);
      return finish(engine.analysis(LINUX, cwd).review([`${cwd}/a.go`], false)).then(
        () => undefined,
        (error) => error,
      );
    };
    const first = await failureAfter(0);
    assert.equal(first.message, OUT_OF_MEMORY);
    assert.equal(await failureAfter(59), first);
    const second = await failureAfter(1);
    assert.deepEqual([second === first, second.message], [false, OUT_OF_MEMORY]);
    variables.GOSTRUCT_INDEX_MB = '';
    assert.equal(await failureAfter(119), second);
    assert.equal(await failureAfter(1), undefined);
  });
});

describe('a limit on the address space', () => {
  const fixWithin = (gigabytes, cwd, env = {}) =>
    spawnSync(
      'sh',
      [
        '-c',
        `ulimit -v ${gigabytes * 2 ** 20} && exec "$@"`,
        'sh',
        process.execPath,
        GOSTRUCT,
        'fix',
        '--self-contained',
      ],
      {
        cwd,
        env: { ...process.env, GOARCH: 'amd64', ...env },
        encoding: 'utf8',
      },
    );

  before(function () {
    if (process.platform === 'linux') return;
    console.log('      skipped: only Linux keeps to this limit');
    this.skip();
  });

  // With Node 20 the parser fails under the first, the index under the second, and the formatter under the third.
  for (const gigabytes of [8, 16, 26])
    it(`of ${gigabytes} GB is named with a remedy that works, unless it is enough`, () => {
      const files = {
        'a.go': goFile('type T struct {\n\tA bool\n\tB int64\n\tC bool // c\n\tD int64\n\tE int16 // e\n}\n'),
      };
      const [cwd, unlimited] = [moduleWith(files), moduleWith(files)];
      gostruct(['fix'], { cwd: unlimited });
      const { status, stderr } = fixWithin(gigabytes, cwd);
      if (status !== 0) {
        assert.match(stderr, RegExp(`^gostruct: \`ulimit -v\` allows ${gigabytes} GB of address space.*\n$`));
        assert.deepEqual([status, readFiles(cwd)['a.go']], [2, files['a.go']]);
        const [, NODE_OPTIONS] = /NODE_OPTIONS=(\S+)/.exec(stderr);
        assert.equal(fixWithin(gigabytes, cwd, { NODE_OPTIONS }).status, 0);
      }
      assert.deepEqual(readFiles(cwd), readFiles(unlimited));
    });
});
