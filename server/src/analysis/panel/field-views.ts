// A layout as a tree of fields, for the panel to draw.
import { isAbsolute } from 'node:path';
import { heapBytes, sizeClass } from '../../layout/heap';
import type { FieldView, LayoutView, Location } from '../../protocol';
import { type Place, placeIn } from '../../reorder/reason';
import type { FieldDeclaration } from '../../syntax/ast';
import { withoutArrays } from '../../types/contents';
import { basic } from '../../types/predeclared';
import type { FieldLayout, Sizer } from '../../types/sizer';
import { isUnknown, type Struct, type Type } from '../../types/type';
import { fieldReports } from '../sizes/figures';

/** Types can double at each level, so only so many nested fields are sent. */
const MOST_NESTED_FIELDS = 4000;
const NOT_COUNTED = 'What it points to is not counted.';

export class FieldViews {
  private budget = MOST_NESTED_FIELDS;

  constructor(
    private readonly sizer: Sizer,
    private readonly locate: (place: Place) => Location,
  ) {}

  layoutView(struct: Struct, moved: ReadonlySet<FieldDeclaration>): LayoutView {
    const { shape, fields: laidOut } = this.sizer.layoutOf(struct);
    const pending: (() => void)[] = [];
    const fields = this.fieldsOf(struct, 0, pending);
    // Level by level, so that it is the deepest fields that go without children.
    for (const expand of pending) if (this.budget > 0) expand();
    laidOut.forEach(
      ({ declaration }, index) =>
        moved.has(declaration) && Object.assign(fields[index] ?? {}, { moved: true }),
    );
    if (isUnknown(shape))
      return {
        size: null,
        align: null,
        padding: null,
        pointerBytes: null,
        sizeClass: null,
        heapBytes: null,
        fields,
      };
    const { wordSize } = this.sizer;
    return {
      size: shape.size,
      align: shape.align,
      padding: fields.reduce((sum, field) => sum + (field.paddingAfter ?? 0), 0),
      nestedPadding: fields.reduce((sum, field) => sum + (field.nestedPadding ?? 0), 0) || undefined,
      pointerBytes: shape.hasUncertainPointers ? null : shape.pointerBytes,
      sizeClass: sizeClass(shape, wordSize),
      heapBytes: heapBytes(shape, wordSize),
      fields,
    };
  }

  private fieldsOf(struct: Struct, base: number, pending: (() => void)[]): FieldView[] {
    const layout = this.sizer.layoutOf(struct);
    const { declaration } = struct.env;
    const hasSource =
      isAbsolute(declaration.file.path) || !this.sizer.resolver.packageOf(struct.env).isBundled;
    return fieldReports(layout).map((report, index) => {
      const field = layout.fields[index] as FieldLayout;
      const offset = report.offset === null ? null : base + report.offset;
      const location = hasSource
        ? this.locate(placeIn(declaration.file, declaration.spanOf(field.name)))
        : undefined;
      const view: FieldView = {
        ...report,
        offset,
        tag: field.declaration.tag,
        pointers: this.pointersIn(field),
        location,
      };
      const inner = this.sizer.resolver.underlying(field.type);
      if (offset === null || report.unknown) return view;
      if (inner.kind !== 'struct') return { ...view, ...this.wordsOf(inner, offset) };
      if (inner.node.fields.length > 0) {
        pending.push(() => {
          view.children = this.fieldsOf(inner, offset, pending);
          this.budget -= view.children.length;
        });
      }
      return view;
    });
  }

  private pointersIn({ type, shape }: FieldLayout): FieldView['pointers'] {
    if (isUnknown(shape) || shape.pointerBytes === 0) return 'none';
    const element = withoutArrays(type, this.sizer.resolver);
    return element.kind === 'struct' || element.kind === 'slice' || element === basic('string')
      ? 'some'
      : 'all';
  }

  private wordsOf(type: Type, offset: number): Pick<FieldView, 'children' | 'note'> {
    const names =
      type.kind === 'interface'
        ? ['type', 'data']
        : type.kind === 'slice'
          ? ['pointer', 'length', 'capacity']
          : type === basic('string')
            ? ['pointer', 'length']
            : [];
    const size = this.sizer.wordSize;
    const children = names.map((name, index): FieldView => {
      const isPointer = index === 0 || type.kind === 'interface';
      return {
        name,
        type: isPointer ? 'unsafe.Pointer' : 'int',
        offset: offset + index * size,
        size,
        align: size,
        paddingAfter: 0,
        pointers: isPointer ? 'all' : 'none',
      };
    });
    return children.length > 0 ? { children, note: NOT_COUNTED } : {};
  }
}
