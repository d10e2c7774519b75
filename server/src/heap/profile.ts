// A heap profile as the places that allocate: samples that differ only in callers that tell nothing are added up.
import { type Location, Profile, Sample } from 'pprof-format';
import { append, remembered } from '../collections';
import { attempt } from '../packages/file-system';
import { InputError } from '../packages/platforms';
import type { SampleKind } from '../protocol';
import { blockSize, UNKNOWN_BLOCK } from './block-size';
import { CUT_OFF, unpackProfile } from './profile-file';

export interface Frame {
  /** Such as `example.com/m.(*Tree).Add.func1`. */
  func: string;
  /** As on the machine that built the program. */
  file: string;
  line: number;
  /** Where the function started, or 0. */
  startLine: number;
}

export interface Samples {
  /** The innermost first, and then callers for as long as the code is generic. */
  stack: Frame[];
  /** The size of each allocated block, or `UNKNOWN_BLOCK`. */
  block: number;
  bytes: number;
  /** All that are on its stacks. */
  functions: string[];
  /** `bytes` by the nearest callers of the innermost frame. */
  callers: { frames: Frame[]; bytes: number }[];
  /** Its instruction has allocated blocks of other sizes too. */
  isVaried: boolean;
  /** It is what the runtime allocated on the way, and not what its instruction asks for. */
  isStray: boolean;
  /** The instructions of its line that always allocate this size: the bytes of each, and which of them it is. */
  peers: { bytes: number[]; index: number };
  /** How many instructions of its line allocate, and the sizes of those that have one. Absent where some may have gone unsampled. */
  onLine?: { instructions: number; fixedBlocks: number[] };
}

/** One instruction that allocates. */
interface Instruction {
  frames: Frame[];
  /** By size, the bytes that it has ever allocated in such blocks. */
  blocks: Map<number, number>;
  bytes: number;
}

type Group = Pick<Samples, 'stack' | 'block' | 'bytes'> & {
  by: Instruction;
  /** By the first locations of their stacks. */
  callers: Map<string, Samples['callers'][number]>;
  locations: Set<number | bigint>;
};

/** The samples whose stacks start alike. */
interface Callers {
  stack: Frame[];
  /** By location, where the next caller tells something. */
  next: Map<number | bigint, Callers> | undefined;
  byBlock: Map<number, Group>;
}

export interface HeapProfile {
  sample: SampleKind;
  /** The mean number of bytes between two samples. */
  sampleRate: number;
  samples: Samples[];
  /** One for each instruction and size that has no bytes in these samples. They tell what the source was like. */
  spent: Samples[];
}

const MOST_FRAMES = 12;
const MOST_CALLERS = 4;
const MOST_STRAY_SHARE = 0.01;
/** Beside so many samples, an allocation of half the size is missed once in 150 times. */
const ENOUGH_DRAWS = 10;

const OTHER_PROFILES: Readonly<Record<string, string>> = {
  cpu: 'a CPU profile',
  contentions: 'a block or mutex profile',
  goroutine: 'a goroutine profile',
  threadcreate: 'a profile of threads',
};

