// Facts stay true while the questions that their typing asked have the same answers. A file's answers are digests
// of its declarations, without function bodies and with each field apart: a new field changes only the answers
// about that name, and about the whole list of fields.
import { basename } from 'node:path';
import { remembered } from '../../../collections';
import type { Unreadable } from '../../../packages/file-store';
import { likelyName, type Questions } from '../../../packages/loader';
import type { Modules } from '../../../packages/modules';
import { SourceFile } from '../../../syntax/source-file';
import { digest } from './disk-cache';

/** A line for each question, with its answer after a space. The empty question asks for the package's name. */
export type Answers = string;

/** What some facts rest on. */
export interface Basis {
  /** The `state` spares asking again while no declaration in the folder has changed. */
  folders: [folder: string, questions: string, state: string, answer: string][];
  imports: [importPath: string, importer: string, folder: string][];
}

export class QuestionLog implements Questions {
  readonly folders = new Map<string, Set<string>>();
  readonly imports = new Map<string, Set<string>>();

  asked(folder: string, question: string): void {
    remembered(this.folders, folder, () => new Set()).add(question);
  }

  imported(importPath: string, importer: string): void {
    remembered(this.imports, importer, () => new Set()).add(importPath);
  }
}

export type Asked = Pick<QuestionLog, 'folders' | 'imports'>;

export function answersOf(file: SourceFile | Unreadable): Answers {
  const answers = new Map<string, string>();
  if (!(file instanceof SourceFile)) return `? ${digest(file.problem)}`;
  const { packageName, constraint, imports } = file.header;
  const qualifiers = imports.map(({ name, path }) => ({ path, prefix: `${name ?? likelyName(path)}.` }));
  // An import that is never written under its likely name may be meant anywhere.
  const unclear = qualifiers.filter(
    ({ prefix }) => prefix === '..' || !file.text.includes(prefix, file.header.end),
  );
  const salt = `${basename(file.path)} ${packageName} ${constraint} ${unclear.map(({ path }) => path).join()}`;
  const answer = (question: string, text: string): string => {
    const meant = text.includes('.') ? qualifiers.filter(({ prefix }) => text.includes(prefix)) : [];
    const given = digest(answers.get(question) ?? salt, text, ...meant.map(({ path }) => path)).slice(0, 12);
    answers.set(question, given);
    return given;
  };
  answers.set('', packageName);
  let above = '';
  for (const declaration of file.declarations) {
    const { keyword, names, receiver, balanced } = declaration.entry;
    const [name = ''] = names;
    let text = `${keyword} ${balanced} ${declaration.heading}`;
    const [binding] = keyword === 'type' ? declaration.parsed.bindings : [];
    if (binding?.kind === 'type' && binding.type.kind === 'struct' && !declaration.parsed.problem) {
      const { fields, openBrace } = binding.type;
      text = declaration.text.slice(0, openBrace);
      let all = '';
      for (const field of fields) {
        for (const own of field.names) all += answer(`${name}#${own.name}`, `${own.name} ${field.typeText}`);
        if (field.isEmbedded) text += `${field.typeText};`;
      }
      answer(`${name}#*`, all);
    }
    // A constant without a value repeats the one above it.
    if (keyword === 'const' && declaration.previous) text += above;
    for (const question of receiver === undefined ? names : [`${receiver}.${name}`, `${receiver}.`])
      above = answer(question, text);
  }
  return Array.from(answers, ([question, given]) => `${question} ${given}`).join('\n');
}

/** A folder as it is now. Outside the workspace it has no answers, and any change in it counts. */
export interface FolderState {
  state: string;
  files?: readonly Answers[];
}

/** Answers questions about the files as they are at one moment. */
export class Snapshot {
  private readonly states = new Map<string, FolderState & { merged?: Map<string, string> }>();

  constructor(private readonly stateOf: (folder: string) => FolderState) {}

  basisOf({ folders, imports }: Asked, modules: Modules): Basis {
    const resolved = [...imports].flatMap(([importer, paths]) =>
      Array.from(paths, (path): Basis['imports'][number] => [
        path,
        importer,
        folderOf(path, importer, modules),
      ]),
    );
    const all = new Set([...folders.keys(), ...resolved.map(([, , folder]) => folder).filter(Boolean)]);
    return {
      imports: resolved,
      folders: Array.from(all, (folder) => {
        const questions = [
          '',
          '?',
          ...[...(folders.get(folder) ?? [])].filter((each) => each && each !== '?'),
        ];
        return [folder, questions.join(' '), this.state(folder).state, this.answer(folder, questions)];
      }),
    };
  }

  holds({ folders, imports }: Basis, modules: Modules): boolean {
    return (
      imports.every(([path, importer, folder]) => folderOf(path, importer, modules) === folder) &&
      folders.every(
        ([folder, questions, state, answer]) =>
          this.state(folder).state === state || this.answer(folder, questions.split(' ')) === answer,
      )
    );
  }

  private state(folder: string): FolderState & { merged?: Map<string, string> } {
    return remembered(this.states, folder, () => this.stateOf(folder));
  }

  private answer(folder: string, questions: readonly string[]): string {
    const known = this.state(folder);
    if (!known.files) return known.state;
    if (!known.merged) {
      known.merged = new Map();
      for (const answers of known.files) {
        for (const line of answers.split('\n')) {
          const cut = line.indexOf(' ');
          const question = line.slice(0, cut);
          const answer = line.slice(cut + 1);
          const earlier = known.merged.get(question) ?? '';
          if (!earlier.includes(`${answer},`)) known.merged.set(question, `${earlier}${answer},`);
        }
      }
    }
    const { merged } = known;
    return digest(questions.map((question) => merged.get(question)).join(' '));
  }
}

function folderOf(importPath: string, importer: string, modules: Modules): string {
  const found = modules.folderOf(importPath, importer);
  return typeof found === 'string' ? found : '';
}
