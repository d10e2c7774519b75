// Size budgets: which struct each is on, and whether that keeps to it.
import { addDirective, commentsAround, commentsOnStruct } from '../../reorder/directives';
import { whyNotEditable } from '../../reorder/own-reasons';
import { measure, Proposer } from '../../reorder/proposal';
import { placeIn } from '../../reorder/reason';
import { type Budget, type SizeDirective, sizeDirectivesIn } from '../../reorder/size-directives';
import type { TextEdit } from '../../reorder/text-edit';
import { bytes } from '../../bytes';
import { VERDICT_NAMES } from '../../protocol';
import type { FieldDeclaration, StructType } from '../../syntax/ast';
import type { Span } from '../../syntax/scanner';
import type { SourceFile } from '../../syntax/source-file';
import { type StructSite, structSites } from '../../syntax/struct-sites';
import { structOf, structsWithin } from '../../types/contents';
import { Sizer } from '../../types/sizer';
import { type Context, sizerOf } from '../context';
import { borrowedStructs, reportOf } from '../sizes/figures';
import { isNamed } from '../settings/policy';
import { tighter } from '../fix/proposals';
import type { Finding, StructReport } from '../results';
import type { Review } from './review';

/** Of several structs on one line, a comment is on the outermost. */
function siteWith({ start }: Span, file: SourceFile): StructSite | undefined {
  return structSites(file).find(({ node, declaration }) =>
    commentsOnStruct(node, declaration).some((comment) => comment.start === start),
  );
}

function budgetIn(directive: SizeDirective, { architecture }: Sizer): Budget | undefined {
  return 'budgets' in directive
    ? (directive.budgets.get(architecture.name) ?? directive.budgets.get(''))
    : undefined;
}

/** By struct, the least of its budgets for the sizer's architecture. */
export function budgetsIn(file: SourceFile, sizer: Sizer): Map<StructSite | undefined, Budget> {
  const budgets = sizeDirectivesIn(file).flatMap((directive): [StructSite | undefined, Budget][] => {
    const budget = budgetIn(directive, sizer);
    return budget ? [[siteWith(directive, file), budget]] : [];
  });
  return new Map(budgets.sort(([, a], [, b]) => b.bytes - a.bytes));
}

/** Adds a budget at today's size, or moves the one that holds to it. A 32-bit size holds for its own target alone. */
export function budgetEdit(site: StructSite, sizer: Sizer, size: number): TextEdit {
  const budget = budgetsIn(site.declaration.file, sizer).get(site);
  if (budget) return { ...budget.at, text: `${size}` };
  return addDirective(site, `size ${sizer.wordSize === 8 ? '' : `${sizer.architecture.name}=`}${size}`);
}

/** A budget is asked for outright, so only the choice of structs by name passes over it. */
export function budgetFindings(
  file: SourceFile,
  context: Context,
  proposer: Proposer,
  review: Review | undefined,
): Finding[] {
  const sizer = sizerOf(context, file);
  const { types } = context.policy.settings;
  return sizeDirectivesIn(file).flatMap((directive): Finding[] => {
    const site = siteWith(directive, file);
    const isOn = ({ place }: StructReport): boolean => {
      const name = file.offsetAt(place.range.start);
      return commentsAround(file.text, name, name).some(({ start }) => start === directive.start);
    };
    const struct = site ? reportOf(site, sizer, proposer) : borrowedStructs(file, sizer, proposer).find(isOn);
    if (types.length > 0 && !types.some((typed) => struct && isNamed(struct, typed))) return [];
    const finding = (message: string, place = placeIn(file, directive)): Finding[] => [
      { code: 'size-budget', severity: 'error', message, place, struct, related: [] },
    ];
    if ('problem' in directive) return finding(directive.problem);
    if (!struct) return finding('This size budget is on no struct: put it on the line above one');
    const budget = budgetIn(directive, sizer)?.bytes;
    if (budget === undefined) return [];
    if (struct.size === null) return finding(`The size budget cannot be checked, since ${struct.whyUnknown}`);
    if (struct.size <= budget) return [];
    const verdict = site && review?.verdictOf(file.path, site.id)?.kind;
    const way = wayBack(struct, budget, site && tighter(site, proposer)?.after.size);
    const caveat = way && verdict && verdict !== 'safe' ? `, but its ${VERDICT_NAMES[verdict]}` : '';
    const advice =
      way ??
      (site && wayBackFromWithin(site, budget, context, proposer)) ??
      'no reorder of its fields would bring it back';
    return finding(
      `Struct is ${bytes(struct.size)} on ${struct.target.arch}, ${struct.size - budget} over its budget of ${budget}; ${advice}${caveat}`,
      struct.place,
    );
  });
}

function wayBack(
  { proposedSize }: StructReport,
  budget: number,
  withoutBlocks: number | undefined,
): string | undefined {
  if (proposedSize !== null && proposedSize <= budget)
    return `a reorder would bring it back, to ${proposedSize}`;
  return withoutBlocks !== undefined && withoutBlocks <= budget
    ? `splitting up groups of fields would bring it back, to ${withoutBlocks}`
    : undefined;
}

/** Reorders the structs that it holds by value, inner before outer, and then the struct itself. */
function wayBackFromWithin(
  site: StructSite,
  budget: number,
  context: Context,
  { facts }: Proposer,
): string | undefined {
  const { program, target } = context;
  const { resolver, expressions } = sizerOf(context, site.declaration.file);
  const orders = new Map<StructType, readonly FieldDeclaration[]>();
  const proposer = new Proposer(program, target, facts, orders);
  const inner = [...structsWithin([structOf(site, resolver)], resolver)]
    .map((struct) => ({ struct, parts: structsWithin([struct], resolver).size }))
    .sort((a, b) => a.parts - b.parts);
  for (const { struct } of inner) {
    const { file } = struct.env.declaration;
    const own = structSites(file).find(({ node }) => node === struct.node);
    const proposal = own && !whyNotEditable(file, program.modulesOf(file.path)) && proposer.shrink(own);
    if (proposal) orders.set(struct.node, proposal.order);
  }
  const size = measure(site, new Sizer(expressions, orders))?.shape.size;
  return size !== undefined && size <= budget
    ? `reordering ${[...orders.keys()].map(({ name }) => name).join(' and ')} would bring it back, to ${size}`
    : undefined;
}
