// test/client/examples.test.ts checks the sizes expected here against the Go compiler.
import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { eventually } from '../eventually.mjs';
import {
  actionAt,
  actionsAt,
  becomes,
  configure,
  executeCommand,
  hintsAt,
  hoverAt,
  lensesAt,
  open,
  openUntitled,
  replace,
  reset,
  runAction,
  warnings,
} from './editor.mjs';

const ORDER_LENS = '40 bytes · 17 bytes of padding · can be 24';
const ORDER_WARNING = 'Struct layout can be optimized: 40 bytes → 24 bytes (saves 16 bytes)';
const loose = (name) => `type ${name} struct {\n\tA bool\n\tB int64\n\tC bool\n}\n`;

const orderLens = (document) => lensesAt(document, 'type Order struct');
const sizeOf = async (document, name) => parseInt((await lensesAt(document, `type ${name} struct`))[0]);

describe('in the extension host', () => {
  let order;

  beforeEach(async () => {
    order = await open('order.go');
    await becomes(() => orderLens(order), [ORDER_LENS]);
  });
  afterEach(reset);

  describe('annotations', () => {
    it("shows a size and padding after each field's type", async () => {
      await becomes(() => hintsAt(order, 'Paid '), ['1B (+7B padding) ▒▒▒▒▒▒▒']);
      await becomes(() => hintsAt(order, 'ID   '), ['8B']);
    });

    it('describes a field and a struct on hover', async () => {
      assert.match(await hoverAt(order, 'Gift '), /offset\D+16/i);
      const struct = await hoverAt(order, 'Order struct');
      assert.match(struct, /40 bytes/);
      assert.match(struct, /```gostruct-layout\n[^`]* 1 +7 +\(padding\)/);
    });

    it('warns on the name, and only where an order is smaller', async () => {
      await becomes(() => warnings(order).Order, ORDER_WARNING);
      assert.deepEqual(Object.keys(warnings(order)), ['Order', 'Shipment']);
    });

    it('follows typing', async () => {
      await becomes(() => warnings(order).Order, ORDER_WARNING);
      await replace(order, '\tPaid     bool\n', '');
      await becomes(() => sizeOf(order, 'Order'), 32);
      await eventually(() => assert.match(warnings(order).Order, /32 bytes → 24 bytes/));
    });

    it('keeps the neighbours of a half-typed struct, and offers it no fix', async () => {
      await replace(order, 'Items    int32', 'Items    map[');
      await becomes(() => Object.keys(warnings(order)), ['Shipment']);
      assert.equal(await sizeOf(order, 'Customer'), 64);
      const titles = (await actionsAt(order, 'Order struct')).map(({ title }) => title);
      assert.deepEqual(
        titles.filter((title) => /^(Reorder|Sort)/.test(title)),
        [],
      );
    });

    it('works in an untitled buffer', async () => {
      const document = await openUntitled(`package p\n\n${loose('Loose')}`);
      await becomes(() => lensesAt(document, 'type Loose'), ['24 bytes · 14 bytes of padding · can be 16']);
      await runAction(document, 'Loose', /^Reorder fields/);
      await becomes(() => sizeOf(document, 'Loose'), 16);
    });
  });

  describe('settings', () => {
    it('gives each workspace folder its own architecture, without a reload', async () => {
      const second = await open('order.go', 1);
      await configure('architecture', '386', 1);
      await becomes(() => sizeOf(second, 'Order'), 28);
      assert.deepEqual(await orderLens(order), [ORDER_LENS]);
    });

    it("takes a project's file over the defaults, and a setting that is made over that", async () => {
      const file = vscode.Uri.joinPath(order.uri, '..', '.gostruct.json');
      await vscode.workspace.fs.writeFile(
        file,
        Buffer.from('{"architecture": "386", /* for the gateway */}'),
      );
      try {
        await becomes(() => sizeOf(order, 'Order'), 28);
        await configure('architecture', 'amd64');
        await becomes(() => sizeOf(order, 'Order'), 40);
      } finally {
        await vscode.workspace.fs.delete(file);
      }
    });

    it('shows field sizes as lenses', async () => {
      await configure('inlineAnnotationStyle', 'codeLens');
      await becomes(() => lensesAt(order, 'Paid '), ['1B (+7B padding) ▒▒▒▒▒▒▒']);
      assert.deepEqual(await hintsAt(order, 'Paid '), []);
    });

    it('turns warnings off', async () => {
      await becomes(() => warnings(order).Order, ORDER_WARNING);
      await configure('enableStructOptimizationWarnings', false);
      await becomes(() => warnings(order), {});
    });

    it('toggles the annotations where the setting is made', async () => {
      await configure('showInlineAnnotations', false, 0);
      await becomes(() => hintsAt(order, 'Paid '), []);
      await executeCommand('goStructAnalyzer.toggleInlineAnnotations');
      await becomes(() => hintsAt(order, 'Paid '), ['1B (+7B padding) ▒▒▒▒▒▒▒']);
    });
  });

  describe('fixes', () => {
    it('reorders, keeps comments, and gives keys to a literal in another file', async () => {
      await runAction(order, 'Order struct', /^Reorder fields to save 16 bytes$/);
      await becomes(() => sizeOf(order, 'Order'), 24);
      assert.match(order.getText(), /ID +uint64 +\/\/ never reused/);
      assert.match((await open('main.go')).getText(), /Order\{Paid: true, ID: 1001, Gift: false,/);
    });

    it('offers a pinned struct no warning and only "Reorder anyway"', async () => {
      const wire = await open('wire.go');
      await actionAt(wire, 'FrameHeader struct', /^Reorder anyway: .*binary/);
      const titles = (await actionsAt(wire, 'FrameHeader struct')).map(({ title }) => title);
      assert.ok(!titles.some((title) => title.startsWith('Reorder fields')), titles.join());
      assert.deepEqual(warnings(wire), {});
    });

    it('adds the ignore directive', async () => {
      await runAction(order, 'Order struct', /^Ignore this struct/);
      assert.match(order.getText(), /\/\/gostruct:ignore/);
      await becomes(() => Object.keys(warnings(order)), ['Shipment']);
    });

    it('fixes all in a file as one undo step', async () => {
      const original = `package p\n\n${loose('First')}\n${loose('Second')}`;
      const document = await openUntitled(original);
      await executeCommand('goStructAnalyzer.fixAllInFile');
      await becomes(() => Promise.all([sizeOf(document, 'First'), sizeOf(document, 'Second')]), [16, 16]);
      await executeCommand('undo');
      await becomes(() => document.getText(), original);
    });

    it('leaves a visible reorder out of Fix All', async () => {
      const receipt = await open('receipt.go');
      await eventually(() => assert.ok(warnings(receipt).Receipt));
      await executeCommand('goStructAnalyzer.fixAllInFile');
      assert.equal(receipt.isDirty, false);
    });
  });
});
