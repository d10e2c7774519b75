// npm runs this before it packs, also when it installs from a git URL. A global install from git skips the
// development dependencies that the build needs, so they are installed here where they are missing.
import { existsSync } from 'node:fs';
import { join } from 'node:path';

if (!existsSync(join(import.meta.dirname, '..', 'node_modules', 'esbuild'))) await import('./install.mjs');
await import('./build.mjs');
