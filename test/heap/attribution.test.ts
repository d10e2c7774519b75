import assert from 'node:assert/strict';
import { readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { Attribution } from '../../server/src/heap/attribution';
import { Frames } from '../../server/src/heap/frames';
import { readProfile } from '../../server/src/heap/profile';
import { typeName } from '../../server/src/types/type-name';
import { gostruct } from '../support/cli';
import { LINUX, startEngine } from '../support/engine';
import { folderWith, writeFiles } from '../support/files';
import { describeWithGo, go } from '../support/go';
import { heap, loose, MAIN, programWith, runProgram } from './programs';

/** Each line that ends in a comment allocates the types that it lists, and no others. */
const LINES = `import (
	"slices"
	"strings"
)

${loose('T')}
type Pair struct{ t *T; buf []byte }
type Twin struct{ t *T; n [5]int64 }
type List[V any] struct{ head *node[V] }
type node[V any] struct{ next *node[V]; v V }

func (l *List[V]) push(v V) {
	l.head = &node[V]{l.head, v} // node[string]
}

func (t *T) keep() { sink = t }

func inlined() *T {
	return &T{} // T
}

//go:noinline
func byValue( // T
	t T,
) {
	sink = &t.n
}

//go:noinline
func variadic(values ...any) { sink = values[0] }

var sink any
var text = strings.Repeat("x", 100)
var global []T
var kept []byte
var large = make([]byte, 32<<20) // []uint8

func fill() {
	var list List[string]
	global = make([]T, 100+large[0]) // []T
	if large[1] > 0 { sink = &T{} } else { sink = make([]byte, 60+large[0]) } // []uint8
	for i := range 100 {
		sink = inlined()
		byValue(T{})
		list.push(text)
		sink = list.head
		sink = &Pair{&T{}, make([]byte, 900+i)} // Pair T []uint8
		sink = &Twin{t: &T{}} // Twin T
		if i%10 == 0 { sink = &Twin{} } else { sink = new(T) } // nothing
		switch v := sink.(type) {
		case *T:
			sink = *v // T
		}
		switch v := sink.(type) {
		case T: // T
			sink = &v
		}
		var t T // T
		t.keep()
		count := i // int
		sink = func() { count++ } // func(…)
		variadic(T{n: int64(i)}) // T
		sink = &Pair{ // Pair
			t: new(T), // T
		}
		joined := text + text // string
		global[0].n += int64(len(joined))
		all := []*T{{}, {}, {}} // T
		sink = all[i%3]
		onStack := &Pair{buf: make([]byte, 40+large[0])} // []uint8
		kept = onStack.buf
		global = slices.Clone(global)
	}
}
`;

describeWithGo('the types of a heap profile', () => {
  it('are those that each line allocates', async () => {
    const cwd = programWith(LINES);
    runProgram(cwd);
    const path = join(cwd, 'fill.go');
    const { program, target } = (await startEngine()).analysis(LINUX, cwd).context;
    const attribution = new Attribution(new Frames(program, target, [program.store.source(path)]), false);
    const actual = readProfile(readFileSync(join(cwd, 'heap.pprof')), 'alloc')
      .samples.filter(({ stack: [frame] }) => frame.file === path)
      .map((samples) => {
        const { type } = attribution.of(samples);
        return `${samples.stack[0].line} ${type ? typeName(type) : 'nothing'}`;
      });
    const wanted = readFileSync(path, 'utf8')
      .split('\n')
      .flatMap(
        (line, index) =>
          / \/\/ (.*)/
            .exec(line)?.[1]
            .split(' ')
            .map((type) => `${index + 1} ${type}`) ?? [],
      );
    assert.deepEqual([...new Set(actual)].sort(), wanted.sort());
    assert.match(heap(cwd, ['--sample', 'alloc']).named.T.sites[0].file, /slices\.go$/);
  });
});

const LIBRARY = `package store\n\n${loose('Item')}
//go:noinline
func New() *Item { return &Item{} }

func Maker() func() *Item { return func() *Item { return new(Item) } }
`;
const DEPENDENCY = 'package dep\n\ntype Blob struct{ b [100]byte }\n\nfunc New() *Blob { return &Blob{} }\n';
const PROJECT = {
  'go.mod':
    'module example.com/Shop.v2\n\ngo 1.22\n\nrequire example.com/dep v1.0.0\n\nreplace example.com/dep => ./dep\n',
  'dep/go.mod': 'module example.com/dep\n',
  'dep/dep.go': DEPENDENCY,
  'in.ner/store.go': LIBRARY,
  'cmd/other/main.go': `package main\n\n${loose('Other')}\nfunc main() {}\n`,
  'cmd/other/fill.go': `package main\n${'\n'.repeat(15)}func fill() any {\n${'\n'.repeat(9)}\treturn nil\n}\n`,
  'cmd/serve/main.go': MAIN,
  'cmd/serve/fill.go': `package main\n\nimport (\n\tstore "example.com/Shop.v2/in.ner"\n\t"example.com/dep"\n)\n\n${loose('Own')}
var kept [1000][4]any

func fill() {
	for i := range kept {
		kept[i][0], kept[i][1], kept[i][2] = store.New(), store.Maker()(), dep.New()
		kept[i][3] = &Own{}
	}
}
`,
};

describeWithGo('a heap profile from another machine', () => {
  /** Gives the profile of a checkout that is gone. */
  function profileOf(flags, prepare = undefined) {
    const cwd = folderWith(PROJECT);
    prepare?.(cwd);
    runProgram(join(cwd, 'cmd', 'serve'), flags);
    renameSync(cwd, `${cwd}-gone`);
    return join(`${cwd}-gone`, 'cmd', 'serve', 'heap.pprof');
  }
  const countsIn = ({ named, otherTypes }) => [
    named.Item?.objects,
    named.Own?.objects,
    otherTypes.find(({ type }) => type === 'dep.Blob')?.bytes,
  ];

  it('is matched from another checkout, with -trimpath and with vendor', () => {
    const cwd = folderWith(PROJECT);
    const vendor = (folder) => go(['mod', 'vendor'], { cwd: folder });
    for (const profile of [profileOf([]), profileOf(['-trimpath']), profileOf([], vendor)])
      assert.deepEqual(countsIn(heap(cwd, [], profile)), [2000, 1000, 112_000]);
  });

  it('is followed where a function has moved, and not where its struct has changed', () => {
    const profile = profileOf([]);
    const cwd = folderWith(PROJECT);
    const path = 'cmd/serve/fill.go';
    writeFiles(cwd, { [path]: PROJECT[path].replace('var kept', '// Two more\n// lines.\nvar kept') });
    assert.equal(heap(cwd, [], profile).named.Own.objects, 1000);
    gostruct(['fix', './...'], { cwd });
    const { structs, notAttributed, remarks } = heap(cwd, [], profile);
    assert.deepEqual(structs, []);
    assert.ok(
      notAttributed.some(
        ({ reason }) => reason === 'its block has 48 bytes, and that of a store.Item would have 24',
      ),
    );
    assert.match(remarks[0], /^The profile has sizes that this code does not allocate/);
  });

  it("gives a changed struct's blocks to no slice or string on its line", () => {
    const cwd = programWith(`${loose('T')}
var all []*T
var roomy = make([]*T, 0, 1000)
var named [1000]struct{ t *T; name string }
var prefix = "some words, which are"

func fill() {
	for i := range named {
		all = append(all, new(T))
		roomy = append(roomy, &T{})
		named[i].t, named[i].name = &T{}, prefix+prefix[:9]
	}
}
`);
    runProgram(cwd);
    const slices = ({ otherTypes }) => otherTypes.find(({ type }) => type === '[]*main.T').bytes;
    const matching = heap(cwd);
    assert.deepEqual([matching.named.T.objects, matching.remarks], [3000, []]);
    assert.match(heap(cwd, ['--arch', '386']).remarks[0], /would on a 64-bit architecture/);
    gostruct(['fix', './...'], { cwd });
    const stale = heap(cwd);
    assert.equal(slices(stale), slices(matching));
    const { bytes } = stale.notAttributed.find(({ reason }) => reason.startsWith('its block has 48 bytes'));
    assert.equal(bytes, 3000 * 48);
    assert.match(stale.remarks[0], /^The profile has sizes that this code does not allocate/);
  });

  it('is told from one of another architecture, and takes the flags that choose structs', () => {
    const [cwd, profile] = [folderWith(PROJECT), profileOf([])];
    const narrow = heap(cwd, ['--arch', '386'], profile);
    assert.deepEqual(narrow.structs, []);
    assert.match(narrow.remarks[0], /would on a 64-bit architecture/);
    assert.equal(heap(cwd, ['./cmd/other'], profile).ownBytes, 0);
    for (const args of [['--type', 'Own'], ['./cmd/...'], ['--exclude', 'in.ner']])
      assert.deepEqual(Object.keys(heap(cwd, args, profile).named), ['Own']);
  });
});
