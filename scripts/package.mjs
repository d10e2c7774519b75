// Makes the .vsix from a built dist/.
import { createVSIX } from '@vscode/vsce';
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { cache, root, vsix } from './editor/paths.mjs';

const MOST_BYTES = 2_000_000;

/**
 * An extension's page cannot follow relative paths, so images are embedded and links become their text.
 * @param {string} markdown
 */
function standAlone(markdown) {
  return markdown.replace(/(!?)\[([^\]]*)\]\((?!\w+:|#)([^)\s]+)\)/g, (_, image, text, path) => {
    if (!image) return text;
    return `![${text}](data:image/${extname(path).slice(1)};base64,${readFileSync(join(root, path), 'base64')})`;
  });
}

mkdirSync(cache, { recursive: true });
writeFileSync(join(cache, 'README.md'), standAlone(readFileSync(join(root, 'README.md'), 'utf8')));
await createVSIX({
  cwd: root,
  packagePath: vsix,
  readmePath: '.cache/README.md',
  dependencies: false,
  allowMissingRepository: true,
  rewriteRelativeLinks: false,
});

const { size } = statSync(vsix);
if (size >= MOST_BYTES) throw new Error(`${vsix} is ${size} bytes; it must stay under ${MOST_BYTES}.`);
