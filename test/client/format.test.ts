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

  it('writes memory in powers of ten, with one unit for a row', () => {
    const written = [0, 999, 1000, 40_050_000, 1e12, null].map((bytes) => formatMemory(bytes));
    assert.deepEqual(written, ['0 B', '999 B', '1 kB', '40.1 MB', '1 TB', '?']);
    assert.equal(formatMemory(1_048_600_000, 16_000_000), '1,048.6 MB');
  });
});
