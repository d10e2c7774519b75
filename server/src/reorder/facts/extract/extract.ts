// A function from declarations to facts, with no state. It also tells what the typing asked about other files.
import { isAbsolute } from 'node:path';
import { remembered } from '../../../collections';
import type { FileStore, Unreadable } from '../../../packages/file-store';
import type { Loader, Witness } from '../../../packages/loader';
import type { Span } from '../../../syntax/scanner';
import type { Declaration, SourceFile } from '../../../syntax/source-file';
import { goNamesInAssembly, sharedNames, wordsIn } from '../../../syntax/words';
import { Resolver } from '../../../types/resolver';
import { pinned } from '../../reason';
import type { ExposureName } from '../exposures';
import { emptyFacts, type Facts, packSpan } from '../facts';
import { exposeDeclared, methodOf, readDeclaredTypes } from './declared-types';
import { Flows } from './flows';
import { holdDisputed, readUnkeyed } from './literals';
import type { Traits } from './traits';
import { Typings } from './variants';
import { Writer } from './writer';

const OUT_OF_STACK = 'its values are defined through too many others';

/** The text of a folder's assembly files. */
export function assemblyIn(store: FileStore, folder: string): string {
  const paths = isAbsolute(folder) ? ['.s', '.S'].flatMap((ending) => store.filesIn(folder, ending)) : [];
  return paths
    .map((path) => store.text(path))
    .filter((text) => typeof text === 'string')
    .join('\n');
}

/** Gives a function that makes the facts of a run of a file's declarations, and of the strays among them. */
export function readerOf(
  file: SourceFile,
  loader: Loader,
  witness: Witness,
): (declarations: Iterable<Declaration>, strays: readonly Span[]) => Facts {
  const inAssembly = new Set(goNamesInAssembly(assemblyIn(loader.store, file.folder)));
  const directives = sharedNames(file);
  const sharedBy = ({ entry }: Declaration): ExposureName | undefined => {
    const verb =
      entry.receiver === undefined && entry.names.map((name) => directives.get(name)).find(Boolean);
    if (verb) return verb === 'go:linkname' ? 'linkname' : 'cgo';
    const isShared =
      entry.keyword === 'func'
        ? entry.bodyStart === entry.end && entry.balanced
        : entry.names.some((name) => inAssembly.has(name));
    return isShared ? 'assembly' : undefined;
  };
  const typings = new Typings(file, loader);
  return (declarations, strays) =>
    withWriter(file, typings.first, witness, (writer) => {
      for (const declaration of declarations) {
        // A file that is being edited keeps its parses, and so does whoever else works on this thread.
        const isKept = declaration.parsedIfDone !== undefined || loader.store.buffers.has(file.path);
        readForEachTarget(writer, declaration, sharedBy(declaration), typings);
        if (!isKept && declaration.release()) writer.expressions.resolver.forget(declaration);
      }
      for (const span of strays)
        addUnread(writer, file.text.slice(span.start, span.end), packSpan(span), 'it has a syntax error');
    });
}

/** For a dependency, which is read one declaration at a time. */
export function dependencyReaderOf(loader: Loader, witness: Witness): (declaration: Declaration) => Facts {
  const byFile = new Map<SourceFile, Typings>();
  return (declaration) => {
    const { file, entry } = declaration;
    const typings = remembered(byFile, file, () => new Typings(file, loader, true));
    const facts = withWriter(file, typings.first, witness, (writer) => {
      writer.facts.isDependency = true;
      const hasNoBody =
        entry.keyword === 'func' && entry.bodyStart === entry.end && !loader.packageOf(file).isBundled;
      readForEachTarget(writer, declaration, hasNoBody ? 'assembly' : undefined, typings);
      if (declaration.release()) writer.expressions.resolver.forget(declaration);
    });
    // A declaration's facts must not depend on which were read before it.
    if (typings.areSeveral) byFile.delete(file);
    return facts;
  };
}

/** The names of the methods of a dependency's type. The standard library's are never followed, so one target's do. */
export function methodNamesOf({ file, entry }: Declaration, loader: Loader): Facts {
  const owner = loader.packageOf(file);
  const name = `${entry.names[0]}.`;
  const methods = owner.isStandard ? loader.lookUpNear(owner, name, file) : loader.lookUp(owner, name, file);
  const resolver = new Resolver(loader);
  return {
    ...emptyFacts(file.path),
    methods: methods.map((method) => methodOf(method, resolver)),
    isDependency: true,
  };
}

export function ranOutOfStack({ unread }: Facts): boolean {
  return unread.some(({ cause }) => cause.message.endsWith(OUT_OF_STACK));
}

export function factsOfUnreadable({ path, problem, roughText }: Unreadable): Facts {
  const facts = emptyFacts(path);
  const cause = pinned('unparsable', `a file that may use it cannot be read: ${problem}`);
  facts.unread.push({ words: roughText === undefined ? undefined : wordsIn(roughText), cause, at: 0 });
  return facts;
}

/** The resolver must be a new one for each witness, which would not hear of what it remembers. */
function withWriter(
  file: SourceFile,
  traits: Traits,
  witness: Witness,
  work: (writer: Writer) => void,
): Facts {
  const writer = new Writer(file, traits);
  const { loader } = traits.expressions.resolver;
  loader.witness = witness;
  try {
    work(writer);
  } finally {
    loader.witness = undefined;
  }
  return writer.facts;
}

function readForEachTarget(
  writer: Writer,
  declaration: Declaration,
  shared: ExposureName | undefined,
  typings: Typings,
): void {
  const { facts } = writer;
  const lists = [
    facts.structs,
    facts.types,
    facts.methods,
    facts.literals,
    facts.holds,
    facts.instances,
    facts.unread,
  ];
  const lengths = lists.map(({ length }) => length);
  let count = 0;
  for (writer.traits of typings) {
    readDeclaration(writer, declaration, shared);
    count++;
  }
  writer.traits = typings.first;
  if (count === 1) return;
  lists.forEach((list: object[], index) => {
    const added = list.splice(lengths[index] ?? 0);
    list.push(...new Map(added.map((fact) => [JSON.stringify(fact), fact])).values());
  });
  holdDisputed(facts);
}

function readDeclaration(writer: Writer, declaration: Declaration, shared: ExposureName | undefined): void {
  const { problem } = declaration.parsed;
  const giveUp = (why: string): void => addUnread(writer, declaration.text, packSpan(declaration.entry), why);
  if (problem) giveUp(problem);
  try {
    const flows = new Flows(writer, declaration);
    readDeclaredTypes(flows);
    if (shared) exposeDeclared(flows, shared);
    if (!problem) for (const node of flows.landmarks) if (node.kind === 'composite') readUnkeyed(flows, node);
    flows.read();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    giveUp(OUT_OF_STACK);
  }
}

function addUnread({ facts, file }: Writer, text: string, at: number, problem: string): void {
  facts.hasSyntaxError = true;
  const imports = file.header.imports.map(({ path }) => path).join(' ');
  facts.unread.push({
    words: wordsIn(`${text} ${imports}`),
    cause: pinned('unparsable', `code that names it is not understood: ${problem}`),
    at,
  });
}
