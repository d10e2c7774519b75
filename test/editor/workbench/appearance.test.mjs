import assert from 'node:assert/strict';
import { THEMES } from '../../../scripts/editor/workbench.mjs';
import { eventually } from '../eventually.mjs';
import { expectAccessible, expectCount, expectText } from './expect.mjs';
import { inPanel, workbench } from './hooks.mjs';

const TAG = '<img src=x onerror=alert(1)><b>bold</b>';

function expectNoOverflow() {
  return eventually(async () => {
    const [shown, needed] = await inPanel('html').evaluate((html) => [html.clientWidth, html.scrollWidth]);
    assert.ok(shown <= 300 && needed <= shown, `${needed} px in ${shown} px`);
  });
}

async function analyzeNarrow(name) {
  await workbench.analyze(name);
  await expectNoOverflow();
}

describe('the look of the panel', () => {
  it('has no serious accessibility finding in any theme', async () => {
    await workbench.open('broker/broker.go');
    await workbench.analyze('Session');
    await inPanel('#expand-all').click();
    for (const { label, bodyClass } of Object.values(THEMES)) {
      await workbench.command('Preferences: Color Theme');
      await workbench.page.locator('.quick-input-box input:visible').fill(label);
      await workbench.pick(label);
      await inPanel(`body.${bodyClass}`).waitFor();
      await expectAccessible(workbench.panel);
    }
  });
});

describe('the panel in a column of 300 px', () => {
  before(async () => {
    const files = { 'markup.go': `package main\n\ntype Markup struct {\n\tA bool \`${TAG}\`\n}\n` };
    await workbench.open('broker/broker.go', { width: 648, files });
    await workbench.command('View: Close Primary Side Bar');
  });

  it('draws a wide struct and a generic one', async () => {
    await analyzeNarrow('Session');
    await inPanel('#expand-all').click();
    await expectNoOverflow();
    await workbench.openFile('broker.go');
    await analyzeNarrow('Queue');
  });

  it('draws a megabyte array, zero-size fields and an empty struct', async () => {
    await workbench.openFile('awkward.go');
    await analyzeNarrow('Buffer');
    await expectText(inPanel('.current .offset'), '0 8 16 ⋮ 1,048,584 1,048,592');
    await expectText(
      inPanel('#heap-remark'),
      /^A heap object would not shrink: it takes 1,056,768 bytes either way/,
    );
    await analyzeNarrow('Marked');
    await expectText(
      inPanel('.current .zero-size'),
      'noCompare: no size, at offset 0 End: no size, at offset 8',
    );
    await analyzeNarrow('Empty');
    await expectText(inPanel('.maps'), /no fields/);
  });

  it('draws 300 fields', async () => {
    await workbench.openFile('wide.go');
    await analyzeNarrow('Wide');
    await expectText(inPanel('#size'), /^2,800 → /);
    await expectCount(inPanel('.fold'), 0);
    await expectCount(inPanel('.current .field-row'), 300);
    await expectCount(inPanel('.proposed .cell.field.first'), 300);
  });

  it('keeps the offsets before an unknown field, and says why it is unknown', async () => {
    await workbench.openFile('clock.go');
    await analyzeNarrow('Clock');
    await expectText(inPanel('#size'), '?');
    await expectText(inPanel('.current .offset'), '0 8 ?');
    await expectText(inPanel('.map .unknown'), /^Local: .*\bC\b/);
    await expectText(
      inPanel('.verdict'),
      /^The size is not known\. In field Local, C\.struct_tm is a C type[^:]*$/,
    );
    await expectCount(inPanel('#apply'), 0);
  });

  it('shows markup in a tag as text, under a strict content security policy', async () => {
    await workbench.openFile('markup.go');
    await analyzeNarrow('Markup');
    assert.ok((await inPanel('.tag').innerText()).includes(TAG));
    await expectCount(inPanel('main img'), 0);
    const policy = await inPanel('meta[http-equiv=Content-Security-Policy]').getAttribute('content');
    assert.match(policy, /^default-src 'none';/);
    assert.doesNotMatch(policy, /unsafe/);
  });
});
