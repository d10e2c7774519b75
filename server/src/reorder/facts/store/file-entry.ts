// What is kept of one workspace file.
import { gather } from '../../../collections';
import type { At, Facts } from '../facts';
import { putPositions, takePositions } from '../positions';
import type { Answers, Basis } from './answers';

/** A run of declarations, whose facts are used again when others in the file change. */
export interface Part {
  /** A digest of its text, and of what else in the file it depends on. */
  source: string;
  start: number;
  positions: readonly At[];
  /** The facts without their positions, as JSON. */
  json: string;
}

export function partOf(facts: Facts, source = '', start = 0): Part {
  return { source, start, positions: takePositions(facts), json: JSON.stringify(facts) };
}

/** A line with all but the facts, and one for the facts of each part. */
export function bodyOf(parts: readonly Part[]): string {
  const heads = parts.map(({ source, start, positions }) => ({ source, start, positions }));
  return [JSON.stringify(heads), ...parts.map(({ json }) => json)].join('\n');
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
  /** The program cannot be solved without it. */
  isEarly: boolean;
}

/** The parts are most of an entry, and stay text unless something has to be solved. */
export class FileEntry {
  private split: Part[] | undefined;
  private parsed: Facts[] | undefined;
  private known: At[] | undefined;

  constructor(
    readonly summary: FileSummary,
    readonly body: string | Buffer,
  ) {}

  get parts(): readonly Part[] {
    if (this.split) return this.split;
    const [heads = '[]', ...lines] = this.body.toString().split('\n');
    return (this.split = (JSON.parse(heads) as Part[]).map(({ source, start, positions }, index) => ({
      source,
      start,
      positions,
      json: lines[index] ?? '',
    })));
  }

  get facts(): readonly Facts[] {
    return (this.parsed ??= this.parts.map(({ json, positions }) => {
      const facts = JSON.parse(json) as Facts;
      putPositions(facts, positions);
      return facts;
    }));
  }

  get positions(): readonly At[] {
    return (this.known ??= gather(this.parts, ({ positions }) => positions));
  }
}
