import assert from 'node:assert/strict';
import fc from 'fast-check';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { Lines } from '../../server/src/syntax/lines';
import { SEED } from '../support/go';

describe('lines after edits', () => {
  it('are those of the editor, whatever ends them', () => {
    const piece = fc.string({ unit: fc.constantFrom('a', '\n', '\r'), maxLength: 6 });
    const edits = fc.array(fc.tuple(fc.nat(20), fc.nat(4), piece), { minLength: 5 });
    const follows = (changes) => {
      let text = '';
      let lines = new Lines(text);
      for (const [at, removed, added] of changes) {
        text = text.slice(0, at) + added + text.slice(at + removed);
        lines = new Lines(text, lines);
        const document = TextDocument.create('', 'go', 1, text);
        for (let offset = 0; offset <= text.length; offset++)
          assert.equal(lines.positionAt(offset).line, document.positionAt(offset).line, JSON.stringify(text));
      }
    };
    fc.assert(fc.property(edits, follows), { seed: SEED, numRuns: 500 });
  });
});
