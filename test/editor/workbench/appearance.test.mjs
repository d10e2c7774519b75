import assert from 'node:assert/strict';
import { THEMES } from '../../../scripts/editor/workbench.mjs';
import { eventually } from '../eventually.mjs';
import { expectAccessible, expectCount, expectText } from './expect.mjs';
import { inPanel, workbench } from './hooks.mjs';

async function openNarrow(file, files) {
  await workbench.open(file, { width: 840, files });
  await workbench.command('View: Close Primary Side Bar');
}

/** Opens a struct in a column of at most 400 px, which it must not overflow. */
async function analyzeNarrow(name) {
  await workbench.analyze(name);
  await eventually(async () => {
    const [shown, needed] = await inPanel('html').evaluate((html) => [html.clientWidth, html.scrollWidth]);
    assert.ok(shown <= 400 && needed <= shown, `${needed} px in ${shown} px`);
  });
}

describe('the look of the panel', () => {
  for (const [theme, { name, bodyClass }] of Object.entries(THEMES)) {
    it(`has no serious accessibility finding in the ${theme} theme`, async () => {
      await workbench.open('order.go', { settings: { 'workbench.colorTheme': name } });
      await workbench.analyze('Shipment');
      await inPanel(`body.${bodyClass}`).waitFor();
      await inPanel('#expand-all').click();
      await expectAccessible(workbench.panel);
    });
  }

  it('draws a megabyte array, zero-size fields and an empty struct', async () => {
    await openNarrow('awkward/awkward.go');
    await analyzeNarrow('Buffer');
    await expectText(inPanel('.current .offset'), '0 8 16 ⋮ 1,048,584 1,048,592');
    await analyzeNarrow('Marked');
    await expectText(
      inPanel('.current .zero-size'),
      'noCompare: no size, at offset 0 End: no size, at offset 8',
    );
    await analyzeNarrow('Empty');
    await expectText(inPanel('.maps'), /no fields/);
  });

  it('draws 300 fields', async () => {
    await openNarrow('awkward/wide.go');
    await analyzeNarrow('Wide');
    await expectText(inPanel('#size'), /^2,800 → /);
    await expectCount(inPanel('.current .field-row'), 300);
    await expectCount(inPanel('.proposed .cell.field.first'), 300);
  });

  it('keeps the offsets before an unknown field, and says why it is unknown', async () => {
    await openNarrow('awkward/clock.go');
    await analyzeNarrow('Clock');
    await expectText(inPanel('#size'), '?');
    await expectText(inPanel('.current .offset'), '0 8 ?');
    await expectText(inPanel('.map .unknown'), /^Local: .*\bC\b/);
    await expectCount(inPanel('#apply'), 0);
  });

  it('shows markup in a tag as text, under a strict content security policy', async () => {
    const tag = '<img src=x onerror=alert(1)><b>bold</b>';
    await openNarrow('markup.go', {
      'markup.go': `package main\n\ntype Markup struct {\n\tA bool \`${tag}\`\n}\n`,
    });
    await analyzeNarrow('Markup');
    assert.ok((await inPanel('.tag').innerText()).includes(tag));
    await expectCount(inPanel('main img'), 0);
    const policy = await inPanel('meta[http-equiv=Content-Security-Policy]').getAttribute('content');
    assert.match(policy, /^default-src 'none';/);
    assert.doesNotMatch(policy, /unsafe/);
  });
});
