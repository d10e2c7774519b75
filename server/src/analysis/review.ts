// The slow half of the findings: verdicts and atomic operands, which need the index of the workspace.
import { fewestPointerBytes } from '../layout/shape';
import type { AtomicFacts } from '../reorder/atomics';
import { judge } from '../reorder/judge';
import { measure, type Measured, smallestSizeOf } from '../reorder/proposal';
import type { Task, Verdict } from '../reorder/reason';
import type { SourceFile } from '../syntax/source-file';
import { type StructSite, structSites } from '../syntax/struct-sites';
import { type Context, sizerOf } from './context';

/** It knows structs by file and id, so it still serves after an edit, until a new one is done. */
export class Review {
  constructor(
    private readonly verdicts: ReadonlyMap<string, Verdict>,
    readonly atomics: AtomicFacts,
  ) {}

  verdictOf(path: string, id: string): Verdict | undefined {
    return this.verdicts.get(`${path}\n${id}`);
  }

  pinsTheSameAs(other: Review | undefined): boolean {
    const pinned = (verdicts: Iterable<[string, Verdict]>): string =>
      [...verdicts].flatMap(([struct, { kind }]) => (kind === 'pinned' ? [struct] : [])).join();
    return pinned(this.verdicts) === pinned(other?.verdicts ?? []);
  }
}

export function canScanLess({ shape, fields }: Measured): boolean {
  const shapes = fields.map((field) => field.shape);
  return (
    shapes.every((field) => !field.hasUncertainPointers) && fewestPointerBytes(shapes) < shape.pointerBytes
  );
}

/** With `everyStruct`, also those that could shrink but are not worth a warning. */
export function needsVerdict(site: StructSite, context: Context, everyStruct: boolean): boolean {
  const { policy } = context;
  const layout = measure(site, sizerOf(context, site.declaration.file));
  if (!layout) return false;
  if (policy.settings.enableGCPressureWarnings && canScanLess(layout)) return true;
  return everyStruct ? smallestSizeOf(layout) < layout.shape.size : policy.isWorthShrinking(layout);
}

export function* review(files: readonly SourceFile[], context: Context, everyStruct: boolean): Task<Review> {
  const { program, policy } = context;
  const covered = new Set(files.filter((file) => policy.covers(file, program)));
  // The index works while the structs are measured here.
  if (covered.size > 1) context.prepareIndex([...covered]);
  const sites: StructSite[] = [];
  let hasStructs = false;
  for (const [done, file] of files.entries()) {
    const all = everyStruct || covered.has(file) ? structSites(file) : [];
    sites.push(...all.filter((site) => needsVerdict(site, context, everyStruct)));
    hasStructs ||= all.length > 0;
    yield { done, total: files.length };
  }
  const { verdicts, atomics } = yield* judge(context, sites, { files: hasStructs ? [...covered] : [] });
  return new Review(
    new Map(
      Array.from(verdicts, ([{ declaration, id }, verdict]) => [`${declaration.file.path}\n${id}`, verdict]),
    ),
    atomics,
  );
}
