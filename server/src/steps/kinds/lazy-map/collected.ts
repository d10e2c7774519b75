// A header is small, so without a profile only the structs of which the source shows many are worth a step.
import { isTestFile } from '../../../packages/build-constraints';
import type { Task } from '../../../reorder/reason';
import { parentOf } from '../../field-uses';
import type { Subject } from '../../step';

/** Whether a slice, array, map or channel holds the struct or pointers to it, outside tests. */
export function* isCollected({ site, search }: Subject): Task<boolean> {
  const { name, binding } = site.node;
  if (!binding) return false;
  const spelled = new RegExp(`(\\]|chan(<-)? |map\\[)\\*?(\\w+\\.)?${name}(?!\\w)`);
  for (const declaration of (yield* search.mentions(name, site.declaration.file)).declarations) {
    if (isTestFile(declaration.file.path) || !spelled.test(declaration.text)) continue;
    const { sizer, env } = search.typed(declaration);
    for (const node of declaration.parsed.nodes) {
      const parent = parentOf(node, declaration);
      const type =
        parent && 'element' in parent && sizer.expressions.indirect(sizer.resolver.resolve(node, env));
      if (type && type.kind === 'struct' && type.node === site.node) return true;
    }
    yield;
  }
  return false;
}
