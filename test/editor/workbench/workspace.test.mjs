import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../eventually.mjs';
import { expectCount, expectText } from './expect.mjs';
import { workbench } from './hooks.mjs';
import { whileServerPauses } from './language-server.mjs';

const rows = () => workbench.page.getByRole('tree', { name: 'Struct Savings' }).getByRole('treeitem');
const row = (name) => rows().filter({ hasText: new RegExp(`^\\s*${name}`) });
const toast = (text) => workbench.page.locator('.notification-toast', { hasText: text });
const activeText = () => workbench.page.locator('.editor-group-container.active .view-lines');

async function analyzeWorkspace() {
  await workbench.open('main.go');
  await workbench.command('Go Struct Analyzer: Analyze Workspace');
  await row('Order').waitFor();
  return workbench;
}

const message = () => workbench.page.locator('.pane-body .message:visible');
const button = (name) => workbench.page.getByRole('button', { name });

describe('the workspace', () => {
  it('lists what can be fixed first, opens a file at once, and filters and groups', async () => {
    await analyzeWorkspace();
    await expectText(row('Order'), /40 → 24 bytes · safe to reorder/);
    await expectText(
      message(),
      /^linux\/amd64: \d+ safe to reorder, 1 whose order shows in output or API, 1 whose order must stay\.$/,
    );
    await expectText(rows(), /safe.*Receipt[^·]*· order shows[^→]*FrameHeader[^·]*· order must stay[^→]*$/);
    await expectCount(row('Customer'), 0);
    const savings = (await rows().filter({ hasText: 'safe' }).allInnerTexts()).map((text) =>
      /(\d+) → (\d+)/
        .exec(text)
        .slice(1)
        .reduce((before, after) => before - after),
    );
    assert.deepEqual(
      savings,
      savings.toSorted((a, b) => b - a),
    );

    await whileServerPauses(async () => {
      await row('Receipt').click();
      await workbench.line('type Receipt struct').waitFor();
    });
    await workbench.panelShows('Receipt');

    await button('Group by Package').click();
    await expectText(rows(), /shop\/broker ?2 safe to reorder Session.*Queue/);
    await button('Filter the List...').click();
    await workbench.pick('safe to reorder');
    await workbench.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
    await expectText(
      rows(),
      /^example.com\/shop ?1 whose order shows.* must stay Receipt.*FrameHeader[^→]*→[^→]*$/,
    );
    await expectText(message(), /; \d+ hidden by the filter/);
  });

  it('fixes and ignores from a row, and follows edits and the target by itself', async () => {
    await analyzeWorkspace();
    for (const [name, action] of [
      ['Order', 'Reorder Fields'],
      ['Shipment', 'Ignore This Struct'],
    ]) {
      await row(name).hover();
      await row(name).getByRole('button', { name: action }).click();
      await expectCount(row(name), 0);
    }
    await row('Receipt').hover();
    await row('Receipt').getByRole('button', { name: 'Reorder Fields' }).click();
    await expectText(workbench.page.getByRole('dialog'), /changes its output or its API.*JSON/);
    await button('Cancel').click();
    await workbench.target.click();
    await workbench.pick('linux/386');
    await expectText(message(), /^linux\/386: /);
  });

  it('shows progress, and can be cancelled', async () => {
    await workbench.open('main.go');
    const progress = toast('Analyzing structs');
    await whileServerPauses(async () => {
      await workbench.command('Go Struct Analyzer: Analyze Workspace');
      await progress.getByRole('button', { name: 'Cancel' }).click();
      await progress.waitFor({ state: 'detached' });
    });
    await workbench.target.click();
    await workbench.pick('linux/arm');
    await expectText(workbench.target, 'linux/arm');
    await expectCount(rows(), 0);
    await expectCount(workbench.page.locator('.notification-toast .codicon-error'), 0);
  });

  it('previews each safe fix under its struct and saving, and applies those that stay ticked', async () => {
    const { page } = await analyzeWorkspace();
    await button('Fix All Safe Structs in Workspace').click();
    await expectText(
      workbench.choice('Order'),
      /^Order ?40 → 24 bytes, saves 16 · adds keys to 1 literal · order.go:6$/,
    );
    await expectCount(page.locator('.quick-input-list input:not(:checked)'), 0);
    await page.locator('.tab.active', { hasText: 'Reorder Wide' }).waitFor();
    await page.locator('.monaco-diff-editor .line-insert').first().waitFor();
    await workbench.pick('Session');
    await expectCount(page.locator('.monaco-diff-editor'), 0);
    await expectCount(page.locator('.tab.dirty'), 0);
    await page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
    await toast('Reordered 8 structs').waitFor();
    await expectCount(row('Order'), 0);
    await expectText(rows(), /^Session.*Receipt.*FrameHeader/);
    await expectText(message(), /: 1 safe to reorder,/);
    await expectCount(page.locator('.tab', { hasText: 'Reorder' }), 0);
    await page.locator('.tab', { hasText: 'main.go' }).click();
    await workbench.line('Order{Paid: true').waitFor();
  });

  it('takes Fix All back, also in files that are not open', async () => {
    await workbench.open('main.go', { settings: { 'files.refactoring.autoSave': true } });
    const text = () => readFileSync(join(workbench.workspace, 'order.go'), 'utf8');
    const before = text();
    await workbench.command('Go Struct Analyzer: Fix All Safe Structs in Workspace');
    await workbench.page.locator('.monaco-diff-editor').waitFor();
    await workbench.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
    await toast('Reordered').waitFor();
    assert.notEqual(text(), before);
    await toast('Reordered').getByRole('button', { name: 'Undo' }).click();
    await eventually(() => assert.equal(text(), before));
  });

  it('has a welcome from the start, drops a folder that has gone, and survives a reload', async () => {
    await workbench.open('main.go');
    await workbench.page.getByRole('tab', { name: 'Struct Savings' }).click();
    await button('Load Heap Profile').first().waitFor();
    await workbench.page.locator('.welcome-view').getByRole('button', { name: 'Analyze Workspace' }).click();
    await row('Session').waitFor();
    rmSync(join(workbench.workspace, 'broker'), { recursive: true });
    await expectCount(row('Session'), 0);
    await Promise.all([workbench.page.waitForEvent('load'), workbench.command('Developer: Reload Window')]);
    await workbench.target.waitFor();
    await workbench.command('View: Show Struct Savings');
    await row('Order').waitFor();
    await workbench.command('Go Struct Analyzer: Create .gostruct.json');
    await workbench.line('"selfContained"').waitFor();
  });

  it('exports a struct and the workspace, also from the panel', async () => {
    await workbench.open('order.go');
    await workbench.command('Go Struct Analyzer: Export Struct Layout...');
    await workbench.pick('Order');
    await workbench.pick('JSON');
    await expectText(activeText(), /"name": ?"Order".*"size": ?40,/);

    await workbench.command('Go Struct Analyzer: Export Workspace Layouts...');
    await workbench.pick('CSV');
    await expectText(activeText(), /^package,struct,.* example\.com\/shop,Order,/);

    await workbench.page.locator('.tab', { hasText: 'order.go' }).click();
    await workbench.lens('40 bytes').click();
    await workbench.panel.getByRole('button', { name: 'Export…' }).click();
    await workbench.pick('Markdown');
    await expectText(activeText(), /\|[^|]*Paid[^|]*\|/);
  });
});
