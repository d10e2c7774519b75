import assert from 'node:assert/strict';
import { applyEdit, editedText } from '../../../client/src/edits';
import { open, rangeOf, replace, reset } from './editor.mjs';

function change(document, version, replacements) {
  const edits = Object.entries(replacements).map(([text, newText]) => ({
    range: rangeOf(document, text),
    newText,
  }));
  return { textDocument: { uri: document.uri.toString(), version }, edits };
}

describe('an edit from the server', () => {
  afterEach(reset);

  it('is previewed as it is applied', async () => {
    const order = await open('order.go');
    const edit = change(order, order.version, { Rush: '🚀', Paid: 'Settled' });
    const previewed = await editedText(edit);
    await applyEdit({ documentChanges: [edit] });
    assert.match(order.getText(), /Settled.*🚀/s);
    assert.equal(previewed, order.getText());
  });

  for (const source of ['an open document', 'the disk']) {
    it(`is refused whole if a file has changed since it was read from ${source}`, async () => {
      const [order, main] = [await open('order.go'), await open('main.go')];
      const documentChanges = [
        change(order, order.version, { Paid: 'Settled' }),
        change(main, source === 'the disk' ? null : main.version, { 1001: '7' }),
      ];
      await replace(main, 'Ada', 'Grace');
      await assert.rejects(applyEdit({ documentChanges }), /main\.go changed/);
      assert.equal(order.isDirty, false);
      assert.match(main.getText(), /1001/);
    });
  }
});
