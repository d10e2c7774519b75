import assert from 'node:assert/strict';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { folderWith, lastingFolderWith } from '../support/files';
import { describeWithGo, describeWithGoVersion, go, GO_1_27, gofmt, itOn386, run } from '../support/go';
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

const isPlain = ({ files, lines }) =>
  Object.keys(files).sort().join() === 'go.mod,main.go' && lines('tags').length === 0;

/** Linking takes most of the time, so programs of one file become the packages of one. Gives a function that runs any. */
function builtTogether(programs, env) {
  const version = go(['env', 'GOVERSION'], { env }).match(/\d+\.\d+/)[0];
  const files = { 'go.mod': `module together\n\ngo ${version}\n` };
  const [imports, choices] = [[], []];
  for (const [index, [name, { 'go.mod': manifest, 'main.go': source }]] of programs.entries()) {
    const renamed = source.replace(/^package main/m, 'package program');
    files[`${name}/main.go`] =
      `//go:build go${/^go (\d+\.\d+)/m.exec(manifest)[1]}\n\n${renamed}\nfunc Main() { main() }\n`;
    imports.push(`import p${index} "together/${name}"`);
    choices.push(`"${name}": p${index}.Main`);
  }
  files['main.go'] =
    `package main\nimport "os"\n${imports.join('\n')}\nfunc main() { map[string]func(){${choices}}[os.Args[1]]() }\n`;
  const binary = join(folderWith(), 'together.exe');
  go(['build', '-ldflags=-w', '-o', binary, '.'], { cwd: lastingFolderWith(files), env });
  return (name) => run(binary, [name], { cwd: folderWith() });
}

function runAll(chosen, env) {
  const after = new Map();
  let runBefore, runAfter;
  before(async () => {
    const plain = chosen.filter(isPlain);
    for (const { name, files, lines } of plain) after.set(name, await fixed(files, lines));
    runBefore = builtTogether(
      plain.map(({ name, files }) => [name, files]),
      env,
    );
    runAfter = builtTogether([...after], env);
  });

  for (const { name, files, lines } of chosen) {
    it(`${name}: prints the same, passes its tests, and is gofmt-clean`, async () => {
      const written = after.get(name) ?? (await fixed(files, lines));
      if (isPlain({ files, lines })) assert.equal(runAfter(name), runBefore(name));
      else for (const tags of ['', ...lines('tags')]) assertPrintsTheSame(files, written, { tags, env });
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
