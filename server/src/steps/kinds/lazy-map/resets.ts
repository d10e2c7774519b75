// A deep comparison tells nil from empty. Where every struct starts with an empty map, it gives the same answers if
// the map is then nil exactly while it is empty:
//     delete(n.kids, name)
//     if len(n.kids) == 0 {
//         n.kids = nil
//     }
import { lineEnd, lineStart, scanStatement } from '../../../syntax/scanner';
import { type FieldUse, operatorAfter, parentOf } from '../../field-uses';
import type { Amendment } from './edit';
import { builtinCalled, isWrite } from './forms';
import { effectsIn, linesAt, withLines } from './guard';
import type { Make } from './makes';

/** A call between the guard and its write could see the empty map, and a panic would leave it behind. */
function isSureToStore({ node, declaration, sizer, env }: FieldUse): boolean {
  const { text, parsed } = declaration;
  const { members } = sizer.expressions;
  const { end } = scanStatement(text, node.start, text.length);
  const map = members.core(sizer.expressions.typeOf(node, env));
  // Other keys may hold a value that cannot be hashed.
  const isHashable = map.kind === 'map' && /^(basic|pointer|chan)$/.test(members.core(map.key()).kind);
  return (
    isHashable &&
    !/^([/%]|<<|>>)=/.test(operatorAfter(parentOf(node, declaration) ?? node, declaration) ?? '') &&
    parsed.nodes.every(
      (each) =>
        each.start < node.end ||
        each.end > end ||
        'text' in each ||
        /^(name|struct)$/.test(each.kind) ||
        (each.kind === 'composite' && each.elements.length === 0),
    )
  );
}

/** Gives nothing where an empty map may be left that is not nil. */
export function resetsFor(uses: readonly FieldUse[], makes: readonly Make[]): Amendment[] | undefined {
  const resets: Amendment[] = [];
  for (const use of uses) {
    const { kind, node, declaration } = use;
    if (kind === 'write' && makes.every((make) => make.use !== use)) return undefined;
    if (isWrite(use) && !isSureToStore(use)) return undefined;
    const call = parentOf(node, declaration);
    if (!call || !/^(delete|clear)$/.test(builtinCalled(call, use) ?? '')) continue;
    const { text } = declaration;
    const field = text.slice(node.start, node.end);
    const start = lineStart(text, call.start);
    const end = lineEnd(text, call.end) - Number(text[lineEnd(text, call.end) - 1] === '\r');
    const isAlone =
      text.slice(start, call.start).trim() === '' && /^\s*(\/\/|$)/.test(text.slice(call.end, end));
    if (!isAlone || !/^[\w.]+$/.test(field) || effectsIn(call.start, use).some((each) => each !== call))
      return undefined;
    const lines = linesAt(text, call.start, [`if len(${field}) == 0 {`, `\t${field} = nil`, '}']);
    // It goes before the line break, so that the guard of a write on the next line comes after it.
    const edit = { start: end, end, text: lines.replace(/^([^]*?)(\r?\n)$/, '$2$1') };
    if (withLines(declaration, edit, ['len', 'nil']) !== 'fits') return undefined;
    resets.push({ use, when: 'then', edit });
  }
  return resets;
}
