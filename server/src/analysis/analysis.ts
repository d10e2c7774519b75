// Every question that a front end can ask: plain data in, plain data out. Those that give a `Task` go through
// the workspace or ask its index; the others read only the declarations that a size needs.
import { basename, dirname, join } from 'node:path';
import { InputError } from '../packages/platforms';
import type { Position, StepKind, StructParams, VerdictKind } from '../protocol';
import { addDirective, ignoreDirective } from '../reorder/directives';
import { whyNotEditable } from '../reorder/own-reasons';
import { type Goal, measure, type Proposer } from '../reorder/proposal';
import { sizeDirectivesIn } from '../reorder/size-directives';
import { NO_FACTS } from '../reorder/use-facts';
import { SourceFile } from '../syntax/source-file';
import { extentOf, type StructSite, structSites } from '../syntax/struct-sites';
import { annotationsOf, fieldExtentsOf } from './sizes/annotations';
import { budgetEdit, budgetFindings } from './findings/budgets';
import { findingsOf, reportsOf } from './by-package';
import { type Context, sizerOf } from './context';
import { findingsIn } from './findings/findings';
import { type BulkOptions, edited, fixAll, fixOne, offersFor } from './fix/fix';
import { rankByHeap } from './heap/ranking';
import type { HeapProfile, HeapRanking } from './heap/results';
import { worthFixing } from './heap/worth-fixing';
import { hoveredAt } from './sizes/hover';
import { isSiteNamed } from './settings/policy';
import { proposerFor } from './fix/proposals';
import type {
  Annotated,
  FieldExtent,
  Edited,
  Reorder,
  Finding,
  FixPlan,
  Hovered,
  Offers,
  Place,
  Platform,
  StructReport,
  Task,
} from './results';
import { needsVerdict, review, type Review } from './findings/review';
import { selectFolders, type Selection, selectPatterns, type Takes } from './selection';
import { type BareView, type Locate, type Pricer, structView } from './panel/struct-view';
import { combine, stepsAtOnce, stepsOf } from './steps/find';
import { planSteps, type StepPlan } from './steps/fix';
import { keptSteps } from './steps/kept';
import { stepsWorthListing } from './steps/listing';
import { stepsOfProfile } from './steps/of-profile';
import type { Combined, Profiled, ProfileSteps, Step } from './steps/results';

export class Analysis {
  constructor(private readonly context: Context) {}

  get target(): Platform {
    const { os, arch } = this.context.target;
    return { os, arch };
  }

  selectPatterns(
    patterns: readonly string[],
    cwd: string,
    listedOnly = false,
    takes?: Takes,
  ): Task<Selection> {
    return selectPatterns(patterns, cwd, this.context, listedOnly, takes);
  }

  selectFolders(roots: readonly string[], takes?: Takes): Task<Selection> {
    return selectFolders(roots, this.context, takes);
  }

  /** What the environment asks of a build in a folder and is not followed, and any doubt about the Go that was found. */
  remarksOn(folder: string): readonly string[] {
    const { remarks, library } = this.context.program.moduleMap.modulesFor(folder).toolchain;
    return library.installed && library.remark ? [...remarks, library.remark] : remarks;
  }

  /** The top of the Git checkout around a folder, or else the folder, and the paths of files as Git sees them. */
  checkoutAround(folder: string): { base: string; pathOf: (path: string) => string } {
    const { fs } = this.context.program.store;
    const real = fs.realPath(folder);
    let top = real;
    while (!fs.info(join(top, '.git')) && top !== dirname(top)) top = dirname(top);
    return {
      base: fs.info(join(top, '.git')) ? top : real,
      pathOf: (path) => join(fs.realPath(dirname(path)), basename(path)),
    };
  }

  /** Why a file cannot be analysed at all, if it cannot. */
  problemWith(path: string): string | undefined {
    const file = this.context.program.store.source(path);
    return file instanceof SourceFile ? undefined : file.problem;
  }

  /** Every struct of the files, with the types that are defined as one. */
  reports(paths: readonly string[]): Task<StructReport[]> {
    return reportsOf(this.filesAt(paths), this.context);
  }

  /** What `check` lists, with the findings that get no warning. */
  check(paths: readonly string[]): Task<Finding[]> {
    return findingsOf(this.filesAt(paths), this.context);
  }

