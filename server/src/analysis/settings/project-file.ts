// `.gostruct.json`: the settings that decide findings, for its folder and those below it that have none of their own.
import { getNodeValue } from 'jsonc-parser';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { attempt, type FileSystem, isWithin } from '../../packages/file-system';
import { InputError } from '../../packages/platforms';
import { decodeText, JsonError, lineAt, parseJson } from '../../json-file';
import { DEFAULT_SETTINGS, PROJECT_SETTINGS, readSetting, type Settings, SETTINGS_SECTION } from './settings';

export const PROJECT_FILE = '.gostruct.json';

export interface ProjectFile {
  folder: string;
  /** Those that have a good value. */
  settings: Partial<Settings>;
  problems: JsonError[];
}

/** What the user has `made` wins over the file. Excluded globs start at the folder of whichever has them. */
export function withProjectFile(
  defaults: Settings,
  file: ProjectFile | undefined,
  made: Partial<Settings>,
  base: string,
): { settings: Settings; base: string } {
  return {
    settings: { ...defaults, ...file?.settings, ...made },
    base: file?.settings.exclude && !made.exclude ? file.folder : base,
  };
}

/** As the disk was when each was first asked for. */
export class ProjectFiles {
  private readonly byFolder = new Map<string, ProjectFile | undefined>();

  constructor(
    private readonly fs: FileSystem,
    private readonly moduleCache: string,
  ) {}

  /** The nearest one. That of a dependency does not count. */
  of(folder: string): ProjectFile | undefined {
    if (!isAbsolute(folder) || isWithin(this.moduleCache, folder)) return undefined;
    if (!this.byFolder.has(folder)) {
      const parent = dirname(folder);
      const own =
        this.fs.info(join(folder, PROJECT_FILE)) && !this.isVendored(folder) ? this.read(folder) : undefined;
      this.byFolder.set(folder, own ?? (parent === folder ? undefined : this.of(parent)));
    }
    return this.byFolder.get(folder);
  }

  /** A checkout may itself lie below some folder called vendor, so the name is not enough. */
  private isVendored(folder: string): boolean {
    const parent = dirname(folder);
    if (parent === folder) return false;
    return (
      (basename(parent) === 'vendor' && !!this.fs.info(join(parent, 'modules.txt'))) ||
      this.isVendored(parent)
    );
  }

  private read(folder: string): ProjectFile {
    const path = join(folder, PROJECT_FILE);
    const bytes = this.fs.info(path)?.kind === 'file' ? attempt(() => this.fs.read(path)) : undefined;
    try {
      if (!bytes) throw new JsonError('the file cannot be read');
      return { folder, ...settingsIn(decodeText(bytes)) };
    } catch (error) {
      if (!(error instanceof JsonError)) throw error;
      return { folder, settings: {}, problems: [error] };
    }
  }
}

function settingsIn(text: string): Omit<ProjectFile, 'folder'> {
  const root = parseJson(text);
  if (root && root.type !== 'object')
    throw new JsonError(
      'the file must hold an object, such as {"minimumSavings": 8}',
      lineAt(text, root.offset),
    );
  const settings: Record<string, unknown> = {};
  const problems: ProjectFile['problems'] = [];
  for (const { offset, children: [key, node] = [] } of root?.children ?? []) {
    const name = String(key?.value).replace(`${SETTINGS_SECTION}.`, '');
    const value: unknown = node && getNodeValue(node);
    const refuse = (message: string): number => problems.push(new JsonError(message, lineAt(text, offset)));
    if (name === '$schema') continue;
    if (!PROJECT_SETTINGS.includes(name)) refuse(whyNoKey(name));
    else if (name in settings) refuse(`${name} is set twice`);
    else if (JSON.stringify(value).includes('\ufffd'))
      refuse(`${name} is not valid UTF-8; save the file as that`);
    else
      try {
        settings[name] = readSetting(name, value);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        refuse(`${name}: ${error.message}`);
      }
  }
  return { settings, problems };
}

function whyNoKey(name: string): string {
  return Object.hasOwn(DEFAULT_SETTINGS, name)
    ? `${name} is a setting of the editor, and has no place in ${PROJECT_FILE}`
    : `unknown key ${JSON.stringify(name)}; the keys are ${PROJECT_SETTINGS.join(', ')}`;
}
