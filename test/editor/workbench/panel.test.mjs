import { expectAccessible, expectCount, expectText } from './expect.mjs';
import { inPanel, workbench } from './hooks.mjs';
import { languageServer } from './language-server.mjs';

const panelButton = (name) => workbench.panel.getByRole('button', { name, exact: true }).first();

async function analyze(file, name) {
  await workbench.open(file);
  await workbench.analyze(name);
}

describe('the layout panel', () => {
  it('opens from a lens, wherever the cursor is, and shows both layouts', async () => {
    await workbench.open('order.go');
    await workbench.goToLine(17);
    await workbench.lens('40 bytes · 17 bytes of padding · can be 24').click();
    await workbench.panelShows('Order');
    await expectText(inPanel('#size'), '40 → 24');
    await expectText(inPanel('#padding'), '17 → 1');
    await expectText(inPanel('#sizeClass'), '48 → 24');
    await expectText(inPanel('#pointerBytes'), /^32\b/);
    await expectText(inPanel('.current .offset'), '0 8 16 24 32');
    await expectText(inPanel('.proposed .offset'), '0 8 16');
    await expectText(inPanel('.current .cell.padding'), '7 B padding 7 B padding 3 B');
    await expectText(inPanel('.current .cell:has(.pointer) .name'), 'Customer');
    await expectText(inPanel('.proposed .cell.moved'), /Paid/);
    await expectText(inPanel('.current tbody'), /^Paid bool 0 1 1 padding 1 7 ID uint64 8 8 8/);

    await expectText(inPanel('.scale tbody'), /slice 40 MB 24 MB 16 MB .* objects 48 MB 24 MB/);
    await workbench.panel.getByLabel('Number of values').fill('1000');
    await expectText(inPanel('.scale tbody'), /slice 40 kB 24 kB 16 kB .* objects 48 kB 24 kB 24 kB/);

    await expectText(inPanel('[id^=arch-] b'), /^(?=.*amd64)(?=.*386)(?=.*arm64)(?=.*arm\b)/);
    await inPanel('#arch-386').click();
    await expectText(inPanel('.current .offset'), '0 4 8 12 16 20 24');
    await panelButton('Use my target').click();
    await expectText(inPanel('#size'), '40 → 24');
  });

  it('expands nested structs, strings, slices and interfaces, by keyboard too', async () => {
    await analyze('order.go', 'Shipment');
    await expectText(inPanel('.current .map .cache-line'), 'cache line 1');
    await inPanel('#Current-field-Insured').press('ArrowDown');
    await workbench.page.keyboard.press('Enter');
    await expectText(inPanel('.current tbody'), /Country \[2\]byte 28 2 1 padding 30 2/);
    await expectText(inPanel('.current .cell.padding'), '← Insured · 7 B 2 B ← Signed · 7 B');
    await workbench.page.keyboard.press('Enter');
    await expectText(inPanel('.current .cell.padding'), '← Insured · 7 B ← Signed · 7 B');

    await inPanel('.current .cell[data-field=Parcels] .twisty').click();
    await expectCount(inPanel('.current .cell[data-field^="Parcels."]'), 3);
    await panelButton('Expand all').click();
    await expectCount(inPanel('.current .cell[data-field^="To.Street."]'), 2);
    await expectCount(inPanel('.current .cell[data-field^="Carrier."]'), 2);
    await expectText(inPanel('.current .remark-row'), /not counted/);
  });

  it('goes to a field, follows the cursor and edits, and can stay on one struct', async () => {
    await analyze('order.go', 'Order');
    await inPanel('.current .cell[data-field=Gift]').click();
    await workbench.cursorOnLine(9);
    await workbench.goToLine(17);
    await workbench.panelShows('Customer');
    await expectText(inPanel('.remark'), /^Go was not found/);
    await expectText(inPanel('#size'), '64');

    await panelButton('Follow cursor').click();
    await inPanel('#follow[aria-pressed=false]').waitFor();
    await workbench.clickWord('Since', 'Since');
    await workbench.cursorOnLine(19);
    await workbench.command('Delete Line');
    await expectText(inPanel('#size'), '40');
    await workbench.goToLine(7);
    await workbench.command('Delete Line');
    await workbench.lens('32 bytes').waitFor();
    await workbench.panelShows('Customer');

    await panelButton('Follow cursor').click();
    await inPanel('#follow[aria-pressed=true]').waitFor();
    await workbench.clickWord('Gift', 'Gift');
    await workbench.panelShows('Order');
  });

  it('previews a reorder as a diff, and applies it', async () => {
    await analyze('order.go', 'Order');
    await expectText(inPanel('.verdict'), /^Safe to reorder/);
    await panelButton('Preview diff').click();
    const diff = workbench.page.locator('.multiDiffEditor');
    await expectText(diff, /Order\{Paid: true, ID: 1001/);
    await expectCount(workbench.page.locator('.tab.dirty'), 0);

    await panelButton('Apply').click();
    await expectText(inPanel('#size'), '24');
    await expectText(inPanel('.verdict'), 'No order of its fields is smaller.');
    await expectCount(inPanel('.proposed'), 0);
    await expectCount(workbench.page.locator('.tab', { hasText: 'Reorder Order' }), 0);
  });

  it('opens a preview beside the panel, though the panel takes the focus meanwhile', async () => {
    await analyze('order.go', 'Order');
    const tabsOfColumn = (index) => workbench.page.locator('.tabs-container').nth(index);
    // VS Code learns late of a click in a webview, and makes its column the active one then.
    const timer = await tabsOfColumn(1).evaluate((tabs) =>
      setInterval(() => tabs.dispatchEvent(new window.MouseEvent('mousedown', { bubbles: true })), 1),
    );
    await panelButton('Preview diff').dispatchEvent('click');
    await workbench.page.locator('.multiDiffEditor').waitFor();
    await workbench.page.evaluate((id) => clearInterval(id), timer);
    await expectText(tabsOfColumn(1), 'Layout: Order');
    await expectText(tabsOfColumn(0), 'order.go Reorder Order (2 files)');
  });

  it('shows the path of a reason, and breaks up blocks on request', async () => {
    const source = `package main\n\nimport "encoding/json"\n
type Pipe struct {\n\t// Reading.\n\tIn  int64\n\tEOF bool\n\n\t// Writing.\n\tFull bool\n\tOut  int64\n\n\t// Closing.\n\tErr  error\n\tDone bool\n}\n
var last any\n\nfunc keep(v any) { last = v }\n\nfunc open() { keep(Pipe{}) }\n\nfunc dump() { json.Marshal(last) }\n`;
    await workbench.open('pipe.go', { files: { 'pipe.go': source } });
    await workbench.analyze('Pipe');
    await expectText(inPanel('.path'), /How it gets to pipe.go:25 .*passed to keep.*stored in last/);
    await inPanel('.path').getByRole('button', { name: 'pipe.go:21' }).click();
    await workbench.cursorOnLine(21);
    await expectText(inPanel('#without-blocks'), /make it 40 bytes, and save 8/);
    await expectCount(inPanel('.verdict #without-blocks, #apply-tightest'), 0);
    await panelButton('Split up groups…').click();
    await workbench.page.locator('.monaco-diff-editor .line-insert').first().waitFor();
    await expectCount(workbench.page.locator('.tab.dirty'), 0);
    await inPanel('#apply-tightest').waitFor();
    await workbench.page.locator('.tab', { hasText: 'Reorder Pipe' }).click({ button: 'middle' });
    await expectCount(inPanel('#apply-tightest'), 0);
    await panelButton('Split up groups…').click();
    await panelButton('Apply as previewed').click();
    await expectText(inPanel('#size'), '40');
  });

  it('links the reason for a pin, and asks before it reorders', async () => {
    await analyze('wire.go', 'FrameHeader');
    await expectText(inPanel('.verdict'), /^Order must stay.*binary/);
    await panelButton('wire.go:17').click();
    await workbench.cursorOnLine(17);
    await panelButton('Preview diff').click();
    await workbench.page.locator('.monaco-diff-editor .line-insert').first().waitFor();
    await panelButton('Reorder anyway…').click();
    await workbench.page.getByRole('dialog').getByRole('button', { name: 'Reorder Anyway' }).click();
    await expectText(inPanel('.verdict'), 'No order of its fields is smaller.');
  });

  it('lists the ways to shrink a struct, prices the ticked ones, and makes one with a budget', async () => {
    await analyze('coupon.go', 'coupon');
    await expectText(
      inPanel('.step label'),
      /^Narrow the type of kind 40 → 24 bytes · saves 24 bytes each on the heap Reorder the fields 40 → 32/,
    );
    await inPanel('.narrow-type input').check();
    await expectText(
      inPanel('#together p'),
      'Together, in the tightest order: 40 → 24 bytes · size class 48 → 24',
    );
    await expectText(inPanel('#together .offset'), '0 8 16');
    await expectAccessible(workbench.panel);
    await inPanel('.narrow-type').getByRole('button', { name: 'coupon.go:13' }).click();
    await workbench.cursorOnLine(13);
    await panelButton('Preview diff').click();
    await expectText(workbench.page.locator('.monaco-diff-editor'), /type kind int8/);
    await panelButton('Apply').click();
    await expectText(inPanel('#size'), '24');
    await workbench.page
      .locator('.notification-toast')
      .getByRole('button', { name: 'Set Size Budget' })
      .click();
    await workbench.line('//gostruct:size 24').waitFor();
  });

  it('gives advice and cache line notes', async () => {
    await analyze('stock.go', 'Listing');
    await expectText(inPanel('.bool-flags'), /^Pack the bools into bits 12 → 8 bytes .* Check: /);
    await workbench.openFile('cache.go');
    await workbench.analyze('PriceCache');
    await inPanel('#cache-notes-summary').click();
    await expectText(inPanel('#cache-notes'), /^2 notes .*hits.*starts on a 64-byte cache line/);
  });

  it('follows a rename and the target, keeps the target in the status bar, and calls no broken struct empty', async () => {
    await analyze('order.go', 'Order');
    await panelButton('Follow cursor').click();
    await inPanel('#arch-386').click();
    await expectText(inPanel('#size'), /^28/);
    await workbench.target.click();
    await workbench.pick('linux/arm64');
    await expectText(inPanel('header p'), /linux\/arm64$/);
    await workbench.clickWord('type Order struct', 'Order');
    await workbench.page.keyboard.type('X');
    await workbench.panelShows('OXrder');
    await workbench.clickWord('Gift', 'Gift');
    await workbench.page.keyboard.type(' ( ');
    await expectText(inPanel('.verdict'), /^The size is not known/);
    await expectCount(workbench.panel.getByText('has no fields'), 0);
  });

  it('survives a window reload', async () => {
    await analyze('order.go', 'Shipment');
    await panelButton('Inside To').click();
    await workbench.panel.getByLabel('Number of values').fill('7');
    await panelButton('Follow cursor').click();
    await inPanel('#follow[aria-pressed=false]').waitFor();
    // A round trip through the workbench, which has then heard of the new state.
    await panelButton('Signed').click();
    await workbench.cursorOnLine(28);
    await Promise.all([workbench.page.waitForEvent('load'), workbench.command('Developer: Reload Window')]);
    await workbench.panelShows('Shipment');
    await inPanel('#follow[aria-pressed=false]').waitFor();
    await expectText(inPanel('.current tbody'), /Street/);
    await expectText(inPanel('.scale tbody'), /slice 560 B/);
  });

  it('comes back after the server is killed, or restarted', async () => {
    await analyze('order.go', 'Order');
    const first = await languageServer();
    process.kill(first, 'SIGKILL');
    await workbench.goToLine(7);
    await workbench.command('Delete Line');
    await expectText(inPanel('#size'), '32 → 24');
    await workbench.lens('32 bytes').waitFor();

    const second = await languageServer({ replacing: first });
    await workbench.command('Go Struct Analyzer: Restart Server');
    await languageServer({ replacing: second });
    await workbench.command('Undo');
    await expectText(inPanel('#size'), '40 → 24');
  });

  it('has lenses again after the server dies in the middle of a message to it', async () => {
    const large = `package main\n\ntype Large struct{ a, b, c int32 }\n${'// More than a pipe holds.\n'.repeat(50_000)}`;
    await workbench.open('order.go', { files: { 'large.go': large } });
    await workbench.lens('40 bytes').waitFor();
    const server = await languageServer();
    process.kill(server, 'SIGSTOP');
    try {
      await workbench.page.getByRole('treeitem', { name: 'large.go' }).click();
      await workbench.line('type Large').waitFor();
      // Nothing shows that the extension has begun to send the file.
      await workbench.page.waitForTimeout(2000);
    } finally {
      process.kill(server, 'SIGKILL');
    }
    await workbench.lens('12 bytes').waitFor();
    await expectCount(workbench.page.locator('.notification-toast', { hasText: 'erroring' }), 0);
  });
});
