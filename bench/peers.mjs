// Installs the tools that we are measured against, at versions that Go 1.26 can build.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '..');
export const GOSTRUCT = [process.execPath, join(ROOT, 'dist', 'gostruct.js')];

const PEERS = {
  fieldalignment: 'golang.org/x/tools/go/analysis/passes/fieldalignment/cmd/fieldalignment@v0.50.0',
  betteralign: 'github.com/dkorunic/betteralign/cmd/betteralign@v0.8.2',
  gopls: 'golang.org/x/tools/gopls@v0.23.0',
};

/** @param {keyof typeof PEERS} name */
export function peer(name) {
  const GOBIN = join(ROOT, '.cache', 'peers', PEERS[name].split('@')[1]);
  if (!existsSync(join(GOBIN, name)))
    execFileSync('go', ['install', PEERS[name]], { env: { ...process.env, GOBIN }, stdio: 'inherit' });
  return join(GOBIN, name);
}

export const goRoot = () => execFileSync('go', ['env', 'GOROOT'], { encoding: 'utf8' }).trim();
