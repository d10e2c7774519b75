// What the table of known packages can say of a call.
import type { ExposureName } from './exposures';
import type { Step } from './facts';
import { globalNode } from './keys';

export interface Rule {
  /** Of functions and methods, or after a dot of fields and variables. */
  names: RegExp;
  /** What happens to the arguments that are passed as `any`. */
  exposures?: readonly ExposureName[];
  /** It takes the calls that no other rule does, but leaves a method of an interface to its implementations. */
  isCatchAll?: boolean;
  /** It holds only where neither a test nor a helper of tests makes the call. */
  isOutsideTests?: boolean;
  /** What happens instead to those before the variadic ones. */
  leading?: readonly ExposureName[];
  /** What happens besides to the last one, where none is variadic. */
  last?: readonly ExposureName[];
  /** The way from those arguments to what is exposed, or kept beside them. */
  through?: readonly (readonly [Step, string])[];
  /** The package keeps the arguments, or gives back all that it has kept, or does both. */
  pool?: 'keeps' | 'gives' | 'exchanges';
  /** Where several packages have one pool, its name. */
  poolName?: string;
  /** Its matcher calls `errors.Is` with such a target. */
  seeks?: 'argument' | 'pool';
  /** It hands its pool to the library whose pool has this name. */
  feeds?: string;
  /** It calls this method of its receiver and its arguments with the pool. */
  matchesBy?: string;
  /** It sets a mode, so the exposures are of all that the package keeps. */
  exposesKept?: boolean;
  /** What the package keeps may come back inside a value of the package's own. */
  wrapsKept?: boolean;
  /** No argument can be had again from its result. */
  givesNothingBack?: boolean;
  /** The first argument, or that of the function that is passed, is a key of the container. */
  hasKeys?: boolean;
  /** The result is a part of the container, as an element is of a list. */
  givesPart?: boolean;
  /**
   * `store` puts the other arguments into the container among them. `visit` calls a function with a container's
   * contents. `text` prints the receiver. `converts` gives an argument the type of another, or of a value in the
   * pool. `callsBack` calls functions with the pool. `receives` adds the elements of the pool's containers to it, and
   * stores them through an argument. `recovers` adds whatever is thrown.
   */
  effect?:
    | ('store' | 'visit' | 'text' | 'context' | 'heap' | 'reflect' | 'hash' | 'checksum')
    | ('as' | 'asType' | 'is' | 'unwrap')
    | ('converts' | 'callsBack' | 'receives' | 'recovers');
}

/** The first rule that has a call's name applies. */
export type KnownPackage = readonly [path: RegExp, ...rules: Rule[]];

export function poolOf(importPath: string, rule: Rule | undefined): string {
  return globalNode(rule?.poolName ?? importPath);
}

export function withOnePool(poolName: string, ...rules: Rule[]): Rule[] {
  return rules.map((rule) => ({ ...rule, poolName }));
}

export const ALL = /^/;

export function uses(names: RegExp, ...exposures: ExposureName[]): Rule {
  return { names, exposures };
}

export function otherwise(names = ALL, exposures: ExposureName[] = ['unlisted', 'unlistedEncoded']): Rule {
  return { names, exposures, isCatchAll: true };
}
