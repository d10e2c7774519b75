// Without a profile, the source has to tell whether a program may have many objects of a struct.
import { isTestFile } from '../packages/build-constraints';
import type { Task } from '../reorder/reason';
import type { StructSite } from '../syntax/struct-sites';
import type { Search } from './search';

/** A service, an iterator or a builder has methods, and no collection holds it. */
export function* mayBeNumerous(site: StructSite, search: Search): Task<boolean> {
  const { name, fields, binding } = site.node;
  if (!binding) return false;
  const { declarations } = yield* search.mentions(name, site.declaration.file);
  const own = declarations.filter(({ file }) => !isTestFile(file.path));
  const { folder, header } = site.declaration.file;
  const inCollection = (qualifier: string): RegExp =>
    new RegExp(`(\\]|chan(<-)? |map\\[|\\w(?<!Pointer)\\[)\\*?${qualifier}${name}(?!\\w)`);
  const [near, far] = [inCollection(''), inCollection(`${header.packageName}\\.`)];
  return (
    fields.some(({ typeText }) => typeText === `*${name}`) ||
    own.some(({ file, text }) => (file.folder === folder ? near : far).test(text)) ||
    (!own.some(({ entry, file }) => entry.receiver === name && file.folder === folder) &&
      !/(opt(ion)?s|config|flags|params|args|settings)$/i.test(name))
  );
}
