import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { contributes } from '../package.json';
import { gostruct, withGostructOnPath } from './support/cli';
import { folderWith, readFiles, ROOT } from './support/files';
import { go, hasGo } from './support/go';

const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(join(ROOT, page), 'utf8');

describe('the manual', () => {
  it('lists the settings of the manifest, with their defaults and descriptions', () => {
    const rows = read('docs/settings.md')
      .split('\n## ')[0]
      .split('\n')
      .filter((line) => line.startsWith('| `'));
    assert.deepEqual(
      rows.map((row) =>
        row
          .replaceAll('`', '')
          .split('|')
          .slice(1, 4)
          .map((cell) => cell.trim()),
      ),
      Object.entries(contributes.configuration.properties).map(([key, schema]) => [
        key.split('.')[1],
        JSON.stringify(schema.default),
        schema.description,
      ]),
    );
  });

  it('names every flag', () => {
    const flags = ['report', 'check', 'fix', 'heap', 'diff', 'lsp'].flatMap((command) =>
      gostruct([command, '--help']).stdout.match(/^ {2}--[\w-]+/gm),
    );
    assert.deepEqual(
      flags.filter((flag) => !read('docs/command-line.md').includes(`\`${flag.trim()}`)),
      [],
    );
  });

  it('shows only gostruct commands that work', function () {
    if (process.platform === 'win32') this.skip();
    const commands = pages
      .flatMap((page) => read(page).match(/^gostruct .*/gm) ?? [])
      .filter((command) => hasGo || !command.includes(' heap '));
    const options = {
      cwd: folderWith(readFiles(join(ROOT, 'examples'))),
      env: withGostructOnPath(),
      encoding: 'utf8',
    };
    assert.ok(commands.length > 5);
    if (hasGo) go(['run', '.', 'heap.pprof'], { cwd: options.cwd });
    for (const command of commands) {
      const { status, stderr } = spawnSync('sh', ['-c', command], options);
      assert.equal(status, command.includes(' check ') ? 1 : 0, `${command}\n${stderr}`);
    }
  });

  it('links only to pages and headings that exist', () => {
    const anchorsOf = (text) =>
      Array.from(text.matchAll(/^#+ (.*)/gm), ([, title]) => title.toLowerCase().replaceAll(' ', '-'));
    const broken = pages.flatMap((page) =>
      Array.from(read(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g)).filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(read(target)).includes(anchor));
      }),
    );
    assert.deepEqual(
      broken.map(([link]) => link),
      [],
    );
  });
});
