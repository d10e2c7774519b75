// Which folder an import means, which files are built and which packages a pattern names, against `go list`.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { basename, dirname, join } from 'node:path';
import fc from 'fast-check';
import { disk } from '../../server/src/packages/file-system';
import { currentHost } from '../../server/src/packages/go-environment';
import { Loader } from '../../server/src/packages/loader';
import { Project } from '../../server/src/packages/project';
import { gostruct } from '../support/cli';
import { folderWith, moduleWith } from '../support/files';
import { describeWithGo, go, GO_ENV, isFullRun, SEED } from '../support/go';
import { proxyFor } from '../support/proxy';

const BASE = { GOOS: 'linux', GOARCH: 'amd64', GOSUMDB: 'off', GOFLAGS: '-modcacherw' };

function listed(args, options) {
  const text = go(['list', '-e', '-json=ImportPath,Dir,GoFiles,Imports,Standard,Error', ...args], options);
  return JSON.parse(`[${text.replaceAll('}\n{', '},{')}]`);
}

function loaderAt(cwd, env) {
  const project = new Project(
    { ...currentHost(), cwd, variables: { ...process.env, ...GO_ENV, ...env } },
    disk,
  );
  return new Loader(
    project.store,
    project.moduleMap('').modulesFor(cwd),
    project.environment.target({}),
    false,
  );
}

const filesIn = (loader, folder) => loader.sourcesIn(folder, false).map(({ path }) => basename(path));

describeWithGo('generated modules against go list', () => {
  // Each may require only those after it. One lies below another, so that two modules could hold its package.
  const PATHS = ['x.io/a', 'x.io/B', 'x.io/c', 'x.io/c/sub', 'x.io/d', 'x.io/e'];
  const VERSIONS = ['v1.0.0', 'v1.1.0', 'v1.2.0'];
  const version = fc.constantFrom(...VERSIONS);
  const manifest = (from) =>
    fc.record({
      go: fc.constantFrom('1.16', '1.21', '1.21'),
      // What only the package `opt` imports stays out of a tidy go.mod further up, and is pruned there.
      requires: fc.uniqueArray(
        fc.record({
          path: fc.constantFrom(...PATHS.slice(from), 'x.io/z'),
          version,
          isOptional: fc.boolean(),
        }),
        {
          selector: ({ path }) => path,
          minLength: from === 0 ? 1 : 0,
          maxLength: 3,
        },
      ),
    });
  const sourcesOf = (folder, path, { go: language, requires }, more = '') => {
    const importing = (wanted) =>
      `package p\n${requires.flatMap((each) => (each.isOptional === wanted ? `import _ "${each.path}"\n` : [])).join('')}`;
    return {
      [`${folder}/go.mod`]: `module ${path}\n\ngo ${language}\n${requires.map((each) => `require ${each.path} ${each.version}\n`).join('')}${more}`,
      [`${folder}/a.go`]: importing(false),
      [`${folder}/b_${requires.length % 2 ? 'linux' : 'plan9'}.go`]: 'package p\n',
      [`${folder}/opt/a.go`]: importing(true),
    };
  };
  const replacement = fc.record({
    path: fc.constantFrom(...PATHS.slice(2)),
    only: fc.constantFrom('', '', ...VERSIONS),
    to: fc.constantFrom('folder', ...VERSIONS),
  });
  const replacing = (list, up) =>
    list
      .map(
        ({ path, only, to }) =>
          `replace ${path} ${only} => ${to === 'folder' ? `${up}/local/${path}` : `${path} ${to}`}\n`,
      )
      .join('');
  const replacements = fc.uniqueArray(replacement, { selector: ({ path }) => path, maxLength: 2 });
  const setUp = fc.record({
    mains: fc.array(manifest(0), { minLength: 1, maxLength: 3 }),
    own: replacements,
    ofWorkspace: replacements,
    excluded: fc.option(fc.tuple(fc.constantFrom(...PATHS), fc.constantFrom(...VERSIONS.slice(0, 2)))),
    isVendored: fc.constantFrom(false, false, true),
  });

  it('give each import the same folder and the same files', () => {
    let [compared, refused] = [0, 0];
    for (let world = 0; world < (isFullRun ? 15 : 1); world++) {
      const seed = SEED + world;
      const [published] = fc.sample(
        fc.tuple(...PATHS.map((_, index) => fc.tuple(...VERSIONS.map(() => manifest(index + 1))))),
        { seed, numRuns: 1 },
      );
      const leaf = { go: '1.21', requires: [] };
      const proxy = [...PATHS, 'x.io/z'].flatMap((path, index) =>
        VERSIONS.map((each, rank) =>
          sourcesOf(`proxy/${path}@${each}`, path, published[index]?.[rank] ?? leaf),
        ),
      );
      const env = { ...BASE, GOMODCACHE: folderWith(), GOPROXY: proxyFor(Object.assign({}, ...proxy)) };
      for (const { mains, own, ofWorkspace, excluded, isVendored } of fc.sample(setUp, {
        seed,
        numRuns: 25,
      })) {
        const extras = `${replacing(own, '..')}${excluded ? `exclude ${excluded.join(' ')}\n` : ''}`;
        const root = folderWith(
          Object.assign(
            {},
            ...mains.map((main, index) =>
              sourcesOf(`m${index}`, `m${index}`, main, index === 0 ? extras : ''),
            ),
            ...PATHS.map((path, index) => sourcesOf(`local/${path}`, path, published[index][1])),
            mains.length > 1 && {
              'go.work': `go 1.22\n${mains.map((_, index) => `use ./m${index}\n`).join('')}${replacing(ofWorkspace, '.')}`,
            },
          ),
        );
        const cwd = join(root, 'm0');
        const patterns = ['-deps', ...mains.map((_, index) => `m${index}/...`)];
        // The go command refuses some set-ups, whose replacements or exclusions leave an import without a module.
        const succeeds = (args, folder, more = {}) =>
          spawnSync('go', args, { cwd: folder, env: { ...process.env, ...GO_ENV, ...env, ...more } })
            .status === 0;
        const isReady =
          mains.every((_, index) => succeeds(['mod', 'tidy'], join(root, `m${index}`), { GOWORK: 'off' })) &&
          (!isVendored || succeeds([mains.length > 1 ? 'work' : 'mod', 'vendor'], cwd)) &&
          succeeds(['list', '-e', ...patterns], cwd);
        refused += Number(!isReady);
        if (!isReady) continue;
        const packages = listed(patterns, { cwd, env });
        const loader = loaderAt(cwd, env);
        for (const { ImportPath, Dir, GoFiles, Error: error } of packages) {
          refused += Number(error !== undefined);
          if (error) continue;
          const folder = loader.modules.folderOf(ImportPath, cwd);
          assert.equal(
            folder,
            Dir,
            `${ImportPath} in ${JSON.stringify({ seed, mains, own, ofWorkspace, excluded })}`,
          );
          assert.deepEqual(filesIn(loader, folder), GoFiles);
          compared++;
        }
      }
    }
    assert.ok(compared > 100 && refused < compared / 20, `${compared} compared, ${refused} refused`);
  });
});

