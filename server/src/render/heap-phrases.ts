// The words for a heap profile that the command, lenses and the panel share.
import type { HeapRanking, HeapStruct } from '../analysis/heap-results';
import type { SampleKind } from '../protocol';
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

/** `1.0 M` */
export function quantity(count: number): string {
  return scaled(count, ['', 'k', 'M', 'G', 'T']);
}

export function stateOf(sample: SampleKind): string {
  return sample === 'inuse' ? 'live' : 'allocated';
}

/** `1.0 M live · a fix frees 24 MB` */
export function heapUseSummary(
  { objects, savedBytes, heldBackBytes, size }: HeapStruct,
  sample: SampleKind,
): string {
  const verb = sample === 'inuse' ? 'frees' : 'saves';
  const effect =
    size !== undefined &&
    heldBackBytes === undefined &&
    `a fix ${verb} ${savedBytes > 0 ? amount(savedBytes) : 'nothing'}`;
  return [`${quantity(objects)} ${sample === 'inuse' ? 'live' : 'objects allocated'}`, effect]
    .filter(Boolean)
    .join(' · ');
}

/** `reordering 4 safe structs frees about 33 MB of 99 MB` */
export function heapTotal({
  structs,
  totalBytes,
  sample,
}: Pick<HeapRanking, 'structs' | 'totalBytes' | 'sample'>): string {
  const [safe = [], visible = []] = ['safe', 'visible'].map((kind) =>
    structs.filter(({ verdict, savedBytes }) => verdict?.kind === kind && savedBytes > 0),
  );
  const saved = (some: readonly HeapStruct[]): string =>
    amount(some.reduce((sum, { savedBytes }) => sum + savedBytes, 0));
  const [verb, whole] =
    sample === 'inuse' ? ['frees', amount(totalBytes)] : ['saves', `${amount(totalBytes)} allocated`];
  const first =
    safe.length > 0
      ? `reordering ${counted(safe.length, 'safe struct')} ${verb} about ${saved(safe)} of ${whole}`
      : `no safe reorder ${verb} any of ${whole}`;
  const passedOver = structs.filter(({ isPassedOver, heldBackBytes }) => isPassedOver && heldBackBytes);
  return [
    first,
    visible.length > 0 && `${counted(visible.length, 'visible struct')} would add ${saved(visible)}`,
    passedOver.length > 0 && `the settings pass over ${counted(passedOver.length, 'struct')}`,
  ]
    .filter(Boolean)
    .join('; ');
}
