// The structs whose bytes change with a type, and the code that would notice without naming a field.
import { judge } from '../../../reorder/judge';
import { type Cause, type Hop, type Place, placeIn, type Task } from '../../../reorder/reason';
import type { UseFacts } from '../../../reorder/use-facts';
import type { Declaration } from '../../../syntax/source-file';
import { type StructSite, structSites } from '../../../syntax/struct-sites';
import { fieldTypesOf, structOf, structsWithin } from '../../../types/contents';
import { isExported } from '../../../types/names';
import type { Resolver } from '../../../types/resolver';
import type { Type } from '../../../types/type';
import { carries, typesOf } from '../../carriers';
import type { Search } from '../../search';
import type { Subject } from '../../step';
import { unseenUses } from '../../unseen-uses';
import { changesSign, type Enumeration, innermost, isOf } from './enumeration';

/** These see only the names, the order or the values of fields. Atomic operands are checked apart. */
const BLIND_TO_WIDTH = /^(public|compared|keys-added|atomic)$/;
/** These write a number alike at any width, but not at any sign, nor in a slice of bytes. */
const AS_TEXT = /^(printed|template|json|yaml|toml|xml|xml-attributes|csv)$/;
const OF_EXPORTED_FIELDS = /^(decoded|json|yaml|toml|bson|cbor|msgpack|gob|xml|xml-attributes|csv|asn1|rlp)$/;

export interface Holdings {
  obstacle?: Hop;
  /** The unkeyed literals of holders, which name no carrier. */
  literals: Place[];
}

export function* checkHolders(type: Enumeration, subject: Pick<Subject, 'search' | 'court'>): Task<Holdings> {
  const { search, court } = subject;
  const direct = type.carried.declarations
    .flatMap(sitesIn)
    .filter((site) => carryingFields(site, type, search).length > 0);
  const all = yield* withOuter(direct, search);
  const { verdicts, literals, proposer } = yield* judge(court, all, { searchesPinned: true });
  const stop = (site: StructSite, { message, place }: Hop): Holdings => ({
    obstacle: { message: `${type.binding.name} lies in ${site.node.name}, and ${message}`, place },
    literals: [],
  });
  for (const site of all) {
    const fields = carryingFields(site, type, search);
    const isOpen = fields.some(
      ({ names, isEmbedded }) => isEmbedded || names.some(({ name }) => isExported(name)),
    );
    const isHarmless = ({ code }: Cause): boolean =>
      BLIND_TO_WIDTH.test(code) ||
      (!isOpen && OF_EXPORTED_FIELDS.test(code)) ||
      (AS_TEXT.test(code) && (fields.length === 0 || !(changesSign(type) || type.narrow.name === 'uint8')));
    const reasons = verdicts.get(site)?.reasons.filter(({ verdict }) => verdict !== 'safe') ?? [];
    const reason = [...reasons, ...(yield* unseenUses(site, subject))].find((each) => !isHarmless(each));
    if (reason)
      return stop(site, {
        ...reason,
        message: inWords(reason),
      });
    if (movesOperand(site, type, proposer.facts, search)) {
      const place = placeIn(site.declaration.file, site.anchor);
      return stop(site, {
        message: 'a 64-bit atomic operand may lose its alignment on 32-bit targets',
        place,
      });
    }
  }
  return { literals: direct.flatMap((site) => literals.get(site) ?? []).map(({ place }) => place) };
}

/** The index words its reasons for a reorder. */
function inWords({ code, message }: Cause): string {
  if (code === 'compared-with-zero') return 'binary.Size or reflect walks through its fields';
  return AS_TEXT.test(code) ? 'it may be printed or encoded in another way' : message;
}

function sitesIn(declaration: Declaration): StructSite[] {
  return declaration.holdsStructs
    ? structSites(declaration.file).filter((site) => site.declaration === declaration)
    : [];
}

function carryingFields(
  { node, declaration }: StructSite,
  type: Enumeration,
  search: Search,
): StructSite['node']['fields'] {
  const { sizer, env } = search.typed(declaration);
  return node.fields.filter((field) => carries(sizer.resolver.resolve(field.type, env), isOf(type), sizer));
}

/** Adds the structs that have one of them by value, at any depth. */
function* withOuter(direct: readonly StructSite[], search: Search): Task<StructSite[]> {
  const sites = new Set(direct);
  const nodes = new Set(direct.map(({ node }) => node));
  const declarations = new Set(direct.map(({ declaration }) => declaration));
  for (const home of declarations) {
    const names = home.entry.keyword === 'type' ? home.entry.names : [];
    const near = [home];
    for (const name of names) near.push(...(yield* search.mentions(name, home.file)).declarations);
    for (const declaration of near.filter((each) => each.holdsStructs || each.entry.keyword === 'type')) {
      const code = search.typed(declaration);
      const { resolver } = code.sizer;
      const holds = (types: Type[]): boolean =>
        [...structsWithin(types, resolver)].some(({ node }) => nodes.has(node));
      for (const site of sitesIn(declaration)) if (holds([structOf(site, resolver)])) sites.add(site);
      if (declaration.parsed.bindings.some((each) => each.kind === 'type' && holds(typesOf(each, code))))
        declarations.add(declaration);
      yield;
    }
  }
  return [...sites];
}

/** Whether bytes go from in front of an operand. */
function movesOperand(site: StructSite, type: Enumeration, facts: UseFacts, search: Search): boolean {
  const { resolver } = search.typed(site.declaration).sizer;
  const struct = structOf(site, resolver);
  const types = fieldTypesOf(struct, resolver);
  const first = types.findIndex((each) => shrinks(each, type, resolver));
  if (first < 0) return false;
  const isOperand = (each: Type, index: number): boolean =>
    struct.node.fields[index]?.names.some(({ name }) => facts.callOn(struct, name)) === true ||
    facts.callWithin(each, resolver) !== undefined;
  return facts.sizeMatters(struct) || types.findLastIndex(isOperand) > first;
}

function shrinks(field: Type, type: Enumeration, resolver: Resolver): boolean {
  const inner = [...structsWithin([field], resolver)].flatMap((struct) => fieldTypesOf(struct, resolver));
  return [field, ...inner].some((each) => isOf(type)(innermost(each, resolver)));
}
