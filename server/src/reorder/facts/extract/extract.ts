// A function from a file to its facts, with no state. It also tells what the typing asked about other files.
import type { Unreadable } from '../../../packages/file-store';
import type { Loader, Questions } from '../../../packages/loader';
import type { Declaration, SourceFile } from '../../../syntax/source-file';
import { sharedNames, wordsIn } from '../../../syntax/words';
import { pinned } from '../../reason';
import type { ExposureName } from '../exposures';
import { emptyFacts, type Facts, packSpan } from '../facts';
import { Body } from './body';
import { exposeDeclared, readDeclaredTypes } from './declared-types';
import { Flows } from './flows';
import { holdDisputed, readUnkeyed } from './literals';
import { Typings } from './variants';
import { Writer } from './writer';

export function factsOf(file: SourceFile, loader: Loader, questions: Questions): Facts {
  const inAssembly = loader.store.assemblyIn(file.folder).names;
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
  // Each file gets resolvers of its own: one that remembers an answer would not ask for it again.
  const typings = new Typings(file, loader);
  const writer = new Writer(file, typings.first);
  const { facts } = writer;
  loader.questions = questions;
  try {
    for (const declaration of file.declarations) {
      // A file that is being edited keeps its parses, and so does whoever else works on this thread.
      const isKept = declaration.parsedIfDone !== undefined || loader.store.buffers.has(file.path);
      for (writer.traits of typings) readDeclaration(writer, declaration, sharedBy(declaration));
      if (!isKept && declaration.release()) typings.first.expressions.resolver.forget(declaration);
    }
  } finally {
    loader.questions = undefined;
  }
  for (const span of file.strays)
    addUnread(writer, file.text.slice(span.start, span.end), packSpan(span), 'it has a syntax error');
  facts.addressed = [...new Set(facts.addressed)];
  if (!typings.areSeveral) return facts;
  // A declaration that is typed for several targets says most things several times.
  for (const list of [
    facts.structs,
    facts.types,
    facts.methods,
    facts.literals,
    facts.holds,
    facts.instances,
  ] as object[][])
    list.splice(0, list.length, ...new Map(list.map((fact) => [JSON.stringify(fact), fact])).values());
  holdDisputed(facts);
  return facts;
}

export function factsOfUnreadable({ path, problem, roughText }: Unreadable): Facts {
  const facts = emptyFacts(path);
  const cause = pinned('unparsable', `a file that may use it cannot be read: ${problem}`);
  facts.unread.push({ words: roughText === undefined ? undefined : wordsIn(roughText), cause, at: 0 });
  return facts;
}

function readDeclaration(writer: Writer, declaration: Declaration, shared: ExposureName | undefined): void {
  const { problem } = declaration.parsed;
  const giveUp = (why: string): void => addUnread(writer, declaration.text, packSpan(declaration.entry), why);
  if (problem) giveUp(problem);
  try {
    const body = new Body(writer, declaration);
    readDeclaredTypes(body);
    if (shared) exposeDeclared(body, shared);
    if (!problem) for (const node of body.landmarks) if (node.kind === 'composite') readUnkeyed(body, node);
    new Flows(body).read();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    giveUp('its values are defined through too many others');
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
