// Go packages for the step lazy-map. Each has a struct T with the map m, and a function Run that returns text.
const IMPORTS = ['encoding/json', 'fmt', 'reflect', 'testing', 'time'];

export const PLAIN = {
  fields: 'm map[string]int',
  make: 'func newT() *T { return &T{m: make(map[string]int)} }',
  put: 'func (t *T) put(k string) {\n\tt.m[k] = 1\n}',
  kept: 'var kept []*T',
  more: '',
  run: 't := newT()\n\tt.put("a")\n\treturn fmt.Sprint(len(t.m))',
};

export function packageWith(parts, name = 'p') {
  const { fields, make, put, kept, more, run } = { ...PLAIN, ...parts };
  const declarations = [
    `type T struct {\n\t${fields}\n}`,
    make,
    put,
    kept,
    more,
    `func Run() string {\n\t${run}\n}`,
  ];
  const body = declarations.filter(Boolean).join('\n\n');
  const imports = IMPORTS.filter((path) => body.includes(`${path.split('/').at(-1)}.`));
  return `package ${name}\n\n${imports.map((path) => `import "${path}"\n`).join('')}\n${body}\n`;
}

const shared = (copy, more = '') => ({ more, run: `t := newT()\n\t${copy}\n\treturn fmt.Sprint(len(t.m))` });
const drop = 'func (t *T) drop(k string) {\n\tdelete(t.m, k) // gone\n}';

/** The tool edits these, and each must then return what it did before. */
export const EDITED = {
  'a write in a method': {},
  'every form on the list': {
    run: `t := newT()
	_, ok := t.m["a"]
	delete(t.m, "a")
	clear(t.m)
	for range t.m {
		ok = true
	}
	switch len(t.m) {
	case 0:
		t.m["b"]++
	}
	u := newT()
	u.m["c"] += t.m["b"]
	v := newT()
	v.m["d"], ok = len(fmt.Sprint(ok)), !ok
	return fmt.Sprint(ok, t.m["b"], u.m["c"], v.m["d"])`,
  },
  'an assignment in the function that makes the struct': {
    fields: 'n int\n\tm map[string]int',
    make: 'func newT() *T {\n\tt := new(T)\n\tt.n = 1\n\tt.m = map[string]int{}\n\treturn t\n}',
  },
  'two maps in a literal with comments': {
    fields: 'm     map[string]int\n\tother map[int]bool\n\tn     int',
    make: 'func newT() *T {\n\treturn &T{\n\t\tm:     make(map[string]int),\n\t\tother: map[int]bool{},\n\t\t// Counts.\n\t\tn: 1, // by name\n\t}\n}',
    more: 'func (t *T) mark() {\n\tt.other[1] = true\n}',
  },
  'a map that is replaced by a new one': {
    more: 'func (t *T) reset() {\n\tt.m = make(map[string]int)\n}',
    run: 't := newT()\n\tt.put("a")\n\tt.reset()\n\treturn fmt.Sprint(len(t.m))',
  },
  'a map of maps': {
    fields: 'm map[string]map[string]int',
    make: 'func newT() *T { return &T{m: make(map[string]map[string]int)} }',
    put: 'func (t *T) put(k string) {\n\tif t.m[k] == nil {\n\t\tt.m[k] = map[string]int{}\n\t}\n\tt.m[k][k] = 1\n}',
  },
  'a key whose call makes the map': {
    more: 'func (t *T) key() string {\n\tt.put("a")\n\treturn "a"\n}',
    run: 't, u := newT(), newT()\n\tn := t.m[t.key()]\n\tdelete(u.m, u.key())\n\treturn fmt.Sprint(n, len(u.m))',
  },
  'an unexported map of a struct that is encoded': {
    fields: 'm    map[string]int\n\tName string',
    run: 'b, _ := json.Marshal(newT())\n\treturn string(b)',
  },
  'a struct that is compared deeply, and always has its map': {
    more: drop,
    run: `a, b, c := newT(), newT(), newT()
	a.put("x")
	a.drop("x")
	c.put("x")
	clear(c.m)
	c.m["y"] = 1
	return fmt.Sprint(reflect.DeepEqual(a, b), reflect.DeepEqual(b, c))`,
  },
};

