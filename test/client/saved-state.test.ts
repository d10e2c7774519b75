import assert from 'node:assert/strict';
import { restored } from '../../client/webview/saved-state';

describe("the panel's saved state", () => {
  it('opens whole as the first release saved it', () => {
    const subject = { struct: { uri: 'file:///a.go', id: 'T', arch: 'arm' }, pinned: true };
    const preferences = { instances: 7, expanded: ['To'] };
    assert.deepEqual(restored({ subject, preferences, scrollY: 120 }), {
      subject,
      preferences: { ...preferences, unfolded: [], detailed: [] },
      scrollY: 120,
    });
  });
});
