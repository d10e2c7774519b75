// The settings of each workspace folder, from whichever ways the client has of giving them.
import { type Connection, MessageType, ShowMessageNotification } from 'vscode-languageserver';
import type { Engine } from '../analysis/engine';
import { InputError } from '../analysis/results';
import { type ProjectFile, withProjectFile } from '../analysis/settings/project-file';
import {
  DEFAULT_SETTINGS,
  readSettings,
  type Settings,
  SETTINGS_SECTION,
} from '../analysis/settings/settings';
import { remembered } from '../collections';
import { type GoSettings, readGoSettings } from './go-settings';
import { uriOf } from './uris';

type Given = Readonly<Record<string, unknown>>;

/** What the user has set for a folder. */
export interface FolderSettings {
  own: Partial<Settings>;
  go: GoSettings;
}

/** Settings may stand bare, under the section's name, or with that name before each key. */
function unwrap(given: unknown): Given {
  if (typeof given !== 'object' || given === null) return {};
  const entries = Object.entries(given).map(([key, value]): [string, unknown] => [
    key.replace(`${SETTINGS_SECTION}.`, ''),
    value,
  ]);
  return { ...Object.fromEntries(entries), ...unwrap((given as Given)[SETTINGS_SECTION]) };
}

export class Configuration {
  private readonly initial: Given;
  private pushed: Given = {};
  private readonly byFolder = new Map<string, Promise<FolderSettings>>();
  private readonly reported = new Set<string>();

  constructor(
    private readonly connection: Connection,
    private readonly engine: Engine,
    private readonly canPull: boolean,
    initializationOptions: unknown,
  ) {
    this.initial = unwrap(initializationOptions);
  }

  changed(settings: unknown): void {
    if (settings) this.pushed = unwrap(settings);
    this.byFolder.clear();
  }

  /** `folder` is empty for a document outside all workspace folders. */
  of(folder: string): Promise<FolderSettings> {
    return remembered(this.byFolder, folder, () => this.load(folder));
  }

  private async load(folder: string): Promise<FolderSettings> {
    const scopeUri = folder ? uriOf(folder) : undefined;
    const items = [SETTINGS_SECTION, 'go'].map((section) => ({ section, scopeUri }));
    const answers: unknown = this.canPull
      ? await this.connection.workspace.getConfiguration(items).catch(() => undefined)
      : undefined;
    const [pulled, go] = Array.isArray(answers) ? (answers as unknown[]) : [];
    const { settings, problems } = readSettings({ ...this.initial, ...this.pushed, ...unwrap(pulled) });
    problems.forEach((problem) => this.report(problem));
    return { own: settings, go: readGoSettings(go, folder) };
  }

  /** All settings, and the folder that excluded globs start at. */
  resolve(
    { own, go }: FolderSettings,
    file: ProjectFile | undefined,
    folder: string,
  ): { settings: Settings; base: string } {
    const { settings, base } = withProjectFile({ ...DEFAULT_SETTINGS, ...go.settings }, file, own, folder);
    // The environment and the disk can make good-looking settings wrong, too.
    const fallbacks: Partial<Settings>[] = [{}, { goroot: '' }, { os: 'linux' }];
    const working = fallbacks
      .map((change) => ({ ...settings, ...change }))
      .find((tried) => this.works(tried, base));
    return { settings: working ?? { ...settings, goroot: '', os: 'linux' }, base };
  }

  private works(settings: Settings, folder: string): boolean {
    try {
      this.engine.analysis(settings, folder);
      return true;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.report(`Go Struct Analyzer: ${error.message}.`);
      return false;
    }
  }

  /** Once for each message. */
  report(message: string): void {
    if (this.reported.has(message)) return;
    this.reported.add(message);
    void this.connection.sendNotification(ShowMessageNotification.type, {
      type: MessageType.Warning,
      message,
    });
  }
}
