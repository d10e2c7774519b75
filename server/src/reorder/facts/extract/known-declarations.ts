// Which declarations belong to a package that is judged by name.
import type { Loader } from '../../../packages/loader';
import type { Declaration, SourceFile } from '../../../syntax/source-file';
import type { Expressions } from '../../../types/expressions';
import type { Env } from '../../../types/type';
import { rulesOf } from '../known-packages';

/** The import path of a declaration that is judged by name. Within the standard library, only the table's are. */
export function libraryOf(
  { expressions: { resolver }, env }: { expressions: Expressions; env: Env },
  declaration: Declaration,
): string | undefined {
  if (declaration.file.folder === env.declaration.file.folder) return undefined;
  const { importPath, isStandard } = resolver.loader.packageOf(declaration.file);
  return isStandard && !resolver.packageOf(env).isStandard
    ? importPath
    : knownPathOf(resolver.loader, declaration.file);
}

/** A package of the workspace is followed, whichever library it is named like. */
export function knownPathOf(loader: Loader, file: SourceFile): string | undefined {
  const { importPath, isStandard } = loader.packageOf(file);
  return rulesOf(importPath) && (isStandard || loader.modules.foreignOrigin(file.path))
    ? importPath
    : undefined;
}
