// A struct's layout as plain figures.
import { append } from '../../collections';
import { sizeClass } from '../../layout/heap';
import { fewestPointerBytes, place, smallestSize, totalSize } from '../../layout/shape';
import { type Target, targetKey } from '../../packages/platforms';
import { withoutTableMarks } from '../../packages/stdlib-table';
import { hasSlack, measureStruct, type Proposal, type Proposer } from '../../reorder/proposal';
import { placeIn } from '../../reorder/reason';
import { applyEdits } from '../../reorder/text-edit';
import { commentsIn } from '../../syntax/scanner';
import type { SourceFile } from '../../syntax/source-file';
import { type StructSite, structSites } from '../../syntax/struct-sites';
import { structOf, withoutArrays } from '../../types/contents';
import type { FieldLayout, Sized, Sizer, StructLayout } from '../../types/sizer';
import { isUnknown, type Struct } from '../../types/type';
import type { FieldReport, Figures, StructReport } from '../results';

/** Source text on one line, without comments. */
export function oneLine(source: string): string {
  if (/^[\w.*[\]]*$/.test(source)) return source;
  const withoutComments = applyEdits(
    source,
    commentsIn(source, { start: 0, end: source.length }).map((span) => ({ ...span, text: '' })),
  );
  return withoutTableMarks(withoutComments)
    .replace(/\s+/g, (space, at: number, text: string) => {
      const endsStatement =
        space.includes('\n') &&
        !/[{(,[]/.test(text.charAt(at - 1)) &&
        !/[})\]]/.test(text.charAt(at + space.length));
      return endsStatement ? '; ' : ' ';
    })
    .trim();
}

export function fieldReports({ fields, shape: whole }: StructLayout): FieldReport[] {
  return fields.map(({ name, declaration, shape, offset }, index) => {
    const type = oneLine(declaration.typeText);
    if (isUnknown(shape))
      return {
        name: name.name,
        type,
        offset: offset ?? null,
        size: null,
        align: null,
        paddingAfter: null,
        unknown: shape.reason,
      };
    const next =
      index + 1 < fields.length ? fields[index + 1]?.offset : isUnknown(whole) ? undefined : whole.size;
    const paddingAfter = offset === undefined || next === undefined ? null : next - offset - shape.size;
    return {
      name: name.name,
      type,
      offset: offset ?? null,
      size: shape.size,
      align: shape.align,
      paddingAfter,
      nestedPadding: shape.padding || undefined,
    };
  });
}

function fullNameOf({ node, env }: Struct, { resolver }: Sizer): string {
  return `${resolver.packageOf(env).importPath}.${node.name}`;
}

function withHeldStructs(layout: StructLayout, sizer: Sizer): FieldReport[] {
  return fieldReports(layout).map((field, index) => {
    const type = field.size ? layout.fields[index]?.type : undefined;
    const held = type && withoutArrays(type, sizer.resolver);
    return held?.kind === 'struct' ? { ...field, holds: fullNameOf(held, sizer) } : field;
  });
}

function proposalFor(struct: Struct, sizer: Sizer, proposer: Proposer): Proposal | undefined {
  const layout = measureStruct(struct, sizer);
  if (layout ? !hasSlack(layout) : !struct.node.binding?.typeParams.length) return undefined;
  const site = structSites(struct.env.declaration.file).find(({ node }) => node === struct.node);
  return site && proposer.shrink(site);
}

export function figuresOf(struct: Struct, sizer: Sizer, proposer: Proposer): Figures {
  const proposal = proposalFor(struct, sizer, proposer);
  const layout = sizer.layoutOf(struct);
  const { shape } = layout;
  const fields = withHeldStructs(layout, sizer);
  const { os, arch } = sizer.resolver.loader.target;
  const common = {
    fields,
    cacheLine: sizer.architecture.cacheLine,
    target: { os, arch },
    remarks: remarksOn(layout, sizer, proposer.target),
  };
  if (isUnknown(shape)) {
    const name = struct.env.args ? undefined : proposal?.before.instance;
    const instance =
      proposal && name
        ? { name, size: proposal.before.shape.size, proposedSize: proposal.after.size }
        : undefined;
    return {
      ...UNKNOWN_FIGURES,
      ...common,
      instance,
      ...blame(struct.node.isBroken ? [] : fields, shape.reason),
    };
  }
  const shapes = layout.fields.map((field) => field.shape as Sized);
  const { size, align, pointerBytes } = shape;
  const optimalSize = smallestSize(shapes);
  const ranks = new Map(proposal?.order.map((declaration, index) => [declaration, index]));
  const rank = ({ declaration }: FieldLayout): number => ranks.get(declaration) ?? 0;
  const proposed = proposal
    ? place(layout.fields.toSorted((a, b) => rank(a) - rank(b)).map((field) => field.shape as Sized))
    : shape;
  const certain = (figure: number): number | null =>
    shapes.some((field) => field.hasUncertainPointers) ? null : figure;
  return {
    size,
    align,
    padding: size - totalSize(shapes),
    nestedPadding: shapes.reduce((sum, field) => sum + (field.padding ?? 0), 0) || undefined,
    pointerBytes: shape.hasUncertainPointers ? null : pointerBytes,
    sizeClass: sizeClass(shape, sizer.wordSize),
    optimalSize,
    optimalPointerBytes: certain(fewestPointerBytes(shapes)),
    optimalSizeClass: sizeClass({ size: optimalSize, pointerBytes }, sizer.wordSize),
    proposedSize: proposed.size,
    proposedPointerBytes: certain(proposed.pointerBytes),
    proposedSizeClass: sizeClass(proposed, sizer.wordSize),
    ...common,
  };
}

