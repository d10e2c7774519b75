// Decodes one profile. A large one takes seconds, in which the thread that asks has other work.
import { parentPort, workerData } from 'node:worker_threads';
import { InputError } from '../packages/platforms';
import type { SampleKind } from '../protocol';
import { type HeapProfile, readProfile } from './profile';

export interface Undecoded {
  bytes: Uint8Array;
  sample: SampleKind | undefined;
}

export type Decoded = { profile: HeapProfile } | { problem: string };

function decode({ bytes, sample }: Undecoded): Decoded {
  try {
    return { profile: readProfile(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), sample) };
  } catch (error) {
    if (error instanceof InputError) return { problem: error.message };
    throw error;
  }
}

parentPort?.postMessage(decode(workerData as Undecoded));
