// The structs of a heap profile, by the bytes that their fixes would free.
import { append, remembered } from '../collections';
import { type Attributed, Attribution, type Unattributed } from '../heap/attribution';
import { Frames, type Line } from '../heap/frames';
import type { HeapProfile, Samples } from '../heap/profile';
import { architecture } from '../layout/architectures';
import { isTestFile } from '../packages/build-constraints';
import { onArchitecture } from '../reorder/proposal';
import { type Place, placeIn, type Task } from '../reorder/reason';
import type { SourceFile } from '../syntax/source-file';
import { type StructSite, structSites } from '../syntax/struct-sites';
import type { Sizer } from '../types/sizer';
import { isUnknown, type Struct, type Type } from '../types/type';
import { typeName } from '../types/type-name';
import { type Context, sizerOf } from './context';
import type { HeapRanking, HeapSite, HeapStruct } from './heap-results';
import { creditSavings, type Share } from './heap-savings';

const MOST_SITES = 5;
const SAMPLES_IN_A_STEP = 20;
const SHARE_OF_MISFITS = 0.05;

export function* rankByHeap(
  profile: HeapProfile,
  files: readonly SourceFile[],
  context: Context,
): Task<HeapRanking> {
  const { program, target, policy } = context;
  const covered = files.filter((file) => policy.covers(file, program));
  // The index works while the lines are read here.
  if (covered.length > 0) context.prepareIndex(covered);
  const frames = new Frames(program, target, files);
  const attribution = new Attribution(frames, profile.sample === 'inuse');
  const typed: (Attributed & Samples)[] = [];
  const untyped: (Unattributed & Samples)[] = [];
  for (const [done, samples] of profile.samples.entries()) {
    const found = attribution.of(samples);
    if ('reason' in found) untyped.push(Object.assign({}, found, samples));
    else typed.push(Object.assign({}, found, samples));
    if (done % SAMPLES_IN_A_STEP === 0) yield { done, total: profile.samples.length };
  }

  const chosen = new Set(covered);
  const siteOf = ({
    node,
    env: {
      declaration: { file },
    },
  }: Struct): StructSite | undefined => {
    const site = chosen.has(file) ? structSites(file).find((each) => each.node === node) : undefined;
    return site && policy.selects(site, sizerOf(context, file)) ? site : undefined;
  };
  const shares = new Map<StructSite, Share[]>();
  const others = new Map<string, (Attributed & Samples)[]>();
  for (const group of typed) {
    const own = sharesIn(group, siteOf);
    for (const [site, share] of own) append(shares, site, share);
    if (![...own.values()].some(({ isDirect }) => isDirect))
      append(others, typeName(group.type, true), group);
  }
  const credits = yield* creditSavings(shares, covered, context);
  const structs = Array.from(shares, ([site, own]): HeapStruct => {
    const { file } = site.declaration;
    return {
      id: site.id,
      name: site.node.name,
      package: sizerOf(context, file).resolver.loader.packageOf(file).importPath,
      place: placeIn(file, site.anchor),
      objects: Math.round(own.reduce((sum, { objects }) => sum + objects, 0)),
      bytes: totalOf(own),
      isOnlyHeld: !own.some(({ isDirect }) => isDirect),
      sites: sitesOf(own.map(({ group: { line }, bytes }) => ({ line, bytes }))),
      savedBytes: 0,
      ...credits.get(site),
    };
  });
  const reasons = new Map<string, (Unattributed & Samples)[]>();
  for (const group of untyped) append(reasons, group.reason, group);
  const ownTyped = totalOf(typed.filter(({ line }) => frames.isOwn(line.declaration.file)));
  return {
    sample: profile.sample,
    totalBytes: totalOf(profile.samples),
    attributedBytes: totalOf(typed),
    ownBytes: ownTyped + totalOf(untyped.filter(({ isOwn }) => isOwn)),
    ownAttributedBytes: ownTyped,
    structs: structs
      .filter(({ bytes }) => bytes > 0)
      .sort((a, b) => b.savedBytes - a.savedBytes || b.bytes - a.bytes),
    otherTypes: largestFirst(
      Array.from(others, ([type, groups]) => ({ type, bytes: totalOf(groups), sites: sitesOf(groups) })),
    ),
    notAttributed: largestFirst(
      Array.from(reasons, ([reason, groups]) => ({ reason, bytes: totalOf(groups), sites: sitesOf(groups) })),
    ),
    remarks: [
      ...remarksOn(untyped, totalOf(typed), files, context),
      ...structs
        .filter(({ changesMaps }) => changesMaps)
        .map(
          ({ name }) =>
            `A fix would move ${name} into the tables of its maps, which may then take more memory than they do now.`,
        ),
      ...(!policy.settings.includeTests && typed.some(holdsTestStruct)
        ? ['The structs of test files are passed over; --tests takes them in.']
        : []),
    ],
  };
}

