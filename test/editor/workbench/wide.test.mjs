import assert from 'node:assert/strict';
import { eventually } from '../eventually.mjs';
import { expectCount, expectText } from './expect.mjs';
import { inPanel, workbench } from './hooks.mjs';
import { whileServerPauses } from './language-server.mjs';

const boxOf = (selector) =>
  inPanel(selector)
    .first()
    .evaluate((element) => element.getBoundingClientRect().toJSON());

function expectOnScreen(selector) {
  return eventually(async () => {
    const { top, bottom } = await boxOf(selector);
    const height = await inPanel('html').evaluate((html) => html.clientHeight);
    assert.ok(top >= 0 && bottom <= height, `${selector} is at ${top} to ${bottom} of ${height} px`);
  });
}

/** Notes what a function of the page gives before each frame is painted, until the result is asked for. */
async function watchFrames(look) {
  await workbench.page.evaluate(`{
    const seen = (window.seen = new Set());
    const frame = () => {
      seen.add((${look})());
      if (window.seen === seen) requestAnimationFrame(frame);
    };
    frame();
  }`);
  return () => workbench.page.evaluate(() => [[...window.seen], delete window.seen][0]);
}

// The tests share one window, and each goes on from where the one above it left off.
describe('a wide, commented struct at 1440×900', () => {
  before(async () => {
    await workbench.open('broker/broker.go', { width: 1440, height: 900 });
    await workbench.page.locator('.squiggly-warning').first().waitFor();
    await workbench.lens('496 bytes').waitFor();
  });

  it('has its hints before the comments', async () => {
    await expectText(workbench.line('secure'), /^secure bool ?1B \(\+7B padding\) ▒{7} \/\/ Whether/);
    await expectText(workbench.line('remote'), /^remote string ?16B \/\//);
  });

  it('has a first hover that is a table of its holes from the start, and leads to the panel', async () => {
    const seen = await watchFrames(() => {
      const table = document.querySelector('.monaco-hover [data-code]');
      return table ? (table.querySelector('.monaco-tokenized-source') ? 'table' : 'paragraph') : 'none';
    });
    const hover = await workbench.hover('type Session struct', 'Session');
    await expectText(
      hover,
      /37 fields, with padding in 6 places, of which the 4 largest are below.*1 secure bool \d+ 7 \(padding\) \d+ 16 user string/,
    );
    assert.deepEqual(
      (await seen()).filter((each) => each !== 'none'),
      ['table'],
    );
    await hover.getByText('Open the layout panel').click();
    await workbench.page.keyboard.press('Escape');
    await workbench.panelShows('Session');
  });

  it('shows the steps and the padding on the first screen, and both layouts level', async () => {
    await inPanel('.verdict.safe').waitFor();
    await expectText(
      inPanel('h2'),
      /^Ways to shrink it Padding, and what moves Where the bytes go Byte map Fields At scale Cache lines$/i,
    );
    await expectCount(inPanel('.current-strip .hole'), 6);
    await expectText(inPanel('.moves li').first(), /^\w+( and \w+|, .*)? go(es)? after \w+$/);
    await expectOnScreen('.steps');
    await expectOnScreen('.proposed-strip');
    const [current, proposed] = await Promise.all(
      ['.current', '.proposed'].map((side) => boxOf(`.maps ${side} .fold >> nth=-1`)),
    );
    assert.ok(current.top === proposed.top && current.right < proposed.left);
  });

  it('jumps from the strip, into a folded stretch too', async () => {
    await inPanel('#Current-hole-closed').click();
    await expectOnScreen('.maps .current .cell.jumped-to[data-field=closed]');
    await expectCount(inPanel('[data-field=lastRead]'), 0);
    await inPanel('.current-strip [title^=lastRead]').click();
    await expectOnScreen('.maps .current .cell.jumped-to[data-field=lastRead]');
    await inPanel('#unfold-all').click();
    await expectCount(inPanel('.current .field-row'), 37);
    await inPanel('#unfold-all').click();
    await expectCount(inPanel('[data-field=lastRead]'), 0);
  });

  it('shows that a button waits', async () => {
    await whileServerPauses(async () => {
      await inPanel('#arch-386').click();
      await inPanel('#arch-386[aria-busy=true]').waitFor();
    });
    await inPanel('#arch-386[aria-pressed=true]:not([aria-busy=true])').waitFor();
    await inPanel('#arch-reset').click();
    await inPanel('#arch-amd64[aria-pressed=true]').waitFor();
  });

  it('offers the instances of a generic struct', async () => {
    await workbench.command('View: Focus First Editor Group');
    await workbench.goToLine(56);
    await workbench.panelShows('Queue');
    await expectText(inPanel('#instance option'), 'Queue[string] Queue[uint32]');
    await inPanel('#instance').selectOption('Queue[uint32]');
    await expectText(inPanel('#size'), '40 → 32');
    await expectCount(inPanel('#heap-remark'), 0);
    await inPanel('#instance').selectOption('Queue[string]');
    await expectText(inPanel('#size'), '56 → 48');
  });

  it('takes the last of two choices, when the first is not answered yet', async () => {
    await whileServerPauses(async () => {
      await inPanel('#instance').selectOption('Queue[string]');
      await inPanel('#instance-label[aria-busy=true]').waitFor();
      await inPanel('#instance').selectOption('Queue[uint32]');
    });
    await expectText(inPanel('#size'), '40 → 32');
    await inPanel('#instance-label[aria-busy=false]').waitFor();
  });

  it('keeps its warning while a field is typed, and has the fix straight after', async () => {
    const { page } = workbench;
    await workbench.command('View: Focus First Editor Group');
    await workbench.command('View: Close Editors in Other Groups');
    await workbench.goToLine(13);
    await workbench.command('Insert Line Below');
    const seen = await watchFrames(() => document.querySelectorAll('.squiggly-warning').length);
    await page.keyboard.type('expires time.Duration', { delay: 160 });
    await page.keyboard.press('ControlOrMeta+.');
    await page.locator('.action-widget .focused', { hasText: 'Reorder fields to save' }).waitFor();
    assert.deepEqual(await seen(), [1]);
    await page.keyboard.press('Enter');
    await workbench.lens('472 bytes · 6 bytes of padding').waitFor();
  });
});