  /** The structs that are spelled out in a file. */
  annotations(path: string, known?: Review): readonly Annotated[] {
    return this.filesAt([path]).flatMap((file) => annotationsOf(file, this.context, this.proposer(known)));
  }

  annotation(path: string, id: string, known?: Review): Annotated | undefined {
    return this.annotations(path, known).find((struct) => struct.id === id);
  }

  fieldExtents(path: string, id: string): FieldExtent[] {
    return fieldExtentsOf(this.siteAt(path, id));
  }

  hover(path: string, position: Position, known?: Review): Hovered | undefined {
    const [file] = this.filesAt([path]);
    return (
      file && hoveredAt(file, file.offsetAt(position), sizerOf(this.context, file), this.proposer(known))
    );
  }

  /** The id of the innermost struct around a position, or else of the first one that starts on its line. */
  structAt(path: string, position: Position): string | undefined {
    const [file] = this.filesAt([path]);
    if (!file) return undefined;
    const offset = file.offsetAt(position);
    const around = structSites(file).findLast(
      (site) => extentOf(site).start <= offset && offset <= extentOf(site).end,
    );
    const onLine = structSites(file).find(
      ({ anchor }) => file.positionAt(anchor.start).line === position.line,
    );
    return (around ?? onLine)?.id;
  }

  view(
    path: string,
    { id, instance }: Pick<StructParams, 'id' | 'instance'>,
    known: Review | undefined,
    locate: Locate,
    freedBy?: Pricer,
  ): BareView | undefined {
    const site = this.findSite(path, id);
    return site && structView(site, instance, this.context, known, locate, freedBy);
  }

  /** With `everyStruct`, also the verdicts that no warning needs, for hovers and the panel. */
  review(paths: readonly string[], everyStruct: boolean): Task<Review> {
    return review(this.filesAt(paths), this.context, everyStruct);
  }

  /** Whether a review has a verdict for each struct of a file that could now use one. */
  isCoveredBy(path: string, known: Review): boolean {
    return this.sitesIn(path).every(
      (site) => known.verdictOf(path, site.id) ?? !needsVerdict(site, this.context, true),
    );
  }

  findings(path: string, known: Review | undefined, withAll = false): Finding[] {
    return this.filesAt([path]).flatMap((file) => findingsIn(file, this.context, known, withAll));
  }

  /** The findings about size budgets alone, which need no verdict. */
  budgetFindings(path: string): Finding[] {
    const { context } = this;
    return this.filesAt([path])
      .filter((file) => sizeDirectivesIn(file).length > 0 && context.policy.covers(file, context.program))
      .flatMap((file) => budgetFindings(file, context, this.proposer(), undefined));
  }

  /** The names in the setting `types` that no struct of the files has. */
  strayTypes(paths: readonly string[]): string[] {
    return this.context.policy.settings.types.filter((typed) => !this.hasStructNamed(paths, typed));
  }

  hasStructNamed(paths: readonly string[], typed: string): boolean {
    return this.filesAt(paths).some((file) =>
      structSites(file).some((site) => isSiteNamed(site, sizerOf(this.context, file), typed)),
    );
  }

  /** Work that `heap` would mostly do anyway, and that needs no profile. */
  *readAhead(paths: readonly string[]): Task<void> {
    for (const file of this.filesAt(paths)) {
      for (const site of structSites(file)) measure(site, sizerOf(this.context, file));
      yield;
    }
  }

  heap(profile: HeapProfile, paths: readonly string[], sparesIndex = false): Task<HeapRanking> {
    return rankByHeap(profile, this.filesAt(paths), this.context, sparesIndex);
  }

  /** For `BulkOptions.only`. */
  worthFixing(ranking: HeapRanking): { path: string; id: string }[] {
    return worthFixing(ranking, ({ id, place }) => this.annotation(place.path, id)?.proposedSize).map(
      ({ id, place }) => ({ path: place.path, id }),
    );
  }

  /** The ways to shrink a struct that need no uses, the best first. */
  stepsAtOnce(path: string, id: string, known?: Review, heap?: Profiled): Step[] {
    return this.sitesIn(path).flatMap((site) =>
      site.id === id ? stepsAtOnce(site, this.context, known, heap) : [],
    );
  }

  /** All ways to shrink a struct, the best first. */
  *steps(path: string, id: string, heap?: Profiled, only?: readonly StepKind[]): Task<Step[]> {
    const site = this.findSite(path, id);
    return site ? yield* stepsOf(site, this.context, heap, only) : [];
  }

