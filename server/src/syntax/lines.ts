// Offsets to the positions that editors use, and back.
import { lastAtOrBelow } from '../collections';
import type { Position } from '../protocol';
import { sharedEnds } from './shared-ends';

const BYTE_ORDER_MARK = '\ufeff';

export class Lines {
  private readonly starts: Int32Array;

  /** With `earlier`, only the text that differs from it is searched. */
  constructor(
    private readonly text: string,
    earlier?: Lines,
  ) {
    this.starts = earlier
      ? earlier.startsAfterEdit(text)
      : new Int32Array([0].concat(startsIn(text, 0, text.length)));
    // Editors do not count a byte order mark as a character.
    this.starts[0] = text.startsWith(BYTE_ORDER_MARK) ? 1 : 0;
  }

  positionAt(offset: number): Position {
    const line = this.lineAt(offset);
    return { line, character: Math.max(0, offset - (this.starts[line] ?? 0)) };
  }

  offsetAt({ line, character }: Position): number {
    const { starts, text } = this;
    const next = starts[line + 1];
    const end = next === undefined ? text.length : next - (text.startsWith('\r\n', next - 2) ? 2 : 1);
    return Math.min((starts[line] ?? text.length) + character, end);
  }

  private lineAt(offset: number): number {
    const { starts } = this;
    return lastAtOrBelow(starts.length, (line) => starts[line] ?? 0, offset);
  }

  private startsAfterEdit(text: string): Int32Array {
    const { head, tail } = sharedEnds(this.text, text);
    // Whether a carriage return ends a line depends on what follows it.
    const from = Math.max(0, head - 1);
    const before = this.starts.subarray(0, this.lineAt(from) + 1);
    const middle = startsIn(text, from, text.length - tail);
    const after = this.starts.subarray(this.lineAt(this.text.length - tail) + 1);
    const starts = new Int32Array(before.length + middle.length + after.length);
    starts.set(before);
    starts.set(middle, before.length);
    const shift = text.length - this.text.length;
    for (let index = 0, to = before.length + middle.length; index < after.length; index++)
      starts[to + index] = (after[index] ?? 0) + shift;
    return starts;
  }
}

/** The starts of the lines that follow those which end in a stretch. */
function startsIn(text: string, from: number, to: number): number[] {
  // Editors end a line at a lone carriage return, though Go does not.
  const stretch = text.slice(from, to + 1);
  const ends = stretch.includes('\r') ? stretch.replace(/\r(?!\n)/g, '\n') : stretch;
  const starts: number[] = [];
  for (let at = ends.indexOf('\n'); at >= 0 && from + at < to; at = ends.indexOf('\n', at + 1))
    starts.push(from + at + 1);
  return starts;
}
