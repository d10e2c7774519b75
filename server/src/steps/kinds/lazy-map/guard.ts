// The three lines that make the map before a write.
import { hasConstraint } from '../../../packages/build-constraints';
import { applyEdits, type TextEdit } from '../../../reorder/text-edit';
import type { Expr, Name, Selector } from '../../../syntax/ast';
import { commentsIn, lineStart, scanStatement, skipBlank, type Span } from '../../../syntax/scanner';
import { type Declaration, SourceFile } from '../../../syntax/source-file';
import type { StructSite } from '../../../syntax/struct-sites';
import type { FieldUse } from '../../field-uses';
import { commentsOn } from '../../search';
import { builtinCalled } from './forms';
import { type Make, textOf } from './makes';

const NOT_A_STATEMENT = 'this write is not a statement at the start of its line';

export function namesIn({ start, end }: Span, { parsed }: Declaration): Name[] {
  return parsed.nodes.filter(
    (node): node is Name => node.kind === 'name' && start <= node.start && node.end <= end,
  );
}

/** The edit within the write's declaration, or why there is none. */
export function guardFor(write: FieldUse, makes: readonly Make[], site: StructSite): TextEdit | string {
  const { node, declaration } = write;
  const { text } = declaration;
  const start = lineStart(text, node.start);
  const indent = text.slice(start, node.start);
  const field = text.slice(node.start, node.end);
  if (node.kind !== 'selector' || start === 0 || indent.trim() !== '' || followsLabel(text, start))
    return NOT_A_STATEMENT;
  if (/\n|\/[/*]/.test(field) || !canBeRepeated(node, write))
    return 'this write may find its struct elsewhere than a check before it would';
  // The statement keeps its comments, which may be directives for the next line.
  const [comment] = commentsOn(declaration.file, declaration.spanOf(node));
  const above = comment ? Math.min(start, lineStart(text, comment.start - declaration.entry.start)) : start;
  for (const make of makes.filter((each) => isPortable(each, write, site))) {
    const lines = linesAt(text, node.start, [`if ${field} == nil {`, `\t${field} = ${textOf(make)}`, '}']);
    const edit = { start: above, end: above, text: lines };
    const needed = namesIn(make.value, make.use.declaration).map(({ name }) => name);
    const outcome = withLines(declaration, edit, ['nil', ...needed]);
    if (outcome !== 'shadowed') return outcome === 'fits' ? edit : NOT_A_STATEMENT;
  }
  return "the map's type cannot be written here as it is where the map is made";
}

/** Indented and ended like the line of a statement. */
export function linesAt(text: string, statement: number, lines: readonly string[]): string {
  const start = lineStart(text, statement);
  const lineBreak = text[start - 2] === '\r' ? '\r\n' : '\n';
  return lines.map((line) => text.slice(start, statement) + line + lineBreak).join('');
}

/** The parser knows best whether a statement can stand at a place, and which locals are in scope there. */
export function withLines(
  { text, entry }: Declaration,
  edit: TextEdit,
  needed: readonly string[],
): 'fits' | 'misplaced' | 'shadowed' {
  const trial = new SourceFile('', `package p\n${entry.keyword} ${applyEdits(text, [edit])}`);
  const [changed] = trial.declarations;
  if (!changed || trial.hasSyntaxError) return 'misplaced';
  const names = namesIn({ start: edit.start, end: edit.start + edit.text.length }, changed);
  return names.some(({ name, binding }) => binding && needed.includes(name)) ? 'shadowed' : 'fits';
}

function followsLabel(text: string, start: number): boolean {
  let end = start;
  const comments = commentsIn(text, { start: 0, end });
  for (let last = comments.pop(); last && skipBlank(text, last.end) >= start; last = comments.pop())
    end = last.start;
  return /[{;:\n]\s*(?!default\b)[\p{L}\d_]+\s*:$/u.test(text.slice(0, end).trimEnd());
}

/** The operand has no effects, and no effect of the rest of the statement can change which struct it is. */
function canBeRepeated(node: Selector, write: FieldUse): boolean {
  const { declaration, sizer, env } = write;
  const effects = effectsIn(node.start, write);
  if (effects.some((each) => each.end <= node.end)) return false;
  if (effects.length === 0) return true;
  // Go may evaluate the operand after the calls, so it has to be a local that they cannot get at.
  let part: Expr = node;
  for (; part.kind === 'selector'; part = part.operand) {
    const member = sizer.expressions.memberOf(part, env);
    const path = member?.kind === 'field' ? member.path : undefined;
    if (!path || path.slice(part.operand.kind === 'name' ? 1 : 0).some(({ isIndirect }) => isIndirect))
      return false;
  }
  const binding = part.kind === 'name' ? part.binding : undefined;
  if (binding?.kind !== 'var' || binding.role === 'package' || binding.changesAnywhere) return false;
  return !declaration.parsed.nodes.some(
    (each) =>
      each.kind === 'unary' &&
      each.operator === '&' &&
      each.operand.kind === 'name' &&
      each.operand.binding === binding,
  );
}

/** The calls and receives of the statement that starts at an offset. */
export function effectsIn(start: number, code: FieldUse): Expr[] {
  const { text, parsed } = code.declaration;
  const { end } = scanStatement(text, start, text.length);
  return parsed.nodes.filter((each) => start <= each.start && each.end <= end && hasEffect(each, code));
}

function hasEffect(expr: Expr, code: FieldUse): boolean {
  if (expr.kind === 'unary') return expr.operator === '<-';
  if (expr.kind !== 'call' || code.sizer.resolver.denotesType(expr.callee, code.env)) return false;
  return !/^(len|cap|min|max|make|new|append)$/.test(builtinCalled(expr, code) ?? '');
}

/** Whether the names in a `make` mean the same in the file of a write, for every target that builds it. */
function isPortable(make: Make, write: FieldUse, site: StructSite): boolean {
  const { use, value } = make;
  const [from, to] = [use.declaration.file, write.declaration.file];
  const isSamePackage = from.folder === to.folder && from.header.packageName === to.header.packageName;
  // The unexported members of an anonymous type belong to the package that writes it.
  if (/\n/.test(textOf(make)) || (!isSamePackage && /\b(struct|interface)\s*\{\s*[^\s}]/.test(textOf(make))))
    return false;
  return namesIn(value, use.declaration).every((name) => {
    if (name.binding) return false;
    const [there, here] = [use, write].map(({ sizer, env }) => sizer.resolver.names.entityOf(name, env));
    if (there?.kind === 'declared' && here?.kind === 'declared') {
      const { file } = there.declaration;
      const isAlwaysBuilt = !hasConstraint(file) || file === to || file === site.declaration.file;
      return there.declaration === here.declaration && isAlwaysBuilt;
    }
    return (
      (there?.kind === 'import' || there?.kind === 'builtin') &&
      here?.kind === there.kind &&
      here.importPath === there.importPath
    );
  });
}
