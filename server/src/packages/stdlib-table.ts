// The standard library's exported declarations, for machines without Go. `npm run stdlib` writes the table.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { SourceFile } from '../syntax/source-file';
import type { Platform } from './platforms';

interface Table {
  go: string;
  experiments: string[];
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

let tablePath = '';
let table: Table | undefined;

export const STDLIB_TABLE = 'stdlib.json.gz';

export function locateStdlibTable(assets: string): void {
  tablePath = join(assets, STDLIB_TABLE);
}

function loadTable(): Table {
  return (table ??= JSON.parse(gunzipSync(readFileSync(tablePath)).toString('utf8')) as Table);
}

export const bundledGoVersion = (): string => loadTable().go;
export const bundledExperiments = (): string[] => loadTable().experiments;

/** A package of the table as one Go file, so that it is read like any other. */
export function bundledPackage(importPath: string, { os, arch }: Platform): SourceFile | undefined {
  const { ports, packages } = loadTable();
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

/** A type from the table as its source would write it. */
export function withoutTableMarks(typeText: string): string {
  return typeText.replace(/ǂ(?:[\wǃ]+ǀ)*/g, '');
}
