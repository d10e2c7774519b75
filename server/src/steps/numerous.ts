// Without a profile, the source has to tell whether a program may have many objects of a struct.
import type { Task } from '../reorder/reason';
import type { StructSite } from '../syntax/struct-sites';
import { blocksAround } from './blocks';
import { type Making, makingsOf, namingIt } from './field-uses';
import type { Search } from './search';

/** A collection holds it, or it is plain data that is made in a loop or by other code. A service has methods. */
export function* mayBeNumerous(site: StructSite, search: Search): Task<boolean> {
  const { name, fields, binding } = site.node;
  if (!binding) return false;
  const own = yield* namingIt(site, search);
  const { folder, header } = site.declaration.file;
  const inCollection = (qualifier: string): RegExp =>
    new RegExp(`(\\]|chan(<-)? |map\\[|\\w(?<!Pointer)\\[)\\*?${qualifier}${name}(?!\\w)`);
  const [near, far] = [inCollection(''), inCollection(`${header.packageName}\\.`)];
  if (
    fields.some(({ typeText }) => typeText === `*${name}`) ||
    own.some(({ file, text }) => (file.folder === folder ? near : far).test(text))
  )
    return true;
  const hasMethods = own.some(({ entry, file }) => entry.receiver === name && file.folder === folder);
  if (hasMethods || /(opt(ion)?s|config|flags|params|args|settings)$/i.test(name)) return false;
  const makings = yield* makingsOf(site, search);
  const isInLoop = ({ declaration, node }: Making): boolean =>
    blocksAround(node.start, declaration).some((line) => line.startsWith('for '));
  return makings.length === 0 || makings.some(isInLoop);
}
