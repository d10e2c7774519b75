// Without a profile, the source has to tell whether a program may have many objects of a struct.
import type { Task } from '../reorder/reason';
import type { SourceFile } from '../syntax/source-file';
import type { StructSite } from '../syntax/struct-sites';
import { wordsIn } from '../syntax/words';
import { blocksAround } from './blocks';
import { type Making, makingsOf, namingIt } from './field-uses';
import type { Search } from './search';

/** What stands before the element of a slice, a map or a generic type. */
const GROWING = String.raw`(\[\]|map\[([\w.*]+\])?|\w(?<!Pointer)\[)`;

/**
 * From the strongest sign down: a package variable or a list of its own `keeps` it, a type `holds` it by value or
 * `points` to it in a collection that can grow, or it is only `made` in numbers.
 */
export type Multitude = 'keeps' | 'holds' | 'points' | 'made';

export function* multitudeOf(site: StructSite, search: Search): Task<Multitude | undefined> {
  const { name, fields, binding } = site.node;
  const { folder, header } = site.declaration.file;
  if (!binding || helpsTests(site.declaration.file)) return undefined;
  const own = yield* namingIt(site, search);
  const isIn = (collection: string, keyword?: string): boolean => {
    const [near, far] = ['', `${header.packageName}\\.`].map(
      (qualifier) => new RegExp(`${collection}${qualifier}${name}(?!\\w|\\{\\s*[^\\s}])`),
    );
    return own.some(
      ({ file, text, entry }) =>
        entry.keyword === (keyword ?? entry.keyword) && (file.folder === folder ? near : far)?.test(text),
    );
  };
  if (fields.some(({ typeText }) => typeText === `*${name}`) || isIn(`${GROWING}\\*?`, 'var')) return 'keeps';
  if (isIn(GROWING, 'type')) return 'holds';
  if (isIn(`${GROWING}\\*`, 'type')) return 'points';
  if (isIn(`(${GROWING}|chan(<-)? )\\*?`)) return 'made';
  // A service has methods.
  const hasMethods = own.some(({ entry, file }) => entry.receiver === name && file.folder === folder);
  if (hasMethods || /(opt(ion)?s|config|flags|params|args|settings)$/i.test(name)) return undefined;
  const makings = yield* makingsOf(site, search);
  const isInLoop = ({ declaration, node }: Making): boolean =>
    blocksAround(node.start, declaration).some((line) => line.startsWith('for '));
  return makings.length === 0 || makings.some(isInLoop) ? 'made' : undefined;
}

/** As in `httptest`, the name starts with that of the package under test. That tells it from `attest`. */
function helpsTests({ folder, header }: SourceFile): boolean {
  const tested = /^(.*?)test(ing|utils?)?$/.exec(header.packageName)?.[1];
  const paths = [folder, ...header.imports.map(({ path }) => path)];
  return tested === '' || (tested !== undefined && paths.some((path) => wordsIn(path).includes(tested)));
}

/** The fields whose type leads back to the struct. A tree's leaves have nothing in them. */
export function* branchesOf(site: StructSite, search: Search): Task<string[]> {
  const holders = (yield* namingIt(site, search)).filter(({ entry }) => entry.keyword === 'type');
  const names = new Set(holders.flatMap(({ entry }) => entry.names));
  return site.node.fields
    .filter(({ typeText }) => wordsIn(typeText).some((word) => names.has(word)))
    .flatMap((field) => field.names.map(({ name }) => name));
}