/** The change would alter what these return. `obstacle` is what the step says instead. */
export const CHANGED = {
  'a comparison with nil': { run: 'return fmt.Sprint(newT().m == nil)', obstacle: /compared with nil/ },
  'a comparison between comments': {
    run: 'return fmt.Sprint(newT(). /* " */ // and\n\t\t\t\tm == nil)',
    obstacle: /compared with nil/,
  },
  'a comparison after text that looks like a comment': {
    run: `return fmt.Sprint('"', "\\" /* //", \`\\\`, newT().m == nil)`,
    obstacle: /compared with nil/,
  },
  'a map that is handed on': { ...shared('m := t.m\n\tt.put("a")\n\tt.m = m'), obstacle: /handed on/ },
  'a deferred delete': {
    ...shared('func() {\n\t\tdefer delete(t.m, "a")\n\t\tt.put("a")\n\t}()'),
    obstacle: /later call/,
  },
  'a copy through a pointer': { ...shared('c := *t\n\tc.put("a")'), obstacle: /T is copied/ },
  'a copy that does not name the type': {
    ...shared(
      'touch(&box{t})',
      'type box struct{ item *T }\n\nfunc touch(b *box) {\n\tc := *b.item\n\tc.put("a")\n}',
    ),
    obstacle: /T is copied/,
  },
  'a value receiver': { ...shared('t.add()', 'func (t T) add() { t.put("a") }'), obstacle: /by value/ },
  'a copy of its holder': {
    more: 'type outer struct{ inner T }\n\nvar o = &outer{inner: T{m: make(map[string]int)}}',
    run: 'c := *o\n\tc.inner.put("a")\n\treturn fmt.Sprint(len(o.inner.m))',
    obstacle: /T is copied/,
  },
  'an element of a slice': {
    more: 'var all = []T{{m: make(map[string]int)}}',
    run: 'for _, t := range all {\n\t\tt.put("a")\n\t}\n\treturn fmt.Sprint(len(all[0].m))',
    obstacle: /element/,
  },
  'a copy in generic code': {
    ...shared('clone(t).put("a")', 'func clone[E any](p *E) *E {\n\tc := *p\n\treturn &c\n}'),
    obstacle: /generic code/,
  },
  'a conversion to a twin': {
    more: 'type twin struct{ m map[string]int }',
    run: 'return fmt.Sprint((*twin)(newT()).m == nil)',
    obstacle: /converted/,
  },
  'a call that moves the operand': {
    more: 'var current *T\n\nfunc next() int {\n\tcurrent = newT()\n\treturn 1\n}',
    run: 'next()\n\tcurrent.m["a"] = next()\n\treturn fmt.Sprint(len(current.m))',
    obstacle: /elsewhere/,
  },
  'an operand with a call': { run: 'newT().m["a"] = 1\n\treturn "done"', obstacle: /elsewhere/ },
  'a struct that is printed': { run: 'return fmt.Sprintf("%#v", newT())', obstacle: /printed/ },
  'the only key of an encoding': {
    fields: 'M map[string]int',
    make: 'func newT() *T { return &T{M: make(map[string]int)} }',
    put: 'func (t *T) put(k string) {\n\tt.M[k] = 1\n}',
    run: 'b, _ := json.Marshal(newT())\n\treturn string(b)',
    obstacle: /encoded/,
  },
  'a deep comparison with a struct that has no map': {
    more: 'func same(a, b any) bool { return reflect.DeepEqual(a, b) }',
    run: 'return fmt.Sprint(same(newT(), &T{}))',
    obstacle: /compared deeply/,
  },
  'a test for the zero value': {
    run: 'return fmt.Sprint(reflect.ValueOf(newT()).Elem().IsZero())',
    obstacle: /compared deeply/,
  },
};

const writing = (body) => ({ put: `func (t *T) put(k string) {\n\t${body}\n}` });

const making = (body) => ({ make: `func newT() *T {\n\t${body}\n}` });

/** Declarations for the default build, and for the one with a tag or a system. */
const inBuilds = (usual, other, tag = 'pro') => ({
  files: {
    'b.go': `//go:build !${tag}\n\npackage p\n\ntype stub struct{ m map[string]int }\n\n${usual}\n`,
    'c.go': `//go:build ${tag}\n\npackage p\n\n${other}\n`,
  },
  obstacle: /another build/,
});
const CURRENT = ['func cur() *stub { return nil }', 'func cur() *T { return kept[0] }'] as const;

