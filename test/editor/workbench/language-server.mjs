import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { eventually } from '../eventually.mjs';
import { workbench } from './hooks.mjs';

/** The id of the one language server in the process group of this suite's code-server. */
export function languageServer({ replacing } = {}) {
  return eventually(() => {
    const servers = execFileSync('ps', ['-Aww', '-o', 'pid=,pgid=,args='], { encoding: 'utf8' })
      .split('\n')
      .filter((line) => line.includes('gostruct.js lsp'))
      .map((line) => line.trim().split(/\s+/).map(Number))
      .filter(([, group]) => group === workbench.server.pid)
      .map(([pid]) => pid);
    assert.equal(servers.length, 1);
    assert.notEqual(servers[0], replacing);
    return servers[0];
  });
}

/** A paused server makes a request last for as long as a test needs. */
export async function whileServerPauses(work) {
  const server = await languageServer();
  process.kill(server, 'SIGSTOP');
  try {
    await work();
  } finally {
    process.kill(server, 'SIGCONT');
  }
}
