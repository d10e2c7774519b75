import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expectAccessible, expectCount, expectText } from './expect.mjs';
import { inPanel, workbench } from './hooks.mjs';

const rows = () => workbench.page.getByRole('tree', { name: 'Struct Savings' }).getByRole('treeitem');
const message = () => workbench.page.locator('.pane-body .message:visible');
const reload = () =>
  Promise.all([workbench.page.waitForEvent('load'), workbench.command('Developer: Reload Window')]);

describe('a heap profile', () => {
  beforeEach(async function () {
    if (spawnSync('go', ['version']).error && !process.env.CI) {
      console.log('      skipped: Go is not installed');
      this.skip();
    }
    await workbench.open('order.go');
    await workbench.loadHeapProfile();
    await expectText(workbench.heapProfile, 'heap.pprof');
    await rows().first().waitFor();
  });

  it('has its owners in the list, its figures on the lens and in the panel, and is cleared from the status bar', async () => {
    await expectText(
      rows(),
      /^Order ?48 MB · reordering frees 24 MB · .*Shipment ?24 MB · reordering frees 2\.4 MB.*coupon.*Frees 9\.\d MB ?Narrow the type of kind/,
    );
    await workbench.lens('objects, 48 MB · reordering frees 24 MB').click();
    await expectText(inPanel('.sites'), /has [\d,]{7,9} objects live, from: 48 MB at book.go:14$/);
    // 8.0 MB, from a count that is sampled.
    await expectText(inPanel('.shares tbody'), /^ID uint64 8 (7\.9|8\.[01]) MB .* padding 17 17 MB$/);
    await expectAccessible(workbench.panel);
    // 32.8 MB, which Go's sampling gives to within a few tenths.
    await expectText(
      message(),
      /^heap.pprof on linux\/amd64: .*safely reordering 3 structs frees about 3[23] MB of \d+ MB\.$/,
    );
    await inPanel('#site-0').click();
    await workbench.cursorOnLine(14);
    await workbench.heapProfile.click();
    await expectCount(workbench.heapProfile, 0);
    await expectCount(inPanel('.sites'), 0);
    await expectText(rows(), /^Wide/);
  });

  it('prices an edit, and the fix from a row', async () => {
    await workbench.lens('reordering frees 24 MB').waitFor();
    await workbench.clickWord('Paid', 'Paid');
    await workbench.command('Delete Line');
    await workbench.lens('this edit frees 16 MB of the profile').waitFor();
    await expectText(rows(), /^As edited ?frees 16 MB of the profile/);
    const shipment = rows().filter({ hasText: /^\s*Shipment/ });
    await shipment.hover();
    await shipment.getByRole('button', { name: 'Reorder Fields' }).click();
    await workbench.lens('this edit frees 2.4 MB of the profile').waitFor();
    await workbench.command('File: Save');
    await expectText(rows(), /^As edited ?frees 18 MB of the profile/);
    await expectText(message(), /of \d+ MB\.$/);
  });

  it('survives a window reload, and is cleared once its file has gone', async () => {
    await workbench.lens('reordering frees 24 MB').waitFor();
    await reload();
    await workbench.lens('reordering frees 24 MB').waitFor();
    await workbench.command('View: Show Struct Savings');
    await expectText(rows(), /^Order ?48 MB/);
    rmSync(join(workbench.workspace, 'heap.pprof'));
    await workbench.page.locator('.notification-toast', { hasText: /heap\.pprof is gone/ }).waitFor();
    await expectCount(workbench.heapProfile, 0);
  });
});
