// What a use asks of a value, and where that has been asked before.
import { addNew, newMap, remembered } from '../../../collections';
import type { Cause } from '../../reason';
import type { Exposure } from '../exposures';
import { MOST_REASONS_OF_A_KIND, type Way } from './findings';
import type { Site, Token } from './graph';

/** An exposure on its way from a use. */
export interface Demand {
  exposure: Exposure;
  cause: Cause;
  use: Site;
  way: Way | undefined;
  /** Inside a struct, where fmt shows a pointer as an address and a cast does not follow it. */
  isNested: boolean;
  /** Behind an unexported field, where fmt cannot call a method. */
  isHidden: boolean;
  /** An encoder can call the methods of a pointer to it. */
  isAddressable: boolean;
  /** It is what a printed `reflect.Value` stands for. */
  isInValue: boolean;
}

export function demandOf(exposure: Exposure, use: Site, way?: Way): Demand {
  return {
    exposure,
    cause: exposure,
    use,
    way,
    isNested: exposure.reach === 'inline',
    isHidden: false,
    isAddressable: false,
    isInValue: false,
  };
}

/** Spelled out, since V8 gives each spread's copy another shape, and then copies it several times as slowly. */
export function changed(demand: Demand, changes: Partial<Demand>): Demand {
  return {
    exposure: changes.exposure ?? demand.exposure,
    cause: changes.cause ?? demand.cause,
    use: demand.use,
    way: changes.way ?? demand.way,
    isNested: changes.isNested ?? demand.isNested,
    isHidden: changes.isHidden ?? demand.isHidden,
    isAddressable: changes.isAddressable ?? demand.isAddressable,
    isInValue: changes.isInValue ?? demand.isInValue,
  };
}

interface Visited {
  places: Set<string>;
  uses: Map<Token, Set<Site>>;
}

const newVisited = (): Visited => ({ places: new Set(), uses: new Map() });
const newUses = (): Set<Site> => new Set();

export class Visits {
  private readonly byCause = new Map<Cause, Map<Exposure, Map<number, Visited>>>();

  isFirst(place: string, demand: Demand): boolean {
    return addNew(this.alike(demand).places, place);
  }

  /** Another walk of a token differs only in its use, and a struct keeps few of those. */
  mayGiveReason(token: Token, demand: Demand): boolean {
    const uses = remembered(this.alike(demand).uses, token, newUses);
    return uses.size < MOST_REASONS_OF_A_KIND && addNew(uses, demand.use);
  }

  private alike({ cause, exposure, isNested, isHidden, isAddressable, isInValue }: Demand): Visited {
    const byExposure = remembered(this.byCause, cause, newMap<Exposure, Map<number, Visited>>);
    const manner = +isNested + 2 * +isHidden + 4 * +isAddressable + 8 * +(isInValue && !isNested);
    return remembered(remembered(byExposure, exposure, newMap<number, Visited>), manner, newVisited);
  }
}