describeWithGo('build constraints against go list', () => {
  it('agree on generated headers', () => {
    const line = fc.constantFrom(
      ...[
        '',
        '',
        '',
        ' \t',
        '// text',
        '/* text */',
        '/*',
        '*/',
        '/* x */ //go:build windows',
        '/* x */ // +build windows',
      ],
      ...[
        '//go:build windows',
        ' //go:build linux',
        '//go:buildx windows',
        '//go:build',
        '// go:build windows',
      ],
      ...[
        '// +build windows',
        '//+build linux',
        '\t// +build !linux darwin',
        '// +build',
        '// +builder',
        '// +build linux,amd64 a-b',
      ],
      ...['// +build !!linux', '// +build !a-b', '// +build !', '// +build linux,', '// +build (linux)'],
    );
    const header = fc.tuple(
      fc.array(line, { maxLength: 5 }),
      fc.constantFrom('\n', '\r\n'),
      fc.constantFrom('', '', '\ufeff'),
      fc.constantFrom('p', 'p', 'p', 'documentation'),
    );
    const files = Object.fromEntries(
      fc
        .sample(header, { seed: SEED, numRuns: isFullRun ? 20_000 : 1500 })
        .map(([lines, end, mark, name]) => `${mark}${[...lines, `package ${name}`, ''].join(end)}`)
        .filter((text) => /^\s*package/.test(text.replace(/\/\/.*|\/\*[^]*?\*\//g, '')))
        .map((text, index) => [`d${index}/a.go`, text]),
    );
    const cwd = moduleWith(files);
    const built = new Set(
      listed(['./...'], { cwd, env: BASE }).flatMap(({ Dir, GoFiles, Error: error }) =>
        GoFiles && !error ? basename(Dir) : [],
      ),
    );
    const loader = loaderAt(cwd, BASE);
    const wrong = Object.keys(files).filter(
      (path) => built.has(dirname(path)) !== filesIn(loader, join(cwd, dirname(path))).length > 0,
    );
    assert.deepEqual(
      wrong.map((path) => files[path]),
      [],
    );
    assert.ok(built.size > 100 && built.size < Object.keys(files).length - 100);
  });

  const TAGS =
    `amd64.v0 amd64.v1 amd64.v3 amd64.v4 arm.4 arm.6 arm.7 arm64.v8.0 arm64.v8.5 arm64.v8.6 arm64.v8.9 arm64.v9.0
    arm64.v9.1 386.sse2 386.softfloat ppc64le.power9 ppc64le.power10 riscv64.rva22u64 mips.softfloat wasm.signext wasm.satconv
    fips140v1.0 fips140v1.26 go1.0 go1.1 go1.01 go1.99 race msan asan`.split(/\s+/);
  for (const settings of [
    'GOAMD64=v3',
    'GOARCH=arm GOARM=6,softfloat',
    'GOARCH=arm64 GOARM64=v9.0',
    'GOARCH=arm64 GOARM64=v8.6,lse',
    'GOARCH=386 GO386=softfloat',
    'GOARCH=ppc64le GOPPC64=power9',
    'GOARCH=riscv64 GORISCV64=rva23u64',
    'GOARCH=mips GOMIPS=softfloat',
    'GOOS=js GOARCH=wasm',
    'GOFIPS140=v1.0.0',
    'GOFIPS140=inprocess',
    'GOFIPS140=latest',
    'CGO_ENABLED=1 GOFLAGS=--race=true',
    'CGO_ENABLED=1 GOFLAGS=-msan',
    'CGO_ENABLED=1 GOFLAGS=-race=false',
  ]) {
    it(`agree on the tags of ${settings}`, () => {
      const cwd = moduleWith(
        Object.fromEntries(
          TAGS.map((tag) => [`${tag.replace('.', '-')}x.go`, `//go:build ${tag}\n\npackage p\n`]),
        ),
      );
      const env = {
        ...BASE,
        GOMODCACHE: folderWith(),
        ...Object.fromEntries(settings.split(' ').map((each) => each.split(/=(.*)/))),
      };
      const options = { cwd, env: { ...env, GOFLAGS: `${env.GOFLAGS} -modcacherw` } };
      assert.deepEqual(filesIn(loaderAt(cwd, env), cwd), listed(['.'], options)[0].GoFiles);
    });
  }
});

describeWithGo('patterns against go list', () => {
  const FOLDERS =
    `. a a/vendor a/vendor/v a/testdata a/testdata/t _x _x/y .dot gen gen/deep a/node a/node/n nested nested/n cmd/t`.split(
      ' ',
    );
  let cwd;
  before(() => {
    cwd = folderWith({
      ...Object.fromEntries(
        FOLDERS.map((folder) => [`${folder}/a.go`, 'package main\n\ntype T struct{ a int }\n']),
      ),
      'go.mod': 'module x.io/m\n\ngo 1.25\n\nignore (\n\t./gen\n\tnode\n)\n\ntool x.io/m/cmd/t\n',
      'nested/go.mod': 'module x.io/m/nested\n',
      'other/a_plan9.go': 'package other\n\ntype T struct{ a int }\n',
      'tests/a_test.go': 'package tests\n',
    });
  });

  for (const pattern of `./... ./a/... ./a/vendor/... ./.../vendor/... ./_x/... ./_x/y/... ./a/testdata/... ./.dot/... ./gen/...
    ./gen/deep/... ./a/node/... ./a... ./other/... ./_x ./gen tool work x.io/m/... x.io/m/a/... x.io/m/_x/... x.io/m/a/testdata/t/...
    x.io/m/gen/... x.io/m/nested/... x.io/m/a/vendor/...`.split(/\s+/)) {
    it(pattern, () => {
      const { stdout } = spawnSync('go', ['list', '-f', '{{if .GoFiles}}{{.Dir}}{{end}}', pattern], {
        cwd,
        env: { ...process.env, ...GO_ENV, ...BASE },
        encoding: 'utf8',
      });
      const ours = gostruct(['report', '--format', 'json', pattern], { cwd });
      const folders = ours.stdout
        ? JSON.parse(ours.stdout).structs.map(({ file }) => join(cwd, dirname(file)))
        : [];
      assert.deepEqual(folders.sort(), stdout.split('\n').filter(Boolean).sort(), ours.stderr);
    });
  }

  it('says so where constraints exclude every file of a named package', () => {
    for (const pattern of ['./other', 'x.io/m/other']) {
      const { status, stderr } = gostruct(['check', pattern], { cwd });
      assert.deepEqual(
        [status, stderr.split('\n')[0]],
        [2, 'gostruct: other: build constraints exclude all Go files for linux/amd64'],
      );
    }
    assert.equal(gostruct(['check', './tests'], { cwd }).status, 0);
  });
});
