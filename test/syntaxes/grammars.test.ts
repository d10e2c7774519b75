import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadWASM, OnigScanner, OnigString } from 'vscode-oniguruma';
import { INITIAL, parseRawGrammar, Registry } from 'vscode-textmate';
import manifest from '../../package.json';
import { LAYOUT_LANGUAGE } from '../../server/src/protocol';

const { grammars } = manifest.contributes;

// As much of Go's grammar as competes with the injection. The editor suite uses the real one.
const GO = JSON.stringify({
  scopeName: 'source.go',
  patterns: [
    { begin: '//', end: '$', name: 'comment.line.double-slash.go' },
    { begin: '/\\*', end: '\\*/', name: 'comment.block.go' },
    { begin: '`', end: '`', name: 'string.quoted.raw.go' },
  ],
});

const registry = new Registry({
  onigLib: loadWASM(readFileSync(require.resolve('vscode-oniguruma/release/onig.wasm'))).then(() => ({
    createOnigScanner: (patterns) => new OnigScanner(patterns),
    createOnigString: (text) => new OnigString(text),
  })),
  getInjections: (scope) =>
    grammars.filter(({ injectTo }) => injectTo?.includes(scope)).map(({ scopeName }) => scopeName),
  async loadGrammar(scope) {
    const path = grammars.find(({ scopeName }) => scopeName === scope)?.path;
    return parseRawGrammar(path ? readFileSync(join(__dirname, '../..', path), 'utf8') : GO, 'grammar.json');
  },
});

/** Each coloured piece of a line, as `text=innermost scope`. */
async function colours(scope: string, line: string): Promise<string[]> {
  const grammar = await registry.loadGrammar(scope);
  assert.ok(grammar);
  return grammar
    .tokenizeLine(line, INITIAL)
    .tokens.filter(({ scopes }) => scopes.length > 1)
    .map(({ startIndex, endIndex, scopes }) => `${line.slice(startIndex, endIndex)}=${scopes.at(-1)}`)
    .map((piece) => piece.replace(/\.gostruct(-layout)?$/, ''));
}

describe('the offset table grammar', () => {
  const scope = grammars.find(({ language }) => language === LAYOUT_LANGUAGE)?.scopeName ?? '';
  const cases: Record<string, string[]> = {
    'example.com/m.Scattered  my cases.go:23': [
      'example.com/m.Scattered=entity.name.type.struct',
      'my cases.go:23=string.other.link',
    ],
    '40 bytes · align 8 · 17 bytes of padding · can be 24': [
      '40=constant.numeric',
      '8=constant.numeric',
      '17=constant.numeric',
      'can be 24=markup.inserted.saving',
    ],
    'pointer bytes 0 · size class 48 → 24': [
      '0=constant.numeric',
      '48=constant.numeric',
      '→ 24=markup.inserted.saving',
    ],
    'offset  size  field': ['offset  size  field=markup.heading'],
    '     1     7  (padding)': [
      '1=constant.numeric.offset',
      '7=markup.deleted.padding',
      '(padding)=markup.deleted.padding',
    ],
    '     8     8  größe func(a int) (b, c int)': [
      '8=constant.numeric.offset',
      '8=constant.numeric.size',
      'größe=variable.other.member',
      'func(a int) (b, c int)=entity.name.type',
    ],
    '1048576    24  bytes []byte': [
      '1048576=constant.numeric.offset',
      '24=constant.numeric.size',
      'bytes=variable.other.member',
      '[]byte=entity.name.type',
    ],
    '     ?     8  Mutex': [
      '?=constant.numeric.offset',
      '8=constant.numeric.size',
      'Mutex=variable.other.member',
    ],
    '    64     ?  c C.thing (unknown: set by C)': [
      '64=constant.numeric.offset',
      '?=constant.numeric.size',
      'c=variable.other.member',
      'C.thing=entity.name.type',
      '(unknown: set by C)=comment.line.unknown',
    ],
    '------ cache line 1, offset 64 ------': [
      '------ cache line 1, offset 64 ------=comment.line.cache-line',
    ],
    '      … 12 more fields': ['      … 12 more fields=comment.line.omitted'],
  };
  for (const [line, expected] of Object.entries(cases)) {
    it(`colours "${line.trim()}"`, async () => assert.deepEqual(await colours(scope, line), expected));
  }
});

describe('the directive injection', () => {
  it('colours a directive and leaves its reason a comment', async () => {
    assert.deepEqual(await colours('source.go', 'type T struct { //gostruct:ignore wire format'), [
      '//=punctuation.definition.comment.go',
      'gostruct:ignore=keyword.control.directive',
      ' wire format=meta.directive.reason',
    ]);
  });

  for (const line of [
    '// see //gostruct:ignore',
    '/* //gostruct:ignore */',
    '`//gostruct:ignore`',
    '//go:build x',
  ]) {
    it(`leaves ${line} alone`, async () => {
      assert.doesNotMatch((await colours('source.go', line)).join(), /directive/);
    });
  }
});
