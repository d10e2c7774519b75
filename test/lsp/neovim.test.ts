import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { withGostructOnPath } from '../support/cli';
import { folderWith, moduleWith, readFiles, ROOT } from '../support/files';
import { goFile, SCATTERED, WARNING } from '../support/samples';

describe("Neovim, with the manual's set-up", () => {
  it('shows the hover and the warning, and applies the quick fix to two files', function () {
    if (spawnSync('nvim', ['--version']).status !== 0 && !process.env.CI) this.skip();
    const [, init] = /```lua\n([^]*?)```/.exec(readFileSync(join(ROOT, 'docs/other-editors.md'), 'utf8'));
    const home = folderWith({ 'init.lua': init, 'drive.lua': readFileSync(join(__dirname, 'neovim.lua')) });
    const cwd = moduleWith({
      'a.go': goFile(SCATTERED),
      'b.go': goFile('var v = Scattered{true, 1, true, 2, 3, true}\n'),
    });
    const args = [
      '--headless',
      '-n',
      '-i',
      'NONE',
      '-u',
      join(home, 'init.lua'),
      'a.go',
      '-c',
      'luafile ~/drive.lua',
      '-c',
      'qall!',
    ];
    const { stderr, error } = spawnSync('nvim', args, {
      cwd,
      encoding: 'utf8',
      env: { ...withGostructOnPath(), HOME: home },
    });
    const files = readFiles(cwd);
    assert.ok(files['seen.json'], error ?? stderr);
    const { message, hover, chosen } = JSON.parse(files['seen.json']);
    assert.equal(message, WARNING);
    assert.match(hover, /40 bytes · align 8/);
    assert.match(chosen, /^Reorder fields to save 16 bytes/);
    assert.match(files['a.go'], /struct \{\n\tB int64\n[^]*A bool \/\/ first/);
    assert.match(files['b.go'], /Scattered\{A: true, B: 1,/);
  });
});
