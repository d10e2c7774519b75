// The tree of who owns a heap profile's memory. Its bytes are the profile's; its places and savings follow the edits.
import type { CancellationToken } from 'vscode-languageserver';
import type { HeapRanking, HeapSite, HeapStruct, HeldStruct, Saving } from '../analysis/heap/results';
import { type Annotated, type Place, type Task, verdictName } from '../analysis/results';
import { mayHaveSteps } from '../analysis/steps/results';
import { capitalized, type OwnerRow } from '../protocol';
import { amount, changeSummary, objectCount, savingAmount, verbOf } from '../render/heap-phrases';
import { counted, shortPlace } from '../render/phrases';
import { titleOf } from '../render/steps';
import { cutLabel } from './heap-view';
import { keyOf } from './loaded-heap';
import type { Reviewer } from './reviewer';
import type { Scope, Session } from './session';
import { gainOf } from './step-views';
import { uriOf } from './uris';
import type { WhatIf } from './what-if';

const OPEN_STRUCTS = 5;

type Unkeyed = Omit<OwnerRow, 'key' | 'children'> & { key?: string; children?: Unkeyed[] };

export async function ownerRows(
  session: Session,
  reviewer: Reviewer,
  findsSteps: boolean,
  token: CancellationToken,
): Promise<OwnerRow[]> {
  await session.heap.ranked();
  const { baselines } = session.heap;
  const paths = baselines.flatMap(({ files }) => [...files.keys()]);
  const scopes = await Promise.all(paths.map((path) => session.scopeOf(uriOf(path))));
  function* build(): Task<OwnerRow[]> {
    const tree = new OwnerTree(session);
    for (const scope of scopes) {
      tree.read(scope, scope.analysis().annotations(scope.path, reviewer.latest(scope)));
      yield;
    }
    if (findsSteps) yield* tree.findSteps();
    return keyed(tree.rows(baselines.map(({ ranking }) => ranking)), '');
  }
  return session.complete(build, { token });
}

function keyed(rows: readonly Unkeyed[], parent: string): OwnerRow[] {
  return rows.map(({ children, ...row }, index) => {
    const key = `${parent}/${row.key ?? index}`;
    return { ...row, key, children: children && keyed(children, key) };
  });
}

const joined = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(' · ');
const totalOf = (items: readonly { bytes: number }[]): number =>
  items.reduce((sum, { bytes }) => sum + bytes, 0);

class OwnerTree {
  private readonly files = new Map<string, { scope: Scope; structs: readonly Annotated[] }>();
  private readonly whatIfs = new Map<string, WhatIf>();

  constructor(private readonly session: Session) {}

  read(scope: Scope, structs: readonly Annotated[]): void {
    this.files.set(scope.path, { scope, structs });
    for (const struct of structs) {
      const whatIf = this.session.heap.whatIf(struct);
      if (whatIf) this.whatIfs.set(keyOf(struct), whatIf);
    }
  }

  *findSteps(): Task<void> {
    for (const { ranked, now } of this.whatIfs.values()) {
      const scope = this.files.get(now.place.path)?.scope;
      if (scope && mayHaveSteps(ranked.struct, ranked.ranking)) yield* this.session.steps.find(scope, now.id);
    }
  }

  rows(rankings: readonly HeapRanking[]): Unkeyed[] {
    const [first] = rankings;
    if (!first) return [];
    const owning = rankings.filter((ranking) => ranking.structs.length > 0);
    // One that is only held stands under its holders, and has a row too where its own fix or a step frees memory.
    const structs = rankings
      .flatMap((ranking) => ranking.structs)
      .filter((struct) => !struct.isOnlyHeld || struct.savedBytes > 0 || this.steps(struct).length > 0)
      .sort((a, b) => b.bytes - a.bytes);
    return [
      ...this.edits(rankings, first),
      ...structs.map((struct, index) => ({ ...this.struct(struct, first), isOpen: index < OPEN_STRUCTS })),
      ...this.others(owning.length > 0 ? owning : [first], first.totalBytes - totalOf(structs)),
    ];
  }

  /** Savings do not add up, so all edits are priced together. */
  private edits(rankings: readonly HeapRanking[], { sample }: HeapRanking): Unkeyed[] {
    const changes = [...this.whatIfs.values()].flatMap(({ change }) => change ?? []);
    if (changes.length === 0) return [];
    const each = rankings.map(({ prices }) => prices.freedBy(changes));
    const sum = (part: keyof Saving): number => each.reduce((total, saving) => total + saving[part], 0);
    const description = changeSummary(
      { bytes: sum('bytes'), least: sum('least'), most: sum('most') },
      sample,
    );
    return [{ kind: 'edit', key: 'edits', label: 'As edited', description }];
  }

