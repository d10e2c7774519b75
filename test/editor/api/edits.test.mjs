import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { applyWhole, editedFiles } from '../../../client/src/edited-files';
import { open, rangeOf, replace, reset } from './editor.mjs';

function planOf(...changes) {
  const digestOf = (document) => createHash('sha256').update(document.getText()).digest('hex');
  return {
    reordered: [],
    digests: Object.fromEntries(changes.map(([document]) => [document.uri.toString(), digestOf(document)])),
    documentChanges: changes.map(([document, replacements]) => ({
      textDocument: { uri: document.uri.toString(), version: null },
      edits: Object.entries(replacements).map(([text, newText]) => ({
        range: rangeOf(document, text),
        newText,
      })),
    })),
  };
}

describe('an edit from the server', () => {
  afterEach(reset);

  it('is previewed as it is applied', async () => {
    const order = await open('order.go');
    const files = await editedFiles(planOf([order, { Rush: '🚀', Paid: 'Settled' }]));
    await applyWhole(files, false);
    assert.match(order.getText(), /Settled.*🚀/s);
    assert.equal(files[0].after, order.getText());
  });

  it('is refused whole if a file has changed since it was worked out', async () => {
    const [order, main] = [await open('order.go'), await open('main.go')];
    const plan = planOf([order, { Paid: 'Settled' }], [main, { 1001: '7' }]);
    const files = await editedFiles(plan);
    await replace(main, 'Ada', 'Grace');
    assert.equal(await editedFiles(plan), undefined);
    await assert.rejects(applyWhole(files, false), /main\.go has just changed/);
    assert.equal(order.isDirty, false);
    assert.match(main.getText(), /1001/);
  });
});
