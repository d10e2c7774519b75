import { format } from '@wasm-fmt/gofmt/gofmt_binding.js';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

let assetFolder = '';
let compiled: WebAssembly.Module | undefined;

/** `assets` is the folder with the WASM file, which is read when something is first formatted. */
export function locateGofmt(assets: string): void {
  assetFolder = assets;
}

/** Go's own formatter on a run of declarations. Gives nothing where they do not parse, or nest too deeply for it. */
export function gofmt(declarations: string): string | undefined {
  compiled ??= new WebAssembly.Module(readFileSync(join(assetFolder, 'gofmt.wasm')));
  // An instance whose small stack has overflowed stays broken, so none is used twice.
  const { exports } = new WebAssembly.Instance(compiled);
  const clause = 'package p\n\n';
  try {
    (exports._initialize as () => void)();
    return format(exports, `${clause}${declarations}\n`).slice(clause.length, -1);
  } catch {
    return undefined;
  }
}
