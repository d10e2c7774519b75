// Loads the heap profile that the user chose, or else the one that a setting names, and ties its samples to the code.
import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { basename, isAbsolute, resolve } from 'node:path';
import {
  CancellationTokenSource,
  LSPErrorCodes,
  MessageType,
  ResponseError,
  ShowMessageNotification,
} from 'vscode-languageserver';
import type { HeapProfile } from '../analysis/heap/results';
import { decodeProfile, readProfileFile } from '../analysis/heap/profile-input';
import { InputError } from '../analysis/results';
import { PROJECT_SETTINGS } from '../analysis/settings/settings';
import type { Notifications } from '../protocol';
import { heapTotal } from '../render/heap-phrases';
import { inEachFolder } from './folders';
import { baselineOf } from './loaded-heap';
import type { Session } from './session';
import { pathOf, uriOf } from './uris';

const DID_CHANGE = 'goStructAnalyzer/didChangeHeapProfile';
/** No watcher sees a profile outside the workspace. */
const POLL_MILLISECONDS = 2000;
/** The settings that a ranking rests on. */
const DECISIVE = new Set([...PROJECT_SETTINGS.filter((name) => !name.includes('Warning')), 'goroot']);

function stampOf(path: string): Promise<string> {
  return stat(path).then(
    ({ mtimeMs, size }) => `${mtimeMs} ${size}`,
    () => '',
  );
}

export class HeapProfiles {
  /** Null where the user has cleared it. A change of the setting ends the choice. */
  private chosen: string | null | undefined;
  private configured: string | undefined;
  private loaded: { path: string; stamp: string; profile: HeapProfile } | undefined;
  /** What the ranking on show was made from, apart from the code, and whether that code seemed to be other code. */
  private shown: { basis: string; attributedBytes: number; isInDoubt: boolean } | undefined;
  private running: CancellationTokenSource | undefined;
  private lastProblem = '';

  constructor(
    private readonly session: Session,
    private readonly onChange: () => void,
  ) {
    setInterval(() => session.inBackground(this.poll()), POLL_MILLISECONDS).unref();
  }

  get path(): string | undefined {
    return this.chosen === undefined ? this.configured : (this.chosen ?? undefined);
  }

  /** A file that is no heap profile leaves the earlier one in place. */
  async choose(uri: string | null): Promise<null> {
    const path = uri === null ? null : pathOf(uri);
    try {
      if (path !== null) await this.read(path);
      await this.readSetting();
      this.chosen = path;
      this.shown = undefined;
      await this.start();
      // A change on disk may have started the ranking anew.
      await this.session.heap.ranked();
    } catch (error) {
      throw error instanceof InputError
        ? new ResponseError(LSPErrorCodes.RequestFailed, error.message)
        : error;
    }
    return null;
  }

  /** For the choice of an earlier window or server. */
  async restore(uri: string | null): Promise<null> {
    await this.readSetting();
    this.chosen = uri === null ? null : pathOf(uri);
    this.refresh();
    return null;
  }

  /** To be called when settings or files on disk have changed. */
  refresh(): void {
    this.session.inBackground(
      this.start().catch((error: unknown) => {
        if (!(error instanceof InputError || error instanceof ResponseError)) throw error;
        if (!this.chosen || existsSync(this.chosen))
          return this.warn(`The heap profile is not loaded. ${error.message}`);
        this.warn(`The heap profile is cleared, since ${this.chosen} is gone.`);
        this.chosen = undefined;
        this.announce({ isGone: true });
        this.refresh();
      }),
    );
  }

  private async poll(): Promise<void> {
    const { loaded } = this;
    if (loaded && this.shown && (await stampOf(loaded.path)) !== loaded.stamp) this.refresh();
  }

  private warn(message: string): void {
    if (message !== this.lastProblem)
      void this.session.connection.sendNotification(ShowMessageNotification.type, {
        type: MessageType.Warning,
        message,
      });
    this.lastProblem = message;
  }

  private start(): Promise<void> {
    this.running?.cancel();
    const source = (this.running = new CancellationTokenSource());
    const ranking = this.rank(source).catch((error: unknown) => {
      if (source !== this.running) return;
      this.clear();
      throw error;
    });
    this.session.heap.awaitAlso(ranking);
    return ranking;
  }

  private async rank(source: CancellationTokenSource): Promise<void> {
    const { session } = this;
    await this.readSetting();
    const { path } = this;
    if (source !== this.running) return;
    if (path === undefined) return this.clear();
    session.heap.isExpected = true;
    const profile = await this.read(path);
    const basis = JSON.stringify([path, this.loaded?.stamp, await this.decisiveSettings()]);
    // The samples stay tied to the code as it was, unless the right version may since have been checked out.
    const earlier = this.shown?.basis === basis ? this.shown : undefined;
    if (earlier && !earlier.isInDoubt) return;
    if (!earlier) this.shown = undefined;
    const baselines = await inEachFolder(session, (analysis, paths) => baselineOf(profile, analysis, paths), {
      token: source.token,
    });
    const rankings = baselines.map(({ ranking }) => ranking);
    const [first] = rankings;
    if (source !== this.running || !first) return;
    const attributedBytes = rankings.reduce((sum, ranking) => sum + ranking.attributedBytes, 0);
    if (earlier && attributedBytes <= earlier.attributedBytes) return;
    const structs = rankings.flatMap((ranking) => ranking.structs);
    const remarks =
      structs.length > 0
        ? rankings.flatMap((ranking) => ranking.remarks)
        : [...first.remarks, 'No struct of the workspace is in it.'];
    this.lastProblem = '';
    this.shown = { basis, attributedBytes, isInDoubt: remarks.length > 0 };
    session.heap.show(baselines);
    const summary = [`${heapTotal({ ...first, structs })}.`, ...new Set(remarks)].join(' ');
    this.announce({ profile: { name: basename(path), summary } });
  }

  private decisiveSettings(): Promise<unknown[]> {
    return Promise.all(
      this.session.folders.map(async (folder) => {
        const { settings } = await this.session.scopeOf(uriOf(folder));
        return [folder, Object.entries(settings).filter(([name]) => DECISIVE.has(name))];
      }),
    );
  }

  private clear(): void {
    this.loaded = this.shown = undefined;
    if (!this.session.heap.isExpected) return;
    this.session.heap.show(undefined);
    this.announce({});
  }

  private announce(status: Notifications[typeof DID_CHANGE]): void {
    if (this.session.abilities.panel) void this.session.connection.sendNotification(DID_CHANGE, status);
    this.onChange();
  }

  /** That of the first folder which has one. */
  private async readSetting(): Promise<void> {
    const { folders, configuration } = this.session;
    const named = await Promise.all(
      folders
        .filter((folder) => isAbsolute(folder))
        .map(async (folder) => {
          const { heapProfile = '' } = (await configuration.of(folder)).own;
          return (
            heapProfile &&
            resolve(folder, heapProfile.replace(/^~(?=\/)/, homedir()).replace('${workspaceFolder}', folder))
          );
        }),
    );
    const configured = named.find(Boolean);
    if (configured !== this.configured) this.chosen = undefined;
    this.configured = configured;
  }

  private async read(path: string): Promise<HeapProfile> {
    const stamp = await stampOf(path);
    if (this.loaded?.path !== path || this.loaded.stamp !== stamp)
      this.loaded = { path, stamp, profile: await decodeProfile(await readProfileFile(path)) };
    return this.loaded.profile;
  }
}
