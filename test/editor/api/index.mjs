/** The entry point that VS Code calls. */
export async function run() {
  const { default: Mocha } = await import('mocha');
  const mocha = new Mocha({ timeout: 120_000, slow: 10_000, color: false });
  // The tests are bundled, so they are loaded here and not by mocha.
  mocha.suite.emit('pre-require', globalThis, 'api', mocha);
  await import('./features.test.mjs');
  await import('./edits.test.mjs');
  const failures = await new Promise((resolve) => mocha.run(resolve));
  if (failures > 0) throw new Error(`${failures} tests failed.`);
}
