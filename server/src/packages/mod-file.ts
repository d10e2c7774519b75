// Reads go.mod and go.work, which share one syntax. Lines that are not understood are passed over.

export interface ModuleVersion {
  path: string;
  /** Empty where any version is meant, and for a folder. */
  version: string;
}

export interface ModFile {
  module?: string;
  go?: string;
  toolchain?: string;
  requires: ModuleVersion[];
  excludes: ModuleVersion[];
  replaces: { from: ModuleVersion; to: ModuleVersion }[];
  uses: string[];
  ignores: string[];
  tools: string[];
}

const TOKEN = /\/\/.*|"(?:[^"\\]|\\.)*"?|`[^`]*`?|[()]|=>|(?:(?!\/\/|=>)[^\s()"`])+/g;

export function parseModFile(text: string): ModFile {
  const file: ModFile = { requires: [], excludes: [], replaces: [], uses: [], ignores: [], tools: [] };
  let blockVerb: string | undefined;
  for (const line of text.split('\n')) {
    const tokens = (line.match(TOKEN) ?? []).filter((token) => !token.startsWith('//'));
    if (tokens[0] === ')') blockVerb = undefined;
    else if (tokens[1] === '(') blockVerb = tokens[2] === ')' ? undefined : tokens[0];
    else addDirective(file, [...(blockVerb ? [blockVerb] : []), ...tokens.map(unquote)]);
  }
  return file;
}

function unquote(token: string): string {
  if (token.startsWith('`')) return token.replaceAll('`', '');
  return token.startsWith('"') ? token.replace(/^"|"$/g, '').replace(/\\(.)/g, '$1') : token;
}

function addDirective(file: ModFile, [verb, ...words]: string[]): void {
  const [first] = words;
  if (first === undefined) return;
  const moduleVersion = ([path = '', version = '']: string[]): ModuleVersion => ({ path, version });
  const arrow = words.indexOf('=>');
  if (verb === 'module' || verb === 'go' || verb === 'toolchain') file[verb] = first;
  else if (verb === 'use') file.uses.push(first);
  else if (verb === 'ignore') file.ignores.push(first);
  else if (verb === 'tool') file.tools.push(first);
  else if (verb === 'require' && words.length > 1) file.requires.push(moduleVersion(words));
  else if (verb === 'exclude') file.excludes.push(moduleVersion(words));
  else if (verb === 'replace' && arrow > 0 && arrow < words.length - 1) {
    file.replaces.push({
      from: moduleVersion(words.slice(0, arrow)),
      to: moduleVersion(words.slice(arrow + 1)),
    });
  }
}
