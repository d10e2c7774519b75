import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

// A folder of the server may import only those to its right, and `layout`.
const layers = [
  ['cli'],
  ['lsp'],
  ['render'],
  ['analysis'],
  ['steps'],
  ['heap'],
  ['reorder'],
  ['cache'],
  ['types'],
  ['packages'],
  ['syntax'],
  ['layout'],
].flat();
const frontEnds = ['cli', 'lsp', 'render'];
const behindFacade = ['steps', 'heap', 'reorder', 'cache', 'types', 'packages', 'syntax'];
const soleImporters = { syntax: 'tree-sitter', lsp: '^vscode-languageserver' };

function restrictImports(files, patterns) {
  return { files, rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

function layerRules(layer, index) {
  const patterns = [{ regex: '(^|/)client/|^vscode$', message: 'The server knows nothing of the client.' }];
  const banned = [...layers.slice(0, index), ...(frontEnds.includes(layer) ? behindFacade : [])];
  if (banned.length > 0) {
    patterns.push({
      regex: `^(\\.\\./)+(${banned.join('|')})/`,
      message: 'See docs/architecture.md for the way imports point.',
    });
  }
  for (const [owner, regex] of Object.entries(soleImporters)) {
    if (owner !== layer) patterns.push({ regex, message: `Only ${owner}/ imports this.` });
  }
  if (layer === 'layout') patterns.push({ regex: '^(?!\\./)', message: 'layout/ imports nothing.' });
  return restrictImports([`server/src/${layer}/**`], patterns);
}

export default defineConfig(
  { ignores: ['dist', '.cache', '.vscode-test'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['client/webview/**', 'test/editor/**'], languageOptions: { globals: globals.browser } },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  {
    files: ['server/src/**/*.ts', 'client/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
    },
  },
  layers.map(layerRules),
  restrictImports(
    ['client/**'],
    [{ regex: 'server/(?!src/protocol$)|tree-sitter', message: 'The client shares only the protocol.' }],
  ),
);
