import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

/**
 * Prints one line for a step. What its command prints is shown only if it fails, which ends the script.
 * @param {string} title
 * @param {string} command
 * @param {{ cwd?: string, env?: NodeJS.ProcessEnv, mayFail?: boolean }} options
 */
export function runStep(title, command, options = {}) {
  process.stdout.write(`${title}… `);
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(command, {
    cwd: join(import.meta.dirname, '..'),
    shell: true,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    ...options,
  });
  console.log(status === 0 ? `${Math.ceil((performance.now() - started) / 1000)} s` : 'failed');
  if (status === 0 || options.mayFail) return status === 0;
  console.error(`${command}\n${stdout}${stderr}`);
  process.exit(status ?? 1);
}
