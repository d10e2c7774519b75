// The settings. Their names, types and defaults are declared once, in the extension's manifest.
import { contributes } from '../../../package.json';
import { splitTags } from '../packages/go-environment';
import { InputError, parseArch, parseOs } from '../packages/platforms';

export const SETTINGS_SECTION = 'goStructAnalyzer';

type Declared = typeof contributes.configuration.properties;
type ValueOf<Default> = Default extends readonly unknown[] ? readonly string[] : Default;

export type Settings = {
  readonly [
    Key in keyof Declared as Key extends `${typeof SETTINGS_SECTION}.${infer Name}` ? Name : never
  ]: ValueOf<Declared[Key]['default']>;
};

interface Schema {
  type: string;
  default: unknown;
  enum?: readonly string[];
}

const SCHEMAS = Object.entries<Schema>(contributes.configuration.properties).map(([key, schema]) => ({
  name: key.slice(SETTINGS_SECTION.length + 1),
  schema,
}));

export const DEFAULT_SETTINGS = Object.fromEntries(
  SCHEMAS.map(({ name, schema }) => [name, schema.default]),
) as Settings;

/** A bad value gives one message, and the default is used in its place. */
export function readSettings(given: Readonly<Record<string, unknown>>): {
  settings: Settings;
  problems: string[];
} {
  const problems: string[] = [];
  const entries = SCHEMAS.map(({ name, schema }) => {
    try {
      return [
        name,
        given[name] === undefined || given[name] === null
          ? schema.default
          : readValue(name, schema, given[name]),
      ];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(
        `${SETTINGS_SECTION}.${name}: ${error.message}. Using ${JSON.stringify(schema.default)}.`,
      );
      return [name, schema.default];
    }
  });
  return { settings: Object.fromEntries(entries) as Settings, problems };
}

export function parseByteCount(typed: string): number {
  if (/^\d+$/.test(typed.trim())) return Number(typed);
  throw new InputError(`${JSON.stringify(typed)} is not a whole number of bytes`);
}

function readValue(name: string, schema: Schema, value: unknown): unknown {
  const refuse = (wanted: string): never => {
    throw new InputError(`${JSON.stringify(value)} is not ${wanted}`);
  };
  const text = typeof value === 'string' ? value.trim() : JSON.stringify(value);
  if (name === 'architecture') return parseArch(text);
  if (name === 'os') return text && parseOs(text);
  if (schema.type === 'integer') return parseByteCount(text);
  if (schema.type === 'array') {
    const items: unknown[] = Array.isArray(value) ? value : [value];
    if (!items.every((item) => typeof item === 'string')) return refuse('a list of strings');
    return name === 'buildTags' ? items.flatMap(splitTags) : items.filter(Boolean);
  }
  const choices = schema.type === 'boolean' ? [true, false] : schema.enum;
  if (!choices) return typeof value === 'string' ? text : refuse('a string');
  return (
    choices.find((choice) => String(choice).toLowerCase() === text.toLowerCase()) ??
    refuse(`one of ${choices.join(', ')}`)
  );
}
