// The calls that may expose a value, going by their names and the imports around them.
import { dirname } from 'node:path';
import { likelyName } from '../../packages/loader';
import { isStandardPath } from '../../packages/modules';
import type { SourceFile } from '../../syntax/source-file';
import {
  ATOMIC,
  BINARY,
  type CallRule,
  exposureOfInterfaceMethod,
  knownPackage,
  SYSTEM_CALL,
  UNSAFE,
} from './exposures';
import type { SearchState } from './search-state';

/** What a call exposes. An `address` lays bare all that is named on the way to it, as `&s.field` does `s`. */
export type Suspicion = 'arguments' | 'address' | 'receiver' | undefined;

const UNSAFE_RULES: readonly CallRule[] = [
  { names: /^(Pointer|Sizeof|Offsetof|Slice|String)$/, exposure: UNSAFE },
];

function rulesOf(importPath: string): readonly CallRule[] {
  return importPath === 'unsafe' ? UNSAFE_RULES : (knownPackage(importPath)?.calls ?? []);
}

export class Suspects {
  private readonly rulesByFolder = new Map<string, Set<CallRule>>();
  /** By qualifier. C and the packages that cannot be read may do anything. */
  private readonly imports = new Map<SourceFile, Map<string, readonly CallRule[] | 'opaque'>>();

  constructor(private readonly state: SearchState) {
    for (const { path, header } of state.files) {
      const rules = this.rulesByFolder.get(dirname(path)) ?? new Set();
      for (const spec of header.imports)
        for (const rule of knownPackage(spec.path)?.calls ?? []) rules.add(rule);
      this.rulesByFolder.set(dirname(path), rules);
    }
  }

  of(name: string, qualifier: string | undefined, file: SourceFile): Suspicion {
    const imported = this.importsOf(file).get(qualifier ?? '.');
    if (imported === 'opaque') return 'address';
    if (!/^[A-Z]/.test(name) || (qualifier === undefined && !imported)) return undefined;
    const rule = [...(imported ?? this.rulesByFolder.get(dirname(file.path)) ?? [])].find(({ names }) =>
      names.test(name),
    );
    if (!rule) return !imported && exposureOfInterfaceMethod(name) ? 'arguments' : undefined;
    return rule.onReceiver ? 'receiver' : rule.exposure === UNSAFE ? 'address' : 'arguments';
  }

  /**
   * The offsets of the calls that matter whatever they seem to be given: an atomic operand is no subject, the
   * kernel follows any pointer, and a binary operand of unknown type pins all that it could be.
   */
  alwaysRead(file: SourceFile): number[] {
    const wanted = this.state.roleOf(file) === 'holder' ? [ATOMIC, SYSTEM_CALL, BINARY] : [ATOMIC];
    return file.header.imports.flatMap(({ path, name = likelyName(path) }) => {
      const rules = rulesOf(path).filter(({ exposure }) => wanted.includes(exposure));
      const calls =
        rules.length > 0
          ? file.text.matchAll(
              name === '.' ? /\b([A-Z]\w*)\(/g : new RegExp(`\\b${name}\\s*\\.\\s*(\\w+)`, 'g'),
            )
          : [];
      return [...calls].flatMap(({ 1: called = '', index }) =>
        rules.some(({ names }) => names.test(called)) ? [index] : [],
      );
    });
  }

  private importsOf(file: SourceFile): Map<string, readonly CallRule[] | 'opaque'> {
    let imports = this.imports.get(file);
    if (!imports) {
      const isMissing = (path: string): boolean =>
        'missing' in this.state.sizerFor(file).resolver.loader.importPackage(path, file);
      const isOpaque = (path: string): boolean =>
        path === 'C' || (!isStandardPath(path) && !knownPackage(path) && isMissing(path));
      imports = new Map();
      for (const { path, name = likelyName(path) } of file.header.imports) {
        const earlier = imports.get(name) ?? [];
        imports.set(name, earlier === 'opaque' || isOpaque(path) ? 'opaque' : [...earlier, ...rulesOf(path)]);
      }
      this.imports.set(file, imports);
    }
    return imports;
  }
}
