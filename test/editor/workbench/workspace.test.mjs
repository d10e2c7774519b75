import assert from 'node:assert/strict';
import { expectCount, expectText } from './expect.mjs';
import { workbench } from './hooks.mjs';
import { languageServer } from './languageServer.mjs';

const rows = () => workbench.page.getByRole('tree', { name: 'Struct Savings' }).getByRole('treeitem');
const row = (name) => rows().filter({ hasText: new RegExp(`^\\s*${name}`) });
const toast = (text) => workbench.page.locator('.notification-toast', { hasText: text });
const activeText = () => workbench.page.locator('.editor-group-container.active .view-lines');

async function analyzeWorkspace() {
  await workbench.open('main.go');
  await workbench.command('Go Struct Analyzer: Analyze Workspace');
  await row('Order').waitFor();
}

async function previewFixAll() {
  await analyzeWorkspace();
  await workbench.page.getByRole('button', { name: 'Fix All Safe Structs in Workspace' }).click();
  const preview = workbench.page.locator('.bulk-edit-panel');
  await preview.locator('.monaco-list-row').first().waitFor();
  return preview;
}

describe('the workspace', () => {
  it('ranks the structs that could shrink, and opens one', async () => {
    await analyzeWorkspace();
    await expectText(row('Order'), /−16 B · safe · 40 → 24 bytes/);
    await expectText(row('Receipt'), /visible/);
    await expectText(row('FrameHeader'), /pinned/);
    await expectCount(row('Customer'), 0);
    const savings = (await rows().allInnerTexts()).map((text) => Number(/−(\d+) B/.exec(text)[1]));
    assert.deepEqual(
      savings,
      savings.toSorted((a, b) => b - a),
    );

    await row('Receipt').click();
    await workbench.panelShows('Receipt');
    await workbench.line('type Receipt struct').waitFor();
  });

  it('shows progress, and can be cancelled', async () => {
    await workbench.open('main.go');
    const progress = toast('Analyzing structs');
    // A paused server makes the run last for as long as the test needs.
    const server = await languageServer();
    process.kill(server, 'SIGSTOP');
    try {
      await workbench.command('Go Struct Analyzer: Analyze Workspace');
      await progress.getByRole('button', { name: 'Cancel' }).click();
      await progress.waitFor({ state: 'detached' });
    } finally {
      process.kill(server, 'SIGCONT');
    }
    await workbench.target.click();
    await workbench.pick('arm');
    await expectText(workbench.target, 'linux/arm');
    await expectCount(rows(), 0);
    await expectCount(workbench.page.locator('.notification-toast .codicon-error'), 0);
  });

  it('warns when a reorder is accepted without the keys for its literals', async () => {
    const preview = await previewFixAll();
    await preview.locator('.monaco-list-row', { hasText: 'main.go' }).getByRole('checkbox').uncheck();
    await preview.getByRole('button', { name: 'Apply' }).click();
    await toast('Only part of the edit was applied').waitFor();
  });

  it('fixes all safe structs through the refactor preview', async () => {
    const preview = await previewFixAll();
    await expectCount(workbench.page.locator('.tab.dirty'), 0);
    await preview.getByRole('button', { name: 'Apply' }).click();
    await expectCount(row('Order'), 0);
    await expectCount(row('Receipt'), 1);
    await expectCount(row('FrameHeader'), 1);
    await expectCount(toast('Only part'), 0);
  });

  it('exports a struct and the workspace', async () => {
    await workbench.open('order.go');
    await workbench.command('Go Struct Analyzer: Export Struct Layout...');
    await workbench.pick('Order');
    await workbench.pick('JSON');
    await expectText(activeText(), /"name": ?"Order".*"size": ?40,/);

    await workbench.command('Go Struct Analyzer: Export Workspace Layouts...');
    await workbench.pick('CSV');
    await expectText(activeText(), /example\.com\/shop[^ ]*,/);
  });

  it('exports from the panel', async () => {
    await workbench.open('order.go');
    await workbench.analyze('Order');
    await workbench.panel.getByRole('button', { name: 'Export…' }).click();
    await workbench.pick('Markdown');
    await expectText(activeText(), /\|[^|]*Paid[^|]*\|/);
  });
});
