// A heap profile as the places that allocate: samples that differ only in callers that tell nothing are added up.
import { type Location, Profile } from 'pprof-format';
import { remembered } from '../collections';
import { InputError } from '../packages/platforms';
import type { SampleKind } from '../protocol';
import { CUT_OFF, unpackProfile } from './profile-file';

export interface Frame {
  /** Such as `example.com/m.(*Tree).Add.func1`. */
  func: string;
  /** As on the machine that built the program. */
  file: string;
  line: number;
  /** Where the function started, or 0. */
  startLine: number;
}

export interface Samples {
  /** The innermost first, and then callers for as long as the code is generic. */
  stack: Frame[];
  /** The size of each allocated block. */
  block: number;
  bytes: number;
}

export interface HeapProfile {
  sample: SampleKind;
  samples: Samples[];
}

const MOST_FRAMES = 12;

const OTHER_PROFILES: Readonly<Record<string, string>> = {
  cpu: 'a CPU profile',
  contentions: 'a block or mutex profile',
  goroutine: 'a goroutine profile',
  threadcreate: 'a profile of threads',
};

/** Without `wanted`, the samples that `go tool pprof` would show. */
export function readProfile(bytes: Buffer, wanted?: SampleKind): HeapProfile {
  const profile = decode(unpackProfile(bytes));
  const text = (index: number | bigint): string => profile.stringTable.strings[Number(index)] ?? cutOff();
  const types = profile.sampleType.map(({ type }) => text(type));
  if (!types.some((type) => /^(inuse|alloc)_space$/.test(type))) {
    const what = types
      .map((type) => Object.hasOwn(OTHER_PROFILES, type) && OTHER_PROFILES[type])
      .find(Boolean);
    throw new InputError(
      types.length > 0
        ? `this is ${what || `a profile of ${types.join(', ')}`}, not a heap profile`
        : 'this is not a pprof profile',
    );
  }
  const prefersAlloc = text(profile.defaultSampleType).startsWith('alloc') || !types.includes('inuse_space');
  const sample = wanted ?? (prefersAlloc ? 'alloc' : 'inuse');
  const [space = -1, objects = -1] = ['space', 'objects'].map((what) => types.indexOf(`${sample}_${what}`));
  if (space < 0) throw new InputError(`the profile has no ${sample} samples`);

  const framesAt = frameTable(profile, text);
  const groups = new Map<string, Samples>();
  for (const { locationId, value, label } of profile.sample) {
    const bytes = Number(value[space] ?? cutOff());
    if (bytes === 0) continue;
    const labelled = label.find(({ key }) => text(key) === 'bytes')?.num;
    const block = Number(labelled ?? Math.round(bytes / Number(value[objects]))) || 0;
    const stack: Frame[] = [];
    let key = `${block}`;
    for (const id of locationId) {
      stack.push(...framesAt(id));
      key += ` ${id}`;
      if (!stack.at(-1)?.func.includes('[') || stack.length > MOST_FRAMES) break;
    }
    remembered(groups, key, () => ({ stack, block, bytes: 0 })).bytes += bytes;
  }
  return { sample, samples: [...groups.values()] };
}

function cutOff(): never {
  throw new InputError(CUT_OFF);
}

function decode(bytes: Buffer): Profile {
  try {
    return Profile.decode(bytes);
  } catch {
    return cutOff();
  }
}

/** A location has a frame for each function that is inlined there. Equal frames are one object. */
function frameTable(
  profile: Profile,
  text: (index: number | bigint) => string,
): (id: number | bigint) => Frame[] {
  const functions = new Map(
    profile.function.map(({ id, name, filename, startLine }) => [
      Number(id),
      { func: text(name), file: text(filename), startLine: Number(startLine) },
    ]),
  );
  const locations = new Map(profile.location.map((location) => [Number(location.id), location]));
  const frames = new Map<string, Frame>();
  const known = new Map<Location, Frame[]>();
  return (id) => {
    const location = locations.get(Number(id)) ?? cutOff();
    return remembered(known, location, () =>
      location.line.map(({ functionId, line }) =>
        remembered(frames, `${functionId} ${line}`, () => ({
          ...(functions.get(Number(functionId)) ?? cutOff()),
          line: Number(line),
        })),
      ),
    );
  };
}
