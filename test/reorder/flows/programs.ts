// Go modules in which each struct travels along a chain of its own, and then prints one line.
import fc from 'fast-check';
import { CARRIERS, SHARED } from './carriers';
import { READ_ALL, READ_ONE, USES } from './uses';

const CHAINS = 40;
const ROLES = ['used', 'used', 'unrelated', 'used', 'unrelated', 'used', 'used', 'unkeyed'];
const FIELDS = ['A', 'B', 'C', 'D', 'E'];
const SMALLEST_ORDER = ['A', 'C', 'E', 'B', 'D'];
export const SMALLEST_SIZE = 24;

/** Each imports only those after it. Code is written with every name qualified, until it is put in a file. */
const PACKAGES = ['main', 'upper', 'middle', 'lower'];
const LAST = PACKAGES.length - 1;
const IMPORTS = [
  ...'bytes container/list context crypto/sha256 encoding/binary encoding/json encoding/xml errors'.split(
    ' ',
  ),
  ...'fmt iter maps os reflect slices sync sync/atomic unsafe'.split(' '),
  ...[...PACKAGES.slice(1), 'shared'].map((name) => `example.com/m/${name}`),
];

function fileOf(name, declarations) {
  const code = declarations.join('\n\n').replace(new RegExp(`\\b${name}\\.`, 'g'), '');
  const imports = IMPORTS.filter((path) => new RegExp(`\\b${path.split('/').at(-1)}\\.`).test(code));
  return `package ${name}\n\n${imports.map((path) => `import "${path}"\n`).join('')}\n${code}\n`;
}

class Chain {
  /** What a failure says of it. */
  steps = [];
  /** Each has the index of its package, and a function that gives its text. */
  declarations = [];
  methods = new Set();
  layers = [];
  count = 0;

  constructor(name, role, random) {
    Object.assign(this, { name, role, random });
    this.at = this.between(0, LAST);
    this.home = this.between(this.at, LAST);
    this.type = `${PACKAGES[this.home]}.${name}`;
    this.entry = `${PACKAGES[this.at]}.Run${name}`;
    this.body = this.addFunction(this.at, `${this.entry}()`);
    this.start();
    for (let hops = this.between(0, 5); hops > 0; hops--) {
      if (this.between(0, 7) === 0) this.wrapAsAny();
      else this.hop();
    }
    this.end();
  }

  between(least, most) {
    return least + (this.random.next().value % (most - least + 1));
  }

  pick(choices) {
    return choices[this.between(0, choices.length - 1)];
  }

  addFunction(at, head) {
    const body = [];
    this.declarations.push([at, () => `func ${head} {\n\t${body.join('\n\t')}\n}`]);
    return body;
  }

  /** Declares the struct, 40 bytes that could be 24, and makes the first value. */
  start() {
    const { name, type } = this;
    const types = Object.fromEntries(
      FIELDS.map((field, index) => [field, index % 2 ? 'int64' : this.pick(['int8', 'int16'])]),
    );
    this.declarations.push([
      this.home,
      (order) =>
        [
          `type ${name} struct {\n${order.map((field) => `\t${field} ${types[field]}\n`).join('')}}`,
          ...Array.from(this.methods, (method) => `func (${name}) ${method}`),
        ].join('\n\n'),
    ]);
    const isUnkeyed = this.role === 'unkeyed';
    let value = `${type}{${FIELDS.map((field, index) => `${isUnkeyed ? '' : `${field}: `}${index + 1}`).join(', ')}}`;
    const kinds = [];
    for (let depth = this.pick([0, 0, 0, 1, 1, 2]); depth > 0; depth--) {
      const pointer = kinds[0] === 'pointer' ? [] : ['pointer', 'pointer'];
      kinds.unshift(this.pick([...pointer, 'struct', 'struct', 'slice', 'array', 'map']));
      value = this.wrap(kinds[0], value, this.home);
    }
    this.steps.push(`${[...kinds, type].join(' of ')}, made in ${PACKAGES[this.at]}`);
    this.assign(value);
  }

  assign(value) {
    this.variable = `v${++this.count}`;
    this.body.push(`${this.variable} := ${value}`);
  }

  /** Gives the expression for one more layer around the value, which stays on to the end. */
  wrap(kind, value, home) {
    const inner = this.type;
    this.layers.unshift({ kind, inner });
    this.type = {
      any: 'any',
      pointer: `*${inner}`,
      struct: `${PACKAGES[home]}.${this.name}Wrapper${this.layers.length}`,
      slice: `[]${inner}`,
      array: `[1]${inner}`,
      map: `map[string]${inner}`,
    }[kind];
    if (kind === 'struct') {
      const text = `type ${this.type} struct{ In ${inner} }`;
      this.declarations.push([home, () => text]);
    }
    if (kind === 'any') return value;
    if (kind === 'pointer') return `&${value}`;
    return `${this.type}{${{ struct: 'In: ', map: '"k": ' }[kind] ?? ''}${value}}`;
  }

