// Takes the pictures in docs/images/ from the packaged extension, and renders the icon.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './editor/paths.mjs';
import { THEMES, Workbench } from './editor/workbench.mjs';

const workbench = await Workbench.start();
/** @param {string} name */
const image = (name) => ({ path: join(root, 'docs', 'images', `${name}.png`) });

/**
 * @param {string} file
 * @param {{ theme?: keyof typeof THEMES, width?: number, height?: number }} options
 */
async function open(file, { theme = 'dark', width = 1280, height = 800 } = {}) {
  const settings = { 'workbench.colorTheme': THEMES[theme].name, 'workbench.activityBar.location': 'hidden' };
  await workbench.open(file, { width, height, settings });
  await workbench.command('View: Close Primary Side Bar');
  await workbench.lens('bytes').waitFor();
}

/** @param {string} name */
async function savePanel(name) {
  await workbench.page.mouse.move(0, 0);
  await workbench.page.locator('iframe.webview.ready').screenshot(image(name));
}

async function overview() {
  await open('coupon.go');
  await workbench.analyze('coupon');
  await workbench.panel.locator('.narrow-type').waitFor();
  await workbench.line('(+7B padding)').waitFor();
  await workbench.page.mouse.move(0, 0);
  await workbench.page.screenshot(image('overview'));
}

async function hover() {
  await open('order.go', { width: 860, height: 560 });
  await workbench.page.locator('.squiggly-warning').first().waitFor();
  await (await workbench.hover('type Order struct', 'Order')).getByText('(padding)').first().waitFor();
  await workbench.page.screenshot(image('hover'));
}

async function nested() {
  await open('order.go', { theme: 'light', width: 1440, height: 1250 });
  await workbench.analyze('Shipment');
  await workbench.panel.getByRole('button', { name: 'Expand all' }).click();
  await savePanel('panel-nested');
}

async function pinned() {
  await open('wire.go', { theme: 'high-contrast', width: 1440, height: 850 });
  await workbench.analyze('FrameHeader');
  await savePanel('panel-pinned');
}

async function workspace() {
  await open('receipt.go', { width: 1440 });
  await workbench.command('Go Struct Analyzer: Analyze Workspace');
  await workbench.page.getByRole('treeitem', { name: /Receipt/ }).click();
  await workbench.panel.locator('.verdict.visible').waitFor();
  await workbench.page.mouse.move(0, 0);
  await workbench.page.screenshot(image('workspace'));
}

async function heap() {
  await workbench.open('order.go', { width: 1560, height: 800 });
  await workbench.loadHeapProfile();
  await workbench.page
    .getByRole('treeitem', { name: /shop\.Order\b/ })
    .getByText('Order', { exact: true })
    .click();
  await workbench.panel.locator('#profiled').waitFor();
  await workbench.lens('reordering frees').waitFor();
  await workbench.page.mouse.move(0, 0);
  await workbench.page.screenshot(image('heap'));
}

async function wide() {
  await open('broker/broker.go', { width: 1440, height: 900 });
  await workbench.analyze('Session');
  await workbench.panel.locator('#searching').waitFor({ state: 'detached' });
  await workbench.page.mouse.move(0, 0);
  await workbench.page.screenshot(image('wide'));
}

async function icon() {
  const page = await workbench.browser.newPage({ viewport: { width: 256, height: 256 } });
  await page.setContent(`<body style="margin: 0">${readFileSync(join(root, 'media', 'icon.svg'), 'utf8')}`);
  await page.screenshot({ path: join(root, 'media', 'icon.png'), omitBackground: true });
}

try {
  // With names as arguments, only those are taken.
  const wanted = process.argv.slice(2);
  for (const take of [overview, hover, nested, pinned, workspace, heap, wide, icon])
    if (wanted.length === 0 || wanted.includes(take.name)) await take();
} finally {
  await workbench.stop();
}
