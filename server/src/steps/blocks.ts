import type { Declaration } from '../syntax/source-file';

/** The first line of each block around a place, the innermost first. It goes by indentation, as gofmt leaves it. */
export function blocksAround(offset: number, { text }: Declaration): string[] {
  const [own = '', ...above] = text.slice(0, offset).split('\n').reverse();
  const blocks = /\b(if|for)\b.*\{/.test(own) ? [own.trim()] : [];
  let depth = own.length - own.trimStart().length;
  for (const line of above) {
    const indent = line.search(/\S/);
    if (indent < 0 || indent >= depth) continue;
    depth = indent;
    blocks.push(line.trim());
  }
  return blocks;
}
