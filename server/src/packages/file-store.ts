import { isAscii, isUtf8 } from 'node:buffer';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { remembered } from '../collections';
import { type Header, readHeader } from '../syntax/header';
import { MAX_FILE_BYTES } from '../syntax/limits';
import { skipBlank } from '../syntax/scanner';
import { SourceFile } from '../syntax/source-file';
import { goNamesInAssembly } from '../syntax/words';
import { attempt } from './file-system';
import type { Overlay } from './overlay';

export interface Unreadable {
  path: string;
  problem: string;
  /** Good enough to tell whether the file mentions an ASCII name. Absent where it could hold anything. */
  roughText?: string;
}

/** A folder's assembly files as one text, with the names of Go that it has. */
class Assembly {
  private found: ReadonlySet<string> | undefined;

  constructor(readonly text: string) {}

  get names(): ReadonlySet<string> {
    return (this.found ??= new Set(goNamesInAssembly(this.text)));
  }
}

interface Loaded {
  file: SourceFile | Unreadable;
  stamp: string | undefined;
}

const HEADER_BYTES = 4096;
const TOO_LARGE = `the file is larger than ${MAX_FILE_BYTES / 2 ** 20} MB`;

/** Files as the user sees them: unsaved buffers over the disk. Keeps what was read until told that it changed. */
export class FileStore {
  /** Grows with every change. */
  revision = 0;
  /** Of all files that were read whole. */
  bytesRead = 0;
  /** The text of each open file. Only `setBuffer` changes it. */
  readonly buffers = new Map<string, string>();
  private readonly loaded = new Map<string, Loaded>();
  private readonly headers = new Map<string, { header: Header; stamp: string }>();
  private readonly listings = new Map<string, string[]>();
  private readonly assemblies = new Map<string, Assembly>();

  constructor(readonly fs: Overlay) {}

  /** A path that is not absolute names a buffer with no file, such as an untitled one. */
  setBuffer(path: string, text: string | undefined): void {
    if (this.buffers.get(path) === text) return;
    const earlier = this.loaded.get(path)?.file;
    if (text === undefined || !this.buffers.has(path)) this.listings.delete(dirname(path));
    this.loaded.delete(path);
    this.revision++;
    if (text === undefined) {
      this.buffers.delete(path);
      return;
    }
    this.buffers.set(path, text);
    const problem = text.length > MAX_FILE_BYTES ? TOO_LARGE : this.encodingProblemOnDisk(path, earlier);
    const file = problem
      ? { path, problem, roughText: text }
      : new SourceFile(path, text, earlier instanceof SourceFile ? earlier : undefined);
    this.loaded.set(path, { file, stamp: undefined });
  }

  /** Forgets the listings, and each file that has changed on disk since it was read. */
  refresh(): void {
    for (const [path, { file, stamp }] of this.loaded) {
      const buffer = this.buffers.get(path);
      if (buffer === undefined) {
        if (this.fs.info(path)?.stamp !== stamp) this.loaded.delete(path);
      } else if ('problem' in file) {
        this.buffers.delete(path);
        this.setBuffer(path, buffer);
      }
    }
    for (const [path, { stamp }] of this.headers)
      if (this.fs.info(path)?.stamp !== stamp) this.headers.delete(path);
    this.forgetListings();
    this.revision++;
  }

  forgetListings(): void {
    this.listings.clear();
    this.assemblies.clear();
  }

  /** Whether a file has changed on disk since it was read. */
  isOutOfDate(): boolean {
    return [...this.loaded].some(
      ([path, { stamp }]) => !this.buffers.has(path) && this.fs.info(path)?.stamp !== stamp,
    );
  }

  /** That of the version that is known here, which the disk may no longer have. */
  stampOf(path: string): string | undefined {
    return this.loaded.has(path) ? this.loaded.get(path)?.stamp : this.fs.info(path)?.stamp;
  }

  isUnsaved(path: string): boolean {
    return (
      this.buffers.has(path) && (!isAbsolute(path) || this.readDisk(path).text !== this.buffers.get(path))
    );
  }

  source(path: string): SourceFile | Unreadable {
    let entry = this.loaded.get(path);
    if (!entry) {
      const { text, stamp } = this.readDisk(path);
      entry = { file: typeof text === 'string' ? new SourceFile(path, text) : text, stamp };
      this.loaded.set(path, entry);
    }
    return entry.file;
  }

