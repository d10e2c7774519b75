// npm runs this before it packs, also when it installs from a git URL.
import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';

const root = realpathSync(join(import.meta.dirname, '..'));

// For `npm install -g git+URL`, npm prepares its temporary clone with the -g still in force. That skips the
// build's dependencies, and leaves a link to the clone where the package is about to be unpacked.
if (!existsSync(join(root, 'node_modules', 'esbuild'))) await import('./install.mjs');
const { npm_config_global_prefix: prefix = '', npm_package_name: name = '' } = process.env;
const installed = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
if (basename(root).startsWith('git-clone') && existsSync(installed) && realpathSync(installed) === root) {
  unlinkSync(installed);
  mkdirSync(installed);
}

await import('./build.mjs');
