// The slow half of the findings: verdicts and atomic operands, which need the index of the workspace.
import { judge } from '../../reorder/judge';
import { hasSlack, mayShrinkInInstances, measure, smallestSizeOf } from '../../reorder/proposal';
import type { Task, Verdict } from '../../reorder/reason';
import type { UseFacts } from '../../reorder/use-facts';
import type { SourceFile } from '../../syntax/source-file';
import { type StructSite, structSites } from '../../syntax/struct-sites';
import type { Sizer } from '../../types/sizer';
import { misalignedIn } from './atomic-findings';
import { type Context, sizerOf } from '../context';
import { canScanLess } from '../fix/proposals';
import { verdictName } from './verdict-name';

/** It knows structs by file and id, so it still serves after an edit, until a new one is done. */
export class Review {
  constructor(
    private readonly verdicts: ReadonlyMap<string, Verdict>,
    readonly facts: UseFacts,
    /** Why the index gave no answer. The structs that needed one are unsure. */
    readonly failure?: Error,
  ) {}

  verdictOf(path: string, id: string): Verdict | undefined {
    return this.verdicts.get(`${path}\n${id}`);
  }

  /** With a file's earlier verdicts on the structs that need none now, as while a field is half typed. */
  keeping(earlier: Review | undefined, path: string): Review {
    const own = [...(earlier?.verdicts ?? [])].filter(([key]) => key.startsWith(`${path}\n`));
    return new Review(new Map([...own, ...this.verdicts]), this.facts, this.failure);
  }

  givesSameLensesAs(other: Review | undefined): boolean {
    const names = (verdicts: Iterable<[string, Verdict]>): string =>
      [...verdicts]
        .flatMap(([struct, verdict]) => (verdict.kind === 'safe' ? [] : `${struct} ${verdictName(verdict)}`))
        .sort()
        .join();
    return (
      names(this.verdicts) === names(other?.verdicts ?? []) &&
      this.facts.summary === (other?.facts.summary ?? '')
    );
  }
}

export function isSizedByArguments(site: StructSite, sizer: Sizer): boolean {
  return (site.node.binding?.typeParams.length ?? 0) > 0 && !measure(site, sizer);
}

/** With `everyStruct`, also those that could shrink but are not worth a warning. */
export function needsVerdict(site: StructSite, context: Context, everyStruct: boolean): boolean {
  const { policy } = context;
  const sizer = sizerOf(context, site.declaration.file);
  if (!everyStruct && !policy.selects(site, sizer)) return false;
  const layout = measure(site, sizer);
  if (!layout) return mayShrinkInInstances(site);
  if (policy.settings.enableGCPressureWarnings && canScanLess(layout)) return true;
  return everyStruct ? hasSlack(layout) : policy.isWorthShrinking(layout, smallestSizeOf(layout));
}

/** `everyStruct` is for open documents, whose marks need some verdict even where the index fails. */
export function* review(files: readonly SourceFile[], context: Context, everyStruct: boolean): Task<Review> {
  const { program, policy } = context;
  const covered = new Set(files.filter((file) => policy.covers(file, program)));
  // The index works while the structs are measured here.
  if (covered.size > 1) context.prepareIndex([...covered]);
  const sites: StructSite[] = [];
  const others: StructSite[] = [];
  for (const [done, file] of files.entries()) {
    for (const site of everyStruct || covered.has(file) ? structSites(file) : [])
      (needsVerdict(site, context, everyStruct) ? sites : others).push(site);
    yield { done, total: files.length };
  }
  const { verdicts, proposer, failure } = yield* judge(context, sites, {
    outlastsIndex: everyStruct,
    files: sites.length + others.length > 0 ? [...covered] : [],
    generics: everyStruct
      ? others.filter((site) => isSizedByArguments(site, sizerOf(context, site.declaration.file)))
      : [],
  });
  const { facts } = proposer;
  // The quick fix for an operand needs a verdict too.
  const misaligned = everyStruct
    ? others.filter((site) => misalignedIn(site, context, facts).length > 0)
    : [];
  const all = [...verdicts, ...(yield* judge(context, misaligned, { outlastsIndex: true })).verdicts];
  return new Review(
    new Map(all.map(([{ declaration, id }, verdict]) => [`${declaration.file.path}\n${id}`, verdict])),
    facts,
    failure,
  );
}