  private struct(struct: HeapStruct, { sample }: HeapRanking): Unkeyed {
    const { name, bytes, selfBytes, heldBytes, isOnlyHeld, size, sizeClass, savedBytes, verdict } = struct;
    const whatIf = this.whatIfs.get(keyOf(struct));
    const target = this.target(struct);
    const isAsRanked = whatIf?.isEdited === false;
    const freedByFix = isAsRanked ? savedBytes || struct.heldBackBytes : undefined;
    const fix = freedByFix ? `${verbOf(sample)} ${amount(freedByFix)}` : undefined;
    const edit = whatIf?.freed && changeSummary(whatIf.freed, sample);
    const offer = fix && verdict && verdict.kind !== 'pinned' ? { kind: verdict.kind } : undefined;
    const nextClass = isAsRanked && !(fix && struct.nextClass?.cutBytes === 0) ? struct.nextClass : undefined;
    const objects = `${objectCount(struct)} of ${counted(size, 'byte')}`;
    const own: Unkeyed = {
      kind: 'objects',
      key: 'objects',
      label: 'the values themselves',
      description: joined(
        amount(selfBytes),
        `size class ${sizeClass}`,
        heldBytes > 0 && `${amount(heldBytes)} more inside others`,
      ),
      children: this.inside(struct),
      ...target,
    };
    const parts = [
      ...(selfBytes === 0 ? [] : [{ bytes: selfBytes, row: own }]),
      ...this.fields(struct, whatIf),
    ].sort((a, b) => b.bytes - a.bytes);
    // A side bar is narrow, so each figure comes first.
    const savings: (Unkeyed | false)[] = [
      edit !== undefined && { kind: 'edit', key: 'edit', label: 'As edited', description: edit },
      ...this.steps(struct),
      fix !== undefined && {
        kind: 'saving',
        key: 'fix',
        label: capitalized(fix),
        description: joined('Reorder the fields', verdict && verdictName(verdict)),
        verdict: offer,
      },
      nextClass !== undefined &&
        nextClass.saving.most > 0 && {
          kind: 'saving',
          key: 'class',
          label: capitalized(`${verbOf(sample)} ${savingAmount(nextClass.saving)}`),
          description: `${cutLabel(nextClass)} · size class ${nextClass.sizeClass}`,
        },
    ];
    return {
      kind: 'struct',
      key: keyOf(struct),
      label: name,
      package: struct.package,
      description: joined(
        isOnlyHeld ? `${amount(heldBytes)} inside others` : amount(bytes),
        savedBytes > 0 && fix && `reordering ${fix}`,
        struct.objects > 0 && objects,
      ),
      verdict: offer,
      children: [
        ...parts.map(({ row }) => row),
        ...savings.flatMap((row) => (row ? { ...row, ...target } : [])),
      ],
      ...target,
    };
  }

  /** But for the reorder, which has a row with its verdict. */
  private steps(struct: HeapStruct): Unkeyed[] {
    const { scope, structs } = this.files.get(struct.place.path) ?? {};
    const ranking = this.whatIfs.get(keyOf(struct))?.ranked.ranking;
    const now = ranking && mayHaveSteps(struct, ranking) && structs?.find(({ id }) => id === struct.id);
    return (scope && now ? this.session.steps.known(scope, now).steps : [])
      .filter(({ kind }) => kind !== 'reorder')
      .map((step) => ({
        kind: 'step',
        key: step.id,
        label: capitalized(gainOf(step, ranking?.sample)),
        description: titleOf(step),
      }));
  }

  private fields(struct: HeapStruct, whatIf: WhatIf | undefined): { bytes: number; row: Unkeyed }[] {
    const {
      id,
      place: { path },
    } = struct;
    const analysis = whatIf && struct.fields.length > 0 ? this.files.get(path)?.scope.analysis() : undefined;
    const extents = analysis?.fieldExtents(path, id) ?? [];
    return struct.fields.map((field) => {
      const name = whatIf?.names.get(field.name);
      const start = extents[whatIf?.now.fields.findIndex((each) => each.name === name) ?? -1]?.start;
      const row: Unkeyed = {
        kind: 'field',
        key: `field ${field.name}`,
        label: name ?? field.name,
        description: joined(amount(field.bytes), name === undefined && 'deleted', field.type),
        children: this.inside(field),
        ...this.target(struct),
        ...(start && { location: this.session.locate({ path, range: { start, end: start } }) }),
      };
      return { bytes: field.bytes, row };
    });
  }

  private inside({ holds = [], sites }: { holds?: HeldStruct[]; sites: HeapSite[] }): Unkeyed[] {
    return [
      ...sites.map(({ place, bytes }): Unkeyed => {
        const now = this.session.heap.moved(place, (path) => this.files.get(path)?.structs ?? []);
        return {
          kind: 'site',
          label: shortPlace(now),
          description: amount(bytes),
          location: this.session.locate(now),
        };
      }),
      ...holds.map((held): Unkeyed => ({
        kind: 'struct',
        label: held.name,
        description: `${amount(held.bytes)} of these bytes`,
        ...this.target(held),
      })),
    ];
  }

  /** With several rankings, one's other types are another's structs, so only their sum is told. */
  private others([only, second]: readonly HeapRanking[], bytes: number): Unkeyed[] {
    if (!only || second)
      return [{ kind: 'others', key: 'others', label: 'Everything else', description: amount(bytes) }];
    const groups = [
      { label: 'Other types', items: only.otherTypes.map((item) => ({ ...item, label: item.type })) },
      { label: 'Not attributed', items: only.notAttributed.map((item) => ({ ...item, label: item.reason })) },
    ];
    return groups
      .filter(({ items }) => items.length > 0)
      .map(({ label, items }) => ({
        kind: 'others',
        key: label,
        label,
        description: amount(totalOf(items)),
        children: items.map((item) => ({
          kind: 'type',
          label: item.label,
          description: amount(item.bytes),
          children: this.inside(item),
        })),
      }));
  }

  /** A struct that has been deleted or renamed has no panel to open. */
  private target(struct: { id: string; place: Place }): Pick<OwnerRow, 'id' | 'location'> {
    const now = this.whatIfs.get(keyOf(struct))?.now;
    return { id: now?.id, location: this.session.locate((now ?? struct).place) };
  }
}
