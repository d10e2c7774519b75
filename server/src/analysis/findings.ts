// What is worth telling about a file's structs.
import { basename } from 'node:path';
import { type AtomicFacts, NO_ATOMICS } from '../reorder/atomics';
import { ignoreDirective } from '../reorder/directives';
import { ownReasons } from '../reorder/own-reasons';
import { measure, onArchitecture } from '../reorder/proposal';
import { type Place, placeIn, type Verdict } from '../reorder/reason';
import type { SourceFile } from '../syntax/source-file';
import { type StructSite, structSites } from '../syntax/struct-sites';
import { structOf, withoutArrays } from '../types/contents';
import type { FieldLayout, Sizer } from '../types/sizer';
import { isUnknown, type Struct } from '../types/type';
import { type Context, sizerOf } from './context';
import { reportOf } from './figures';
import type { Finding } from './results';
import { canScanLess, type Review } from './review';

/** A struct that has no verdict yet is marked as pending. Pinned ones are listed only `withPinned`. */
export function findingsIn(
  file: SourceFile,
  context: Context,
  review: Review | undefined,
  withPinned: boolean,
): Finding[] {
  if (!context.policy.covers(file, context.program)) return [];
  return structSites(file).flatMap((site) => [
    ...orderFindings(site, context, review?.verdictOf(file.path, site.id), withPinned),
    ...(ignoreDirective(site) ? [] : atomicFindings(site, context, review?.atomics ?? NO_ATOMICS)),
  ]);
}

function orderFindings(
  site: StructSite,
  context: Context,
  verdict: Verdict | undefined,
  withPinned: boolean,
): Finding[] {
  const { policy, target } = context;
  const { settings } = policy;
  const sizer = sizerOf(context, site.declaration.file);
  const layout = verdict?.kind !== 'pinned' || withPinned ? measure(site, sizer) : undefined;
  const shrinks = layout && settings.enableStructOptimizationWarnings && policy.isWorthShrinking(layout);
  const scansLess = layout && verdict && settings.enableGCPressureWarnings && canScanLess(layout);
  // The review may be a few edits old, so what the declaration itself says is looked at again.
  if ((!shrinks && !scansLess) || (verdict?.kind !== 'pinned' && ownReasons(site, sizer).length > 0))
    return [];
  const struct = reportOf(site, sizer, target);
  const related = verdict?.reasons.filter((reason) => reason.verdict !== 'safe') ?? [];
  const common = { place: struct.place, struct, verdict, related, isPending: !verdict || undefined };
  const held = verdict && heldBack(verdict);
  const findings: Finding[] = [];
  if (shrinks) {
    const saved = layout.shape.size - (struct.optimalSize ?? 0);
    const saving = `${bytes(layout.shape.size)} → ${bytes(struct.optimalSize ?? 0)} (saves ${bytes(saved)})`;
    const remark = verdict ? held : '; its uses are being checked';
    findings.push({
      ...common,
      code: 'padding',
      severity: remark ? 'information' : 'warning',
      message: remark
        ? `Struct could be smaller: ${saving}${remark}`
        : `Struct layout can be optimized: ${saving}`,
    });
  }
  if (scansLess) {
    findings.push({
      ...common,
      code: 'pointer-bytes',
      severity: settings.gcPressureSeverityWarning && !held ? 'warning' : 'hint',
      message: `The garbage collector scans ${struct.pointerBytes} bytes of this struct, and would scan ${struct.optimalPointerBytes} with its pointers first${held ?? ''}`,
    });
  }
  return findings;
}

/** What to look at, for a struct that no fix is applied to unasked. */
function heldBack({ kind, reasons: [reason] }: Verdict): string | undefined {
  if (!reason || (kind !== 'unsure' && kind !== 'pinned')) return undefined;
  const where = `${basename(reason.place.path)}:${reason.place.range.start.line + 1}`;
  return kind === 'unsure'
    ? `; unsure, since ${reason.message}: look at ${where}`
    : `; pinned, since ${reason.message} (${where})`;
}

export function bytes(count: number): string {
  return `${count} ${count === 1 ? 'byte' : 'bytes'}`;
}

function atomicFindings(site: StructSite, context: Context, atomics: AtomicFacts): Finding[] {
  const { file } = site.declaration;
  const own = sizerOf(context, file);
  if (
    !context.policy.settings.enableAtomicAlignmentWarnings ||
    !atomics.callWithin(structOf(site, own.resolver), own.resolver)
  )
    return [];
  const { modules, target } = own.resolver.loader;
  const isNarrow = own.wordSize === 4;
  const sizer = isNarrow
    ? own
    : ['386', 'arm']
        .map((arch) => context.program.sizerFor(modules, onArchitecture(target, arch)))
        .find(({ resolver }) => resolver.loader.builds(file));
  if (!sizer) return [];
  const struct = structOf(site, sizer.resolver);
  return sizer.layoutOf(struct).fields.flatMap((field): Finding[] => {
    const found = operandsIn(struct, field, sizer, atomics).find(({ offset }) => offset % 8 !== 0);
    if (!found) return [];
    const place = placeIn(file, site.declaration.spanOf(field.name));
    const use = { message: 'it is used atomically here', place: found.call };
    const where = isNarrow ? target.arch : '386 and arm';
    return [
      {
        code: 'atomic-alignment',
        severity: isNarrow ? 'warning' : 'information',
        message: `64-bit atomic operand ${found.path} is at offset ${found.offset} on ${where}, where it must be 8-aligned; move it first or use atomic.Int64 or atomic.Uint64`,
        place,
        struct: reportOf(site, own, context.target),
        related: [{ ...use, path: [{ message: `${field.name.name} is declared`, place }, use] }],
      },
    ];
  });
}

interface Operand {
  path: string;
  offset: number;
  call: Place;
}

/** One that is misaligned already within an inner struct is reported there, and not again. */
function operandsIn(
  holder: Struct,
  { name, type, offset, shape }: FieldLayout,
  sizer: Sizer,
  atomics: AtomicFacts,
): Operand[] {
  const call = atomics.callOn(holder, name.name);
  if (offset === undefined || isUnknown(shape)) return [];
  if (call) return [{ path: name.name, offset, call }];
  const struct = withoutArrays(type, sizer.resolver);
  if (struct.kind !== 'struct' || !atomics.callWithin(struct, sizer.resolver)) return [];
  const layout = sizer.layoutOf(struct);
  const first = layout.fields
    .flatMap((field) => operandsIn(struct, field, sizer, atomics))
    .find((inner) => inner.offset % 8 === 0);
  if (!first || isUnknown(layout.shape) || shape.size === 0) return [];
  const isArray = sizer.resolver.underlying(type).kind === 'array';
  const indexes = shape.size > layout.shape.size ? [0, 1] : [0];
  const stride = layout.shape.size;
  return indexes.map((index) => ({
    ...first,
    path: `${name.name}${isArray ? `[${index}]` : ''}.${first.path}`,
    offset: offset + index * stride + first.offset,
  }));
}
