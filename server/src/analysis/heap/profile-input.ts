// Reads a profile from a file or a stream, and no more of it than a profile may have.
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { Worker } from 'node:worker_threads';
import type { HeapProfile } from '../../heap/profile';
import { MOST_PROFILE_BYTES } from '../../heap/profile-file';
import type { Decoded, Undecoded } from '../../heap/profile-thread';
import { InputError } from '../../packages/platforms';
import type { SampleKind } from '../../protocol';
import { fileProblem } from '../file-problem';

export interface ProfileFile {
  /** Starts every message. */
  name: string;
  bytes: Buffer;
}

/** `name` is the file's path, unless a `stream` is given. */
export async function readProfileFile(name: string, stream?: Readable): Promise<ProfileFile> {
  if (/^https?:\/\//.test(name))
    throw new InputError(`${name}: nothing is downloaded; save the profile first, as with curl -o`);
  const chunks: Buffer[] = [];
  let length = 0;
  try {
    for await (const chunk of (stream ?? createReadStream(name)) as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      if ((length += chunk.length) > MOST_PROFILE_BYTES) break;
    }
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    throw syscall ? new InputError(`${name}: ${fileProblem(code, 'a profile')}`) : error;
  }
  return { name, bytes: Buffer.concat(chunks) };
}

export async function decodeProfile({ name, bytes }: ProfileFile, sample?: SampleKind): Promise<HeapProfile> {
  const workerData: Undecoded = { bytes, sample };
  const worker = new Worker(join(__dirname, 'profile-reader.js'), { workerData });
  const [decoded] = (await once(worker, 'message')) as [Decoded];
  if ('problem' in decoded) throw new InputError(`${name}: ${decoded.problem}`);
  return decoded.profile;
}
