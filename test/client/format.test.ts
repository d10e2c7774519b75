import assert from 'node:assert/strict';
import { formatMemory, parseCount } from '../../client/webview/format';

describe('the panel’s numbers', () => {
  it('reads an instance count as people type it', () => {
    for (const text of ['1500000', ' 1,500,000 ', '1_500_000', '1 500 000', '1.5M', '1500k', '1.5e6']) {
      assert.equal(parseCount(text), 1_500_000, text);
    }
  });

  it('refuses what is not a positive whole number', () => {
    for (const text of ['', '0', '-4', '1.5', '1,5M', 'many', '1e400', '5kk']) {
      assert.equal(parseCount(text), undefined, text);
    }
  });

  it('writes memory in binary units', () => {
    const written = [0, 1023, 1024, 40_000_000, 2 ** 40, null].map(formatMemory);
    assert.deepEqual(written, ['0 B', '1,023 B', '1 KiB', '38.1 MiB', '1 TiB', '?']);
  });
});
