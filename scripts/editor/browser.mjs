import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { chromium } from 'playwright-core';
import { findProgram, root } from './paths.mjs';

function findChromium() {
  const installed = process.env.CHROMIUM ?? findProgram('chromium', 'chromium-browser', 'google-chrome');
  if (installed) return installed;
  if (!existsSync(chromium.executablePath())) {
    execSync('npx playwright-core install chromium', { cwd: root, stdio: 'inherit' });
  }
  return chromium.executablePath();
}

/** A headless Chromium that can reach only 127.0.0.1. */
export function launchBrowser() {
  return chromium.launch({
    executablePath: findChromium(),
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      '--no-first-run',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
}
