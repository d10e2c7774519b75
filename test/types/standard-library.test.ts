import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { report, withoutGo } from '../support/cli';
import { assertAgreesWithCompiler, targetEnv } from '../support/compiler';
import { folderWith, moduleWith, ROOT } from '../support/files';
import { describeWithGo, describeWithGoVersion, isFullRun } from '../support/go';

const PORTS = ['linux/amd64', 'linux/386', 'linux/arm64', 'linux/arm', 'windows/amd64', 'darwin/arm64'];
const QUICK_PART = [
  'runtime',
  'sync',
  'sync/atomic',
  'syscall',
  'time',
  'os',
  'reflect',
  'internal/abi',
  'internal/poll',
];

describeWithGo('the standard library against the compiler', () => {
  const corpora = PORTS.map((port) => [port, isFullRun ? ['std'] : QUICK_PART]);
  if (isFullRun) corpora.push(['linux/amd64', ['cmd/...']]);
  for (const [port, patterns] of corpora) {
    it(`agrees on ${isFullRun ? patterns : 'its core'} for ${port}`, function () {
      this.timeout(0);
      const count = assertAgreesWithCompiler(
        patterns,
        { cwd: folderWith(), env: targetEnv(port) },
        { isCached: true },
      );
      console.log(`      ${count} structs`);
    });
  }
});

const DATA = join(ROOT, 'server', 'data');

for (const name of readdirSync(DATA).filter((file) => file.endsWith('.json'))) {
  const table = JSON.parse(readFileSync(join(DATA, name), 'utf8'));
  describeWithGoVersion(table.go, `the bundled table of ${table.go} against the compiler`, (env) =>
    compareTable(table, env),
  );
}

function compareTable(table, env) {
  const goMod = `module example.com/m\n\ngo ${table.go.slice('go'.length)}\n`;
  const packages = isFullRun
    ? Object.keys(table.packages)
    : ['sync', 'sync/atomic', 'time', 'os', 'syscall', 'reflect', 'strings', 'math'];

  for (const port of ['linux/amd64', 'linux/386', 'windows/amd64']) {
    it(`gives every exported type and small constant its size on ${port}`, () => {
      const importable = packages.filter((path) => !/internal|vendor/.test(path));
      const files = importable.flatMap((path, index) => {
        const declarations = table.packages[path].groups
          .filter(({ ports }) => ports.includes(table.ports.indexOf(port)))
          .flatMap((group) => group.declarations);
        const holders = declarations.flatMap((text) => {
          const [, type] = /^type ([A-Z]\w*) /.exec(text) ?? [];
          const [, constant] = /^const ([A-Z]\w*) (?:\w+ )?= \d{1,4}$/.exec(text) ?? [];
          return (type ?? constant)
            ? [
                `type P${index}${type ?? constant} struct { a byte; b ${type ? `p.${type}` : `[int(p.${constant})]byte`}; c byte }`,
              ]
            : [];
        });
        // A constraint is no field type.
        const usable = holders.filter((text) => !(path === 'cmp' && text.includes('Ordered')));
        return usable.length > 0
          ? [[`p${index}.go`, `package m\nimport p "${path}"\n${usable.join('\n')}\n`]]
          : [];
      });
      assertAgreesWithCompiler(
        ['.'],
        {
          cwd: moduleWith({ ...Object.fromEntries(files), 'go.mod': goMod }),
          env: { ...env, ...targetEnv(port) },
        },
        { ourEnv: { ...withoutGo(), GOTOOLCHAIN: 'local' } },
      );
    });
  }
}

describe('without Go', () => {
  it('names the version of the table where a size comes from it, and only there', () => {
    const source =
      'package m\nimport ("time"; "crypto/sha256")\ntype A struct{ t time.Time }\ntype B struct{ s [sha256.Size]byte }\ntype C struct{ t *time.Time }\n';
    const [a, b, c] = report([], { cwd: moduleWith({ 'a.go': source }), env: withoutGo() });
    assert.match(a.remarks[0], /Go was not found.*go1\.\d+/);
    assert.deepEqual(b.remarks, a.remarks);
    assert.equal(c.remarks, undefined);
  });
});
