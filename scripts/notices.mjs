// The licences of all that the bundles hold.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Their WASM files are copied rather than bundled. */
const COPIED = ['node_modules/tree-sitter-go'];

/**
 * @param {string} root
 * @param {(import('esbuild').Metafile | undefined)[]} metafiles
 */
export function thirdPartyNotices(root, metafiles) {
  const inputs = metafiles.flatMap((metafile) => Object.keys(metafile?.inputs ?? {}));
  const folders = inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []);
  const notices = [...new Set([...folders, ...COPIED])].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));
    const file = readdirSync(join(root, folder)).find((entry) => /^licen[cs]e/i.test(entry));
    if (!file) throw new Error(`${name} is bundled but has no licence file`);
    return `${name} ${version} (${license})\n\n${readFileSync(join(root, folder, file), 'utf8').trim()}\n`;
  });
  const go = readFileSync(join(root, 'server', 'data', 'GO-LICENSE.txt'), 'utf8');
  notices.push(
    `Go (BSD-3-Clause): gofmt.wasm holds its formatter, and the stdlib-*.json.gz files describe its standard library\n\n${go}`,
  );
  return notices.join(`\n${'-'.repeat(80)}\n\n`);
}
