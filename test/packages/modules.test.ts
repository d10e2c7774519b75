import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { assertAgreesWithCompiler, targetEnv } from '../support/compiler';
import { archivesIn, folderWith } from '../support/files';
import { describeWithGo, go, oracle, run } from '../support/go';

/** Serves the modules under `proxy/PATH@VERSION/` from a folder, so that the go command fills a cache of its own. */
function proxyFor(files) {
  const sources = folderWith(files);
  const proxy = folderWith();
  const escape = (text) => text.replace(/[A-Z]/g, (letter) => `!${letter.toLowerCase()}`);
  for (const [, path, version] of Object.keys(files)
    .map((name) => /^proxy\/(.+)@(.+)\/go\.mod$/.exec(name))
    .filter(Boolean)) {
    const source = join(sources, 'proxy', `${path}@${version}`);
    const base = join(proxy, escape(path), '@v', escape(version));
    mkdirSync(join(base, '..'), { recursive: true });
    copyFileSync(join(source, 'go.mod'), `${base}.mod`);
    writeFileSync(`${base}.info`, JSON.stringify({ Version: version }));
    run(oracle(), ['zip', source, `${path}@${version}`, `${base}.zip`]);
  }
  return pathToFileURL(proxy).href;
}

describeWithGo('modules against the compiler', () => {
  for (const { name, files, lines } of archivesIn(join(__dirname, 'modules'))) {
    for (const target of lines('target').length > 0 ? lines('target') : ['linux/amd64']) {
      it(`${name} on ${target}`, () => {
        const [port, ...variables] = target.split(' ');
        const cwd = folderWith(
          Object.fromEntries(Object.entries(files).filter(([path]) => !path.startsWith('proxy/'))),
        );
        const env = { ...targetEnv(port), GOMODCACHE: folderWith(), GOSUMDB: 'off', GOFLAGS: '-modcacherw' };
        if (Object.keys(files).some((path) => path.startsWith('proxy/')))
          go(['mod', 'download', 'all'], { cwd, env: { ...env, GOPROXY: proxyFor(files) } });
        for (const variable of variables) env[variable.split('=')[0]] = variable.replace(/^\w+=/, '');
        assertAgreesWithCompiler(lines('patterns')[0]?.split(' ') ?? ['./...'], { cwd, env });
      });
    }
  }
});
