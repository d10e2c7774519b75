import assert from 'node:assert/strict';
import { withCapitalDrive } from '../../server/src/drive-letter';
import { pathOf, uriOf } from '../../server/src/lsp/uris';

describe('a path on Windows', () => {
  it('is the same for each way in which editors spell its URI', () => {
    const spellings = ['z%3A', 'Z%3A', 'z:', 'Z:'].map((drive) => `file:///${drive}/my%20shop/a.go`);
    const paths = spellings.map((uri) => pathOf(uri).replaceAll('\\', '/'));
    assert.deepEqual([...new Set(paths)], ['Z:/my shop/a.go']);
  });

  it('gets the URI that VS Code uses, and its drive is no scheme', () =>
    assert.equal(uriOf('Z:/my shop/a.go'), 'file:///z%3A/my%20shop/a.go'));

  it('has its drive in capitals, however a pattern was typed', () =>
    assert.deepEqual(['z:\\shop\\...', 'z:/shop', './z:/shop', 'z:shop'].map(withCapitalDrive), [
      'Z:\\shop\\...',
      'Z:/shop',
      './z:/shop',
      'z:shop',
    ]));
});
