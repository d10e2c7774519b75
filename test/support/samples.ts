/** 40 bytes on amd64 and 24 at best; 32 and 24 on 386. test/types/layout-cases has the compiler confirm it. */
export const SCATTERED =
  'type Scattered struct {\n\tA bool // first\n\tB int64\n\tC bool\n\tD int64\n\tE int32\n\tF bool\n}\n';
export const WARNING = 'Struct layout can be optimized: 40 bytes → 24 bytes (saves 16 bytes)';

/** 24 bytes on amd64 and 16 at best. */
export const padded = (name, tag = '') =>
  `type ${name} struct {\n\tA bool${tag && `  \`${tag}\``}\n\tB int64\n\tC bool\n}\n`;

export const goFile = (...declarations) => `package m\n\n${declarations.join('\n')}`;

export const repeated = (count, lineOf) =>
  Array.from({ length: count }, (_, index) => lineOf(index)).join('\n');

export const PINNED = goFile(
  'import "encoding/binary"\n',
  padded('Header'),
  'var _ = binary.Write(nil, nil, Header{true, 1, false})\n',
);
export const MISALIGNED = goFile(
  'import "sync/atomic"\n',
  'type Counter struct {\n\ton bool\n\tn  int64\n}\n',
  'func add(c *Counter) { atomic.AddInt64(&c.n, 1) }\n',
);
export const LATE_POINTER = 'type Late struct {\n\tn [4]int64\n\tp *int\n}\n';
export const UNSURE = goFile(
  'import "reflect"\n',
  padded('Walked'),
  'var kept any\n',
  'func keep() { kept = Walked{} }\n',
  'func show() { walk(kept, 1) }\n',
  'func walk(v any, i int) {\n\tprintln(reflect.TypeOf(v).Field(i).Name)\n}\n',
);

/** 48 bytes on amd64. Two of its blocks can share a word for their flags, and the third only by giving its flag up. */
export const BLOCKS =
  'type Pipe struct {\n\t// Reading.\n\tin  int64\n\teof bool\n\n\t// Writing.\n\tfull bool\n\tout  int64\n\n\t// Closing.\n\terr  error\n\tdone bool\n}\n';
/** 12 bytes on 386. */
export const REPEATED = goFile(
  'import "sync/atomic"\n',
  'type Cell struct {\n\thits int64\n\tused bool\n}\n',
  'func hit(cells []Cell) { atomic.AddInt64(&cells[1].hits, 1) }\n',
);
