// Finds an open file that has also changed on disk. Whichever version the user then keeps, an edit would fit only one.
import type { Engine } from '../analysis/engine';
import { asInEditor } from '../protocol';

export class DiskConflicts {
  /** By path, the file on disk that the editor's text started from. */
  private readonly bases = new Map<string, ReturnType<Engine['onDisk']>>();

  constructor(private readonly engine: Engine) {}

  /** For a document that has just been opened or saved. */
  rebase(path: string): void {
    this.bases.set(path, this.engine.onDisk(path));
  }

  /** An editor reloads a document that has no unsaved changes, and that comes as a change like any other. */
  changed(path: string, text: string): void {
    const now = this.newOnDisk(path);
    if (now && asInEditor(now.text) === asInEditor(text)) this.bases.set(path, now);
  }

  forget(path: string): void {
    this.bases.delete(path);
  }

  find(): string | undefined {
    return [...this.bases].find(([path, base]) => (this.newOnDisk(path) ?? base)?.text !== base?.text)?.[0];
  }

  private newOnDisk(path: string): ReturnType<Engine['onDisk']> {
    return this.engine.stampOnDisk(path) === this.bases.get(path)?.stamp
      ? undefined
      : this.engine.onDisk(path);
  }
}
