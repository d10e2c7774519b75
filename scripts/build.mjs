// Bundles the command, the server, their threads, the client and the webview into dist/.
import { build } from 'esbuild';
import { createHash } from 'node:crypto';
import {
  chmodSync,
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { thirdPartyNotices } from './notices.mjs';
import { projectSchema } from './project-schema.mjs';

/** @import { BuildOptions, Plugin } from 'esbuild' */

const require = createRequire(import.meta.url);
const root = join(import.meta.dirname, '..');
const dist = join(root, 'dist');
/** @satisfies {BuildOptions} */
const common = { absWorkingDir: root, bundle: true, minify: true, metafile: true, logLevel: 'warning' };
/** @satisfies {BuildOptions} */
const forNode = {
  ...common,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  supported: { 'dynamic-import': false },
};
// The ES module build of web-tree-sitter needs import.meta, which CommonJS lacks.
// And the UMD build of jsonc-parser cannot be bundled.
const withParser = {
  ...forNode,
  alias: {
    'web-tree-sitter': require.resolve('web-tree-sitter'),
    'jsonc-parser': require.resolve('jsonc-parser/lib/esm/main.js'),
  },
};

/**
 * The server's library is a third of the code, which no other command should wait for.
 * @type {Plugin}
 */
const serverApart = {
  name: 'server apart',
  setup: (builder) =>
    builder.onResolve({ filter: /\/lsp\/server$/ }, () => ({ path: './server.js', external: true })),
};

mkdirSync(dist, { recursive: true });
const bundles = await Promise.all([
  build({ ...withParser, entryPoints: ['server/src/reorder/facts/thread.ts'], outfile: 'dist/indexer.js' }),
  build({
    ...forNode,
    entryPoints: ['server/src/heap/profile-thread.ts'],
    outfile: 'dist/profile-reader.js',
  }),
  build({
    ...withParser,
    entryPoints: ['server/src/cli/main.ts'],
    outfile: 'dist/gostruct.js',
    banner: { js: '#!/usr/bin/env node' },
    plugins: [serverApart],
  }),
  build({ ...withParser, entryPoints: ['server/src/lsp/server.ts'], outfile: 'dist/server.js' }),
  build({
    ...forNode,
    entryPoints: ['client/src/extension.ts'],
    outfile: 'dist/extension.js',
    external: ['vscode'],
  }),
  build({ ...common, entryPoints: ['client/webview/main.ts'], outfile: 'dist/webview.js', target: 'es2022' }),
  build({ ...common, entryPoints: ['client/webview/styles/main.css'], outfile: 'dist/webview.css' }),
]);
chmodSync(join(dist, 'gostruct.js'), 0o755);

for (const asset of [
  require.resolve('web-tree-sitter/web-tree-sitter.wasm'),
  require.resolve('tree-sitter-go/tree-sitter-go.wasm'),
  require.resolve('@wasm-fmt/gofmt/wasm'),
]) {
  copyFileSync(asset, join(dist, basename(asset)));
}
/** @param {string} folder */
const tablesIn = (folder) => readdirSync(folder).filter((name) => name.startsWith('stdlib'));
const data = join(root, 'server', 'data');
// Every table in dist/ is used and packaged, so one that has been retired must go.
for (const name of tablesIn(dist)) rmSync(join(dist, name));
for (const name of tablesIn(data))
  writeFileSync(join(dist, `${name}.gz`), gzipSync(readFileSync(join(data, name))));
// The cache's entries serve only the build that made them.
const identity = createHash('sha1');
for (const name of ['gostruct.js', 'server.js', 'indexer.js', 'tree-sitter-go.wasm', ...tablesIn(dist)])
  identity.update(readFileSync(join(dist, name)));
writeFileSync(join(dist, 'build.txt'), identity.digest('hex'));
writeFileSync(
  join(dist, 'THIRD-PARTY-NOTICES.txt'),
  thirdPartyNotices(
    root,
    bundles.map(({ metafile }) => metafile),
  ),
);
const { contributes } = require('../package.json');
writeFileSync(
  join(dist, 'gostruct.schema.json'),
  JSON.stringify(projectSchema(contributes.configuration.properties), null, 2),
);
