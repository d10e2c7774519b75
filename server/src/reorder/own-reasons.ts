// What a struct's own declaration says about its order, before any use is looked at.
import { basename } from 'node:path';
import { usesCgo } from '../packages/build-constraints';
import type { Modules } from '../packages/modules';
import type { Expr, FieldDeclaration } from '../syntax/ast';
import type { SourceFile } from '../syntax/source-file';
import type { StructSite } from '../syntax/struct-sites';
import { structOf } from '../types/contents';
import type { FieldLayout, Sizer } from '../types/sizer';
import { isUnknown } from '../types/type';
import { quoteOnOrder } from './comments';
import { ignoreDirective } from './directives';
import { generatorReasons } from './generators';
import { type Cause, pinned, placeIn, type Reason, reasonFor } from './reason';

const IGNORED = pinned('ignored', 'a comment asks for it to be left alone');
export const NOT_EDITABLE = 'not-editable';

const BLANK = pinned('blank-field', 'a blank field pads it on purpose');
const CACHE_PAD = pinned('cache-line-pad', 'a pad keeps its fields on separate cache lines');
const C_FIELD = pinned('cgo', 'it holds C types, so C code may share its layout');
const TOOLCHAIN = pinned('toolchain', 'the compiler and the linker know the layouts of this package');
const BUILT_INTO_TOOLCHAIN = /^(runtime|reflect|internal\/(abi|reflectlite|runtime\/.*))$/;

const LONGEST_QUOTE = 160;

export function quoting(sentence: string): Cause {
  const quote =
    sentence.length > LONGEST_QUOTE ? `${sentence.slice(0, LONGEST_QUOTE).replace(/ \S*$/, '')}…` : sentence;
  return pinned('comment', `a comment says “${quote}”`);
}

/** Why a file is not ours to change, in words that follow "the file is". */
export function whyNotEditable(file: SourceFile, modules: Modules): string | undefined {
  return file.header.isGenerated ? 'generated' : modules.foreignOrigin(file.path);
}

export function ownReasons(site: StructSite, sizer: Sizer): Reason[] {
  const { declaration } = site;
  const { file } = declaration;
  const { loader } = sizer.resolver;
  const reasons: Reason[] = [];
  const atName = (cause: Cause): number => reasons.push(reasonFor(site, cause));

  const origin = whyNotEditable(file, loader.modules);
  if (origin) atName(pinned(NOT_EDITABLE, `the file is ${origin}`));
  const directive = ignoreDirective(site);
  if (directive) reasons.push(reasonFor(site, IGNORED, placeIn(file, directive)));
  const { fields, shape } = sizer.layoutOf(structOf(site, sizer.resolver));
  const comment = !directive && quoteOnOrder(site, isUnknown(shape) ? undefined : shape.size);
  if (comment) reasons.push(reasonFor(site, quoting(comment.quote), placeIn(file, comment.at)));
  reasons.push(...generatorReasons(site, loader));
  const { problem } = declaration.parsed;
  if (problem) atName(pinned(NOT_EDITABLE, `the declaration around it is not understood: ${problem}`));
  if (/^[a-z][\w+.-]+:/.test(file.path) && !file.path.startsWith('untitled:')) {
    atName(pinned(NOT_EDITABLE, 'the other files of a virtual workspace cannot be searched'));
  }
  const { unreadable } = loader.modules;
  if (unreadable)
    atName(
      pinned(
        NOT_EDITABLE,
        `its uses cannot be found without ${basename(unreadable.path)}: ${unreadable.problem}`,
      ),
    );
  const owner = loader.packageOf(file);
  if (owner.isStandard && BUILT_INTO_TOOLCHAIN.test(owner.importPath)) atName(TOOLCHAIN);

  for (const field of fields) {
    const cause = causeInField(field, usesCgo(file));
    if (cause && !reasons.some(({ code }) => code === cause.code))
      reasons.push(reasonFor(site, cause, placeIn(file, declaration.spanOf(field.declaration))));
  }
  return reasons;
}

function causeInField({ name, declaration, shape }: FieldLayout, isCgoFile: boolean): Cause | undefined {
  const hasSize = !isUnknown(shape) && shape.size > 0;
  if (isPad(name.name, declaration) && hasSize) return CACHE_PAD;
  if (name.name === '_' && hasSize) return BLANK;
  return isCgoFile && isCType(declaration.type) ? C_FIELD : undefined;
}

function isPad(name: string, { type, typeText }: FieldDeclaration): boolean {
  return /cache_?line/i.test(typeText) || (/^_*(pad|padding)_?\d*$/i.test(name) && type.kind === 'array');
}

function isCType(type: Expr): boolean {
  if (type.kind === 'array') return isCType(type.element);
  return type.kind === 'selector' && type.operand.kind === 'name' && type.operand.name === 'C';
}
