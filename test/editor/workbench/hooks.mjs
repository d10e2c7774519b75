// One code-server, with the packaged extension and no Go, serves every test; each opens its own window.
// test/client/examples.test.ts checks the sizes that they expect against the Go compiler.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { cache } from '../../../scripts/editor/paths.mjs';
import { Workbench } from '../../../scripts/editor/workbench.mjs';

export let workbench;
export const inPanel = (selector) => workbench.panel.locator(selector);

export const mochaHooks = {
  async beforeAll() {
    // The first run installs code-server.
    this.timeout(900_000);
    const withoutGo = process.env.PATH.split(delimiter).filter((folder) => !existsSync(join(folder, 'go')));
    // VSCODE_CLI keeps the editor from taking PATH from a login shell.
    workbench = await Workbench.start({ PATH: withoutGo.join(delimiter), GOROOT: '', VSCODE_CLI: '1' });
  },
  async afterEach() {
    if (this.currentTest.state !== 'failed') return;
    const path = join(cache, 'failures', `${this.currentTest.title.replace(/\W+/g, '-')}.png`);
    await workbench.page?.screenshot({ path });
    console.log(`      screenshot: ${path}`);
  },
  afterAll: () => workbench?.stop(),
};
