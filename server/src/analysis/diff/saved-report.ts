// Reads what `gostruct report` or `gostruct heap` wrote as JSON, in any release.
import { getNodeValue } from 'jsonc-parser';
import { InputError, type Platform } from '../../packages/platforms';
import { decodeText, JsonError, parseJson } from '../../json-file';

export interface SavedField {
  name: string;
  type: string;
  size: number | null;
  holds?: string;
}

/** The first release wrote no `holds`, `fieldsOf` or `within`. */
export interface SavedStruct {
  package: string;
  name: string;
  scope: string;
  file: string;
  line: number;
  size: number | null;
  sizeClass: number | null;
  padding: number | null;
  pointerBytes?: number | null;
  unknown?: string;
  fieldsOf?: string;
  within?: string;
  target: Platform;
  fields: SavedField[];
}

export interface SavedReport {
  target: Platform;
  structs: SavedStruct[];
}

/** The first release with `heap` wrote no `fields`, and a `size` only where a fix would change it. */
export interface SavedOwner extends Pick<SavedStruct, 'package' | 'name' | 'file' | 'line'> {
  objects: number;
  bytes: number;
  size?: number | null;
  fields?: { name: string; bytes: number }[];
}

export interface SavedHeap {
  target: Platform;
  sample: string;
  totalBytes: number;
  structs: SavedOwner[];
}

type Loose = Readonly<Record<string, unknown>>;

const HOW = 'save one with gostruct report --format json, or gostruct heap --format json';

export function readReport(name: string, bytes: Buffer): SavedReport | SavedHeap {
  const refuse = (problem: string): never => {
    throw new InputError(`${name}: ${problem}`);
  };
  const text = decodeText(bytes);
  if (text.trim() === '') refuse(`the file is empty; ${HOW}`);
  if (!/^\s*[{/]/.test(text)) refuse(`this is no JSON report; ${HOW}`);
  const { version, target, structs, findings, sample, totalBytes } = valueOf(name, text) as Loose;
  if (findings !== undefined) refuse(`this is the output of gostruct check; ${HOW}`);
  if (typeof version === 'number' && version > 1)
    refuse(`this report has version ${version}, which needs a newer gostruct`);
  if (version !== 1 || !Array.isArray(structs) || !hasTexts(target, 'os', 'arch'))
    return refuse(`this is no report; ${HOW}`);
  if (typeof sample === 'string') {
    if (typeof totalBytes !== 'number' || !structs.every(isOwner))
      refuse('this output of gostruct heap lacks its total, or the name or the bytes of a struct');
    return { target, sample, totalBytes, structs: structs as SavedOwner[] } as SavedHeap;
  }
  const broken = structs.findIndex((struct) => !isStruct(struct));
  if (broken >= 0) refuse(`struct ${broken + 1} of the report lacks a name, a size or its fields`);
  return {
    target: target as Platform,
    structs: (structs as SavedStruct[]).map((struct) => ({
      ...struct,
      target: hasTexts(struct.target, 'os', 'arch') ? struct.target : (target as Platform),
      file: struct.file.replaceAll('\\', '/'),
    })),
  };
}

/** The built-in parser is far quicker, and the other tells the line. */
function valueOf(name: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    try {
      const tree = parseJson(text);
      return tree ? getNodeValue(tree) : {};
    } catch (error) {
      throw error instanceof JsonError ? new InputError(error.about(name)) : error;
    }
  }
}

function hasTexts(value: unknown, ...keys: string[]): boolean {
  return (
    typeof value === 'object' &&
    value !== null &&
    keys.every((key) => typeof (value as Loose)[key] === 'string')
  );
}

function hasSize(value: unknown): boolean {
  const { size } = value as Loose;
  return size === null || typeof size === 'number';
}

function isOwner(value: unknown): boolean {
  const hasBytes = (each: unknown): boolean =>
    hasTexts(each, 'name') && typeof (each as Loose).bytes === 'number';
  if (!hasBytes(value) || !hasTexts(value, 'package', 'file')) return false;
  const { fields = [], objects } = value as Loose;
  return typeof objects === 'number' && Array.isArray(fields) && fields.every(hasBytes);
}

function isStruct(value: unknown): boolean {
  if (!hasTexts(value, 'package', 'name', 'file') || !hasSize(value)) return false;
  const { fields } = value as Loose;
  return Array.isArray(fields) && fields.every((field) => hasTexts(field, 'name', 'type') && hasSize(field));
}
