import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { readProfile } from '../../server/src/heap/profile';
import { programWith, runProgram } from '../heap/programs';
import { gostruct } from '../support/cli';
import { finish, LINUX, startEngine } from '../support/engine';
import { folderWith, moduleWith, readFiles, writeFiles } from '../support/files';
import { describeWithGo, go, gofmt } from '../support/go';
import { CHANGED, EDITED, LEFT, NO_STEP, packageWith, PLAIN } from './lazy-map-cases';

let engine;

async function planIn(cwd, paths, settings = {}, profile?) {
  const analysis = (engine ??= await startEngine()).analysis({ ...LINUX, ...settings }, cwd);
  const all = paths.map((path) => join(cwd, path));
  const ranking = profile && (await finish(analysis.heap(profile, all)));
  const { steps, files } = await finish(analysis.fixSteps(all, 'lazy-map', ranking));
  return {
    steps: steps.map(({ step }) => step),
    edited: Object.fromEntries(files.map(({ path, after }) => [relative(cwd, path), after])),
  };
}

const planFor = ({ files = {}, settings = {}, ...parts }) =>
  planIn(moduleWith({ 'a.go': packageWith(parts), ...files }), ['a.go'], settings);

/** Runs many packages as one program, and gives what each returns. A panic is a result too. */
function resultsOf(sources) {
  const cwd = moduleWith(Object.fromEntries(sources.map((source, index) => [`p${index}/a.go`, source])));
  const module = /module (\S+)/.exec(readFiles(cwd)['go.mod'])?.[1];
  writeFiles(cwd, {
    'main.go': `package main

${sources.map((_, index) => `import p${index} "${module}/p${index}"`).join('\n')}
import "fmt"

func show(run func() string) {
	defer func() {
		if r := recover(); r != nil {
			fmt.Println(r)
		}
	}()
	fmt.Println(run())
}

func main() { ${sources.map((_, index) => `show(p${index}.Run)`).join('; ')} }
`,
  });
  return go(['run', '.'], { cwd }).trimEnd().split('\n');
}

