// What `gostruct heap` says of a profile, for text and Markdown alike.
import type { HeapRanking, HeapSite, HeapStruct, HeldStruct } from '../analysis/heap/results';
import { type Place, verdictName } from '../analysis/results';
import type { ProfileSteps, Step } from '../analysis/steps/results';
import { capitalized, VERDICT_NAMES } from '../protocol';
import {
  amount,
  heapTotal,
  nextClassSummary,
  objectCount,
  savingAmount,
  stateOf,
  verbOf,
} from './heap-phrases';
import { counted, displayLine, gravestReasons, shorten } from './phrases';
import { stepsAsText } from './steps';

export interface Row {
  bytes: number;
  text: string;
  /** Where there are any with bytes, they add up to the row's. */
  parts: { bytes?: number; text: string }[];
}

export interface Outline {
  conclusion: string[];
  sections: { title: string; rows: Row[] }[];
  closing: string[];
}

const MOST_NAMED = 3;
const MOST_SITES = 2;
const MOST_FIELDS = 6;
const LONGEST_TYPE = 80;
/** Of all bytes. Less is not worth a row of its own, unless it is a struct's. */
const LEAST_SHARE = 0.001;
/** Of all bytes. */
const WORTH_A_HEADLINE = 0.01;
/** As a share of a count: twice its standard error. */
const ROUGH = 0.1;
const FINE_RATE = 4096;

const PASSED_OVER = '; left out, since one object saves less than your settings ask for';

export function outlineOf(ranking: HeapRanking, steps: ProfileSteps, base: string, top: number): Outline {
  const { structs, otherTypes, notAttributed, totalBytes, sample } = ranking;
  const at = (place: Place): string => displayLine(place, base);
  const from = ({ sites }: { sites: HeapSite[] }): string => {
    const places = sites.slice(0, MOST_SITES).map(({ place }) => at(place));
    return places.length > 0 ? `  from ${places.join(', ')}${sites.length > MOST_SITES ? ', …' : ''}` : '';
  };
  const isLarge = ({ bytes }: { bytes: number }): boolean => Math.abs(bytes) >= totalBytes * LEAST_SHARE;
  // Reorders have a list of their own.
  const stepsOf = (struct: HeapStruct): Step[] =>
    steps.byStruct.get(struct)?.filter(({ kind }) => kind !== 'reorder') ?? [];
  const ways = (struct: HeapStruct): Row['parts'] =>
    stepsAsText(stepsOf(struct), struct.name, base).map((text) => ({ text }));
  const structRow = (struct: HeapStruct): Row => {
    const { name, place, bytes, selfBytes, fields, holds, heldBytes, savedBytes, size, proposedSize } =
      struct;
    const notes = [
      heldBytes > 0 && `its objects take ${amount(heldBytes)} in other rows`,
      savedBytes > 0 &&
        `a reorder would ${sample === 'inuse' ? 'free' : 'save'} ${amount(savedBytes)}: ${size} → ${proposedSize} bytes`,
      savedBytes > 0 && struct.verdict?.kind === 'safe' && `  To apply it: gostruct fix --type ${name} ./...`,
      struct.objects > 0 &&
        !(savedBytes > 0 && struct.nextClass?.cutBytes === 0) &&
        nextClassSummary(struct, sample),
    ];
    return {
      bytes,
      text: `${name}  ${at(place)}  ${blocksOf(struct)}`,
      parts: [
        ...(selfBytes !== 0
          ? [{ bytes: selfBytes, text: `the values themselves${from(struct)}${holding(holds)}` }]
          : []),
        ...withRest(
          fields,
          MOST_FIELDS,
          'field',
          (field) =>
            `${field.name}  ${shorten(field.type, LONGEST_TYPE)}${from(field)}${holding(field.holds)}`,
        ),
        ...notes.flatMap((text) => (text ? { text } : [])),
        ...ways(struct),
      ],
    };
  };
  const rest = <Item extends { bytes: number; sites: HeapSite[] }>(
    items: Item[],
    noun: string,
    textOf: (item: Item) => string,
  ): Row[] =>
    withRest(items, Math.min(top, items.filter(isLarge).length), noun, (item) => textOf(item) + from(item));
  const owners = structs.filter(({ isOnlyHeld }) => !isOnlyHeld);
  const reorders = structs
    .map((struct) => ({ struct, bytes: struct.savedBytes || (struct.heldBackBytes ?? 0), sites: [] }))
    .filter((each) => each.struct.savedBytes > 0 || (each.bytes > 0 && isLarge(each)))
    .sort((a, b) => b.struct.savedBytes - a.struct.savedBytes || b.bytes - a.bytes);
  const shown = new Set(owners.slice(0, top));
  const others = structs
    .filter((struct) => !shown.has(struct) && stepsOf(struct).length > 0)
    .map((struct) => ({
      bytes: stepsOf(struct)[0]?.saving?.bytes ?? 0,
      text: `${struct.name}  ${at(struct.place)}  ${blocksOf(struct)}`,
      parts: ways(struct),
    }))
    .sort((a, b) => b.bytes - a.bytes);
  return {
    conclusion: [...conclusionOf(ranking, steps, owners), ...ranking.remarks],
    sections: [
      {
        title: `Structs, with what their fields own: ${amount(sum(owners))}`,
        rows: [...owners.slice(0, top).map(structRow), ...restOf(owners.slice(top), 'struct')],
      },
      {
        title: `Other types, which no one field owns: ${amount(sum(otherTypes))}`,
        rows: rest(otherTypes, 'type', ({ type }) => shorten(type, LONGEST_TYPE)),
      },
      {
        title: `Not attributed: ${amount(sum(notAttributed))}`,
        rows: rest(notAttributed, 'reason', ({ reason }) => reason),
      },
      {
        title: `What the best step ${verbOf(sample)} in other structs`,
        rows: [...others.slice(0, top), ...restOf(others.slice(top), 'struct')],
      },
      {
        title: `What a reorder ${verbOf(sample)}`,
        rows: withRest(
          reorders,
          top,
          'struct',
          ({ struct }) => `${struct.name}  ${at(struct.place)}  ${reorderOf(struct)}`,
        ),
      },
    ].filter(({ rows }) => rows.length > 0),
    closing: totalBytes === 0 ? [] : [coverage(ranking), ...sampling(ranking, owners.slice(0, top))],
  };
}

