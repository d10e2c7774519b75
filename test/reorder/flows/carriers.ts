// Ways for a value to travel. Each `run` takes it from IN, of any type, and declares OUT.
// `$Name` is a declaration of this hop alone, perhaps in another package, and `@name` a local of this hop.

/** What all chains of a program have in common. */
export const SHARED = `
func Id(v any) any { return v }
func Twice(v any) any { return Id(Id(v)) }
func First(values ...any) any { return values[0] }
func Must[T any](v T, err error) T { if err != nil { panic(err) }; return v }
func Dump(v any) { fmt.Println(string(Must(json.Marshal(v)))) }
`;

const HOLDER = 'type $Holder struct{ V any }\nfunc (h $Holder) Get() any { return h.V }';
const GETTER = `${HOLDER}\ntype $Getter interface{ Get() any }`;
const FAILURE = 'type $Failure struct{ V any }\nfunc (*$Failure) Error() string { return "failed" }';

/**
 * `method` is one that the struct itself must have.
 * `escapes` marks a carrier that is not followed, so that no struct in it can be called unrelated.
 */
export const CARRIERS = {
  'shared id': { run: 'OUT := shared.Id(IN)' },
  'shared id, twice': { run: 'OUT := shared.Twice(IN)' },
  'shared variadic': { run: 'OUT := shared.First(IN, 0)' },
  'shared must': { run: 'OUT := shared.Must(IN, nil)' },
  'shared must of a call': {
    declare: 'func $Load(v any) (any, error) { return v, nil }',
    run: 'OUT := shared.Must($Load(IN))',
  },
  field: { declare: 'type $Holder struct{ V any }', run: '@h := $Holder{V: IN}; OUT := @h.V' },
  'field set by a method': {
    declare: 'type $Holder struct{ V any }\nfunc (h *$Holder) Set(v any) { h.V = v }',
    run: 'var @h $Holder; @h.Set(IN); OUT := @h.V',
  },
  'promoted field': {
    declare: 'type $Inner struct{ V any }\ntype $Outer struct{ *$Inner }',
    run: '@o := $Outer{&$Inner{IN}}; OUT := @o.V',
  },
  'package variable': {
    declare: 'var $Var any\nfunc $Read() any { return $Var }',
    run: '$Var = IN; OUT := $Read()',
  },
  'closure that reads': {
    declare: 'func $Keep(v any) func() any { return func() any { return v } }',
    run: 'OUT := $Keep(IN)()',
  },
  'closure that writes': { run: 'var OUT any; @set := func(v any) { OUT = v }; @set(IN)' },
  callback: {
    declare: 'func $Visit(v any, visit func(any)) { visit(v) }',
    run: 'var OUT any; $Visit(IN, func(v any) { OUT = v })',
  },
  'function in a variable': {
    declare: 'func $Pass(v any) any { return v }\nvar $Hook = $Pass',
    run: 'OUT := $Hook(IN)',
  },
  'function in a map': {
    declare: 'var $Hooks = map[string]func(any) any{}',
    run: '$Hooks["k"] = func(v any) any { return v }; OUT := $Hooks["k"](IN)',
  },
  'deferred result': {
    declare: 'func $Late(v any) (result any) { defer func() { result = v }(); return nil }',
    run: 'OUT := $Late(IN)',
  },
  'channel in a variable': {
    declare: 'var $Queue = make(chan any, 1)',
    run: '$Queue <- IN; OUT := <-$Queue',
  },
  'channel fed by a goroutine': {
    declare: 'func $Send(c chan<- any, v any) { c <- v }',
    run: '@c := make(chan any); go $Send(@c, IN); var OUT any; select { case OUT = <-@c: }',
  },
  'map filled by a callee': {
    declare: 'func $Fill(m map[string]any, v any) { m["k"] = v }',
    run: '@m := map[string]any{}; $Fill(@m, IN); OUT := @m["k"]',
  },
  'slice filled by a callee': {
    declare: 'func $Fill(s []any, v any) { copy(s, []any{v}) }',
    run: '@s := make([]any, 1); $Fill(@s, IN); OUT := @s[0]',
  },
  'slice grown by a callee': {
    declare: 'func $Add(s *[]any, v any) { *s = append(*s, v) }',
    run: 'var @s []any; $Add(&@s, IN); var OUT any; for _, v := range @s { OUT = v }',
  },
  'pointer to an interface': {
    declare: 'func $Store(p *any, v any) { *p = v }',
    run: 'var OUT any; $Store(&OUT, IN)',
  },
  'aliased pointer': { run: 'var OUT any; @p := &OUT; @q := @p; *@q = IN' },
  variadic: {
    declare:
      'func $Last(values ...any) any { return values[len(values)-1] }\nfunc $Spread(values ...any) any { return $Last(values...) }',
    run: 'OUT := $Spread(0, IN)',
  },
  'generic function': {
    declare: 'func $Apply[T, R any](v T, f func(T) R) R { return f(v) }',
    run: 'OUT := $Apply(any(IN), func(v any) any { return v })',
  },
  'generic container': {
    declare: `type $Stack[T any] struct{ items []T }
func $Of[T any](v T) *$Stack[T] { s := &$Stack[T]{}; s.Push(v); return s }
func (s *$Stack[T]) Push(v T) { s.items = append(s.items, v) }
func (s *$Stack[T]) Top() T { return s.items[0] }`,
    run: 'OUT := $Of(IN).Top()',
  },
  'interface method result': { declare: GETTER, run: 'var @g $Getter = $Holder{IN}; OUT := @g.Get()' },
  'interface method parameter': {
    declare:
      'type $Setter interface{ Set(any) }\ntype $Cell struct{ V any }\nfunc (c *$Cell) Set(v any) { c.V = v }',
    run: '@c := &$Cell{}; var @s $Setter = @c; @s.Set(IN); OUT := @c.V',
  },
  'embedded interface': {
    declare: `${GETTER}\ntype $Wider interface{ $Getter }\ntype $Outer struct{ $Wider }`,
    run: '@o := $Outer{$Holder{IN}}; OUT := @o.Get()',
  },
  'method value': { declare: HOLDER, run: '@get := $Holder{IN}.Get; OUT := @get()' },
  'method expression': { declare: GETTER, run: '@get := $Getter.Get; OUT := @get($Holder{IN})' },
  'type switch': {
    declare: GETTER,
    run: 'var OUT any; switch g := any($Holder{IN}).(type) { case $Getter: OUT = g.Get() }',
  },
  'as an interface': {
    method: 'Mark() {}',
    declare: 'type $Marked interface{ Mark() }\nvar $Var $Marked',
    run: '$Var = any(IN).($Marked); OUT := $Var',
  },
  'as an error': {
    method: 'Error() string { return "failed" }',
    declare: 'func $Fail(v any) error { return v.(error) }',
    run: 'OUT := $Fail(IN)',
  },
  'inside an error': {
    declare: `${FAILURE}\nfunc $Fail(v any) error { return &$Failure{v} }`,
    run: 'OUT := $Fail(IN).(*$Failure).V',
  },
  'inside a wrapped error': {
    declare: `${FAILURE}\nfunc $Fail(v any) error { return fmt.Errorf("while working: %w", &$Failure{v}) }`,
    run: 'var @f *$Failure; errors.As($Fail(IN), &@f); OUT := @f.V',
  },
  'panic and recover': {
    escapes: true,
    declare: 'func $Throw(v any) { panic(v) }',
    run: 'var OUT any; func() { defer func() { OUT = recover() }(); $Throw(IN) }()',
  },
  'sync.Map': { declare: 'var $Map sync.Map', run: '$Map.Store("k", IN); OUT, _ := $Map.Load("k")' },
  'sync.Map in a field': {
    declare: 'type $Cache struct{ Map sync.Map }\nfunc (c *$Cache) Put(v any) { c.Map.LoadOrStore("k", v) }',
    run: 'var @c $Cache; @c.Put(IN); var OUT any; @c.Map.Range(func(_, v any) bool { OUT = v; return true })',
  },
  // A pool may drop what it is given.
  'sync.Pool': {
    declare: 'var $Pool sync.Pool',
    run: 'var OUT any; for OUT == nil { $Pool.Put(IN); OUT = $Pool.Get() }',
  },
  'sync.Pool.New': { run: '@p := sync.Pool{New: func() any { return IN }}; OUT := @p.Get()' },
  'atomic.Value': { declare: 'var $Value atomic.Value', run: '$Value.Store(IN); OUT := $Value.Load()' },
  'atomic.Pointer': {
    declare: 'var $Pointer atomic.Pointer[any]',
    run: '@v := any(IN); $Pointer.Store(&@v); OUT := *$Pointer.Load()',
  },
  'container/list': {
    declare: 'var $List = list.New()',
    run: '$List.PushBack(IN); OUT := $List.Front().Value',
  },
  'context value': {
    declare: 'type $Key struct{}\nfunc $From(c context.Context) any { return c.Value($Key{}) }',
    run: 'OUT := $From(context.WithValue(context.Background(), $Key{}, IN))',
  },
  iterator: {
    declare: 'func $All(v any) iter.Seq[any] { return func(yield func(any) bool) { yield(v) } }',
    run: 'var OUT any; for v := range $All(IN) { OUT = v }',
  },
  'standard iterator': { run: 'OUT := slices.Collect(maps.Values(map[int]any{0: IN}))[0]' },
  'reflect.Value': {
    escapes: true,
    declare: 'func $Open(r reflect.Value) any { return r.Interface() }',
    run: 'OUT := $Open(reflect.ValueOf(IN))',
  },
  'reflect copy': {
    escapes: true,
    run: '@r := reflect.New(reflect.TypeOf(IN)).Elem(); @r.Set(reflect.ValueOf(IN)); OUT := @r.Interface()',
  },
};