/** The edit would not compile, or would leave something untrue or unchecked. */
export const LEFT = {
  'a result that a tag decides': {
    ...inBuilds(...CURRENT),
    more: 'func f() {\n\tx := cur()\n\tx.m["a"] = 1\n}',
  },
  'a result that the system decides': {
    ...inBuilds(...CURRENT, 'windows'),
    more: 'var x = cur()\n\nfunc f() {\n\tx.m["a"] = 1\n}',
  },
  'an embedded field that a tag decides': {
    ...inBuilds('type sys struct{ stub }', 'type sys struct{ *T }'),
    more: 'type conn struct{ sys }\n\nfunc f(c *conn) {\n\tc.m["a"] = 1\n}',
  },
  'a holder that a tag decides': {
    ...inBuilds('type box struct{ item *stub }', 'type box struct{ item *T }'),
    more: 'func f(all []box) {\n\tfor _, b := range all {\n\t\tb.item.m["a"] = 1\n\t}\n}',
  },
  'a copy in another build only': { ...inBuilds(...CURRENT), more: 'func f() { _ = *cur() }' },
  'a comment above the make': {
    ...making('return &T{\n\t\t// By name.\n\t\tm: map[string]int{},\n\t}'),
    obstacle: /comment/,
  },
  'a comment after the make': {
    ...making('t := &T{}\n\tt.m = map[string]int{} // by name\n\treturn t'),
    obstacle: /comment/,
  },
  'a comment on the constructor': {
    make: `/*\nIt allocates everything.\n*/\n${PLAIN.make}`,
    obstacle: /comment/,
  },
  'a comment on the field': { fields: 'm map[string]int // made in newT', obstacle: /comment/ },
  'a comment on the write': { ...writing('// No check for nil.\n\tt.m[k] = 1'), obstacle: /comment/ },
  'a size hint': { ...making('return &T{m: make(map[string]int, 64)}'), obstacle: /size hint/ },
  'a count of allocations': {
    more: 'var count = testing.AllocsPerRun(1, func() { newT().put("a") })',
    obstacle: /allocations are counted/,
  },
  'a struct that is made without its map': { more: 'var frozen = &T{}', obstacle: /panics/ },
  'a holder that may be made without the map': { more: 'type outer struct{ T }', obstacle: /panics/ },
  'a deep comparison after a write that may panic': {
    ...writing('t.m[k] = []int{}[len(k)]'),
    run: 'return fmt.Sprint(reflect.DeepEqual(newT(), newT()))',
    obstacle: /compared deeply/,
  },
  'a write in a header': { ...writing('if t.m[k] = 1; k == "" {\n\t}'), obstacle: /not a statement/ },
  'a write on its own line of a header': {
    ...writing('for i := 0; i < 1;\n\tt.m[k]++ {\n\t\ti++\n\t}'),
    obstacle: /not a statement/,
  },
  'a write in a range clause': { ...writing('for t.m[k] = range 3 {\n\t}'), obstacle: /not a statement/ },
  'a write in a select case': {
    ...writing('select {\n\tcase t.m[k] = <-make(chan int):\n\t}'),
    obstacle: /not a statement/,
  },
  'a write after a label': {
    ...writing('goto L\nL: // here\n\tt.m[k] = 1'),
    obstacle: /not a statement/,
  },
  'a shadowed type': { ...writing('string := 1\n\tt.m[k] = string'), obstacle: /cannot be written/ },
  'a size hint that varies': {
    make: 'var n = 3\n\nfunc newT() *T { return &T{m: make(map[string]int, n)} }',
    obstacle: /size hint/,
  },
  'a variable that would be unused': {
    make: 'func newT() *T {\n\tt := &T{}\n\tt.m = make(map[string]int)\n\treturn nil\n}',
    obstacle: /t would be unused/,
  },
  'an import that would be unused': {
    fields: 'm map[string]span',
    make: 'func newT() *T { return &T{m: make(map[string]time.Duration)} }',
    put: '',
    files: { 'b.go': `package p\n\nimport "time"\n\ntype span = time.Duration\n\n${PLAIN.put}\n` },
    obstacle: /time would be unused/,
  },
  'a comment that calls it never nil': { fields: '// Never nil.\n\tm map[string]int', obstacle: /comment/ },
  'an assignment of nil': { more: 'func (t *T) close() { t.m = nil }', obstacle: /other than a new map/ },
  'an unkeyed literal': { more: 'var one = &T{nil}', obstacle: /no keys/ },
  'a write in a generated file': {
    put: '',
    files: { 'b.go': `// Code generated by hand. DO NOT EDIT.\n\npackage p\n\n${PLAIN.put}\n` },
    obstacle: /generated/,
  },
  'a use in a test': {
    files: { 'a_test.go': 'package p\n\nfunc isMade(t *T) bool { return t.m != nil }\n' },
    obstacle: /compared with nil/,
  },
  'a copy for another target': {
    files: { 'b_windows.go': 'package p\n\nfunc f() { _ = *newT() }\n' },
    obstacle: /copied/,
  },
  'code that does not parse': { more: 'func f(t *T) { t.m[ }', obstacle: /not understood|does not parse/ },
  'a struct that other modules can copy': { settings: { selfContained: false }, obstacle: /other modules/ },
};

export const NO_STEP = {
  'the map of a struct that no collection holds': { kept: '' },
  'a map that is already made late': {
    make: 'func newT() *T { return &T{} }',
    ...writing('if t.m == nil {\n\t\tt.m = make(map[string]int)\n\t}\n\tt.m[k] = 1'),
  },
  'a literal with elements': { make: 'func newT() *T { return &T{m: map[string]int{"a": 1}} }' },
  'a map that its constructor fills': {
    make: 'func newT() *T {\n\tt := &T{m: make(map[string]int)}\n\tt.m["a"] = 1\n\treturn t\n}',
  },
  'a map that replaces what an earlier call has written': {
    make: 'func newT() *T {\n\tt := &T{}\n\tuse(t)\n\tt.m = make(map[string]int)\n\treturn t\n}\n\nfunc use(*T) {}',
  },
  'a map that is made anew in a loop': {
    make: 'func newT() *T {\n\tt := &T{}\n\tfor range 2 {\n\t\tt.m = make(map[string]int)\n\t\tt.put("a")\n\t}\n\treturn t\n}',
  },
  'a header that is little beside its struct': { fields: 'm map[string]int\n\tb [4096]byte' },
};
