// Facts stay true while the questions that their typing asked have the same answers. A file's answers are digests
// of its declarations, without function bodies and with each field apart: a new field changes only the answers
// about that name, and about the whole list of fields.
import { basename } from 'node:path';
import type { Answers } from '../../../cache/basis';
import { digest } from '../../../cache/store';
import { remembered } from '../../../collections';
import type { Unreadable } from '../../../packages/file-store';
import { likelyName, type Questions } from '../../../packages/loader';
import { SourceFile } from '../../../syntax/source-file';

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

/** The empty question asks for the package's name. */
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
