// Ends of a chain. Each prints one line about IN, with names as in carriers.ts.
// `layers` are what lies around the struct, outermost first; `fits` rules out what would fail or print an address.

const STEPS = {
  pointer: { plain: (v) => `(*${v})`, reflect: '.Elem()' },
  struct: { plain: (v) => `${v}.In`, reflect: '.Field(0)' },
  slice: { plain: (v) => `${v}[0]`, reflect: '.Index(0)' },
  array: { plain: (v) => `${v}[0]`, reflect: '.Index(0)' },
  map: { plain: (v) => `${v}["k"]`, reflect: '.MapIndex(reflect.ValueOf("k"))' },
  any: { plain: (v, inner) => `${v}.(${inner})`, reflect: '.Elem()' },
};

const asserted = ({ type, layers }) =>
  layers.reduce((v, { kind, inner }) => STEPS[kind].plain(v, inner), `any(IN).(${type})`);
const reflected = ({ layers }) =>
  `reflect.ValueOf(IN)${layers.map(({ kind }) => STEPS[kind].reflect).join('')}`;

const shape = ({ layers }) => layers.map(({ kind }) => `${kind} `).join('');
const hasNoInnerPointer = (value) => !/ pointer/.test(shape(value));
const printsFields = (value) => hasNoInnerPointer(value) && !value.isError;

// These are the offsets of A, B and C. No smallest order leaves all three there, or first by index.
const BYTES = 'fmt.Println(@b[0], @b[8], @b[16])';

export const USES = {
  Println: { fits: printsFields, run: () => 'fmt.Println(IN)' },
  '%+v': { fits: printsFields, run: () => 'fmt.Printf("%+v\\n", IN)' },
  '%#v': { fits: hasNoInnerPointer, run: () => 'fmt.Printf("%#v\\n", IN)' },
  '%d': { fits: hasNoInnerPointer, run: () => 'fmt.Println(fmt.Sprintf("%d", IN))' },
  '%x': { fits: printsFields, run: () => 'fmt.Fprintf(os.Stdout, "%s %x\\n", "hex", IN)' },
  'a wrapper of Printf': {
    fits: printsFields,
    declare: 'func $Logf(format string, args ...any) { fmt.Printf(format+"\\n", args...) }',
    run: () => '$Logf("got %v", IN)',
  },
  'JSON encoder': { run: () => 'json.NewEncoder(os.Stdout).Encode(IN)' },
  'shared JSON dump': { run: () => 'shared.Dump(IN)' },
  'hash of JSON': { run: () => 'fmt.Printf("%x\\n", sha256.Sum256(shared.Must(json.Marshal(IN))))' },
  XML: {
    fits: (value) => !shape(value).includes('map'),
    run: () => 'fmt.Println(string(shared.Must(xml.Marshal(IN))))',
  },
  binary: {
    fits: (value) => /^(pointer )?(slice )?(struct |array )*$/.test(shape(value)),
    run: () => 'var @b bytes.Buffer; binary.Write(&@b, binary.BigEndian, IN); fmt.Println(@b.Bytes())',
  },
  'reflect by index': {
    run: (value) =>
      `@r := ${reflected(value)}; fmt.Println(@r.Field(0).Int(), @r.Field(1).Int(), @r.Field(2).Int())`,
  },
  'reflect over field names': {
    run: (value) =>
      `@t := ${reflected(value)}.Type(); for i := range @t.NumField() { fmt.Print(@t.Field(i).Name) }; fmt.Println()`,
  },
  'reflect walk': {
    declare: `func $Walk(r reflect.Value) {
	switch r.Kind() {
	case reflect.Pointer, reflect.Interface: $Walk(r.Elem())
	case reflect.Slice, reflect.Array: $Walk(r.Index(0))
	case reflect.Map: for entries := r.MapRange(); entries.Next(); { $Walk(entries.Value()) }
	case reflect.Struct: for i := range r.NumField() { $Walk(r.Field(i)) }
	default: fmt.Print(r.Int())
	}
}`,
    run: () => '$Walk(reflect.ValueOf(IN)); fmt.Println()',
  },
  'unsafe cast after an assertion': {
    fits: ({ canName }) => canName,
    run: (value) => `@s := ${asserted(value)}; @b := (*[24]byte)(unsafe.Pointer(&@s)); ${BYTES}`,
  },
  'unsafe cast through reflect': {
    fits: (value) => /(pointer|slice) $/.test(shape(value)),
    run: (value) => `@b := (*[24]byte)(${reflected(value)}.Addr().UnsafePointer()); ${BYTES}`,
  },
};

export const READ_ONE = { run: (value) => `fmt.Println(${asserted(value)}.C)` };

/** Shows a literal that was left without keys, whose values would land in other fields. */
export const READ_ALL = {
  run: (value) => `@s := ${asserted(value)}; fmt.Println(@s.A, @s.B, @s.C, @s.D, @s.E)`,
};
