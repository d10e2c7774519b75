// The settings. Their names, types and defaults are declared once, in the extension's manifest.
import { contributes } from '../../../../package.json';
import { splitTags } from '../../packages/go-environment';
import { InputError, parseArch, parseOs } from '../../packages/platforms';

export { splitTags };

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
  tags?: readonly string[];
}

const SCHEMAS = Object.entries<Schema>(contributes.configuration.properties).map(([key, schema]) => ({
  name: key.slice(SETTINGS_SECTION.length + 1),
  schema,
}));

export const DEFAULT_SETTINGS = Object.fromEntries(
  SCHEMAS.map(({ name, schema }) => [name, schema.default]),
) as Settings;

/** The names of those that decide findings, which a project's file may hold. */
export const PROJECT_SETTINGS = SCHEMAS.flatMap(({ name, schema }) =>
  schema.tags?.includes('findings') ? name : [],
);

/** Gives those that have a good value, and one message for each bad one. */
export function readSettings(given: Readonly<Record<string, unknown>>): {
  settings: Partial<Settings>;
  problems: string[];
} {
  const settings: Record<string, unknown> = {};
  const problems: string[] = [];
  for (const { name } of SCHEMAS) {
    try {
      if (given[name] !== undefined && given[name] !== null) settings[name] = readSetting(name, given[name]);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(`${SETTINGS_SECTION}.${name}: ${error.message}. It is passed over.`);
    }
  }
  return { settings, problems };
}

export function parseByteCount(typed: string): number {
  if (/^\d+$/.test(typed.trim())) return Number(typed);
  throw new InputError(`${JSON.stringify(typed)} is not a whole number of bytes`);
}

export function readSetting(name: string, value: unknown): unknown {
  const { schema } = SCHEMAS.find((each) => each.name === name) ?? {};
  if (!schema) throw new Error(`${name} is no setting`);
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
