// Gives samples their type, or the reason why they have none.
import { newMap, remembered } from '../collections';
import type { Span } from '../syntax/scanner';
import type { Sizer } from '../types/sizer';
import { type Env, isUnknown, type Type } from '../types/type';
import { typeName } from '../types/type-name';
import { allocationsOn, type Candidate, expressionsOn, RANK } from './allocations';
import { UNKNOWN_BLOCK } from './block-size';
import { blockFor, type Fit, fitOf, overhead, sizedPartsOf } from './blocks';
import type { Frames, Line } from './frames';
import type { Frame, Samples } from './profile';

export interface Attributed {
  line: Line;
  sizer: Sizer;
  type: Type;
  fit: Fit;
  /** Those that it may be. */
  candidates: Candidate[];
}

export interface Unattributed {
  line?: Line;
  isOwn: boolean;
  reason: string;
  /** The line allocates, but nothing of that size. */
  isMisfit?: boolean;
  /** No allocation is seen on the line. */
  isBare?: boolean;
  /** Where several types fit: what is true of all, since one field may own them all. */
  common?: Attributed;
  /** Of a misfit: the other word size would make each object on the line fit worse still. */
  suitsNoWordSize?: boolean;
}

/** Generic code can be called with several sets of type arguments on one line, at each level. */
const MOST_INSTANCES = 16;
/** Two equal counts differ a little once they are sampled. */
const EVEN_ENOUGH = 0.8;
/** As a factor of a struct's block: by another word size, a fix or some new fields. */
const MOST_CHANGE = 2;

export class Attribution {
  private readonly candidates = new Map<Env, Map<number, Candidate[]>>();

  constructor(
    private readonly frames: Frames,
    private readonly isLive: boolean,
  ) {}

  of({ stack, block, isVaried, peers, onLine }: Samples): Attributed | Unattributed {
    const line = stack[0]
      ? this.frames.lineOf(stack[0])
      : { reason: 'the profile has no line for it', isOwn: false };
    if ('reason' in line) return line;
    const refuse = (reason: string): Unattributed => ({
      line,
      reason,
      isOwn: this.frames.isOwn(line.declaration.file),
    });
    if (block === UNKNOWN_BLOCK) return refuse('the profile does not tell the size of its blocks');
    const { envs, sizer } = this.instancesAt(stack, line);
    const all = envs.flatMap((env) =>
      remembered(remembered(this.candidates, env, newMap<number, Candidate[]>), line.number, () =>
        allocationsOn(line, env, sizer),
      ),
    );
    // A size that only one thing can have says more than where that is written.
    const doubtOf = ({ rank }: Candidate, isExact: boolean): number => rank + (isExact ? 0 : 1.25);
    const hasOneSize = (candidate: Candidate): boolean =>
      candidate.kind === 'object' || (candidate.kind === 'slice' && candidate.count !== undefined);
    const fitting = all
      .filter((candidate) => !isVaried || !hasOneSize(candidate))
      .flatMap((candidate) => {
        const fit = fitOf(candidate, block, sizer, this.isLive);
        return fit ? [{ candidate, type: candidate.type, fit, doubt: doubtOf(candidate, fit.isExact) }] : [];
      })
      .sort((a, b) => a.doubt - b.doubt);
    const [best] = fitting;
    const [unsized] = all
      .filter((candidate) => !best || doubtOf(candidate, true) <= best.doubt)
      .flatMap((candidate) => sizedPartsOf(candidate, sizer).map((type) => sizer.shapeOf(type)))
      .filter(isUnknown);
    if (unsized) return refuse(`the size of what it may allocate is not known, since ${unsized.reason}`);
    const refuseAsMisfit = (candidates: readonly Candidate[]): Unattributed => ({
      ...refuse(misfit(candidates, block, sizer)),
      isMisfit: true,
      suitsNoWordSize: candidates.every((each) => fitsWorseElsewhere(each, block, sizer)),
    });
    if (!best) return all.length > 0 ? refuseAsMisfit(all) : { ...refuse(noAllocation(line)), isBare: true };
    const changed = isVaried || best.fit.isExact || !onLine ? [] : changedStructs(all, block, onLine, sizer);
    if (changed.length > 0) return refuseAsMisfit(changed);
    const nameOf = ({ type }: { type: Type }): string => typeName(type, true);
    // As many allocations of the line have this size as it has such instructions, and any that ties with the last.
    const limit = (fitting[peers.bytes.length - 1] ?? fitting.at(-1) ?? best).doubt;
    const contenders = fitting.filter(({ doubt }) => doubt <= limit);
    const names = new Set(contenders.map(nameOf));
    // Where each has allocated as much as the others, it does not matter which is which.
    const areEven =
      contenders.length === peers.bytes.length &&
      Math.min(...peers.bytes) >= Math.max(...peers.bytes) * EVEN_ENOUGH;
    const found = areEven ? contenders[peers.index] : names.size === 1 ? best : undefined;
    const candidates = (areEven && found ? [found] : contenders).map(({ candidate }) => candidate);
    if (!found)
      return {
        ...refuse(`a block of ${block} bytes could be any of ${[...names].join(', ')}`),
        common: { line, sizer, type: best.type, fit: overhead(block, false), candidates },
      };
    return { line, sizer, type: found.type, fit: found.fit, candidates };
  }

