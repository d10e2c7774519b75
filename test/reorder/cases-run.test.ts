import assert from 'node:assert/strict';
import { dirname, join } from 'node:path';
import { folderWith } from '../support/files';
import { describeWithGo, describeWithGoVersion, go, GO_1_27, gofmt, itOn386 } from '../support/go';
import { cases, fix } from './case-archives';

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

function runAll(chosen, toolchain) {
  for (const { name, files, lines } of chosen) {
    it(`${name}: prints the same, passes its tests, and is gofmt-clean`, () => {
      const cwd = folderWith(files);
      const outputs = () =>
        ['', ...lines('tags')].map((tags) => go(['run', `-tags=${tags}`, '.'], { cwd, env: toolchain }));
      const before = outputs();
      fix(cwd, lines);
      assert.deepEqual(outputs(), before);
      const tested = Object.keys(files)
        .filter((file) => file.endsWith('_test.go'))
        .map((file) => `./${dirname(file)}`);
      if (tested.length > 0) go(['test', '-vet=off', ...tested], { cwd });
      const sources = Object.keys(files).filter((file) => file.endsWith('.go') && !file.includes('broken'));
      if (sources.some((file) => file.endsWith('_windows.go')))
        go(['build', '-o', join(folderWith(), 'out'), '.'], { cwd, env: { GOOS: 'windows' } });
      assert.equal(gofmt(['-d', ...sources], { cwd }), '');
    });

    if (!name.startsWith('atomic')) continue;
    itOn386(`${name}: prints the same on 386`, (env) => {
      const cwd = folderWith(files);
      const before = go(['run', '.'], { cwd, env });
      fix(cwd, lines);
      assert.equal(go(['run', '.'], { cwd, env }), before);
    });
  }
}
