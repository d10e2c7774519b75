// The parts from which the patterns for comments are made.

export const MEMBERS = '(?:fields?|members?)';
export const WORDS = (most: number): string => `(?:[\\w'-]+ ){0,${most}}`;

/** V8 makes machine code at once for a text this long. For a short one it first makes bytecode, at five times the cost. */
const LONG_TEXT = ' '.repeat(1000);

/** Any of some phrases, as whole words and in any case. */
export class Wording {
  private pattern: RegExp | undefined;

  constructor(private readonly phrases: readonly string[]) {}

  exec(prose: string): RegExpExecArray | null {
    if (!this.pattern)
      (this.pattern = new RegExp(`\\b(?:${this.phrases.join('|')})\\b`, 'i')).test(LONG_TEXT);
    return this.pattern.exec(prose);
  }

  test(prose: string): boolean {
    return this.exec(prose) !== null;
  }
}

export function anyOf(...phrases: string[]): Wording {
  return new Wording(phrases);
}
