import assert from 'node:assert/strict';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { folderWith, lastingFolderWith } from '../support/files';
import { describeWithGo, describeWithGoVersion, go, GO_1_27, gofmt, itOn386 } from '../support/go';
import { cases, fixed } from './case-archives';

const needsNextGo = ({ files }) => /^go 1\.27/m.test(files['go.mod']);

describeWithGo('the reorder cases, run by Go', () =>
  runAll(
    cases.filter((each) => !needsNextGo(each)),
    {},
  ),
);
describeWithGoVersion(GO_1_27, 'the reorder cases, run by Go 1.27', (env) =>
  runAll(cases.filter(needsNextGo), env),
);

/** A program of which no byte changed is run once, to show that the case is a working one. */
function assertPrintsTheSame(files, written, { tags = '', env }) {
  const outputOf = (each) => go(['run', `-tags=${tags}`, '.'], { cwd: lastingFolderWith(each), env });
  const before = outputOf(files);
  if (!isDeepStrictEqual(written, files))
    assert.deepEqual({ tags, output: outputOf(written) }, { tags, output: before });
}

function runAll(chosen, env) {
  for (const { name, files, lines } of chosen) {
    it(`${name}: prints the same, passes its tests, and is gofmt-clean`, async () => {
      const written = await fixed(files, lines);
      for (const tags of ['', ...lines('tags')]) assertPrintsTheSame(files, written, { tags, env });
      const cwd = folderWith(written);
      const tested = Object.keys(files)
        .filter((file) => file.endsWith('_test.go'))
        .map((file) => `./${dirname(file)}`);
      if (tested.length > 0) go(['test', '-vet=off', ...tested], { cwd, env });
      const sources = Object.keys(files).filter((file) => file.endsWith('.go') && !file.includes('broken'));
      if (sources.some((file) => file.endsWith('_windows.go')))
        go(['build', '-o', join(folderWith(), 'out'), '.'], { cwd, env: { ...env, GOOS: 'windows' } });
      assert.equal(gofmt(['-d', ...sources], { cwd, env }), '');
    });

    if (!name.startsWith('atomic')) continue;
    itOn386(`${name}: prints the same on 386`, async (on386) =>
      assertPrintsTheSame(files, await fixed(files, lines), { env: { ...env, ...on386 } }),
    );
  }
}