  /** The type arguments of generic code are those of the call on its caller's line, which may be generic in turn. */
  private instancesAt(stack: readonly Frame[], line: Line): { envs: Env[]; sizer: Sizer } {
    const { declaration } = line;
    const plain = { envs: [line.sizer.resolver.envOf(declaration)], sizer: line.sizer };
    if (!stack[0]?.func.includes('[')) return plain;
    for (const [index, frame] of stack.entries()) {
      const caller = index > 0 ? this.frames.lineOf(frame) : undefined;
      if (!caller || 'reason' in caller) continue;
      const { envs, sizer } = this.instancesAt(stack.slice(index), caller);
      const called = envs
        .flatMap((env) => calleesOn(caller.span, env, sizer))
        .filter((env) => env.declaration === declaration && env.args);
      if (called.length > 0) return { envs: called.slice(0, MOST_INSTANCES), sizer };
      // A function that calls itself, or a closure of it, has the arguments that it had.
      if (caller.declaration === declaration) return { envs, sizer };
    }
    return plain;
  }
}

function calleesOn(line: Span, env: Env, { expressions }: Sizer): Env[] {
  return expressionsOn(line, env).flatMap(
    (node) => (node.kind === 'call' && expressions.calledFunction(node, env)?.env) || [],
  );
}

function misfit(candidates: readonly Candidate[], block: number, sizer: Sizer): string {
  const [only, ...others] = candidates;
  const shape = only?.kind === 'object' && others.length === 0 ? sizer.shapeOf(only.type) : undefined;
  return only && shape && !isUnknown(shape)
    ? `its block has ${block} bytes, and that of a ${typeName(only.type, true)} would have ${blockFor(shape, sizer)}`
    : `nothing on the line takes a block of ${block} bytes`;
}

/**
 * A slice or a string fits nearly any block, also that of a struct beside it which has changed since. Gives the structs
 * whose own block is near this one and missing from the profile, unless they may have stayed on the stack.
 */
function changedStructs(
  all: readonly Candidate[],
  block: number,
  { instructions, fixedBlocks }: NonNullable<Samples['onLine']>,
  sizer: Sizer,
): Candidate[] {
  const missing = all.filter(({ kind, type, rank }) => {
    const isStruct =
      kind === 'object' && rank === RANK.written && sizer.resolver.underlying(type).kind === 'struct';
    const shape = isStruct ? sizer.shapeOf(type) : undefined;
    const own = shape && !isUnknown(shape) ? blockFor(shape, sizer) : 0;
    return !fixedBlocks.includes(own) && Math.max(own / block, block / own) <= MOST_CHANGE;
  });
  // What a slice is given a pointer to is always on the heap.
  const pointedTo = all
    .flatMap((each) => (each.kind === 'append' ? sizedPartsOf(each, sizer) : []))
    .flatMap((element) => (element.kind === 'pointer' ? typeName(element.element(), true) : []));
  return instructions > all.length - missing.length
    ? missing
    : missing.filter(({ type }) => pointedTo.includes(typeName(type, true)));
}

function fitsWorseElsewhere({ kind, type }: Candidate, block: number, sizer: Sizer): boolean {
  const shape = kind === 'object' ? sizer.shapeOf(type) : undefined;
  return !!shape && !isUnknown(shape) && blockFor(shape, sizer) < block === (sizer.wordSize === 8);
}

function noAllocation({ declaration: { entry } }: Line): string {
  return entry.keyword === 'func' && entry.bodyStart === entry.end
    ? 'the runtime allocates it, for a function that has no body'
    : 'no allocation is seen on the line';
}
