// What is kept of one workspace file.
import type { Facts } from '../facts';
import { positionsIn } from '../positions';
import type { Answers, Basis } from './answers';

/** A run of declarations, whose facts are used again when others in the file change. */
export interface Part {
  /** A digest of its text, and of what else in the file it depends on. */
  source: string;
  start: number;
  shape: string;
  facts: Facts;
}

export interface FileSummary {
  /** A digest of the text that the facts were made from. */
  source: string;
  /** A digest of the facts without their positions. */
  shape: string;
  answers: Answers;
  /** A digest of the answers. */
  state: string;
  basis: Basis;
}

/** The parts are most of an entry, and stay text unless something has to be solved. */
export class FileEntry {
  private parsed: Part[] | undefined;
  private known: number[] | undefined;

  constructor(
    readonly summary: FileSummary,
    readonly body: string | Buffer,
  ) {}

  get parts(): readonly Part[] {
    return (this.parsed ??= JSON.parse(this.body.toString()) as Part[]);
  }

  get positions(): readonly number[] {
    return (this.known ??= this.parts.flatMap(({ facts }) => positionsIn(facts)));
  }
}
