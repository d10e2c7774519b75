// The field that owns the blocks of a sample. What leaves a function is followed along the sample's own stack.
import { newMap, remembered } from '../collections';
import type { Call, Expr } from '../syntax/ast';
import type { Sizer } from '../types/sizer';
import type { Env, Struct } from '../types/type';
import { type Candidate, expressionsOn } from './allocations';
import type { Attributed } from './attribution';
import { type Destination, Destinations, functionOf } from './destinations';
import type { Frames } from './frames';
import type { Frame } from './profile';

export type Owner = Extract<Destination, { kind: 'field' }>;

/** In characters. A longer function that is given a value mostly just reads it. */
const LONGEST_CONSTRUCTOR = 1000;

export class Owners {
  private readonly ofCandidates = new Map<Candidate, Destination[]>();
  private readonly inCallers = new Map<Destination, Map<Frame, Destination[]>>();

  constructor(
    private readonly frames: Frames,
    private readonly canOwn: (struct: Struct, sizer: Sizer) => boolean,
  ) {}

  /** Gives nothing unless all that the sample may be has the same owner. */
  of({ candidates, sizer }: Attributed, callers: readonly Frame[]): Owner | undefined {
    const owners = candidates.map((candidate) => {
      let found = remembered(this.ofCandidates, candidate, () => this.ofCandidate(candidate, sizer));
      let callee = candidate.env;
      for (const frame of callers) {
        const line = found.length > 0 && !found.some(isOwner) ? this.frames.lineOf(frame) : undefined;
        if (!line || 'reason' in line) break;
        const env = sizer.resolver.envOf(line.declaration);
        const name = functionOf(callee)?.name;
        const calls = (): Call[] =>
          expressionsOn(line.span, env).flatMap((node) =>
            node.kind === 'call' &&
            node.callee.end >= line.span.start &&
            node.callee.end <= line.span.end &&
            nameOf(node.callee) === name
              ? node
              : [],
          );
        found = found.flatMap((exit) =>
          remembered(remembered(this.inCallers, exit, newMap<Frame, Destination[]>), frame, () =>
            this.inCaller(exit, calls(), env, sizer),
          ),
        );
        callee = env;
      }
      // The field that is the value goes before one that has it as a key or an element.
      const fields = found.filter(isOwner);
      return soleOwner(
        fields.some(({ isDirect }) => isDirect) ? fields.filter(({ isDirect }) => isDirect) : fields,
      );
    });
    return soleOwner(owners);
  }

  private ofCandidate({ value, grows, variable, env }: Candidate, sizer: Sizer): Destination[] {
    if (variable) return this.search(env, sizer, (search) => search.followVariable(variable, true));
    const made = this.search(env, sizer, (search) => value && search.follow(value, true));
    // `t.all = append(s.all, x)` is t's.
    return made.length > 0 ? made : this.search(env, sizer, (search) => grows && search.enter(grows, true));
  }

  private inCaller(exit: Destination, calls: readonly Call[], env: Env, sizer: Sizer): Destination[] {
    const each = calls.map((call) =>
      this.search(env, sizer, (search) => {
        if (exit.kind === 'result') {
          const isOneOfMany = sizer.expressions.typeOf(call, env).kind === 'tuple';
          search.follow(call, exit.isDirect, isOneOfMany ? exit.index : undefined);
        } else if (exit.kind === 'parameter') {
          const receiver = call.callee.kind === 'selector' ? call.callee.operand : undefined;
          const passed = exit.index < 0 ? receiver : call.args[exit.index];
          if (passed) search.enter(passed, exit.isDirect);
        }
      }),
    );
    // The profile does not tell which of a line's calls it was.
    return each.every((found) => found.length > 0) ? each.flat() : [];
  }

  /** Gives the fields, or else the ways out to the caller, or else the fields that a constructor puts it in. */
  private search(
    env: Env,
    sizer: Sizer,
    start: (search: Destinations) => void,
    entersCalls = true,
  ): Destination[] {
    const search = new Destinations(env, sizer, (struct) => this.canOwn(struct, sizer));
    start(search);
    const { found } = search;
    if (found.some(isOwner)) return found.filter(isOwner);
    const exits = found.filter(({ kind }) => kind !== 'argument');
    if (exits.length > 0 || !entersCalls) return exits;
    return found.flatMap((each) => (each.kind === 'argument' ? this.inCallee(each, env, sizer) : []));
  }

  private inCallee(
    { call, index, isDirect }: Extract<Destination, { kind: 'argument' }>,
    env: Env,
    sizer: Sizer,
  ): Owner[] {
    const func = sizer.expressions.calledFunction(call, env);
    const parameter = func?.signature.params[index];
    if (!func || !parameter || parameter.isVariadic) return [];
    const { file, entry } = func.env.declaration;
    if (!this.frames.isOwn(file) || entry.end - entry.start > LONGEST_CONSTRUCTOR) return [];
    // A callee that was typed from its heading alone has other bindings than its body.
    const own = functionOf(func.env)?.params[index];
    if (!own || !('name' in func.signature)) return [];
    const found = this.search(func.env, sizer, (search) => search.followVariable(own, isDirect), false);
    // What a callee may use as a key or an element is mostly kept by something else.
    return found.filter(isOwner).filter((owner) => owner.isDirect);
  }
}

function isOwner(destination: Destination): destination is Owner {
  return destination.kind === 'field';
}

function soleOwner(owners: readonly (Owner | undefined)[]): Owner | undefined {
  const [first] = owners;
  return owners.every((each) => each?.struct.node === first?.struct.node && each?.field === first?.field)
    ? first
    : undefined;
}

function nameOf(callee: Expr): string | undefined {
  if (callee.kind === 'index') return nameOf(callee.operand);
  return callee.kind === 'name' || callee.kind === 'selector' ? callee.name : undefined;
}
