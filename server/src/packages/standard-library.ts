// Which standard library gives a module its sizes. A struct of it may have other fields in each release.
import { type StdlibTable, tableNearest } from './stdlib-table';
import { compareGoVersions, releaseOf } from './versions';

export interface Installation {
  root: string;
  /** Absent where its files do not tell. */
  version: string | undefined;
  /** `go` on PATH is a launcher, and may run another one. */
  isGuessed: boolean;
}

export class StandardLibrary {
  /** Set where it stands in for the installation. */
  readonly table: StdlibTable | undefined;

  /** `needed` is the Go that the go command would switch to, or ask for. */
  constructor(
    readonly installed: Installation | undefined,
    private readonly needed: string | undefined,
  ) {
    if (!installed) this.table = tableNearest(needed);
    else if (needed && installed.version && releaseOf(installed.version) !== releaseOf(needed)) {
      const nearest = tableNearest(needed);
      this.table = nearest.release === releaseOf(needed) ? nearest : undefined;
    }
  }

  /** The Go whose release tags are set. */
  get goVersion(): string {
    const { installed, needed, table } = this;
    if (installed) return (installed.version && needed) ?? installed.version ?? 'go1.0';
    return needed && table && compareGoVersions(needed, table.release) > 0 ? needed : (table?.release ?? '');
  }

  /** Where the table or the installation is of too old a release: which it is, what is needed, and what to do. */
  shortfall(isBundled: boolean): string | undefined {
    const { needed } = this;
    const found = isBundled ? this.table?.version : this.installed?.version;
    if (!needed || !found || compareGoVersions(releaseOf(found), releaseOf(needed)) >= 0) return undefined;
    return `the standard library of ${found}, but the build needs ${needed}; ${this.remedy}`;
  }

  get remedy(): string {
    return `install ${this.needed ?? 'Go'}, or set goroot to it`;
  }

  /** For a size that rests on it, unless it is just the one that the go command would use. */
  get remark(): string | undefined {
    const { installed, needed, table } = this;
    const version = table?.version ?? installed?.version;
    if (!version) return undefined;
    const types = `standard library types are those of ${version}`;
    const isBehind = needed && compareGoVersions(version, needed) < 0;
    if (!installed) return `Go was not found: ${types}${isBehind ? `, and the build needs ${needed}` : ''}.`;
    if (table)
      return `The build needs ${needed}, and ${installed.version} was found: ${types}, from the bundled table.`;
    if (isBehind || (needed && releaseOf(needed) !== releaseOf(version)))
      return `The build needs ${needed}, which was not found: ${types}.`;
    return installed.isGuessed
      ? `The go on PATH is a launcher: ${types} in ${installed.root}. If it runs another Go, set goroot.`
      : undefined;
  }
}
