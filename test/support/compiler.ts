// Compares `gostruct report` with the sizes and offsets that the compiler writes for assembly code.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { report } from './cli';
import { folderWith } from './files';
import { go, oracle } from './go';

/** By package and name. Only the packages that are really compiled appear: those not in the cache, or all with `-a`. */
export function compilerLayouts(buildArgs, options) {
  const out = folderWith();
  go(['build', '-toolexec', `${oracle()} headers ${out}`, ...buildArgs], options);
  const layouts = new Map();
  for (const file of readdirSync(out)) {
    let current;
    for (const [, name, value] of readFileSync(join(out, file), 'utf8').matchAll(/^#define (\S+) (\d+)$/gm)) {
      if (name.endsWith('__size') && !name.startsWith('const_')) {
        current = {
          package: decodeURIComponent(file),
          name: name.slice(0, -'__size'.length),
          size: Number(value),
          offsets: {},
        };
        // Instances of generic types have no declaration, and blank types no name.
        if (/^[\p{L}\p{N}_]+$/u.test(current.name) && current.name !== '_')
          layouts.set(`${current.package}.${current.name}`, current);
      } else if (current && name.startsWith(`${current.name}_`)) {
        current.offsets[name.slice(current.name.length + 1)] = Number(value);
      }
    }
  }
  return layouts;
}

/** Gives the number of structs compared. `ours` may run in another environment than the compiler. */
export function assertAgreesWithCompiler(
  patterns,
  options,
  { buildFlags = [], ourEnv = {}, only = /./ } = {},
) {
  const packages = new Set(go(['list', ...patterns], options).split('\n'));
  const expected = [...compilerLayouts([...buildFlags, ...patterns], options)].filter(
    ([key, layout]) => packages.has(layout.package) && only.test(key),
  );
  const structs = report(patterns, { ...options, env: { ...options.env, ...ourEnv } }).filter(
    ({ scope }) => scope === 'package',
  );
  const ours = new Map(structs.map((struct) => [`${struct.package}.${struct.name}`, struct]));
  const differences = expected.flatMap(([key, { size, offsets }]) => {
    const struct = ours.get(key);
    if (!struct || struct.unknown) return [`${key}: ${struct?.unknown ?? 'not reported'}`];
    const found = Object.fromEntries(
      struct.fields.filter(({ name }) => name !== '_').map(({ name, offset }) => [name, offset]),
    );
    const [got, want] = [JSON.stringify([struct.size, found]), JSON.stringify([size, offsets])];
    return got === want ? [] : [`${key}: got ${got}, the compiler says ${want}`];
  });
  assert.deepEqual(differences, []);
  assert.ok(expected.length > 0, 'the compiler reported no struct');
  return expected.length;
}

export function targetEnv(port) {
  const [GOOS, GOARCH] = port.split('/');
  return { GOOS, GOARCH };
}