/** Without `wanted`, the samples that `go tool pprof` would show. */
export function readProfile(bytes: Buffer, wanted?: SampleKind): HeapProfile {
  const records = unpackProfile(bytes);
  const profile = attempt(() => Profile.decode(records.tables)) ?? cutOff();
  const text = (index: number | bigint): string => profile.stringTable.strings[Number(index)] ?? cutOff();
  const types = profile.sampleType.map(({ type }) => text(type));
  if (!types.some((type) => /^(inuse|alloc)_space$/.test(type))) {
    const what = types
      .map((type) => Object.hasOwn(OTHER_PROFILES, type) && OTHER_PROFILES[type])
      .find(Boolean);
    throw new InputError(
      types.length > 0
        ? `this is ${what || `a profile of ${types.join(', ')}`}, not a heap profile`
        : 'this is not a pprof profile',
    );
  }
  const prefersAlloc = text(profile.defaultSampleType).startsWith('alloc') || !types.includes('inuse_space');
  const sample = wanted ?? (prefersAlloc ? 'alloc' : 'inuse');
  const space = types.indexOf(`${sample}_space`);
  if (space < 0) throw new InputError(`the profile has no ${sample} samples`);

  const allocated = types.indexOf('alloc_space');
  // Where nothing of a sample is live, what it once allocated still tells its size.
  const counted = [sample, sample === 'inuse' ? 'alloc' : 'inuse']
    .map((kind) => ({ objects: types.indexOf(`${kind}_objects`), bytes: types.indexOf(`${kind}_space`) }))
    .filter(({ objects, bytes }) => objects >= 0 && bytes >= 0);
  const framesAt = frameTable(profile, text);
  const groups = new Set<Group>();
  const root = newCallers([]);
  const instructions = new Map<number, Instruction>();
  for (const { start, end } of records.samples) {
    const { locationId, value, label } = attempt(() => Sample.decode(records.bytes, start, end)) ?? cutOff();
    const bytes = signed(value[space] ?? cutOff());
    const labelled = label.find(({ key }) => text(key) === 'bytes')?.num;
    const columns = counted.find(({ objects }) => value[objects]);
    const totals = columns && {
      objects: signed(value[columns.objects] ?? 0),
      bytes: signed(value[columns.bytes] ?? 0),
    };
    const block = blockSize(signed(labelled ?? 0), totals, Number(profile.period));
    const [first] = locationId;
    const by = remembered(instructions, Number(first), () => ({
      frames: first === undefined ? [] : framesAt(first),
      blocks: new Map<number, number>(),
      bytes: 0,
    }));
    const ever = Math.abs(signed(value[allocated] ?? bytes));
    if (block !== UNKNOWN_BLOCK) by.blocks.set(block, (by.blocks.get(block) ?? 0) + ever);
    by.bytes += bytes;
    if (bytes === 0) continue;
    const { stack, byBlock } = callersAt(locationId, root, framesAt);
    const group = remembered(byBlock, block, () => newGroup(stack, block, by));
    const nearest = locationId.slice(0, MOST_CALLERS + 1);
    remembered(group.callers, nearest.join(), () => ({
      frames: nearest
        .flatMap(framesAt)
        .filter(isInSource)
        .slice(1, MOST_CALLERS + 1),
      bytes: 0,
    })).bytes += bytes;
    for (const id of locationId) group.locations.add(id);
    group.bytes += bytes;
    groups.add(group);
  }
  if (counted.length === 0 && groups.size > 0 && [...groups].every(({ block }) => block === UNKNOWN_BLOCK))
    throw new InputError(
      `the profile has no ${sample}_objects and no "bytes" labels, so the sizes of its objects are not known; export it with all its sample types, or take it from the program itself`,
    );
  for (const { blocks } of instructions.values()) dropStrays(blocks);
  const lineOf = ({ frames }: Instruction): string =>
    frames.map(({ func, line }) => `${func}:${line}`).join();
  const byLine = new Map<string, Instruction[]>();
  for (const instruction of instructions.values()) append(byLine, lineOf(instruction), instruction);
  const finished = ({ by, callers, locations, ...group }: Group): Samples => {
    const all = byLine.get(lineOf(by)) ?? [];
    const fixed = all.filter(({ blocks }) => blocks.size === 1);
    const [[own, ever] = [0, 0]] = by.blocks;
    const draws = ever / Math.max(own, Number(profile.period), 1);
    const peers = by.blocks.size === 1 ? fixed.filter(({ blocks }) => blocks.has(own)) : [by];
    const isStray = by.blocks.size === 1 && !by.blocks.has(group.block);
    return {
      ...group,
      callers: [...callers.values()],
      functions: [...new Set([...locations].flatMap(framesAt).map(({ func }) => func))],
      onLine:
        draws < ENOUGH_DRAWS
          ? undefined
          : { instructions: all.length, fixedBlocks: fixed.flatMap(({ blocks }) => [...blocks.keys()]) },
      isStray,
      isVaried: by.blocks.size > 1 || isStray,
      peers: { bytes: peers.map(({ bytes }) => bytes), index: peers.indexOf(by) },
    };
  };
  const seen = new Set(Array.from(groups, ({ by, block }) => `${block} ${lineOf(by)}`));
  const spent = [...instructions.values()].flatMap((by) =>
    [...by.blocks.keys()].flatMap((block) =>
      seen.has(`${block} ${lineOf(by)}`) ? [] : newGroup(by.frames, block, by),
    ),
  );
  return {
    sample,
    sampleRate: Number(profile.period),
    samples: Array.from(groups, finished),
    spent: spent.map(finished),
  };
}