  wrapAsAny() {
    const kinds = this.pick([['struct'], ['struct', 'pointer'], ['slice'], ['map']]);
    this.assign(['any', ...kinds].reduce((value, kind) => this.wrap(kind, value, LAST), this.variable));
    this.steps.push(`wrapped in ${kinds.toReversed().join(' of ')} of any`);
  }

  /** Adds a carrier's or a use's code to a function of package `at`, and gives the variable that it fills. */
  expand(declare, run, body, at) {
    const id = ++this.count;
    const owner = this.between(at, LAST);
    const fill = (text) =>
      text
        .replaceAll('$', `${PACKAGES[owner]}.${this.name}Hop${id}`)
        .replace(/@(\w+)/g, `$1_${id}`)
        .replace(/\bIN\b/g, this.variable)
        .replace(/\bOUT\b/g, `v${id}`);
    const text = declare && fill(declare);
    if (text) this.declarations.push([owner, () => text]);
    body.push(fill(run));
    return `v${id}`;
  }

  hop() {
    const hasMethods = this.layers.length < 2 && this.layers.every(({ kind }) => kind === 'pointer');
    const [title, { declare, run, method }] = this.pick(
      Object.entries(CARRIERS).filter(
        ([, { method, escapes }]) => (!method || hasMethods) && (!escapes || this.role === 'used'),
      ),
    );
    if (method) this.methods.add(method);
    const place = this.pick(['here', 'here', 'and back', 'and on']);
    if (place === 'here') {
      this.variable = this.expand(declare, run, this.body, this.at);
      this.steps.push(title);
      return;
    }
    // A harmless end names the struct, so it must stay where it can import it.
    const at = this.between(this.at, place === 'and on' && this.role !== 'used' ? this.home : LAST);
    const callee = `${PACKAGES[at]}.${this.name}Step${++this.count}`;
    const isGeneric = this.between(0, 3) === 0;
    const [typeParameters, type] = isGeneric ? ['[T any]', 'T'] : ['', 'any'];
    const result = place === 'and back' ? ' any' : '';
    const body = this.addFunction(at, `${callee}${typeParameters}(${this.variable} ${type})${result}`);
    const call = `${callee}(${this.variable})`;
    this.variable = this.expand(declare, run, body, at);
    if (place === 'and back') {
      body.push(`return ${this.variable}`);
      this.assign(call);
    } else {
      this.body.push(call);
      Object.assign(this, { body, at });
    }
    this.steps.push(`${title} (in ${isGeneric ? 'generic ' : ''}${callee}, ${place})`);
  }

  end() {
    const value = {
      type: this.type,
      layers: this.layers,
      canName: this.at <= this.home,
      isError: this.methods.has(CARRIERS['as an error'].method),
    };
    const [title, { declare, run }] = {
      used: () => this.pick(Object.entries(USES).filter(([, { fits }]) => fits?.(value) ?? true)),
      unrelated: () => ['one field read by name', READ_ONE],
      unkeyed: () => ['the fields of its unkeyed literal read by name', READ_ALL],
    }[this.role]();
    this.expand(declare, run(value), this.body, this.at);
    this.steps.push(title);
  }
}

/** A chain's code lies in files named after its struct. */
function filesOf(chains, orderOf) {
  const calls = chains.map(({ name, entry }) => `\tfmt.Print("${name} ")\n\t${entry}()\n`);
  const files = {
    'go.mod': 'module example.com/m\n\ngo 1.23\n',
    'main.go': fileOf('main', [`func main() {\n${calls.join('')}}`]),
    'shared/shared.go': fileOf('shared', [SHARED.trim()]),
  };
  for (const chain of chains) {
    for (const [index, name] of PACKAGES.entries()) {
      const texts = chain.declarations.filter(([at]) => at === index).map(([, text]) => text(orderOf(chain)));
      if (texts.length > 0)
        files[`${index === 0 ? '' : `${name}/`}${chain.name.toLowerCase()}.go`] = fileOf(name, texts);
    }
  }
  return files;
}

/** `reordered` is the program as a careless fix would leave it: the used structs have their smallest order. */
export function generatePrograms(seed, count) {
  return fc.sample(fc.noBias(fc.infiniteStream(fc.nat())), { seed, numRuns: count }).map((random) => {
    const chains = Array.from(
      { length: CHAINS },
      (_, index) => new Chain(`S${index}`, ROLES[index % ROLES.length], random),
    );
    return {
      structs: chains.map(({ name, role, steps }) => ({
        name,
        isUsed: role === 'used',
        chain: `${name}: ${steps.join(' -> ')}`,
      })),
      files: filesOf(chains, () => FIELDS),
      reordered: filesOf(chains, ({ role }) => (role === 'used' ? SMALLEST_ORDER : FIELDS)),
    };
  });
}
