// The words for a heap profile that the command, lenses and the panel share.
import type { HeapRanking, HeapStruct, Saving } from '../analysis/heap/results';
import { countWithVerdict, type SampleKind } from '../protocol';
import { counted } from './phrases';

function scaled(value: number, units: readonly string[]): string {
  let power = 0;
  while (Math.abs(value) / 1000 ** power >= 999.5 && power < units.length - 1) power++;
  const figure = value / 1000 ** power;
  return `${figure.toFixed(power > 0 && Math.abs(figure) < 9.95 ? 1 : 0)} ${units[power]}`.trim();
}

/** `24 MB`, in powers of ten. */
export function amount(bytes: number): string {
  return scaled(bytes, ['B', 'kB', 'MB', 'GB', 'TB', 'PB']);
}

type Counted = Pick<HeapStruct, 'objects' | 'objectsError'>;

/** With no digit that sampling leaves in doubt. */
export function roundedObjects({ objects, objectsError }: Counted): number {
  const digits = Math.floor(Math.log10(Math.max(1, Math.abs(objects))));
  const doubtful = Math.round(Math.log10(Math.max(1, 2 * objectsError)));
  const unit = 10 ** Math.min(doubtful, digits);
  return Math.round(objects / unit) * unit;
}

/** `300,000 objects` */
export function objectCount(struct: Counted): string {
  const count = roundedObjects(struct);
  return `${count.toLocaleString('en-US')} object${count === 1 ? '' : 's'}`;
}

/** `4.8 MB`, or `4.8 MB (2.0 MB to 6.1 MB)` for an estimate. */
export function savingAmount({ bytes, least, most }: Saving): string {
  const [from, to] = [amount(least), amount(most)];
  return from === to ? amount(bytes) : `${amount(bytes)} (${from} to ${to})`;
}

/** `frees 4.8 MB of the profile`, or `adds 2.4 MB to the profile` */
export function changeSummary({ bytes, least, most }: Saving, sample: SampleKind): string {
  if (bytes < 0) return `adds ${savingAmount({ bytes: -bytes, least: -most, most: -least })} to the profile`;
  return `${verbOf(sample)} ${least === 0 && most === 0 ? 'nothing' : savingAmount({ bytes, least, most })} of the profile`;
}

/** `2 bytes fewer would free 4.8 MB`. Gives nothing where the next class frees nothing. */
export function nextClassSummary(
  { nextClass }: Pick<HeapStruct, 'nextClass'>,
  sample: SampleKind,
): string | undefined {
  if (!nextClass || nextClass.saving.most <= 0) return undefined;
  const { cutBytes, saving, sizeClass, dropsHeader } = nextClass;
  const change = cutBytes > 0 ? `${counted(cutBytes, 'byte')} fewer` : 'the tightest order';
  const verb = sample === 'inuse' ? 'free' : 'save';
  return `${change} would ${verb} ${savingAmount(saving)}: size class ${sizeClass}${dropsHeader ? ', which needs no header' : ''}`;
}

export function verbOf(sample: SampleKind): string {
  return sample === 'inuse' ? 'frees' : 'saves';
}

export function stateOf(sample: SampleKind): string {
  return sample === 'inuse' ? 'live' : 'allocated';
}

/** `300,000 objects, 76 MB`, or for a struct that is only held `2,000 objects, 16 kB inside others` */
export function heapUse(struct: HeapStruct, sample: SampleKind): string {
  const { objects, bytes, heldBytes, isOnlyHeld } = struct;
  const size = `${amount(isOnlyHeld ? heldBytes : bytes)}${sample === 'inuse' ? '' : ' allocated'}`;
  return objects === 0
    ? `${size} in its fields`
    : `${objectCount(struct)}, ${size}${isOnlyHeld ? ' inside others' : ''}`;
}

/** `1,000,000 objects, 48 MB · reordering frees 24 MB` */
export function heapUseSummary(struct: HeapStruct, sample: SampleKind): string {
  const { savedBytes, heldBackBytes, proposedSize } = struct;
  const use = heapUse(struct, sample);
  return proposedSize !== undefined && heldBackBytes === undefined
    ? `${use} · reordering ${verbOf(sample)} ${savedBytes > 0 ? amount(savedBytes) : 'nothing'}`
    : use;
}

/** `safely reordering 4 structs frees about 33 MB of 99 MB` */
export function heapTotal({
  structs,
  totalBytes,
  sample,
  unjudgedBytes,
}: Pick<HeapRanking, 'structs' | 'totalBytes' | 'sample' | 'unjudgedBytes'>): string {
  const [safe = [], visible = []] = ['safe', 'visible'].map((kind) =>
    structs.filter(({ verdict, savedBytes }) => verdict?.kind === kind && savedBytes > 0),
  );
  const saved = (some: readonly HeapStruct[]): string =>
    amount(some.reduce((sum, { savedBytes }) => sum + savedBytes, 0));
  const [verb, whole] =
    sample === 'inuse' ? ['frees', amount(totalBytes)] : ['saves', `${amount(totalBytes)} allocated`];
  if (unjudgedBytes) return `reordering ${verb} at most ${amount(unjudgedBytes)} of ${whole}`;
  const first =
    safe.length > 0
      ? `safely reordering ${counted(safe.length, 'struct')} ${verb} about ${saved(safe)} of ${whole}`
      : `no safe reorder ${verb} any of ${whole}`;
  const passedOver = structs.filter(({ isPassedOver, heldBackBytes }) => isPassedOver && heldBackBytes);
  return [
    first,
    visible.length > 0 && `${countWithVerdict(visible.length, 'visible')} would add ${saved(visible)}`,
    passedOver.length > 0 && `your settings leave out ${counted(passedOver.length, 'struct')}`,
  ]
    .filter(Boolean)
    .join('; ');
}