  stepsOfProfile(ranking: HeapRanking): Task<ProfileSteps> {
    return stepsOfProfile(ranking, this.context);
  }

  /** With `areChosen`, the user has named these structs, and wants every step. */
  *stepsOfEach<Struct extends { id: string; place: Place }>(
    structs: readonly Struct[],
    areChosen: boolean,
  ): Task<Map<Struct, Step[]>> {
    const pairs = structs.flatMap((struct) =>
      this.sitesIn(struct.place.path).flatMap((site) => (site.id === struct.id ? { struct, site } : [])),
    );
    const find = (site: StructSite): Task<Step[]> =>
      (areChosen ? stepsOf : stepsWorthListing)(site, this.context);
    const found = yield* keptSteps(
      pairs.map(({ site }) => site),
      this.context,
      `${areChosen}`,
      find,
    );
    return new Map(pairs.map(({ struct, site }) => [struct, found.get(site) ?? []]));
  }

  /** Gives nothing where the struct's size is not known. */
  combined(path: string, id: string, steps: readonly Step[], heap?: Profiled): Combined | undefined {
    const site = this.siteAt(path, id);
    const layout = measure(site, sizerOf(this.context, site.declaration.file));
    return layout && combine(site, layout, steps, heap);
  }

  /** The edits of one kind of step, for the structs that the settings choose. */
  fixSteps(paths: readonly string[], kind: StepKind, heap?: Profiled): Task<StepPlan> {
    const { policy, program } = this.context;
    const sites = this.filesAt(paths)
      .filter((file) => policy.covers(file, program))
      .flatMap((file) =>
        structSites(file).filter((site) => policy.selects(site, sizerOf(this.context, file))),
      );
    return planSteps(sites, this.context, kind, heap);
  }

  fixStep(path: string, id: string, step: Pick<Step, 'kind' | 'id'>, heap?: Profiled): Task<StepPlan> {
    return planSteps([this.siteAt(path, id)], this.context, step.kind, heap, step.id);
  }

  offers(path: string, id: string, known: Review): Offers {
    return offersFor(this.siteAt(path, id), this.context, this.proposer(known));
  }

  fixOne(path: string, id: string, goal: Goal, accepted: VerdictKind): Task<Reorder> {
    return fixOne(this.siteAt(path, id), this.context, goal, accepted);
  }

  fixAll(paths: readonly string[], options: BulkOptions = {}): Task<FixPlan> {
    return fixAll(this.filesAt(paths), this.context, options);
  }

  /** It is neither generated nor someone else's. */
  isEditable(path: string): boolean {
    return this.filesAt([path]).some((file) => !whyNotEditable(file, this.context.program.modulesOf(path)));
  }

  isIgnored(path: string, id: string): boolean {
    return ignoreDirective(this.siteAt(path, id)) !== undefined;
  }

  /** None where the struct is ignored already. */
  ignore(path: string, id: string): Edited[] {
    const site = this.siteAt(path, id);
    return ignoreDirective(site) ? [] : [edited(site.declaration.file, [addDirective(site, 'ignore')])];
  }

  /** Adds a budget at the struct's present size, or moves one to that. */
  setBudget(path: string, id: string): Edited[] {
    const site = this.siteAt(path, id);
    const { file } = site.declaration;
    const { size, budget } = this.annotation(path, id) ?? {};
    if (!this.isEditable(path)) throw new InputError(`${basename(path)} is not yours to edit.`);
    if (typeof size !== 'number') throw new InputError(`The size of ${site.node.name} is not known.`);
    return size === budget ? [] : [edited(file, [budgetEdit(site, sizerOf(this.context, file), size)])];
  }

  private proposer(known?: Review): Proposer {
    return proposerFor(this.context, known?.facts ?? NO_FACTS);
  }

  private filesAt(paths: readonly string[]): SourceFile[] {
    return paths
      .map((path) => this.context.program.store.source(path))
      .filter((file) => file instanceof SourceFile);
  }

  private sitesIn(path: string): StructSite[] {
    return this.filesAt([path]).flatMap(structSites);
  }

  private findSite(path: string, id: string): StructSite | undefined {
    return this.sitesIn(path).find((site) => site.id === id);
  }

  private siteAt(path: string, id: string): StructSite {
    const site = this.findSite(path, id);
    if (!site) throw new InputError(this.problemWith(path) ?? `${id} is no longer in the file.`);
    return site;
  }
}
