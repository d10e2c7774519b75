// Drives the packaged extension in code-server as a user would, for the tests and the screenshots.
/* global document, NodeFilter, Range */
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { launchBrowser } from './browser.mjs';
import { startCodeServer, workbenchUrl } from './code-server.mjs';
import { vsix } from './paths.mjs';
import { createSandbox } from './sandbox.mjs';

/** @import { Browser, Page } from 'playwright-core' */

const HOVER_ATTEMPTS = 15;
const HOVER_WAIT_MS = 3000;

export const THEMES = {
  dark: { name: 'Default Dark Modern', label: 'Dark Modern', bodyClass: 'vscode-dark' },
  light: { name: 'Default Light Modern', label: 'Light Modern', bodyClass: 'vscode-light' },
  'high-contrast': {
    name: 'Default High Contrast',
    label: 'Dark High Contrast',
    bodyClass: 'vscode-high-contrast',
  },
};

/**
 * The editor draws spaces as non-breaking ones.
 * @param {string} text
 */
export function spaced(text) {
  return new RegExp(text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&').replaceAll(' ', '\\s'));
}

export class Workbench {
  #windows = 0;
  /** @type {Page | undefined} */
  #page;
  workspace = '';

  /**
   * @param {ReturnType<typeof createSandbox>} sandbox
   * @param {Awaited<ReturnType<typeof startCodeServer>>} server
   * @param {Browser} browser
   */
  constructor(sandbox, server, browser) {
    this.sandbox = sandbox;
    this.server = server;
    this.browser = browser;
  }

  /** @param {NodeJS.ProcessEnv} [env] */
  static async start(env) {
    const sandbox = createSandbox();
    const server = await startCodeServer({ profile: sandbox.profile, vsix, forTests: true, env });
    return new Workbench(sandbox, server, await launchBrowser());
  }

  get page() {
    if (!this.#page) throw new Error('No window is open.');
    return this.#page;
  }

  async stop() {
    await this.browser.close();
    await this.server.stop();
    this.sandbox.remove();
  }

  /**
   * Opens a new window on a fresh copy of examples/ plus `files`, and waits until the extension answers.
   * @param {string} file
   * @param {{ settings?: object, files?: Record<string, string>, width?: number, height?: number }} options
   */
  async open(file, { settings, files = {}, width = 1500, height = 950 } = {}) {
    await this.#page?.context().close();
    // code-server remembers unsaved changes by folder, so each window gets its own.
    const workspace = this.sandbox.copyExamples(join(String(++this.#windows), 'shop'));
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(join(workspace, name)), { recursive: true });
      writeFileSync(join(workspace, name), text);
    }
    this.workspace = workspace;
    this.sandbox.writeSettings(settings);
    this.#page = await this.browser.newPage({ viewport: { width, height } });
    this.page.setDefaultTimeout(45_000);
    await this.page.goto(workbenchUrl(this.server, workspace, { openFile: resolve(workspace, file) }));
    await this.target.waitFor();
  }

  get target() {
    return this.page.locator('.statusbar-item[id$="go-struct-analyzer.target"]');
  }

  get heapProfile() {
    return this.page.locator('.statusbar-item[id$="go-struct-analyzer.heap"]');
  }

  get panel() {
    return this.page.frameLocator('iframe.webview.ready').frameLocator('#active-frame');
  }

  /**
   * A line on screen, in any editor.
   * @param {string} text
   */
  line(text) {
    return this.page.locator('.editor-instance .view-line', { hasText: spaced(text) }).first();
  }

  /** @param {string} text */
  lens(text) {
    return this.page.locator('.codelens-decoration a', { hasText: spaced(text) }).first();
  }

  /**
   * A point in the first letter of `word`, on the line that holds `lineText`.
   * @param {string} lineText
   * @param {string} word
   */
  async pointAt(lineText, word) {
    const line = this.line(lineText);
    // The editor replaces a line's element whenever a hint or a colour arrives.
    for (;;) {
      const point = await line.evaluate((element, word) => {
        let index = element.textContent.indexOf(word);
        const texts = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
        const length = () => texts.currentNode.textContent?.length ?? 0;
        while (texts.nextNode() && index >= length()) index -= length();
        const range = new Range();
        range.setStart(texts.currentNode, index);
        range.setEnd(texts.currentNode, index + 1);
        const { x, y, width, height } = range.getBoundingClientRect();
        return width > 0 && { x: x + width * 0.75, y: y + height / 2 };
      }, word);
      if (point) return point;
    }
  }

  /**
   * @param {string} lineText
   * @param {string} word
   */
  async clickWord(lineText, word) {
    const { x, y } = await this.pointAt(lineText, word);
    await this.page.mouse.click(x, y);
  }

  /**
   * @param {string} lineText
   * @param {string} word
   */
  async hover(lineText, word) {
    const hover = this.page.locator('.monaco-hover:visible');
    // A scroll or a late lens takes the word from under the mouse, which then has to follow it.
    for (let attempt = 0; attempt < HOVER_ATTEMPTS; attempt++) {
      const { x, y } = await this.pointAt(lineText, word);
      await this.page.mouse.move(x - 2, y);
      await this.page.mouse.move(x, y);
      const isShown = await hover
        .first()
        .waitFor({ timeout: HOVER_WAIT_MS })
        .then(
          () => true,
          () => false,
        );
      if (isShown && (await this.pointAt(lineText, word)).y === y) return hover;
    }
    throw new Error(`No hover came for ${word}.`);
  }

  /** @param {string} label */
  choice(label) {
    const name = this.page.locator('.label-name', { hasText: new RegExp(`^${spaced(label).source}$`) });
    return this.page.locator('.quick-input-widget:visible .monaco-list-row', { has: name }).first();
  }

  /** @param {string} label */
  async pick(label) {
    await this.choice(label).click();
  }

  /** @param {string} title */
  async command(title) {
    await this.page.keyboard.press('F1');
    await this.page.locator('.quick-input-box input:visible').fill(`>${title}`);
    await this.pick(title);
  }

  /**
   * Opens a file of the workspace in the first column, which is much quicker than a new window.
   * @param {string} name
   */
  async openFile(name) {
    await this.command('View: Close All Editors');
    await this.command('Go to File...');
    await this.page.locator('.quick-input-box input:visible').fill(name);
    await this.pick(name);
    await this.page.locator('.tab.active', { hasText: name }).waitFor();
    await this.target.waitFor();
  }

  /** @param {number} line */
  async goToLine(line, column = 1) {
    await this.command('Go to Line/Column...');
    await this.page.locator('.quick-input-box input:visible').fill(`:${line}:${column}`);
    await this.page.keyboard.press('Enter');
    await this.cursorOnLine(line);
  }

  /** @param {number} line */
  async cursorOnLine(line) {
    await this.page.locator('.statusbar-item', { hasText: `Ln ${line},` }).waitFor();
  }

  /** @param {string} name */
  async panelShows(name) {
    await this.panel.getByRole('heading', { level: 1, name, exact: true }).waitFor();
  }

  /** Has Go profile the examples, and loads that from the file's context menu. The explorer must be showing. */
  async loadHeapProfile() {
    execFileSync('go', ['run', '-buildvcs=false', '.', 'heap.pprof'], { cwd: this.workspace });
    // A window that has just opened may not be watching its files yet.
    await this.page.getByRole('treeitem', { name: 'main.go' }).hover();
    await this.page.getByRole('button', { name: 'Refresh Explorer' }).click();
    await this.page.getByRole('treeitem', { name: 'heap.pprof' }).click({ button: 'right' });
    await this.page.getByRole('menuitem', { name: 'Load Heap Profile...' }).hover();
    await this.page.keyboard.press('Enter');
    await this.heapProfile.waitFor();
  }

  /**
   * Opens the panel from the list of the file's structs. The cursor must be outside them.
   * @param {string} name
   */
  async analyze(name) {
    await this.command('Go Struct Analyzer: Analyze Struct Layout');
    await this.pick(name);
    await this.panelShows(name);
    await this.panel.locator('.verdict:not(.pending)').waitFor();
  }
}
