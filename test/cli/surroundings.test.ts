// The command among other tools: hooks, code scanning, and the go command's flags.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gostruct, report } from '../support/cli';
import { folderWith, moduleWith, readFiles, ROOT } from '../support/files';
import { goFile, padded } from '../support/samples';

describe('the pre-commit hooks', () => {
  const [check, fix] = Array.from(
    readFileSync(join(ROOT, '.pre-commit-hooks.yaml'), 'utf8').matchAll(/entry: gostruct (.*)/g),
    ([, words]) => words.split(' '),
  );
  const source = goFile(padded('T'));
  const passedOver = {
    'go.mod': 'module m\n\nignore ./gen\n',
    'testdata/broken.go': 'no Go at all',
    'testdata/mod/go.mod': 'module fixture\n',
    'script.go': `//go:build ignore\n\n${source}`,
    ...Object.fromEntries(
      ['a/testdata/a', 'testdata/mod/a', 'vendor/x.io/a/a', '_x/a', '.y/a', '_a', 'gen/a'].map((name) => [
        `${name}.go`,
        source,
      ]),
    ),
  };
  const goFiles = (files) => Object.keys(files).filter((name) => name.endsWith('.go'));

  it('pass over what ./... does', () => {
    const cwd = folderWith(passedOver);
    for (const hook of [check, fix])
      assert.equal(gostruct([...hook, ...goFiles(passedOver)], { cwd }).status, 0);
    assert.deepEqual(readFiles(cwd), passedOver);
  });

  it('take the rest, in whichever module', () => {
    const files = {
      ...passedOver,
      'a.go': source,
      'b/vendor/a.go': source,
      'tools/go.mod': 'module tools\n',
      'tools/a.go': source,
    };
    const { stdout } = gostruct([...check, ...goFiles(files)], { cwd: folderWith(files) });
    assert.deepEqual(
      stdout.match(/^[^:]+/gm),
      ['a.go', 'b/vendor/a.go', 'tools/a.go'].map((path) => join(path)),
    );
  });
});

describe('SARIF for code scanning', () => {
  it('describes each rule, and has paths from the root of the repository', () => {
    const root = folderWith({
      '.git': 'gitdir: elsewhere\n',
      'svc/go.mod': 'module m\n',
      'svc/p/a.go': goFile(padded('T')),
    });
    const [{ tool, results }] = JSON.parse(
      gostruct(['check', '--format', 'sarif', './...'], { cwd: join(root, 'svc') }).stdout,
    ).runs;
    assert.equal(results[0].locations[0].physicalLocation.artifactLocation.uri, 'svc/p/a.go');
    assert.deepEqual(
      tool.driver.rules.map(({ fullDescription, help }) => !!fullDescription.text && !!help.text),
      [true, true, true, true],
    );
  });
});

describe('SARIF in a linked folder', () => {
  it('has the paths that Git has', function () {
    if (process.platform === 'win32') this.skip();
    const root = folderWith({ '.git/HEAD': '', 'svc/go.mod': 'module m\n', 'svc/a.go': goFile(padded('T')) });
    const cwd = join(folderWith(), 'link');
    symlinkSync(join(root, 'svc'), cwd);
    assert.match(
      gostruct(['check', '--format', 'sarif'], { cwd, env: { PWD: cwd } }).stdout,
      /"uri": "svc\/a.go"/,
    );
  });
});

describe('GOFLAGS', () => {
  const files = { 'a.go': goFile(padded('T')), 'other.txt': goFile(padded('U')) };

  it('gets a remark for a flag that changes the build and is not followed', () => {
    const cwd = moduleWith(files);
    const remarks = (GOFLAGS) => report([], { cwd, env: { GOFLAGS } })[0].remarks?.join() ?? '';
    assert.match(remarks('-compiler=gccgo'), /-compiler, which is not followed/);
    assert.match(remarks('-gcflags=-d=x -toolexec=wrap'), /-toolexec.*-gcflags/);
    assert.equal(remarks("'-gcflags=all=-N -l' -compiler=gc -trimpath"), '');
    assert.match(gostruct(['check'], { cwd, env: { GOFLAGS: '-compiler=gccgo' } }).stderr, /-compiler/);
  });

  it('is an error where its overlay or its go.mod cannot be read', () => {
    const cwd = moduleWith({ ...files, 'cut.json': '{"Replace": {', 'odd.json': '{"Replace": {"a.go": 1}}' });
    for (const GOFLAGS of [
      '-overlay=none.json',
      '-overlay=cut.json',
      '-overlay=odd.json',
      '-modfile=none.mod',
    ]) {
      const { status, stderr } = gostruct(['report'], { cwd, env: { GOFLAGS } });
      assert.equal(status, 2);
      assert.match(stderr, /^gostruct: \w+\.(json|mod): the -(overlay|modfile)/);
    }
  });

  it('has no fix written through an overlay', () => {
    const cwd = moduleWith({ ...files, 'o.json': '{"Replace": {"a.go": "other.txt"}}' });
    const before = readFiles(cwd);
    assert.equal(gostruct(['fix'], { cwd, env: { GOFLAGS: '-overlay=o.json' } }).status, 0);
    assert.deepEqual(readFiles(cwd), before);
  });
});

describe('the target and the Go installation', () => {
  it('refuses a pair that Go has no port for', () => {
    const cwd = moduleWith({ 'a.go': 'package m\n' });
    const { status, stderr } = gostruct(['report', '--os', 'darwin', '--arch', '386'], { cwd });
    assert.deepEqual([status, stderr], [2, 'gostruct: Go has no port for darwin/386\n']);
  });

  it('tells in a check that the Go behind a launcher is a guess', function () {
    if (!existsSync('/usr/local/go')) this.skip();
    const env = { PATH: folderWith({ go: '#!/bin/sh\n' }), GOROOT: '' };
    assert.match(gostruct(['check'], { cwd: moduleWith({ 'a.go': 'package m\n' }), env }).stderr, /launcher/);
  });
});
