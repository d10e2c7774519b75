// The parser's time goes by characters and tokens, so it is spared comments, indentation and the insides of strings.
import { commentEnd, quotedEnd } from './scanner';

export interface Squeezed {
  source: string;
  /** For each character, its offset in the original text. */
  origins: Int32Array;
}

const SPARED = /\n[ \t]+|[/"'`]/g;

/** `prefix` is put in front, at offsets below zero. */
export function squeeze(prefix: string, text: string): Squeezed {
  const origins = new Int32Array(prefix.length + text.length + 1);
  let source = '';
  const put = (piece: string, origin: number): void => {
    for (let index = 0; index < piece.length; index++) origins[source.length + index] = origin + index;
    source += piece;
  };
  put(prefix, -prefix.length);
  let copied = 0;
  SPARED.lastIndex = 0;
  for (let match = SPARED.exec(text); match; match = SPARED.exec(text)) {
    const at = match.index;
    const first = text.charAt(at);
    const end =
      first === '\n' ? SPARED.lastIndex : first === '/' ? commentEnd(text, at) : quotedEnd(text, at);
    SPARED.lastIndex = Math.max(end, at + 1);
    const isClosed = first === '\n' || first === '/' || (end - at > 1 && text[end - 1] === first);
    if (end === at || first === "'" || !isClosed) continue;
    put(text.slice(copied, at), copied);
    // The parser misses a line end in a comment.
    put(first !== '/' ? first : text.slice(at, end).includes('\n') ? '\n' : ' ', at);
    copied = first === '\n' || first === '/' ? Math.min(end, text.length) : end - 1;
  }
  put(`${text.slice(copied)}\n`, copied);
  return { source, origins };
}