  /** A file's imports, without keeping its text. */
  header(path: string): Header | undefined {
    const file = this.loaded.get(path)?.file;
    if (file instanceof SourceFile) return file.header;
    if (!this.headers.has(path)) {
      const info = this.fs.info(path);
      const read = (mostBytes: number): Header | undefined => {
        const text = attempt(() => this.fs.read(path, mostBytes).toString('utf8')) ?? '';
        const header = readHeader(text);
        const isWhole =
          mostBytes >= (info?.size ?? 0) || skipBlank(text, header.end) + 'import ('.length < text.length;
        // A slice of a string keeps the whole string alive, and a copy does not.
        return isWhole || mostBytes >= MAX_FILE_BYTES
          ? structuredClone({ ...header, comments: [] })
          : read(mostBytes * 4);
      };
      const header = info?.kind === 'file' ? read(HEADER_BYTES) : undefined;
      if (info && header) this.headers.set(path, { header, stamp: info.stamp });
    }
    return this.headers.get(path)?.header;
  }

  /** For go.mod and the like. Not kept. */
  text(path: string): string | Unreadable | undefined {
    return this.buffers.get(path) ?? (this.fs.info(path) ? this.readDisk(path).text : undefined);
  }

  /** The paths of a folder's files, without those that the go command passes over. */
  filesIn(folder: string, ending: string): string[] {
    let paths = this.listings.get(folder);
    if (!paths) {
      const onDisk = this.fs.list(folder).flatMap(({ name, isDirectory }) => (isDirectory ? [] : [name]));
      const unsaved = [...this.buffers.keys()]
        .filter((path) => dirname(path) === folder)
        .map((path) => basename(path));
      const names = [...new Set([...onDisk, ...unsaved])].filter((name) => !/^[._]/.test(name)).sort();
      const prefix = join(folder, sep);
      this.listings.set(folder, (paths = names.map((name) => prefix + name)));
    }
    return paths.filter((path) => path.endsWith(ending));
  }

  assemblyIn(folder: string): Assembly {
    return remembered(this.assemblies, folder, () => {
      const text = (isAbsolute(folder) ? [...this.filesIn(folder, '.s'), ...this.filesIn(folder, '.S')] : [])
        .map((path) => this.text(path))
        .filter((each) => typeof each === 'string')
        .join('\n');
      return new Assembly(text);
    });
  }

  /** An editor decodes what Go rejects, so an open file's encoding shows only on disk. */
  private encodingProblemOnDisk(
    path: string,
    earlier: SourceFile | Unreadable | undefined,
  ): string | undefined {
    if (earlier instanceof SourceFile || !isAbsolute(path)) return undefined;
    const { text } = this.readDisk(path);
    return typeof text !== 'string' && text.problem.includes('UTF-8') ? text.problem : undefined;
  }

  private readDisk(path: string): { text: string | Unreadable; stamp: string | undefined } {
    const info = this.fs.info(path);
    const refuse = (
      problem: string,
      roughText?: string,
    ): { text: Unreadable; stamp: string | undefined } => ({
      text: { path, problem, roughText },
      stamp: info?.stamp,
    });
    if (!info) return refuse('the file does not exist, or is a broken link', '');
    if (info.kind !== 'file') return refuse('this is not a regular file', '');
    if (info.size > MAX_FILE_BYTES) return refuse(TOO_LARGE);
    try {
      const bytes = this.fs.read(path);
      this.bytesRead += bytes.length;
      const problem = encodingProblem(bytes);
      return problem
        ? refuse(problem, bytes.toString('latin1').replaceAll('\0', ''))
        : { text: bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8'), stamp: info.stamp };
    } catch (error) {
      return refuse(`the file cannot be read (${(error as NodeJS.ErrnoException).code ?? String(error)})`);
    }
  }
}

function encodingProblem(bytes: Buffer): string | undefined {
  const head = bytes.subarray(0, 4).toString('hex');
  if (/^(fffe0000|0000feff)/.test(head)) return 'the file is UTF-32; Go needs UTF-8';
  if (/^(fffe|feff|..00..00|00..00..)/.test(head)) return 'the file is UTF-16; Go needs UTF-8';
  if (!bytes.includes('\n') && bytes.indexOf('\r') !== bytes.lastIndexOf('\r'))
    return 'its lines end in CR alone; Go needs LF or CRLF';
  if (isUtf8(bytes)) return undefined;
  const line =
    bytes
      .toString('latin1')
      .split('\n')
      .findIndex((text) => !isUtf8(Buffer.from(text, 'latin1'))) + 1;
  return `line ${line} is not valid UTF-8, which Go needs (a legacy encoding such as Windows-1252?)`;
}
