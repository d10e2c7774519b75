// Where a declaration of the standard library does not give the layout that the compiler would.
import { basename } from 'node:path';
import { compareGoVersions } from '../packages/versions';
import type { Resolver } from './resolver';
import { type Env, type Struct, unknown, type Unknown } from './type';

const ATOMIC_PACKAGES = new Set(['sync/atomic', 'internal/runtime/atomic', 'runtime/internal/atomic']);
const SIMD_TAG = /^simd\/archsimd\.v(128|256|512)$/;

/** The compiler builds what uses one once for each width, and the program picks one when it starts. */
const VECTOR = /^(Int|Uint|Float|Mask)\d+s$/;
const BY_PROCESSOR = unknown('it holds a vector of package simd, whose size depends on the processor');

/** For a struct's fields and a constant's value. A release keeps every other type of the kind that it was. */
export function whyOutdated(env: Env, resolver: Resolver): Unknown | undefined {
  const { isStandard, isBundled } = resolver.packageOf(env);
  const shortfall = isStandard && resolver.loader.modules.toolchain.library.shortfall(isBundled);
  return shortfall ? unknown(`it rests on ${shortfall}`) : undefined;
}

export function whyNotAsDeclared({ node, env }: Struct, resolver: Resolver): Unknown | undefined {
  const owner = resolver.packageOf(env);
  if (!owner.isStandard) return undefined;
  const isVector = owner.importPath === 'simd' && VECTOR.test(node.name);
  // A port with no vector instructions has one width, and is built from this file.
  return isVector && !owner.filesOf(false).some(({ path }) => basename(path) === 'simd_emulated.go')
    ? BY_PROCESSOR
    : whyOutdated(env, resolver);
}

/** No table has package simd, and to install Go would not tell the size either. */
export function unreadVector({ importPath }: Unknown, { loader }: Resolver): Unknown | undefined {
  if (importPath !== 'simd') return undefined;
  const { toolchain } = loader.modules;
  const hasVectors =
    compareGoVersions(toolchain.version, 'go1.27') >= 0 &&
    toolchain.setsTag('goexperiment.simd', loader.target) &&
    /^(amd64|arm64|wasm)$/.test(loader.target.arch);
  return hasVectors ? BY_PROCESSOR : undefined;
}

export function forcedAlign({ node, env }: Struct, resolver: Resolver): number {
  const owner = node.binding && resolver.packageOf(env);
  if (!owner?.isStandard) return 1;
  return (node.name === 'align64' && ATOMIC_PACKAGES.has(owner.importPath)) ||
    SIMD_TAG.test(`${owner.importPath}.${node.name}`)
    ? 8
    : 1;
}
