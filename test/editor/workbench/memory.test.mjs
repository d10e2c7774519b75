import { Workbench } from '../../../scripts/editor/workbench.mjs';
import { crowdedFiles, OUT_OF_MEMORY, TOO_LITTLE_MEMORY } from '../../support/crowded.mjs';
import { expectCount, expectText } from './expect.mjs';

const SOURCE = 'package main\n\ntype Loose struct {\n\ta bool\n\tb int64\n\tc bool\n}\n';

describe('an index that runs out of memory', () => {
  // The limit comes from the environment, so this needs an editor of its own.
  let starved;
  before(async () => (starved = await Workbench.start({ ...TOO_LITTLE_MEMORY, VSCODE_CLI: '1' })));
  after(() => starved?.stop());

  it('is told of once, and leaves the sizes and no struct waiting', async () => {
    await starved.open('loose.go', { files: { 'loose.go': SOURCE, ...crowdedFiles('main') } });
    const { page } = starved;
    const warning = page.locator('.notification-list-item', { hasText: OUT_OF_MEMORY });
    await warning.waitFor();
    await starved.command('Notifications: Clear All Notifications');
    await expectCount(warning, 0);

    await starved.goToLine(7, 2);
    await page.keyboard.insertText('\n\ntype Added struct{ a bool; b, c int64; d bool }');
    await starved.lens('32 bytes').waitFor();
    await expectText(
      await starved.hover('type Added struct', 'Added'),
      /saves 8 bytes\); its uses could not be checked/,
    );
    await starved.goToLine(1);
    await starved.analyze('Added');
    await expectText(starved.panel.locator('.verdict'), /its uses could not be checked/i);
    await starved.command('Notifications: Show Notifications');
    await page.locator('.notifications-center').waitFor();
    await expectCount(warning, 0);
  });
});
