// What is worth telling about a file's structs.
import { ignoreDirective } from '../reorder/directives';
import { measure, onArchitecture } from '../reorder/proposal';
import { type Place, placeIn } from '../reorder/reason';
import { type AtomicFacts, holdsOperand } from '../reorder/uses/atomics';
import type { SourceFile } from '../syntax/source-file';
import { type StructSite, structSites } from '../syntax/struct-sites';
import { structOf, withoutArrays } from '../types/contents';
import type { FieldLayout, Sizer } from '../types/sizer';
import { isUnknown } from '../types/type';
import { type Context, sizerOf } from './context';
import { reportOf } from './figures';
import type { Finding } from './results';
import { canScanLess, type Review } from './review';

/** A struct that the review has no verdict for yet gets no warning yet. */
export function findingsIn(file: SourceFile, context: Context, review: Review): Finding[] {
  if (!context.policy.covers(file, context.program)) return [];
  return structSites(file)
    .filter((site) => !ignoreDirective(site))
    .flatMap((site) => [
      ...orderFindings(site, context, review),
      ...atomicFindings(site, context, review.atomics),
    ]);
}

function orderFindings(site: StructSite, context: Context, review: Review): Finding[] {
  const { policy, target } = context;
  const { file } = site.declaration;
  const verdict = review.verdictOf(file.path, site.id);
  const sizer = sizerOf(context, file);
  const layout = verdict && verdict.kind !== 'pinned' ? measure(site, sizer) : undefined;
  if (!verdict || !layout) return [];
  const struct = reportOf(site, sizer, target);
  const common = {
    place: struct.place,
    struct,
    verdict,
    related: verdict.reasons.filter((reason) => reason.verdict !== 'safe'),
  };
  const findings: Finding[] = [];
  if (policy.settings.enableStructOptimizationWarnings && policy.isWorthShrinking(layout)) {
    const saved = layout.shape.size - (struct.optimalSize ?? 0);
    const message = `Struct layout can be optimized: ${bytes(layout.shape.size)} → ${bytes(struct.optimalSize ?? 0)} (saves ${bytes(saved)})`;
    findings.push({ ...common, code: 'padding', severity: 'warning', message });
  }
  if (policy.settings.enableGCPressureWarnings && canScanLess(layout)) {
    const message = `The garbage collector scans ${struct.pointerBytes} bytes of this struct, and would scan ${struct.optimalPointerBytes} with its pointers first`;
    findings.push({
      ...common,
      code: 'pointer-bytes',
      severity: policy.settings.gcPressureSeverityWarning ? 'warning' : 'hint',
      message,
    });
  }
  return findings;
}

export function bytes(count: number): string {
  return `${count} ${count === 1 ? 'byte' : 'bytes'}`;
}

function atomicFindings(site: StructSite, context: Context, { operands }: AtomicFacts): Finding[] {
  const { file } = site.declaration;
  const own = sizerOf(context, file);
  if (
    !context.policy.settings.enableAtomicAlignmentWarnings ||
    !holdsOperand(structOf(site, own.resolver), operands, own.resolver)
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
  return sizer.layoutOf(structOf(site, sizer.resolver)).fields.flatMap((field): Finding[] => {
    const found = misalignedOperand(field, sizer, operands);
    if (!found) return [];
    const where = isNarrow ? target.arch : '386 and arm';
    return [
      {
        code: 'atomic-alignment',
        severity: isNarrow ? 'warning' : 'information',
        message: `64-bit atomic operand ${found.path} is at offset ${found.offset} on ${where}, where it must be 8-aligned; move it first or use atomic.Int64 or atomic.Uint64`,
        place: placeIn(file, site.declaration.spanOf(field.name)),
        struct: reportOf(site, own, context.target),
        related: [{ message: 'it is used atomically here', place: found.call }],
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
function misalignedOperand(
  field: FieldLayout,
  sizer: Sizer,
  operands: AtomicFacts['operands'],
): Operand | undefined {
  const within = ({ name, type, offset, shape }: FieldLayout): Operand[] => {
    const call = operands.get(name);
    if (offset === undefined || isUnknown(shape)) return [];
    if (call) return [{ path: name.name, offset, call }];
    const struct = withoutArrays(type, sizer.resolver);
    if (struct.kind !== 'struct' || !holdsOperand(struct, operands, sizer.resolver)) return [];
    const layout = sizer.layoutOf(struct);
    const first = layout.fields.flatMap(within).find((inner) => inner.offset % 8 === 0);
    if (!first || isUnknown(layout.shape) || shape.size === 0) return [];
    const isArray = sizer.resolver.underlying(type).kind === 'array';
    const indexes = shape.size > layout.shape.size ? [0, 1] : [0];
    const stride = layout.shape.size;
    return indexes.map((index) => ({
      ...first,
      path: `${name.name}${isArray ? `[${index}]` : ''}.${first.path}`,
      offset: offset + index * stride + first.offset,
    }));
  };
  return within(field).find(({ offset }) => offset % 8 !== 0);
}
