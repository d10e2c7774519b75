import assert from 'node:assert/strict';
import { InlayHintKind } from 'vscode-languageserver';
import { pathOf, uriOf } from '../../server/src/lsp/uris';
import { withoutGo } from '../support/cli';
import { folderWith, moduleWith, writeFiles } from '../support/files';
import { startServer, stopServers } from '../support/lsp';
import { goFile, SCATTERED } from '../support/samples';

async function opened(files, options?) {
  const folder = moduleWith(files, 'ä b');
  const server = await startServer(folder, options);
  await server.open(Object.keys(files)[0]);
  return { ...server, folder };
}

describe('the server: hovers, lenses and hints', () => {
  afterEach(stopServers);

  it('shows a field, and a struct with its offset table', async () => {
    const { hover } = await opened({ 'a.go': goFile(SCATTERED) });
    assert.equal(
      await hover('a.go', '\t|C bool'),
      '**C**: 1 byte · align 1 · offset 16 · 7 bytes of padding after it',
    );
    const text = await hover('a.go', 'Sca|ttered');
    assert.match(
      text,
      /^\*\*Scattered\*\*: 40 bytes · align 8 · 17 bytes of padding · can be 24\n\nOn amd64: takes 48 → 24 bytes on the heap \(its size class\) · no pointers\n\n```gostruct-layout\noffset {2}size {2}field\n {5}0 {5}1 {2}A bool\n {5}1 {5}7 {2}\(padding\)/,
    );

    assert.equal(await hover('a.go', 'pack|age'), undefined);
  });

  it('shows a use of a struct, an instantiation, and what a generic declaration depends on', async () => {
    const { hover } = await opened({
      'a.go': goFile(
        'import "time"\n',
        'type Pair[A, B any] struct { a A; b B }\nfunc f(t *time.Time) { _ = Pair[bool, int64]{} }\n',
      ),
    });
    assert.match(await hover('a.go', 'Pa|ir[bool'), /^\*\*Pair\\\[bool, int64\\\]\*\*: 16 bytes/);
    assert.match(await hover('a.go', 'time.Ti|me'), /^\*\*time.Time\*\*: 24 bytes/);
    assert.match(
      await hover('a.go', 'type Pa|ir'),
      /^\*\*Pair\*\*: size unknown · field a depends on the type parameter A; field b depends on the type parameter B/,
    );
  });

  it('counts an emoji before a position as an editor does', async () => {
    const { hover, hints } = await opened({
      'a.go': 'package m\r\ntype T struct {\r\n\t/* 😀😀 */ größe, b int16 // 😀\r\n}',
    });
    assert.match(await hover('a.go', ', |b int16'), /^\*\*b\*\*: 2 bytes · align 2 · offset 2/);
    assert.deepEqual(
      (await hints('a.go')).map(({ label, position }) => [label, position]),
      [['größe 2B, b 2B', { line: 2, character: 26 }]],
    );
  });

  it('puts a lens on each struct that opens the panel on it, and a hint on each field', async () => {
    const { lenses, hints, uriOf } = await opened({
      'a.go': goFile(SCATTERED, 'func f() { type local struct{ n int8 } }\n'),
    });
    assert.deepEqual(
      (await lenses('a.go')).map(({ command }) => command),
      [
        {
          title: '40 bytes · 17 bytes of padding · can be 24',
          command: 'goStructAnalyzer.analyzeStruct',
          arguments: [uriOf('a.go'), 'Scattered'],
        },
        { title: '1 byte', command: 'goStructAnalyzer.analyzeStruct', arguments: [uriOf('a.go'), 'f/local'] },
      ],
    );
    assert.deepEqual(
      (await hints('a.go')).slice(0, 2).map(({ label }) => label),
      ['1B (+7B padding) ▒▒▒▒▒▒▒', '8B'],
    );
  });

  it('puts a hint after the type, tells padding by its kind, and can leave out the other fields', async () => {
    const { hints, at, configure } = await opened({
      'a.go': goFile('type T struct {\n\ta bool `json:"a"` // A long remark.\n\tn struct {\n\t}\n\t*T\n}\n'),
    });
    const shown = async () => (await hints('a.go')).map(({ position, kind }) => [position, kind]);
    const padded = [at('a.go', '\t}|'), InlayHintKind.Parameter];
    assert.deepEqual(await shown(), [
      [at('a.go', 'a bool|'), InlayHintKind.Type],
      padded,
      [at('a.go', '*T|'), InlayHintKind.Type],
    ]);
    await configure({ showPaddedFieldsOnly: true });
    assert.deepEqual(await shown(), [padded]);
  });

  it('shows the holes of a long struct with their neighbours, and links to the panel where there is one', async () => {
    const words = (prefix) => Array.from({ length: 15 }, (_, index) => `${prefix}${index} int64`);
    const files = {
      'a 100%.go': goFile(`type T struct { ${[...words('a'), 'on bool', ...words('b')].join('; ')} }\n`),
    };
    const { hover, uriOf } = await opened(files);
    const text = await hover('a 100%.go', 'type |T');
    assert.deepEqual(
      text
        .split('```')[1]
        .trim()
        .split('\n')
        .slice(2)
        .map((line) => line.trim().replace(/ +/g, ' ')),
      ['… 15 more fields', '120 1 on bool', '121 7 (padding)', '128 8 b0 int64', '… 14 more fields'],
    );
    const [, query] =
      /31 fields, with padding in 1 place, as shown below · \[Open the layout panel\]\(<command:goStructAnalyzer.analyzeStruct\?(.*)>\)/.exec(
        text,
      );
    assert.deepEqual(JSON.parse(decodeURIComponent(decodeURIComponent(query))), [uriOf('a 100%.go'), 'T']);
    const plain = await opened(files, { initializationOptions: {} });
    assert.doesNotMatch(await plain.hover('a 100%.go', 'type |T'), /command:/);
  });

  it('follows the settings without a restart', async () => {
    const { configure, titles, hints } = await opened({ 'a.go': goFile(SCATTERED) });
    await configure({ architecture: '386', inlineAnnotationStyle: 'codeLens' });
    assert.deepEqual(
      [(await titles('a.go')).slice(0, 2), await hints('a.go')],
      [['32 bytes · 9 bytes of padding · can be 24', '1B (+3B padding) ▒▒▒'], []],
    );
    await configure({ showPadding: false });
    assert.deepEqual(
      [await titles('a.go'), (await hints('a.go'))[0].label],
      [['40 bytes · can be 24'], '1B'],
    );
    await configure({ showInlineAnnotations: false, showStructLens: false });
    assert.deepEqual([await titles('a.go'), await hints('a.go')], [[], []]);
  });

  it('has settings for each workspace folder', async () => {
    const folder = folderWith({ 'wide/a.go': goFile(SCATTERED), 'narrow/a.go': goFile(SCATTERED) });
    const server = await startServer(folder, {
      folders: [`${folder}/wide`, `${folder}/narrow`],
      settings: (uri) => ({ architecture: uri.endsWith('narrow') ? 'arm' : 'x86_64' }),
    });
    await Promise.all([server.open('wide/a.go'), server.open('narrow/a.go')]);
    assert.deepEqual(
      [parseInt(await server.titles('wide/a.go')), parseInt(await server.titles('narrow/a.go'))],
      [40, 32],
    );
  });

  it('gives one message for a bad setting, with the choices, and goes on', async () => {
    const { titles, messages, configure } = await opened(
      { 'a.go': goFile(SCATTERED) },
      { settings: { architecture: 'sparc' } },
    );
    assert.equal(parseInt(await titles('a.go')), 40);
    await configure({ architecture: 'sparc', goroot: '/no/such/go' });
    assert.equal(parseInt(await titles('a.go')), 40);
    assert.equal(messages.length, 2);
    assert.match(messages[0], /unknown architecture "sparc"; the choices are amd64, 386, arm64, arm,/);
    assert.match(messages[1], /not the full path of a Go installation/);
  });

  it('prefers an unsaved buffer to the disk, and sees changes to other files and to go.mod', async () => {
    const server = await opened({
      'a.go': goFile('import "example.com/dep"\n', 'type T struct{ n N }\ntype U struct{ d dep.D }\n'),
      'b.go': goFile('type N int16\n'),
      'dep/go.mod': 'module example.com/dep\n',
      'dep/d.go': 'package dep\ntype D [3]byte\n',
    });
    assert.match(
      (await server.titles('a.go')).join(),
      /^2 bytes,size unknown · in field d, dep.D is from .*go mod tidy/,
    );
    await server.open('b.go', goFile('type N int32\n'));
    assert.equal((await server.titles('a.go'))[0], '4 bytes');
    await server.connection.sendNotification('textDocument/didClose', {
      textDocument: { uri: server.uriOf('b.go') },
    });
    writeFiles(server.folder, {
      'b.go': goFile('type N [2]int64\n'),
      'go.mod': 'module m\nrequire example.com/dep v0.0.0\nreplace example.com/dep => ./dep\n',
    });
    await server.changedOnDisk('go.mod');
    assert.deepEqual(await server.titles('a.go'), ['16 bytes', '3 bytes']);
  });

  it('lets tests see the package and its in-package tests, and keeps those from the package', async () => {
    const server = await opened({
      'x_test.go': 'package m_test\nimport "example.com/m"\ntype X struct{ a m.Exported; b m.Base }\n',
      'export_test.go': goFile('type Exported [3]byte\n'),
      'a.go': goFile('type Base byte\ntype T struct{ e Exported }\n'),
    });
    await server.open('a.go');
    assert.deepEqual(await server.titles('x_test.go'), ['4 bytes']);
    assert.match((await server.titles('a.go'))[0], /Exported is not defined/);
  });

  it('analyses an excluded file for a target that builds it, and says which', async () => {
    const server = await opened({
      'a_windows_386.go': goFile('type T struct{ h handle }\n'),
      'h_windows.go': goFile('type handle uintptr\n'),
      'h_linux.go': goFile('type handle int8\n'),
      'tagged.go': `//go:build special\n\n${goFile('type U struct{ h handle }\n')}`,
    });
    assert.match(await server.hover('a_windows_386.go', 'type |T'), /4 bytes[^]*Analysed for windows\/386/);
    await server.open('tagged.go');
    assert.match(
      await server.hover('tagged.go', 'type |U'),
      /1 byte[^]*Analysed for linux\/amd64 with tags special/,
    );
  });

  it('names the Go version of the bundled table where Go is missing', async () => {
    const { hover } = await opened(
      { 'a.go': goFile('import "sync"\n', 'type T struct{ mu sync.Mutex }\n') },
      { env: withoutGo() },
    );
    assert.match(await hover('a.go', 'type |T'), /8 bytes[^]*standard library types are those of go1\.\d+/);
  });

  it('serves untitled buffers, drive letters and virtual files', async () => {
    const server = await startServer(folderWith());
    for (const uri of [
      'untitled:Untitled-1',
      'file:///c%3A/Users/a%20b/a.go',
      'vscode-vfs://host/repo/a.go',
    ]) {
      await server.open(uri, goFile(SCATTERED));
      assert.equal(parseInt(await server.titles(uri)), 40);
      assert.equal(
        (await server.actions(uri, 'type |Scattered')).some(({ title }) => /^Reorder/.test(title)),
        !uri.startsWith('vscode-vfs'),
      );
    }
    assert.equal(pathOf('file:///c%3A/a.go'), pathOf('file:///C:/a.go'));
    assert.equal(pathOf(uriOf('/ä b/#1.go')), '/ä b/#1.go');
  });

  it('offers a plain client only what it can use, and takes its settings from initializationOptions', async () => {
    const { capabilities, lenses, hover } = await opened(
      { 'a.go': goFile(SCATTERED) },
      { capabilities: {}, initializationOptions: { goStructAnalyzer: { architecture: '386' } } },
    );
    assert.equal(capabilities.codeActionProvider, false);
    assert.deepEqual((await lenses('a.go'))[0].command, {
      title: '32 bytes · 9 bytes of padding · can be 24',
      command: '',
    });
    assert.match(await hover('a.go', 'type |Scattered'), /^Scattered: 32 bytes[^*`]*$/);
  });
});