/** Names the fields that a size is unknown for. `reason` is the struct's own, where no field has one. */
function blame(fields: readonly FieldReport[], reason: string): Pick<Figures, 'unknown' | 'whyUnknown'> {
  const culprits = new Map<string, string[]>();
  for (const { name, unknown } of fields) if (unknown) append(culprits, unknown, name);
  const worded = (word: (names: string[], why: string) => string): string =>
    [...culprits]
      .slice(0, 3)
      .map(([why, names]) => word(names.slice(0, 5), why))
      .join('; ') || reason;
  return {
    unknown: worded((names, why) => `field ${names.join(', ')}: ${why}`),
    whyUnknown: worded((names, why) => {
      const subject = names.length > 1 ? `each of the fields ${names.join(', ')}` : `field ${names.join()}`;
      return why.startsWith('it ') ? subject + why.slice('it'.length) : `in ${subject}, ${why}`;
    }),
  };
}

const UNKNOWN_FIGURES = {
  size: null,
  align: null,
  padding: null,
  pointerBytes: null,
  sizeClass: null,
  optimalSize: null,
  optimalPointerBytes: null,
  optimalSizeClass: null,
  proposedSize: null,
  proposedPointerBytes: null,
  proposedSizeClass: null,
};

function remarksOn({ fields, shape }: StructLayout, sizer: Sizer, wanted: Target): string[] {
  const { target, modules } = sizer.resolver.loader;
  const remarks = [...modules.toolchain.remarks];
  if (targetKey(target) !== targetKey(wanted)) {
    const tags = target.tags.length > 0 ? ` with tags ${target.tags.join(',')}` : '';
    const cgo = target.cgo === wanted.cgo ? '' : ` with cgo ${target.cgo ? 'on' : 'off'}`;
    remarks.push(
      `Analysed for ${target.os}/${target.arch}${tags}${cgo}: the chosen target does not build this file.`,
    );
  }
  const usesLibrary = [shape, ...fields.map((field) => field.shape)].some(
    (each) => !isUnknown(each) && each.usesLibrary,
  );
  const onLibrary = usesLibrary && modules.toolchain.library.remark;
  if (onLibrary) remarks.push(onLibrary);
  if (!isUnknown(shape) && shape.hasUncertainPointers)
    remarks.push('Pointer bytes are unknown: only C can tell whether a C type is complete.');
  return remarks;
}

export function reportOf(
  site: StructSite,
  sizer: Sizer,
  proposer: Proposer,
  figures = figuresOf(structOf(site, sizer.resolver), sizer, proposer),
): StructReport {
  const { id, scope, node, anchor, declaration } = site;
  const { importPath } = sizer.resolver.loader.packageOf(declaration.file);
  const { receiver, names } = declaration.entry;
  return {
    id,
    name: node.name,
    package: importPath,
    packageName: declaration.file.header.packageName,
    scope,
    within: scope === 'package' ? undefined : [receiver, names[0]].filter(Boolean).join('.'),
    place: placeIn(declaration.file, anchor),
    ...figures,
  };
}

/** What follows the name in a type declaration that cannot be a struct, or that spells one out. */
const NOT_BORROWED = /^\S+\s+(=\s*)?(\*|\[\s*\w*\s*\]|(struct|func|map|chan|interface)\b)/;

/** The package-level types that take their fields from another struct type. */
export function borrowedStructs(file: SourceFile, sizer: Sizer, proposer: Proposer): StructReport[] {
  const { resolver } = sizer;
  return file.declarations.flatMap((declaration): StructReport[] => {
    const { entry, text } = declaration;
    if (entry.keyword !== 'type' || NOT_BORROWED.test(text)) return [];
    const plainName = /^\S+\s+(?:=\s*)?(\w+)$/.exec(text)?.[1];
    if (
      plainName &&
      /^(u?int|float|string|byte|bool)/.test(plainName) &&
      resolver.loader.packageOf(file).lookUp(plainName, file).length === 0
    )
      return [];
    const [binding] = declaration.parsed.bindings;
    if (binding?.kind !== 'type' || binding.type.kind === 'struct') return [];
    const struct = resolver.underlying(resolver.instantiate(binding, declaration));
    if (struct.kind !== 'struct') return [];
    const { name, type } = binding;
    const definedAs = oneLine(text.slice(type.start, type.end));
    return [
      {
        id: name,
        name,
        package: resolver.loader.packageOf(file).importPath,
        packageName: file.header.packageName,
        scope: 'package',
        place: placeIn(file, declaration.spanOf(binding)),
        definedAs,
        fieldsOf: fullNameOf(struct, sizer),
        ...figuresOf(struct, sizer, proposer),
      },
    ];
  });
}
