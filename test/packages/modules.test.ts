import assert from 'node:assert/strict';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { reportByName } from '../support/cli';
import { assertAgreesWithCompiler, targetEnv } from '../support/compiler';
import { archivesIn, folderWith } from '../support/files';
import { describeWithGo, go, run } from '../support/go';
import { proxyFor, withoutProxy } from '../support/proxy';

describeWithGo('modules against the compiler', () => {
  for (const { name, files, lines } of archivesIn(join(__dirname, 'modules'))) {
    for (const target of lines('target').length > 0 ? lines('target') : ['linux/amd64']) {
      it(`${name} on ${target}`, () => {
        const [port, ...variables] = target.split(' ');
        const cwd = folderWith(withoutProxy(files));
        const env = { ...targetEnv(port), GOMODCACHE: folderWith(), GOSUMDB: 'off', GOFLAGS: '-modcacherw' };
        if (Object.keys(files).some((path) => path.startsWith('proxy/')))
          go(['mod', 'download', 'all'], { cwd, env: { ...env, GOPROXY: proxyFor(files) } });
        for (const variable of variables) env[variable.split('=')[0]] = variable.replace(/^\w+=/, '');
        assertAgreesWithCompiler(lines('patterns')[0]?.split(' ') ?? ['./...'], { cwd, env });
      });
    }
  }
});

// Each case has a struct T. Its lines: `link: NAME TARGET`, `cd: FOLDER`, `env: KEY=VALUE` (with $ROOT for its folder),
// `run: COMMAND` to be run first, and `report: PATTERN` in place of `.`.
describeWithGo('set-ups in which the go command or the specification decides a size', () => {
  for (const { name, files, lines } of archivesIn(join(__dirname, 'toolchain-cases'))) {
    it(name, function () {
      // A library needs no runtime to be compiled, and so no C compiler under -race.
      const asLibrary = ([path, text]) => [path, text.replace('package main', 'package p')];
      const root = folderWith(Object.fromEntries(Object.entries(withoutProxy(files)).map(asLibrary)));
      for (const [link, target] of lines('link').map((line) => line.split(' '))) {
        if (process.platform === 'win32') this.skip();
        mkdirSync(dirname(join(root, link)), { recursive: true });
        symlinkSync(target, join(root, link));
      }
      const cwd = join(root, lines('cd')[0] ?? '');
      const env = {
        ...targetEnv('linux/amd64'),
        PWD: cwd,
        GOPROXY: proxyFor(files),
        GOMODCACHE: folderWith(),
        GOSUMDB: 'off',
        GOFLAGS: '-modcacherw',
      };
      for (const command of lines('run')) run('sh', ['-c', command], { cwd, env });
      for (const [, key, value] of lines('env').map((line) => /(\w+)=(.*)/.exec(line)))
        env[key] = value.replaceAll('$ROOT', root);
      // The compiler names the size in an error, so nothing has to be linked or run.
      writeFileSync(
        join(cwd, 'probe.go'),
        'package p\n\nimport "unsafe"\n\nvar _ bool = [unsafe.Sizeof(T{})]byte{}\n',
      );
      let size;
      assert.throws(
        () => go(['list', '-export', '.'], { cwd, env }),
        ({ stderr }) => assert.ok((size = /type \[(\d+)\]byte/.exec(stderr)?.[1]), stderr) ?? true,
      );
      assert.equal(reportByName([lines('report')[0] ?? '.'], { cwd, env }).T.size, Number(size));
    });
  }
});
