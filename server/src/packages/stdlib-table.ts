// The standard library's exported declarations, for machines without that release of Go. `npm run stdlib` writes a table.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { SourceFile } from '../syntax/source-file';
import type { Platform } from './platforms';
import { compareGoVersions, releaseOf } from './versions';

interface Contents {
  go: string;
  experiments: string[];
  /** By package, the experiments that alter its types or constants when they are switched. */
  changedBy: Record<string, string[] | undefined>;
  ports: string[];
  packages: Record<string, { name: string; groups: Group[] } | undefined>;
}

/** Declarations that some ports share. Other packages appear in them as `ǂ`, then their path with `ǀ` for `/` and `ǃ` for `.`. */
interface Group {
  ports: number[];
  declarations: string[];
}

/** The path of a package of the table starts with this. */
export const BUNDLED = 'bundled:';

const TABLE_FILE = /^stdlib-(go[\d.]+)\.json\.gz$/;

let folder = '';
let tables: StdlibTable[] | undefined;

export function locateStdlibTable(assets: string): void {
  folder = assets;
}

/** Oldest first. */
export function tablesIn(assets: string): StdlibTable[] {
  return readdirSync(assets)
    .flatMap((name) => {
      const release = TABLE_FILE.exec(name)?.[1];
      return release ? [new StdlibTable(join(assets, name), release)] : [];
    })
    .sort((a, b) => compareGoVersions(a.release, b.release));
}

/** The oldest whose release is new enough for a version of Go, or else the newest. */
export function tableNearest(version?: string): StdlibTable {
  tables ??= tablesIn(folder);
  const found =
    tables.find(({ release }) => version && compareGoVersions(release, releaseOf(version)) >= 0) ??
    tables.at(-1);
  if (!found) throw new Error(`${folder} has no table of the standard library`);
  return found;
}

export class StdlibTable {
  private loaded: Contents | undefined;

  constructor(
    readonly path: string,
    /** Such as `go1.26`. */
    readonly release: string,
  ) {}

  private get contents(): Contents {
    return (this.loaded ??= JSON.parse(gunzipSync(readFileSync(this.path)).toString('utf8')) as Contents);
  }

  get version(): string {
    return this.contents.go;
  }

  /** Those that are on by default, as they were when the table was written. */
  get experiments(): readonly string[] {
    return this.contents.experiments;
  }

  experimentsThatChange(importPath: string): readonly string[] {
    const { changedBy } = this.contents;
    return (Object.hasOwn(changedBy, importPath) ? changedBy[importPath] : undefined) ?? [];
  }

  /** A package as one Go file, so that it is read like any other. */
  sourceOf(importPath: string, { os, arch }: Platform): SourceFile | undefined {
    const { ports, packages } = this.contents;
    const port = ports.indexOf(`${os}/${arch}`);
    const entry = Object.hasOwn(packages, importPath) ? packages[importPath] : undefined;
    if (!entry || port < 0) return undefined;
    const body = entry.groups
      .flatMap((group) => (group.ports.includes(port) ? group.declarations : []))
      .join('\n');
    const imports = Array.from(
      new Set(body.match(/ǂ[\wǀǃ]+/g)),
      (name) => `import ${name} "${name.slice(1).replaceAll('ǀ', '/').replaceAll('ǃ', '.')}"\n`,
    );
    return new SourceFile(BUNDLED + importPath, `package ${entry.name}\n${imports.join('')}${body}\n`);
  }
}

/** A type from the table as its source would write it. */
export function withoutTableMarks(typeText: string): string {
  return typeText.replace(/ǂ(?:[\wǃ]+ǀ)*/g, '');
}