function sum(items: readonly { bytes: number }[]): number {
  return items.reduce((total, { bytes }) => total + bytes, 0);
}

function withRest<Item extends { bytes: number }>(
  items: readonly Item[],
  most: number,
  noun: string,
  textOf: (item: Item) => string,
): Row[] {
  return [
    ...items.slice(0, most).map((item) => ({ bytes: item.bytes, text: textOf(item), parts: [] })),
    ...restOf(items.slice(most), noun),
  ];
}

function restOf(items: readonly { bytes: number }[], noun: string): Row[] {
  return items.length > 0
    ? [{ bytes: sum(items), text: counted(items.length, `smaller ${noun}`), parts: [] }]
    : [];
}

function holding(holds: readonly HeldStruct[]): string {
  const named = holds.slice(0, MOST_SITES).map(({ name, bytes }) => `${amount(bytes)} of ${name}`);
  return named.length > 0 ? `; with ${named.join(', ')}` : '';
}

function blocksOf(struct: HeapStruct): string {
  const { objects, size, sizeClass, hasHeader } = struct;
  const each = `${counted(size, 'byte')}${hasHeader ? ' and a header of 8' : ''}, size class ${sizeClass}`;
  return objects === 0 ? `no sampled objects; ${each}` : `${objectCount(struct)} of ${each}`;
}

function reorderOf({
  size,
  proposedSize,
  savedBytes,
  heldBackBytes,
  savedRange,
  isPassedOver,
  verdict,
}: HeapStruct): string {
  const bytes = heldBackBytes ?? savedBytes;
  const isEstimate = savedRange && savedRange.least !== savedRange.most;
  return [
    `${size} → ${proposedSize} bytes, ${verdict ? verdictName(verdict) : VERDICT_NAMES.safe}`,
    isEstimate && `; an estimate: ${savingAmount({ bytes, ...savedRange })}`,
    heldBackBytes !== undefined && (isPassedOver ? PASSED_OVER : '; no fix touches it'),
    verdict && verdict.kind !== 'safe' && `; ${gravestReasons(verdict)}`,
  ]
    .filter(Boolean)
    .join('');
}

function conclusionOf(
  ranking: HeapRanking,
  { byStruct, freed, freedByEdits }: ProfileSteps,
  owners: readonly HeapStruct[],
): string[] {
  const { totalBytes, sample } = ranking;
  if (totalBytes === 0)
    return [
      `The profile has no ${stateOf(sample)} bytes${sample === 'inuse' ? '; try --sample alloc' : ''}.`,
    ];
  const largest = owners.slice(0, MOST_NAMED).map(({ name, bytes }) => `${name} ${amount(bytes)}`);
  const [nearest] = ranking.structs
    .flatMap((struct) => {
      const { cutBytes = 0, saving } = struct.nextClass ?? {};
      return cutBytes > 0 && saving && saving.least >= totalBytes * WORTH_A_HEADLINE
        ? { struct, worth: (saving.least * struct.size) / cutBytes }
        : [];
    })
    .sort((a, b) => b.worth - a.worth);
  const has = [...byStruct.values()].flat().some(({ mayHaveEdit }) => mayHaveEdit) ? 'may have' : 'has';
  return [
    `${amount(totalBytes)} ${stateOf(sample)}.${largest.length > 0 ? ` The largest, with what their fields own: ${largest.join(', ')}.` : ''}`,
    ...(freed > 0
      ? [
          `The steps below would ${sample === 'inuse' ? 'free' : 'save'} about ${amount(freed)} together; gostruct ${has} edits for ${freedByEdits > 0 ? amount(freedByEdits) : 'none'} of that.`,
        ]
      : []),
    `${capitalized(heapTotal(ranking))}.`,
    ...(nearest ? [`In ${nearest.struct.name}, ${nextClassSummary(nearest.struct, sample)}.`] : []),
  ];
}

function coverage({
  sample,
  totalBytes,
  attributedBytes,
  ownBytes,
  ownAttributedBytes,
}: HeapRanking): string {
  const percent = (part: number, whole: number): string => `${Math.floor((100 * part) / whole)}%`;
  const own =
    ownBytes > 0
      ? `, and ${percent(ownAttributedBytes, ownBytes)} of the ${amount(ownBytes)} from these packages' own lines`
      : "; none is from these packages' own lines";
  return `${percent(attributedBytes, totalBytes)} of the ${stateOf(sample)} bytes have a type${own}.`;
}

function sampling({ sampleRate }: HeapRanking, shown: readonly HeapStruct[]): string[] {
  if (sampleRate <= 1) return [];
  const rough = shown.filter(({ objects, objectsError }) => 2 * objectsError > Math.abs(objects) * ROUGH);
  const doubt = rough.length > 0 ? `, and ${rough.length} of the counts may be off by more than a tenth` : '';
  const advice =
    sampleRate > FINE_RATE
      ? ` For a finer profile, run the program with GODEBUG=memprofilerate=${FINE_RATE}.`
      : '';
  return [`The figures are estimates from one sample in every ${amount(sampleRate)}${doubt}.${advice}`];
}
