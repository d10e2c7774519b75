// Reads a profile from a file or a stream, and no more of it than a profile may have.
import { createReadStream } from 'node:fs';
import type { Readable } from 'node:stream';
import { type HeapProfile, readProfile } from '../heap/profile';
import { MOST_PROFILE_BYTES } from '../heap/profile-file';
import { InputError } from '../packages/platforms';
import type { SampleKind } from '../protocol';
import { fileProblem } from './file-problem';

/** `name` starts every message, and is the file's path unless a `stream` is given. */
export async function loadProfile(
  name: string,
  sample?: SampleKind,
  stream?: Readable,
): Promise<HeapProfile> {
  try {
    if (/^https?:\/\//.test(name))
      throw new InputError('nothing is downloaded; save the profile first, as with curl -o');
    const chunks: Buffer[] = [];
    let length = 0;
    for await (const chunk of (stream ?? createReadStream(name)) as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      if ((length += chunk.length) > MOST_PROFILE_BYTES) break;
    }
    return readProfile(Buffer.concat(chunks), sample);
  } catch (error) {
    const { code, syscall, message } = error as NodeJS.ErrnoException;
    if (!(error instanceof InputError) && !syscall) throw error;
    throw new InputError(`${name}: ${syscall ? fileProblem(code, 'a profile') : message}`);
  }
}
