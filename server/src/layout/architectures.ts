export interface Architecture {
  name: string;
  /** The size of a pointer, which is also the largest alignment of a predeclared type. */
  wordSize: number;
  /** The runtime's `CacheLinePadSize`. */
  cacheLine: number;
  /** The compiler refuses an array of this size or more. */
  arrayLimit: number;
  /** The compiler refuses a struct with a field that ends here or later. */
  structLimit: number;
}

function wide(name: string, cacheLine: number): Architecture {
  return { name, wordSize: 8, cacheLine, arrayLimit: 2 ** 50, structLimit: 2 ** 50 };
}

function narrow(name: string, cacheLine: number, addressBits: number): Architecture {
  return { name, wordSize: 4, cacheLine, arrayLimit: 2 ** addressBits - 1, structLimit: 2 ** 31 - 1 };
}

export const ARCHITECTURES: readonly Architecture[] = [
  wide('amd64', 64),
  narrow('386', 64, 32),
  wide('arm64', 128),
  narrow('arm', 32, 32),
  wide('loong64', 64),
  narrow('mips', 32, 31),
  narrow('mipsle', 32, 31),
  wide('mips64', 32),
  wide('mips64le', 32),
  wide('ppc64', 128),
  wide('ppc64le', 128),
  wide('riscv64', 64),
  wide('s390x', 256),
  wide('wasm', 64),
];

/** Those that the panel compares, and that a reorder avoids making larger. */
export const MAIN_ARCHITECTURES: readonly string[] = ['amd64', '386', 'arm64', 'arm'];

export function architecture(name: string): Architecture {
  const found = ARCHITECTURES.find((candidate) => candidate.name === name);
  if (!found) throw new Error(`unknown architecture ${name}`);
  return found;
}
