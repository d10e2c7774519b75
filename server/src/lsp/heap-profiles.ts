// Loads the heap profile that the user chose, or else the one that a setting names, and keeps its ranking fresh.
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
import type { HeapProfile } from '../analysis/heap-results';
import { decodeProfile, readProfileFile } from '../analysis/profile-input';
import { InputError } from '../analysis/results';
import type { Notifications } from '../protocol';
import { heapTotal } from '../render/heap-phrases';
import { inEachFolder } from './folders';
import type { Session } from './session';
import { pathOf } from './uris';

const DID_CHANGE = 'goStructAnalyzer/didChangeHeapProfile';

export class HeapProfiles {
  /** Null where the user has cleared it. A change of the setting ends the choice. */
  private chosen: string | null | undefined;
  private configured: string | undefined;
  private loaded: { path: string; stamp: string; profile: HeapProfile } | undefined;
  private running: CancellationTokenSource | undefined;
  private lastProblem = '';

  constructor(
    private readonly session: Session,
    private readonly onChange: () => void,
  ) {}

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
      await this.start();
    } catch (error) {
      throw error instanceof InputError
        ? new ResponseError(LSPErrorCodes.RequestFailed, error.message)
        : error;
    }
    return null;
  }

  /** To be called when settings or files on disk have changed. */
  refresh(): void {
    this.session.inBackground(
      this.start().catch((error: unknown) => {
        if (!(error instanceof InputError || error instanceof ResponseError)) throw error;
        const message = `The heap profile is not loaded. ${error.message}`;
        if (message !== this.lastProblem)
          void this.session.connection.sendNotification(ShowMessageNotification.type, {
            type: MessageType.Warning,
            message,
          });
        this.lastProblem = message;
      }),
    );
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
    const rankings = await inEachFolder(session, (analysis, paths) => analysis.heap(profile, paths), {
      token: source.token,
    });
    const [first] = rankings;
    if (source !== this.running || !first) return;
    const structs = rankings.flatMap((ranking) => ranking.structs);
    const remarks =
      structs.length > 0
        ? rankings.flatMap((ranking) => ranking.remarks)
        : [...first.remarks, 'No struct of the workspace is in it.'];
    this.lastProblem = '';
    session.heap.show(rankings);
    this.announce({
      name: basename(path),
      summary: [`${heapTotal({ ...first, structs })}.`, ...new Set(remarks)].join(' '),
    });
  }

  private clear(): void {
    this.loaded = undefined;
    if (!this.session.heap.isExpected) return;
    this.session.heap.show(undefined);
    this.announce(undefined);
  }

  private announce(profile: Notifications[typeof DID_CHANGE]['profile']): void {
    if (this.session.abilities.panel) void this.session.connection.sendNotification(DID_CHANGE, { profile });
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
    const stamp = await stat(path).then(
      ({ mtimeMs, size }) => `${mtimeMs} ${size}`,
      () => '',
    );
    if (this.loaded?.path !== path || this.loaded.stamp !== stamp)
      this.loaded = { path, stamp, profile: await decodeProfile(await readProfileFile(path)) };
    return this.loaded.profile;
  }
}
