// Follows subjects forwards, into the places whose types hide what they hold.
import type { Expr } from '../../syntax/ast';
import type { Declaration } from '../../syntax/source-file';
import type { Expressions } from '../../types/expressions';
import type { Type } from '../../types/type';
import type { Flow, Slot } from './flow-graph';
import { partsOf } from './literals';
import type { SearchState } from './search-state';
import type { Slots } from './slots';

/** Types such as `type T []T` never end. */
const DEEPEST_PART = 5;

/** Whether a type can hold a value without showing that value's type. */
export function isOpen(type: Type, expressions: Expressions, depth = 0): boolean {
  const { resolver, members } = expressions;
  const isPartOpen = (part: Type): boolean => depth < DEEPEST_PART && isOpen(part, expressions, depth + 1);
  if (
    type.kind === 'named' &&
    /^(Value|Type|StructField)$/.test(type.binding.name) &&
    resolver.packageOf(type.env).importPath === 'reflect'
  )
    return true;
  const underlying = resolver.underlying(type);
  switch (underlying.kind) {
    case 'interface':
      return (
        !underlying.isError &&
        !underlying.source?.node.methods.length &&
        members.methodNames(underlying).length === 0
      );
    case 'func':
      return [...underlying.signature.params, ...underlying.signature.results].some((variable) =>
        isPartOpen(expressions.typeOfVariable(variable, underlying.env)),
      );
    case 'map':
      return isPartOpen(underlying.key()) || isPartOpen(underlying.element());
    default:
      return 'element' in underlying
        ? isPartOpen(underlying.element())
        : underlying.kind === 'typeParam' || underlying.kind === 'unknown';
  }
}

export function mentionsTypeParameter(type: Expr | undefined): boolean {
  if (!type) return false;
  if (type.kind === 'name') return type.binding?.kind === 'typeParam';
  if (type.kind === 'func')
    return [...type.params, ...type.results].some((variable) => mentionsTypeParameter(variable.type));
  return partsOf(type).some(mentionsTypeParameter);
}

export class Spread {
  /** Slots that hold a type which is no carrier yet, but becomes one if a field of it is filled. */
  private readonly waiting = new Map<Declaration, Slot[]>();

  constructor(
    private readonly state: SearchState,
    private readonly slots: Slots,
  ) {}

  apply({ slot, source, boxedIn }: Flow): void {
    if (slot.isFilled) return;
    const { expressions } = this.state.sizerFor(boxedIn.file);
    const value = source();
    if (isOpen(value.type, expressions))
      for (const leader of value.slots) this.state.graph.follow(slot, leader);
    this.fillIfCarrier(slot, value.type, expressions, 0);
  }

  onNewCarrier(declaration: Declaration): void {
    for (const slot of this.waiting.get(declaration) ?? []) this.state.graph.fill(slot);
    this.waiting.delete(declaration);
  }

  private fillIfCarrier(slot: Slot, type: Type, expressions: Expressions, depth: number): void {
    if (slot.isFilled || depth > DEEPEST_PART) return;
    const { graph, carriers, subjects } = this.state;
    const { resolver } = expressions;
    const within = (part: Type): void => this.fillIfCarrier(slot, part, expressions, depth + 1);
    if (type.kind === 'named') {
      const { declaration } = type.env;
      for (const arg of type.args) within(arg());
      if (type.binding.isLocal) within(resolver.definitionOf(type));
      else if (carriers.types.has(declaration)) graph.fill(slot);
      else if (!this.waiting.get(declaration)?.push(slot)) this.waiting.set(declaration, [slot]);
    } else if (type.kind === 'struct') {
      if (subjects.has(type.node)) graph.fill(slot);
      for (const field of type.node.fields) {
        within(resolver.resolve(field.type, type.env));
        for (const name of field.names) graph.follow(slot, this.slots.field(type, name));
      }
    } else if (type.kind === 'typeParam') {
      graph.follow(slot, this.slots.typeParameter(type.binding, type.env));
    } else if ('element' in type) {
      within(type.element());
      if (type.kind === 'map') within(type.key());
    }
  }
}
