// The bytes of a pprof file, and what to tell the user about a file that is none.
import { gunzipSync } from 'node:zlib';
import { InputError } from '../packages/platforms';

/** Before and after unpacking. A busy server's heap profile has a few megabytes. */
export const MOST_PROFILE_BYTES = 64 * 2 ** 20;
/** Each record costs far more memory than its bytes. */
const MOST_RECORDS = 2_000_000;
const LAST_FIELD_OF_A_PROFILE = 15;
const TAG_OF_A_SAMPLE = 0x12;

export const CUT_OFF = 'the profile is cut off or damaged; take it again';
const TOO_LARGE = `the profile is larger than ${MOST_PROFILE_BYTES / 2 ** 20} MB`;

const OTHER_FILES: [start: RegExp, what: string][] = [
  [/^heap profile: /, 'this is the text form of a heap profile; take it without debug=1'],
  [
    /^(\w+ profile: total|goroutine \d+ |--- (contention|mutex))/,
    'this is the text form of another kind of profile, not a heap profile',
  ],
  [
    /^\s*<(!doctype|html|head|body|a href|\?xml|!--)/i,
    'this is an HTML page, not a profile; the server may have sent an error, a redirect or a login page',
  ],
  [/^go 1\.\d+ trace/, 'this is an execution trace, not a heap profile'],
  [/^go1\.\d+ heap dump/, 'this is a heap dump, not a heap profile'],
  [/^(.ELF|MZ|\xcf\xfa\xed\xfe)/, 'this is a program, not a profile; the program is not needed'],
  [/^PK/, 'this is a zip archive; unpack the profile from it'],
  [
    /^(\xff\xfe|\xfe\xff|\xef\xbb\xbf|.\xef\xbf\xbd)/,
    'this was saved as text, which damages a profile; use curl -o rather than > in PowerShell',
  ],
];

/** The protocol buffer with its samples apart, so that they can be decoded one at a time and need not be kept. */
export interface Records {
  bytes: Buffer;
  samples: { start: number; end: number }[];
  /** A profile of all the other records. */
  tables: Buffer;
}

/** The records are whole as far as their framing can tell. */
export function unpackProfile(bytes: Buffer): Records {
  if (bytes.length > MOST_PROFILE_BYTES) throw new InputError(TOO_LARGE);
  const plain = bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzip(bytes) : bytes;
  if (plain.length === 0) throw new InputError('the profile is empty');
  const head = plain.toString('latin1', 0, 200);
  const [, what] = OTHER_FILES.find(([start]) => start.test(head)) ?? [];
  if (what) throw new InputError(what);
  if (/^[\t\n\r -~\x80-\xff]+$/.test(head) && /[a-z]{2}/i.test(head)) {
    const [firstLine = ''] = plain.toString('utf8', 0, 80).trim().split(/\r?\n/);
    throw new InputError(`this is text, not a profile; it starts with ${JSON.stringify(firstLine)}`);
  }
  return recordsOf(plain);
}

function gunzip(bytes: Buffer): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: MOST_PROFILE_BYTES, chunkSize: 2 ** 20 });
  } catch (error) {
    const isTooLarge = (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE';
    throw new InputError(isTooLarge ? `${TOO_LARGE} once unpacked` : CUT_OFF);
  }
}

/** pprof-format takes a record that is cut short for a whole one. */
function recordsOf(bytes: Buffer): Records {
  const samples: Records['samples'] = [];
  const tables = Buffer.allocUnsafe(bytes.length);
  let copied = 0;
  let at = 0;
  const varint = (): number => {
    let value = 0;
    for (let scale = 1; at < bytes.length; scale *= 128) {
      const byte = bytes[at++] ?? 0;
      value += (byte % 128) * scale;
      if (byte < 128) return value;
    }
    throw new InputError(CUT_OFF);
  };
  for (let records = 0; at < bytes.length; records++) {
    const start = at;
    const tag = varint();
    const isKnown =
      tag >= 8 && (records > 0 || tag >> 3 <= LAST_FIELD_OF_A_PROFILE) && (tag % 8 === 0 || tag % 8 === 2);
    if (!isKnown) throw new InputError(records < 3 ? 'this is not a pprof profile' : CUT_OFF);
    const value = varint();
    if (tag % 8 === 2) at += value;
    if (!(at <= bytes.length)) throw new InputError(CUT_OFF);
    if (records > MOST_RECORDS) throw new InputError(`the profile has more than ${MOST_RECORDS} records`);
    if (tag === TAG_OF_A_SAMPLE) samples.push({ start: at - value, end: at });
    else copied += bytes.copy(tables, copied, start, at);
  }
  return { bytes, samples, tables: tables.subarray(0, copied) };
}