function newGroup(stack: Frame[], block: number, by: Instruction): Group {
  return { stack, block, bytes: 0, by, callers: new Map(), locations: new Set() };
}

/** The runtime copies the map that `maps.Clone` is given. */
function isInSource({ func }: Frame): boolean {
  return func !== 'maps.clone';
}

function newCallers(stack: Frame[]): Callers {
  return { stack, next: needsCaller(stack) ? new Map() : undefined, byBlock: new Map() };
}

function callersAt(
  locations: readonly (number | bigint)[],
  root: Callers,
  framesAt: (id: number | bigint) => Frame[],
): Callers {
  let callers = root;
  for (const id of locations) {
    const { stack, next } = callers;
    if (!next) break;
    callers = remembered(next, id, () => newCallers([...stack, ...framesAt(id).filter(isInSource)]));
  }
  return callers;
}

/** What the runtime allocates on the way, as when an allocation starts the collector, is booked to the same instruction. */
function dropStrays(blocks: Map<number, number>): void {
  const total = [...blocks.values()].reduce((sum, bytes) => sum + bytes, 0);
  const [usual] = [...blocks].find(([, bytes]) => bytes > total * (1 - MOST_STRAY_SHARE)) ?? [];
  if (usual !== undefined) for (const block of blocks.keys()) if (block !== usual) blocks.delete(block);
}

/** The difference of two profiles has values below zero, which pprof-format reads as unsigned. */
function signed(value: number | bigint): number {
  return typeof value === 'bigint' ? Number(BigInt.asIntN(64, value)) : value;
}

/** Generic code has its types from its caller. A closure of it may be called by plain code, below its own function. */
function needsCaller(stack: readonly Frame[]): boolean {
  const [first, last] = [stack[0]?.func, stack.at(-1)?.func];
  if (first === undefined || last === undefined) return true;
  return stack.length <= MOST_FRAMES && (last.includes('[') || /\].*(\.func|-range)\d/.test(first));
}

function cutOff(): never {
  throw new InputError(CUT_OFF);
}

/** A location has a frame for each function that is inlined there. Equal frames are one object. */
function frameTable(
  profile: Profile,
  text: (index: number | bigint) => string,
): (id: number | bigint) => Frame[] {
  const functions = new Map(
    profile.function.map(({ id, name, filename, startLine }) => [
      Number(id),
      { func: text(name), file: text(filename), startLine: Number(startLine) },
    ]),
  );
  const locations = new Map(profile.location.map((location) => [Number(location.id), location]));
  const frames = new Map<string, Frame>();
  const known = new Map<Location, Frame[]>();
  return (id) => {
    const location = locations.get(Number(id)) ?? cutOff();
    return remembered(known, location, () =>
      location.line.map(({ functionId, line }) =>
        remembered(frames, `${functionId} ${line}`, () => ({
          ...(functions.get(Number(functionId)) ?? cutOff()),
          line: Number(line),
        })),
      ),
    );
  };
}
