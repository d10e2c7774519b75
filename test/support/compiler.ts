// Compares `gostruct report` with the sizes and offsets that the compiler writes for assembly code.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { report } from './cli';
import { folderWith } from './files';
import { go, GO_ENV, oracle } from './go';

/** Only the packages that are really compiled have one: those not in the cache, or all with `-a`. */
function freshHeaders(buildArgs, options) {
  const out = folderWith();
  go(['build', '-toolexec', `${oracle()} headers ${out}`, ...buildArgs], options);
  return readdirSync(out).map((file) => [decodeURIComponent(file), readFileSync(join(out, file), 'utf8')]);
}

/** Those of all packages. The go command repeats what the compiler printed, so a second run compiles nothing. */
function cachedHeaders(buildArgs, { cwd, env }) {
  // No other build has this -env, so none shares the cache entries. The rest saves time and changes no layout.
  const flags = '-gcflags=all=-env=PRINTS_HEADERS=1 -N -l -dwarf=false';
  const { status, stderr } = spawnSync(
    'go',
    ['build', '-toolexec', `${oracle()} print-headers`, flags, ...buildArgs],
    { cwd, env: { ...process.env, ...GO_ENV, GOGC: '400', ...env }, encoding: 'utf8', maxBuffer: 2 ** 30 },
  );
  assert.equal(status, 0, stderr);
  const [, ...headers] = stderr.split(/^# /m);
  return headers.map((text) => [/^\S+/.exec(text)[0], text]);
}

/** By package and name. */
export function compilerLayouts(buildArgs, options, { isCached = false } = {}) {
  const layouts = new Map();
  for (const [path, header] of (isCached ? cachedHeaders : freshHeaders)(buildArgs, options)) {
    let current;
    for (const [, name, value] of header.matchAll(/^#define (\S+) (\d+)$/gm)) {
      if (name.endsWith('__size') && !name.startsWith('const_')) {
        current = {
          package: path,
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
  { buildFlags = [], isCached = false, ourEnv = {}, only = /./ } = {},
) {
  const packages = new Set(go(['list', ...patterns], options).split('\n'));
  const expected = [...compilerLayouts([...buildFlags, ...patterns], options, { isCached })].filter(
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
