// The graph with its names and types. A dependency is read only as far as a token that matters goes into it, or
// a wanted one comes out of it.
import { addNew, remembered } from '../../../collections';
import { isExported } from '../../../types/names';
import { type Facts, NONE, type TermId } from '../facts';
import { isInner, partsOfKey } from '../keys';
import { Graph, type Node, Signal, type Token } from './graph';
import { MethodSets } from './method-sets';
import { type TypeNode, TypeTable } from './type-table';

/**
 * Declarations of a package: those `named` so, those that `mention` a name or a `member`, the types that are
 * `holders` of a type, or those that mention a member in a file that imports sync/`atomic`. Or the names of a
 * type's `methods`.
 */
export type Lookup = 'named' | 'mention' | 'member' | 'holders' | 'atomic' | 'methods';

export interface Sources {
  isOwn(folder: string): boolean;
  /** Gives the same object for a declaration, whichever lookup finds it. */
  read(folder: string, lookup: Lookup, name: string): Facts[];
}

export class World {
  readonly graph = new Graph((node) => this.readAround(node, 'wanted'));
  readonly types = new TypeTable((lookup, key) => this.read(lookup, key));
  readonly methods = new MethodSets(this.types);
  private readonly nodes = new Map<string, Node>();
  private readonly tokens = new Map<string, Token>();
  /** By the key of a type or a function: whether it leads to a subject. */
  private readonly signals = new Map<string, Signal>();
  private readonly lookups = new Set<string>();
  private readonly given = new Set<Facts>();

  constructor(
    private readonly sources: Sources,
    private readonly link: (facts: Facts) => void,
  ) {}

  isOwn(key: string): boolean {
    return this.sources.isOwn(key.slice(0, key.indexOf('\t')));
  }

  node(name: string): Node {
    return remembered(this.nodes, name, () => {
      const cut = name.lastIndexOf('\t');
      const kind = name.charAt(cut + 1);
      const node = this.graph.node(name, kind === '.' || kind === 'v' || kind === 'T');
      if (kind === 'r') node.result = { owner: name.slice(0, cut), index: Number(name.slice(cut + 2)) };
      if (kind === 'r' || kind === '.' || !this.isOwn(name))
        this.graph.once(node, () => this.readAround(node, 'matters'));
      return node;
    });
  }

  token(parts: Omit<Token, 'id' | 'matters'>): Token {
    const { type, slot, holder, key, library, verb, output } = parts;
    const identity = `${type?.id} ${slot?.id} ${holder?.id} ${verb} ${output} ${key}`;
    return remembered(this.tokens, identity, () => {
      const matters = new Signal();
      const keys = [...(type?.keys ?? []), ...(holder ? [holder.name] : [])];
      const isAddress = key !== undefined && partsOfKey(key).slot !== '';
      matters.isSet =
        type?.kind === 'unknown' ||
        (isAddress && this.isOwn(key)) ||
        keys.some((each) => this.signalOf(each).isSet);
      const causes = matters.isSet
        ? []
        : [slot, ...this.parametersIn(type), ...[...keys, key].map((each) => each && this.signalOf(each))];
      for (const cause of causes) if (cause) this.graph.once(cause, matters);
      return { id: this.tokens.size, type, slot, holder, key, library, verb, output, matters };
    });
  }

  read(lookup: Lookup, key: string, word?: string): void {
    if (this.isOwn(key)) return;
    const { folder, name } = partsOfKey(key);
    const wanted = word ?? name.split('/')[0] ?? '';
    if (!folder || !addNew(this.lookups, `${lookup} ${folder} ${wanted}`)) return;
    const found = this.sources.read(folder, lookup, wanted).filter((facts) => addNew(this.given, facts));
    for (const facts of found) this.types.add(facts);
    for (const facts of found) {
      this.noteHolders(facts);
      this.link(facts);
    }
  }

  /** Whether a type is the workspace's own, or made of one. */
  ownsPartOf(type: TypeNode): boolean {
    return type.keys.some((key) => this.isOwn(key));
  }

  parametersIn(type: TypeNode | undefined): Node[] {
    return type?.kind === 'param'
      ? [this.node(type.name)]
      : (type?.parts.flatMap((part) => this.parametersIn(part)) ?? []);
  }

  private signalOf(key: string): Signal {
    return remembered(this.signals, key, () => new Signal());
  }

  noteHolders(facts: Facts): void {
    const note = (holder: string, term: TermId): void => {
      for (const held of this.types.of(facts, term).keys)
        this.graph.once(this.signalOf(held), () => this.markHolder(holder));
    };
    // Reflect can get from a type to those in its methods' signatures.
    for (const { owner, signature } of facts.methods)
      if (signature !== NONE && !facts.isDependency) note(owner, signature);
    for (const { key, definition } of facts.types) note(key, definition);
    for (const { key, fields } of facts.structs) for (const { type } of fields) note(key, type);
  }

  markHolder(key: string): void {
    this.graph.raise(this.signalOf(key));
    this.read('holders', key);
  }

  /** Most of a dependency's objects hold one of our errors or handlers somewhere, and it would all be read. */
  private showsField(struct: string, name: string): boolean {
    if (this.isOwn(struct) || isExported(name)) return true;
    return this.types
      .fieldsOf(this.types.make('struct', struct))
      .some((field) => field.name === name && isData(field.type));
  }

  private showsResult(type: string, method: string): boolean {
    if (this.isOwn(type)) return true;
    const signature = this.types.signatureOf(type, method);
    return signature?.parts.slice(Number(signature.name)).some(isData) ?? false;
  }

  /** Reads the code that takes from a node that matters, or that gives to one that is wanted. */
  private readAround(node: Node, why: 'matters' | 'wanted'): void {
    if (!node.name) return;
    const { name, slot, owner } = partsOfKey(node.name);
    const [kind] = slot;
    const dot = name.indexOf('.');
    if (why === 'matters' && kind === '.' && this.showsField(owner, slot.slice(1))) this.markHolder(owner);
    if (why === 'matters' && kind === 'r') {
      this.graph.raise(this.signalOf(owner));
      const type = owner.slice(0, dot - name.length);
      if (dot > 0 && !isInner(name) && this.showsResult(type, name.slice(dot + 1)))
        this.graph.raise(this.signalOf(type));
    }
    if (kind === '.') return this.read('member', owner, slot.slice(1));
    if (isInner(name) || name === '_') return;
    const leadsInside = (kind === 'r') === (why === 'wanted') && kind !== 'v' && kind !== 'T';
    if (leadsInside) this.read('named', owner);
    else this.read(dot > 0 ? 'member' : 'mention', owner, name.slice(dot + 1));
  }
}

function isData({ kind, name, parts }: TypeNode): boolean {
  return kind === 'param' || (kind === 'interface' && name === '') || (kind !== 'func' && parts.some(isData));
}
