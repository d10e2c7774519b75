import axe from 'axe-core';
import assert from 'node:assert/strict';
import { eventually } from '../eventually.mjs';

const tidy = (text) => text.replace(/\s+/g, ' ').trim();

/** Waits until the text of all that `locator` finds is `expected`, or matches it. */
export function expectText(locator, expected) {
  return eventually(async () => {
    const text = tidy((await locator.allInnerTexts()).join(' '));
    if (typeof expected === 'string') assert.equal(text, expected);
    else assert.match(text, expected);
  });
}

export function expectCount(locator, expected) {
  return eventually(async () => assert.equal(await locator.count(), expected));
}

export async function expectAccessible(panel) {
  const body = panel.locator('body');
  await body.evaluate(axe.source);
  const violations = await body.evaluate(async () => (await window.axe.run(document)).violations);
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  assert.deepEqual(
    serious.flatMap(({ nodes }) => nodes.map((node) => `${node.html} ${node.failureSummary}`)),
    [],
  );
}
