import { format } from '@wasm-fmt/gofmt/gofmt_binding.js';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { explained, isLackOfMemory } from '../memory';
import { asGo127 } from './gofmt-1.27';

/** WASM memory only grows, so an instance is replaced past this. */
const MOST_MEMORY = 32 * 1024 * 1024;

let instance: WebAssembly.Exports | undefined;
let assetFolder = '';
let compiled: WebAssembly.Module | undefined;

/** `assets` is the folder with the WASM file, which is read when something is first formatted. */
export function locateGofmt(assets: string): void {
  assetFolder = assets;
}

/** Formats `after` as the release of gofmt would that leaves `before` alone. Gives nothing if none does. */
export function gofmtLike(before: string, after: string): string | undefined {
  if (gofmt(before) === before) return gofmt(after);
  return asGo127(gofmt, before) === before ? asGo127(gofmt, after) : undefined;
}

/** Go's own formatter on a run of declarations. Gives nothing where they do not parse, or nest too deeply for it. */
function gofmt(declarations: string): string | undefined {
  compiled ??= new WebAssembly.Module(readFileSync(join(assetFolder, 'gofmt.wasm')));
  const clause = 'package p\n\n';
  try {
    if (!instance || (instance.memory as WebAssembly.Memory).buffer.byteLength > MOST_MEMORY) {
      instance = new WebAssembly.Instance(compiled).exports;
      (instance._initialize as () => void)();
    }
    return format(instance, `${clause}${declarations}\n`).slice(clause.length, -1);
  } catch (error) {
    // An instance whose small stack has overflowed stays broken.
    instance = undefined;
    if (isLackOfMemory(error)) throw explained(error);
    return undefined;
  }
}
