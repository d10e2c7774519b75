import assert from 'node:assert/strict';
import { dirname, join } from 'node:path';
import { folderWith } from '../support/files';
import { describeWithGo, go, gofmt, itOn386 } from '../support/go';
import { cases, fix } from './case-archives';

describeWithGo('the reorder cases, run by Go', () => {
  for (const { name, files, lines } of cases) {
    it(`${name}: prints the same, passes its tests, and is gofmt-clean`, () => {
      const cwd = folderWith(files);
      const outputs = () => ['', ...lines('tags')].map((tags) => go(['run', `-tags=${tags}`, '.'], { cwd }));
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
});
