// Makes the facts of workspace files, in the form in which they are kept.
import type { Answers, Reads } from '../../../cache/basis';
import { digest } from '../../../cache/store';
import { remembered } from '../../../collections';
import { Loader } from '../../../packages/loader';
import type { ModuleMap } from '../../../packages/module-map';
import type { Modules } from '../../../packages/modules';
import type { Target } from '../../../packages/platforms';
import { SourceFile } from '../../../syntax/source-file';
import { factsOf, factsOfUnreadable } from '../extract/extract';
import { type At, type Facts, packSpan } from '../facts';
import { answersOf, QuestionLog } from './answers';
import { sourceOf } from './scope';

export interface Extracted {
  /** A digest of the text that the facts were made from. */
  source: string;
  /** A digest of the facts. Each place in them is a rank among `positions`, so text that only moves keeps its shape. */
  shape: string;
  answers: Answers;
  asked: Reads;
  /** A line of JSON with the positions, and one with the facts. */
  body: string;
}

export class Extractor {
  private readonly loaders = new Map<Modules, Loader>();

  constructor(
    readonly moduleMap: ModuleMap,
    private readonly target: Target,
  ) {}

  extract(path: string): Extracted {
    const { moduleMap, target } = this;
    const file = moduleMap.store.source(path);
    const log = new QuestionLog();
    const loaderIn = (folder: string): Loader =>
      remembered(
        this.loaders,
        moduleMap.modulesFor(folder),
        (modules) => new Loader(moduleMap.store, modules, target, true),
      );
    const facts =
      file instanceof SourceFile ? factsOf(file, loaderIn(file.folder), log) : factsOfUnreadable(file);
    const positions = JSON.stringify(takePositions(facts));
    const json = JSON.stringify(facts);
    const source = sourceOf(path, moduleMap.store);
    return {
      source,
      shape: digest(json),
      answers: answersOf(file),
      asked: log,
      body: `${positions}\n${json}`,
    };
  }
}

/** Rank 0 stays the lack of a place. */
function takePositions(facts: Facts): At[] {
  const ranks = new Map([[0, 0]]);
  const rankOf = (at: At): number => remembered(ranks, at, () => ranks.size);
  for (const flow of facts.flows as unknown[][]) flow[flow.length - 1] = rankOf(flow[flow.length - 1] as At);
  const { structs, literals, holds, repeated, instances, unread } = facts;
  const fields = structs.flatMap((struct) => struct.fields);
  for (const list of [structs, fields, literals, holds, repeated, instances, unread])
    for (const fact of list) fact.at = rankOf(fact.at);
  for (const literal of literals)
    literal.starts = literal.starts.map((start) => rankOf(packSpan({ start, end: start })));
  return [...ranks.keys()];
}
