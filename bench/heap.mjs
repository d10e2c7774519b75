// `gostruct heap` on a large profile, which is made up from the lines of a repository that allocate.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Profile, StringTable } from 'pprof-format';
import { figures, folderWith, inTurn, runCommand } from './measure.mjs';
import { GOSTRUCT } from './peers.mjs';

/** @import { Repository } from './repository.mjs' */

const SAMPLES = 100_000;
const MOST_SITES = 1000;
const DEPTH = 16;
const BLOCKS = [16, 32, 48, 64, 128, 1024, 4096];

/** @param {string} root */
function allocatingLines(root) {
  const template = '{{$p := .}}{{range .GoFiles}}{{$p.ImportPath}} {{$p.Dir}}/{{.}}\n{{end}}';
  const listing = execFileSync('go', ['list', '-e', '-f', template, './...'], {
    cwd: root,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  return Array.from(listing.matchAll(/^(\S+) (.*)/gm)).flatMap(([, importPath, file]) => {
    let func = '';
    return readFileSync(file, 'utf8')
      .split('\n')
      .flatMap((text, index) => {
        const [, receiver, name] = /^func (?:\(\w* ?\*?(\w+)\) )?(\w+)\(/.exec(text) ?? [];
        if (/^[a-z]/.test(text)) func = name ? [importPath, receiver, name].filter(Boolean).join('.') : '';
        return func && /&[\w.]+\{|\b(make|new|append)\(/.test(text) ? [{ func, file, line: index + 1 }] : [];
      });
  });
}

/** @param {ReturnType<typeof allocatingLines>} lines */
function profileOf(lines) {
  const sites = lines.filter((_, index) => index % Math.ceil(lines.length / MOST_SITES) === 0);
  const stringTable = new StringTable();
  /** @param {string} value */
  const text = (value) => stringTable.dedup(value);
  const sample = Array.from({ length: SAMPLES }, (_, index) => {
    const block = BLOCKS[Math.floor(index / sites.length) % BLOCKS.length];
    const locationId = Array.from(
      { length: DEPTH },
      (_, depth) => 1 + ((index * (1 + depth * 7919)) % sites.length),
    );
    return { locationId, value: [100, 100 * block], label: [{ key: text('bytes'), num: block }] };
  });
  const profile = new Profile({
    stringTable,
    sampleType: [
      ['inuse_objects', 'count'],
      ['inuse_space', 'bytes'],
    ].map(([type, unit]) => ({ type: text(type), unit: text(unit) })),
    sample,
    function: sites.map(({ func, file }, index) => ({
      id: index + 1,
      name: text(func),
      filename: text(file),
    })),
    location: sites.map(({ line }, index) => ({ id: index + 1, line: [{ functionId: index + 1, line }] })),
  });
  return {
    sites: sites.length,
    path: join(folderWith({ 'heap.pprof': gzipSync(profile.encode()) }), 'heap.pprof'),
  };
}

/** @param {Repository} repository */
export async function heap({ root, warmCache }) {
  const { sites, path } = profileOf(allocatingLines(root));
  const { check, ranking } = await inTurn({
    check: () => runCommand([...GOSTRUCT, 'check', './...'], root, warmCache),
    ranking: () => runCommand([...GOSTRUCT, 'heap', path], root, warmCache),
  });
  return [
    [
      `heap, 100,000 samples from ${sites} lines`,
      figures(ranking),
      `${(ranking.seconds / check.seconds).toFixed(2)}× a warm check`,
    ],
  ];
}
