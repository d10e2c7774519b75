import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../eventually.mjs';
import { expectCount, expectText } from './expect.mjs';
import { workbench } from './hooks.mjs';

const colourOf = (locator) => locator.evaluate((element) => getComputedStyle(element).color);

describe('the packaged extension in the editor', () => {
  it('shows hints, a coloured hover and a warning, and applies the quick fix', async () => {
    await workbench.open('order.go');
    const { page } = workbench;
    await workbench.line('1B (+7B padding)').waitFor();
    await page.locator('.squiggly-warning').first().waitFor();
    // A lens that came later would push the line out from under the mouse.
    await workbench.lens('40 bytes').waitFor();
    const hover = await workbench.hover('type Order struct', 'Order');
    await expectText(hover, /Struct layout can be optimized: 40 bytes → 24 bytes \(saves 16 bytes\)/);
    await expectText(hover, /offset size field 0 1 Paid bool 1 7 \(padding\)/);
    const table = hover.locator('.monaco-tokenized-source');
    await eventually(async () => {
      assert.notEqual(
        await colourOf(table.getByText('(padding)').first()),
        await colourOf(table.getByText('Paid')),
      );
    });

    await workbench.goToLine(6, 7);
    await workbench.command('Quick Fix...');
    await page.locator('.action-widget .focused', { hasText: 'Reorder fields to save 16 bytes' }).waitFor();
    await page.keyboard.press('Enter');
    await workbench.lens('24 bytes · 1 byte of padding').waitFor();
    await workbench.line('// never reused').waitFor();
  });

  it('asks before it reorders an unsure struct', async () => {
    const source = `package shop\n\nimport "reflect"\n\ntype Walked struct {\n\tA bool\n\tB int64\n\tC bool\n}\n
func nameAt(i int) string { return reflect.TypeOf(Walked{}).Field(i).Name }\n`;
    await workbench.open('walked.go', { files: { 'walked.go': source } });
    const { page } = workbench;
    await workbench.lens('24 bytes').waitFor();
    await page.locator('.squiggly-info').first().waitFor();
    // A pending mark looks the same, and the editor drops a request for fixes when the mark changes.
    await page.locator('.statusbar-item[id="status.problems"]').click();
    await page.locator('.markers-panel', { hasText: 'order may matter' }).waitFor();
    await page.keyboard.press('Control+1');
    await workbench.goToLine(5, 7);
    await workbench.command('Quick Fix...');
    await page.locator('.action-widget .focused', { hasText: 'Reorder anyway' }).waitFor();
    await page.keyboard.press('Enter');
    await expectText(page.getByRole('dialog'), /may break.*reflect can see the order/);
    const summaries = page.locator('.codelens-decoration');
    await expectText(summaries, /^24 bytes/);
    await page.getByRole('dialog').getByRole('button', { name: 'Reorder Anyway' }).click();
    await expectText(summaries, /16 bytes · 6 bytes of padding/);
  });

  it('offers to turn on Self Contained for a public struct, in the settings of its folder', async () => {
    const source = 'package api\n\ntype Range struct {\n\tA bool\n\tB int64\n\tC bool\n}\n';
    await workbench.open('api/api.go', { files: { 'api/api.go': source } });
    const { page } = workbench;
    await page.locator('.statusbar-item[id="status.problems"]').click();
    const problems = page.locator('.markers-panel');
    await expectText(problems, /other modules can write it without keys/);
    await page.keyboard.press('Control+1');
    await workbench.goToLine(3, 7);
    await workbench.command('Quick Fix...');
    await page.locator('.action-widget .focused', { hasText: 'Reorder fields to save 8 bytes' }).waitFor();
    await page.keyboard.press('ArrowDown');
    await page.locator('.action-widget .focused', { hasText: 'No other module imports this one' }).waitFor();
    await page.keyboard.press('Enter');
    await expectText(problems, /saves 8 bytes(?!.*other modules)/);
    const settings = readFileSync(join(workbench.workspace, '.vscode', 'settings.json'), 'utf8');
    assert.equal(JSON.parse(settings)['goStructAnalyzer.selfContained'], true);
  });

  it('highlights a directive', async () => {
    await workbench.open('stock.go');
    const directive = workbench.line('//gostruct:ignore');
    await eventually(async () => {
      const keyword = await colourOf(directive.getByText('gostruct:ignore'));
      assert.notEqual(keyword, await colourOf(directive.getByText('mirrors')));
    });
  });

  it('switches the target for this project alone, tells where it comes from, and switches back', async () => {
    await workbench.open('order.go', { files: { '.gostruct.json': '{"architecture": "arm64"}' } });
    const picker = workbench.page.locator('.quick-input-widget');
    await expectText(workbench.target, 'linux/arm64');
    await workbench.target.click();
    await expectText(picker, /The target is linux\/arm64, from \.gostruct\.json/);
    await picker.locator('input:visible').fill('darwin');
    await expectText(picker.locator('.label-name'), 'darwin/amd64 darwin/arm64');
    await picker.locator('input:visible').fill('');
    await workbench.pick('linux/386');
    await expectText(workbench.target, 'linux/386');
    await workbench.lens('28 bytes').waitFor();
    const userSettings = join(workbench.sandbox.profile, 'data', 'User', 'settings.json');
    assert.doesNotMatch(readFileSync(userSettings, 'utf8'), /386/);

    await workbench.target.click();
    await expectText(
      picker,
      /from your settings.*Use the project’s target ?linux\/arm64, from \.gostruct\.json/,
    );
    await workbench.pick('Use the project’s target');
    await workbench.lens('40 bytes').waitFor();
    await expectText(workbench.target, /arm64$/);
  });

  it('follows the target of the Go extension', async () => {
    await workbench.open('order.go', { settings: { 'go.toolsEnvVars': { GOARCH: '386' } } });
    await expectText(workbench.target, 'linux/386');
    await expectText(await workbench.hover('Gift     bool', 'Gift'), /offset\D+12/i);
  });

  it('has context menu entries, a toggle for the annotations and a log', async () => {
    await workbench.open('order.go');
    const { page } = workbench;
    const choose = async (name) => {
      await page.getByRole('menuitem', { name }).hover();
      await page.keyboard.press('Enter');
    };
    await workbench.line('1B (+7B padding)').waitFor();
    await workbench.goToLine(7, 3);
    await page.keyboard.press('Shift+F10');
    await choose('Analyze Struct Layout');
    await workbench.panelShows('Order');

    await workbench.command('Go Struct Analyzer: Toggle Inline Annotations');
    await workbench.line('1B (+7B padding)').waitFor({ state: 'detached' });

    await workbench.command('Go Struct Analyzer: Show Log');
    await expectText(page.locator('.output-view .view-lines'), /Server running/);
  });

  it('works on a file of the standard library', async function () {
    const goroot = spawnSync('go', ['env', 'GOROOT'], { encoding: 'utf8' }).stdout?.trim();
    if (!goroot && !process.env.CI) {
      console.log('      skipped: Go is not installed');
      this.skip();
    }
    const path = join(goroot, 'src', 'time', 'time.go');
    await workbench.open(path, { settings: { 'goStructAnalyzer.goroot': goroot } });
    await workbench.analyze('Time');
    await expectText(workbench.panel.locator('#size'), '24');
    await workbench.panel.getByRole('button', { name: 'wall', exact: true }).first().click();
    await expectCount(workbench.panel.locator('#budget'), 0);
    await workbench.cursorOnLine(readFileSync(path, 'utf8').split('\n').indexOf('\twall uint64') + 1);
    await expectText(workbench.page.locator('.codelens-decoration'), /24 bytes/);
    await expectText(await workbench.hover('wall uint64', 'wall'), /offset\D+0/i);
  });
});