function holdsTestStruct({ fit, sizer }: Attributed): boolean {
  return fit.contents.some(({ type }) => {
    const core = sizer.resolver.underlying(type);
    return core.kind === 'struct' && isTestFile(core.env.declaration.file.path);
  });
}

function totalOf(items: readonly { bytes: number }[]): number {
  return Math.round(items.reduce((sum, { bytes }) => sum + bytes, 0));
}

function largestFirst<Item extends { bytes: number }>(items: Item[]): Item[] {
  return items.sort((a, b) => b.bytes - a.bytes);
}

/** A line that is not found here has its place in the profile. */
function sitesOf(groups: readonly { line?: Line; stack?: Samples['stack']; bytes: number }[]): HeapSite[] {
  const sites = new Map<string, HeapSite>();
  for (const { line, stack: [frame] = [], bytes } of groups) {
    const path = line?.declaration.file.path ?? frame?.file ?? '';
    const start = { line: line?.number ?? (frame?.line ?? 1) - 1, character: 0 };
    const place: Place = { path, range: { start, end: start } };
    if (path) remembered(sites, `${path} ${start.line}`, () => ({ place, bytes: 0 })).bytes += bytes;
  }
  return largestFirst([...sites.values()])
    .slice(0, MOST_SITES)
    .map((site) => ({ ...site, bytes: Math.round(site.bytes) }));
}

/** A struct that is the value allocated, or its element, has the whole block. One that is held in that has its own bytes. */
function sharesIn(
  group: Attributed & Samples,
  siteOf: (struct: Struct) => StructSite | undefined,
): Map<StructSite, Share> {
  const { fit, sizer, block, bytes } = group;
  const shares = new Map<StructSite, Share>();
  const sizeOf = (type: Type): number => {
    const shape = sizer.shapeOf(type);
    return isUnknown(shape) ? 0 : shape.size;
  };
  const filled = fit.contents.reduce((sum, { type, count }) => sum + sizeOf(type) * count, 0);
  for (const { type, count } of fit.contents) {
    for (const [struct, { copies, isDirect }] of structsIn(type, sizer)) {
      const site = sizeOf(struct) > 0 ? siteOf(struct) : undefined;
      if (!site) continue;
      const share = remembered(shares, site, () => ({ group, objects: 0, bytes: 0, isDirect }));
      share.objects += (copies * count * bytes) / block;
      share.bytes += (copies * count * sizeOf(struct) * bytes) / (isDirect ? filled : block);
    }
  }
  return shares;
}

type Contents = Map<Struct, { copies: number; isDirect: boolean }>;

const contents = new WeakMap<Type, Contents>();

/** For a type of known size, which is not made of itself. */
function structsIn(type: Type, sizer: Sizer): Contents {
  const core = sizer.resolver.underlying(type);
  return remembered(contents, core, () => {
    const found: Contents = new Map();
    const addAll = (inner: Type, times: number, keepsDirect: boolean): void => {
      for (const [struct, { copies, isDirect }] of structsIn(inner, sizer))
        remembered(found, struct, () => ({ copies: 0, isDirect: isDirect && keepsDirect })).copies +=
          copies * times;
    };
    if (core.kind === 'array') addAll(core.element(), sizer.lengthOf(core) ?? 0, true);
    if (core.kind !== 'struct') return found;
    found.set(core, { copies: 1, isDirect: true });
    for (const field of sizer.layoutOf(core).fields) addAll(field.type, 1, false);
    return found;
  });
}

/** Many blocks of the wrong size mean a profile of something else. */
function remarksOn(
  untyped: readonly (Unattributed & Samples)[],
  typedBytes: number,
  files: readonly SourceFile[],
  { program, target }: Context,
): string[] {
  const misfits = untyped.filter(({ isMisfit }) => isMisfit);
  const strays = untyped.filter(({ line, isOwn }) => !line && isOwn);
  if (totalOf([...misfits, ...strays]) <= typedBytes * SHARE_OF_MISFITS) return [];
  const [arch, width] = architecture(target.arch).wordSize === 8 ? ['386', 32] : ['amd64', 64];
  const other = new Attribution(new Frames(program, onArchitecture(target, arch), files), false);
  // Each line is typed anew, so this stops as soon as too much is left over.
  const hopeless = misfits.filter(({ suitsNoWordSize }) => suitsNoWordSize);
  let allowance = totalOf([...misfits, ...strays]) * 0.1 - totalOf([...strays, ...hopeless]);
  for (const samples of largestFirst(misfits.filter(({ suitsNoWordSize }) => !suitsNoWordSize)))
    if (allowance > 0 && !('fit' in other.of(samples))) allowance -= samples.bytes;
  return [
    allowance > 0
      ? `Many blocks do not fit ${target.arch}, and would fit a ${width}-bit architecture such as ${arch}: the profile is of that, or of other code.`
      : 'Many blocks do not fit the code here: the profile may be of another version of it.',
  ];
}
