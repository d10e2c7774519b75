// GOROOT/test has the oddest valid Go there is. It is read where it is installed.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SourceFile } from '../../server/src/syntax/source-file';
import { loadGrammar } from '../../server/src/syntax/tree';
import { assertAgreesWithCompiler, targetEnv } from '../support/compiler';
import { DIST, folderWith } from '../support/files';
import { describeWithGo, go, goRoot, isFullRun } from '../support/go';

describeWithGo("the compiler's own tests", () => {
  let valid;
  before(async function () {
    const folder = join(goRoot(), 'test');
    if (!existsSync(folder)) {
      console.log('      skipped: this Go installation has no test folder');
      this.skip();
    }
    await loadGrammar(DIST);
    valid = readdirSync(folder, { recursive: true })
      .filter((name) => name.endsWith('.go') && !/\.dir\b/.test(name))
      .sort()
      .map((name) => new SourceFile(name, readFileSync(join(folder, name), 'utf8')))
      .filter(({ text }) => /^\/\/ (run|compile|build)\n/.test(text));
  });

  it('all parse', () => {
    assert.deepEqual(
      valid.filter((file) => file.hasSyntaxError).map(({ path }) => path),
      [],
    );
    assert.ok(valid.length > 1000);
  });

  it('have the sizes that it gives them', () => {
    const isSelfContained = ({ header, declarations }) =>
      !header.constraint &&
      header.imports.every(({ path }) => (isFullRun ? !/^C$|internal|cgo/.test(path) : path === 'unsafe')) &&
      declarations.every(({ entry }) => entry.keyword !== 'func' || entry.bodyStart < entry.end);
    const files = valid
      .filter((file) => /^type \w+ struct/m.test(file.text) && isSelfContained(file))
      .filter((_, index) => isFullRun || index % 4 === 0)
      .map(({ path, text }) => [
        `${path.replace(/\W/g, '-')}/a.go`,
        text.replace(/^package \w+/m, 'package p'),
      ]);
    const language = /\d+\.\d+/.exec(go(['env', 'GOVERSION']))[0];
    const cwd = folderWith({ 'go.mod': `module m\n\ngo ${language}\n`, ...Object.fromEntries(files) });
    const count = assertAgreesWithCompiler(['./...'], { cwd, env: targetEnv('linux/amd64') });
    console.log(`      ${count} structs in ${files.length} files`);
  });
});