const byHand = (source) =>
  source
    .replace(/[mM]: make\(map\[string\]int\)/g, '')
    .replace(/^\t(\S+\.[mM])\[.* = /gm, '\tif $1 == nil { $1 = make(map[string]int) }\n$&');

describe('the step lazy-map', () => {
  it('takes the make out, and guards the write', async () => {
    const { steps, edited } = await planFor({});
    assert.deepEqual(
      steps.map(({ fields, savedPerObject }) => [fields, savedPerObject]),
      [[['m'], 48]],
    );
    assert.equal(
      edited['a.go'],
      packageWith({
        make: 'func newT() *T { return &T{} }',
        put: 'func (t *T) put(k string) {\n\tif t.m == nil {\n\t\tt.m = make(map[string]int)\n\t}\n\tt.m[k] = 1\n}',
      }),
    );
  });

  it('puts the guard above the comments of the write', async () => {
    const write = '\t// Count it.\n\t//lint:ignore SA1019 old key\n\tt.m[k] = 1\n';
    const { edited } = await planFor({ put: `func (t *T) put(k string) {\n\tk += "" // as is\n${write}}` });
    assert.ok(
      edited['a.go'].includes(`// as is\n\tif t.m == nil {\n\t\tt.m = make(map[string]int)\n\t}\n${write}`),
    );
  });

  it('guards the writes of tests and of other targets, with their line endings', async () => {
    const other = (name) => `package p\r\n\r\nfunc ${name}(t *T) {\r\n\tt.m["a"]--\r\n}\r\n`;
    const { edited } = await planFor({ files: { 'a_test.go': other('f'), 'b_windows.go': other('g') } });
    for (const path of ['a_test.go', 'b_windows.go'])
      assert.match(
        edited[path],
        /\{\r\n\tif t\.m == nil \{\r\n\t\tt\.m = make\(.*\)\r\n\t\}\r\n\tt\.m\["a"\]--/,
      );
  });

  for (const [what, { obstacle, ...parts }] of Object.entries({ ...CHANGED, ...LEFT }))
    it(`has no edit for ${what}`, async () => {
      const { steps, edited } = await planFor(parts);
      assert.deepEqual(edited, {});
      assert.match(steps[0]?.obstacle?.message ?? 'no step', obstacle);
    });

  for (const [what, parts] of Object.entries(NO_STEP))
    it(`passes over ${what}`, async () => assert.deepEqual((await planFor(parts)).steps, []));
});

describeWithGo('the edit of lazy-map', () => {
  it('leaves programs that run the same, are formatted, and need no second edit', async () => {
    const before = Object.values(EDITED).map((parts) => gofmt([], { input: packageWith(parts) }));
    const after = [];
    for (const [index, what] of Object.keys(EDITED).entries()) {
      const { steps, edited } = await planIn(moduleWith({ 'a.go': before[index] }), ['a.go']);
      assert.deepEqual(
        [what, steps.length > 0, steps.flatMap(({ obstacle }) => obstacle ?? [])],
        [what, true, []],
      );
      const source = edited['a.go'];
      assert.equal(gofmt([], { input: source }), source, what);
      assert.deepEqual(source.match(/\/\/.*/g), before[index].match(/\/\/.*/g), what);
      assert.deepEqual((await planIn(moduleWith(edited), ['a.go'])).steps, [], what);
      after.push(source);
    }
    const results = resultsOf([...before, ...after]);
    assert.doesNotMatch(results.join(), /nil map/);
    assert.deepEqual(results.slice(before.length), results.slice(0, before.length));
  });

  it('would change what each look-alike returns', () => {
    const before = Object.values(CHANGED).map((parts) => packageWith(parts));
    const results = resultsOf([...before, ...before.map(byHand)]);
    const unchanged = Object.keys(CHANGED).filter(
      (_, index) => results[index] === results[index + before.length],
    );
    assert.deepEqual(unchanged, []);
  });

  const heapWith = (make, written, imports = '') =>
    programWith(`${imports}type T struct {\n\tm map[string]int\n}\n\n${make}\n\n${PLAIN.put}

var all = make([]*T, 0, 20000)

func fill() {
	for i := range 20000 {
		t := newT()
		for _, k := range []string{"a", "b", "c", "d", "e", "f", "g", "h", "i", "j"}[:${written}] {
			t.put(k)
		}
		all = append(all, t)
	}
}
`);
  const profileIn = (cwd) => readProfile(readFileSync(join(cwd, 'heap.pprof')));

  function assertFrees(foretold, before, edited) {
    const freed = before - runProgram(programWith('', edited));
    assert.ok(Math.abs(freed - foretold) <= freed / 10, `${foretold} bytes foretold, ${freed} freed`);
  }

  it('frees what a profile foretells, where some maps are small and some have grown', async () => {
    const cwd = heapWith(PLAIN.make, '[]int{0, 0, 1, 10}[i%4]');
    const before = runProgram(cwd);
    const { steps, edited } = await planIn(cwd, ['fill.go'], {}, await profileIn(cwd));
    assert.match(steps[0].message, /About 50% of its 20,000 maps stay empty/);
    assertFrees(steps[0].saving.bytes, before, edited);
  });

  it('is left open in the text of heap, and settled in its JSON and by fix', () => {
    const printed = `${PLAIN.make}\n\nfunc show(t *T) string { return fmt.Sprintf("%#v", t) }`;
    const outcomes = [heapWith(PLAIN.make, 'i%2'), heapWith(printed, 'i%2', 'import "fmt"\n\n')].map(
      (cwd) => {
        runProgram(cwd);
        const env = { GOOS: '', GOARCH: '', GOSTRUCT_CACHE: folderWith() };
        const run = (...args) => gostruct(args, { cwd, env }).stdout;
        const text = run('heap', 'heap.pprof');
        assert.match(text, /gostruct may have edits for [\d.]+ kB of that/);
        assert.match(text, /Check: .*\n +To check that and apply it: gostruct fix --step lazy-map --type T /);
        const { structs } = JSON.parse(run('heap', '--format', 'json', 'heap.pprof'));
        const { hasEdit } = structs
          .find(({ name }) => name === 'T')
          .steps.find(({ kind }) => kind === 'lazy-map');
        return [hasEdit, /changed 1 struct/.test(run('fix', '--step', 'lazy-map', '--type', 'T', './...'))];
      },
    );
    assert.deepEqual(outcomes, [
      [true, true],
      [false, false],
    ]);
  });

  it('frees the room that a size hint has reserved', async () => {
    const cwd = heapWith(PLAIN.make.replace('int)', 'int, 20)'), 'i%2');
    const { steps } = await planIn(cwd, ['fill.go']);
    const source = byHand(readFiles(cwd)['fill.go'].replace('int, 20)', 'int)'));
    const edited = { 'fill.go': source.replace('= make(map[string]int)', '= make(map[string]int, 20)') };
    assertFrees(steps[0].savedPerObject * 10000, runProgram(cwd), edited);
  });

  it('is not offered where the empty maps may be an error of sampling', async () => {
    const cwd = heapWith(PLAIN.make, 'i%2');
    runProgram(cwd);
    const profile = await profileIn(cwd);
    const stepsAt = async (sampleRate) =>
      (await planIn(cwd, ['fill.go'], {}, { ...profile, sampleRate })).steps;
    assert.deepEqual([(await stepsAt(4096)).length, (await stepsAt(512 * 1024)).length], [1, 0]);
  });

  it('is not offered where a profile shows every map in use', async () => {
    const cwd = heapWith(PLAIN.make, '1+i%10');
    runProgram(cwd);
    assert.deepEqual((await planIn(cwd, ['fill.go'], {}, await profileIn(cwd))).steps, []);
  });
});
