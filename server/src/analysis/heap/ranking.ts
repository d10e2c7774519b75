// The structs of a heap profile, by the bytes that they and their fields own.
import { append, remembered } from '../../collections';
import { type Attributed, type Unattributed } from '../../heap/attribution';
import { Frames } from '../../heap/frames';
import type { HeapProfile, Samples } from '../../heap/profile';
import { isTestFile } from '../../packages/build-constraints';
import { measureStruct } from '../../reorder/proposal';
import type { Task } from '../../reorder/reason';
import type { StructType } from '../../syntax/ast';
import type { SourceFile } from '../../syntax/source-file';
import { type StructSite, structSites } from '../../syntax/struct-sites';
import { typeName } from '../../types/type-name';
import { type Context, sizerOf } from '../context';
import { LEAST_OF_PROFILE } from '../steps/results';
import type { HeapRanking, HeapStruct } from './results';
import { type Holding, largestFirst, type SiteOf, sitesOf, totalOf } from './holdings';
import { remarksOn } from './misfits';
import { Prices } from './prices';
import { readSamples } from './reading';
import { describeRow, type Row } from './rows';
import { creditSavings, mostFreedByReorders } from './savings';
import { type Share, sharesIn } from './shares';

export function* rankByHeap(
  profile: HeapProfile,
  files: readonly SourceFile[],
  context: Context,
  sparesIndex: boolean,
): Task<HeapRanking> {
  const { program, target, policy } = context;
  const { sample, sampleRate } = profile;
  const covered = files.filter((file) => policy.covers(file, program));
  // A generated struct has no fix, but owns memory like any other.
  const siteOf = sitesIn(
    files.filter((file) => policy.wants(file)),
    context,
  );
  const frames = new Frames(program, target, files);
  const { typed, untyped, changedFunctions } = yield* readSamples(profile, frames, siteOf);

  const sharesOf = new Map(typed.map((holding) => [holding, sharesIn(holding, siteOf)]));
  const rows = rowsOf(sharesOf);
  const prices = new Prices(
    typed,
    rows.map(({ layout }) => layout),
    siteOf,
  );
  const totalBytes = totalOf(profile.samples);
  const fixable = rows.filter(({ site }) => policy.covers(site.declaration.file, program));
  const most = mostFreedByReorders(fixable);
  // Verdicts need the index, which takes far longer than all the rest.
  const isJudged = most > Math.max(0, sparesIndex ? totalBytes * LEAST_OF_PROFILE : 0);
  const credits = isJudged ? yield* creditSavings(fixable, covered, context) : undefined;
  const structs = rows.map((row): HeapStruct => ({
    package: sizerOf(context, row.site.declaration.file).resolver.loader.packageOf(row.site.declaration.file)
      .importPath,
    ...describeRow(row, { sharesOf, prices, sampleRate }),
    ...credits?.get(row.site),
  }));
  const others = new Map<string, Holding[]>();
  for (const [holding, shares] of sharesOf)
    if (!holding.owner && !shares.some(({ isSelf }) => isSelf))
      append(others, typeName(holding.type, true), holding);
  const reasons = new Map<string, (Unattributed & Samples)[]>();
  for (const group of untyped) append(reasons, group.reason, group);
  const ownTyped = totalOf(typed.filter(({ line }) => frames.isOwn(line.declaration.file)));
  return {
    sample,
    sampleRate,
    prices,
    sparesIndex,
    unjudgedBytes: isJudged ? 0 : most,
    totalBytes,
    attributedBytes: totalOf(typed),
    ownBytes: ownTyped + totalOf(untyped.filter(({ isOwn }) => isOwn)),
    ownAttributedBytes: ownTyped,
    structs: structs
      .filter(({ selfBytes, heldBytes, fields }) => selfBytes !== 0 || heldBytes > 0 || fields.length > 0)
      .sort((a, b) => b.bytes - a.bytes || b.heldBytes - a.heldBytes),
    otherTypes: largestFirst(
      Array.from(others, ([type, groups]) => ({ type, bytes: totalOf(groups), sites: sitesOf(groups) })),
    ),
    notAttributed: largestFirst(
      Array.from(reasons, ([reason, groups]) => ({ reason, bytes: totalOf(groups), sites: sitesOf(groups) })),
    ),
    remarks: [
      ...remarksOn(untyped, totalOf(typed), files, context),
      ...(changedFunctions.length > 0
        ? [
            `The source of ${changedFunctions[0]}${changedFunctions.length > 1 ? ` and ${changedFunctions.length - 1} more` : ''} is not what was profiled, so its bytes are not attributed.`,
          ]
        : []),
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

function sitesIn(files: readonly SourceFile[], context: Context): SiteOf {
  const chosen = new Set(files);
  const known = new Map<StructType, { site?: StructSite }>();
  return ({
    node,
    env: {
      declaration: { file },
    },
  }) =>
    remembered(known, node, () => {
      const site = chosen.has(file) ? structSites(file).find((each) => each.node === node) : undefined;
      return site && context.policy.selects(site, sizerOf(context, file)) ? { site } : {};
    }).site;
}

function rowsOf(sharesOf: ReadonlyMap<Holding, readonly Share[]>): Row[] {
  const shares = new Map<StructSite, Share[]>();
  const owned = new Map<StructSite, Holding[]>();
  for (const [holding, inside] of sharesOf) {
    for (const share of inside) append(shares, share.site, share);
    if (holding.owner) append(owned, holding.owner.site, holding);
  }
  return [...new Set([...shares.keys(), ...owned.keys()])].flatMap((site) => {
    const own = { shares: largestFirst(shares.get(site) ?? []), owned: largestFirst(owned.get(site) ?? []) };
    const [[share], [holding]] = [own.shares, own.owned];
    const layout = share
      ? measureStruct(share.struct, share.holding.sizer)
      : holding?.owner && measureStruct(holding.owner.struct, holding.sizer);
    return layout ? { site, layout, ...own } : [];
  });
}
