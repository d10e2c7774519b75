import assert from 'node:assert/strict';
import { chmodSync, lstatSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gostruct } from '../support/cli';
import { folderWith, moduleWith, readFiles } from '../support/files';
import { run } from '../support/go';
import { goFile, padded, PINNED } from '../support/samples';

const FILES = {
  'a.go': goFile(padded('T'), 'var own = T{true, 1, false}\n', padded('Reply', 'json:"a"')),
  'z.go': goFile('var other = T{true, 2, false}\n'),
  'wire/a.go': PINNED,
};

describe('gostruct fix', () => {
  it('says what it changed, and what it left and why', () => {
    const lines = [
      'a.go:3:6: reordered T: 24 → 16 bytes; keys added to 2 literals',
      'a.go:11:6: left Reply at 24 bytes (could be 16); order shows in output or API: its JSON keys change order (a.go:12:2)',
      'wire/a.go:5:6: left Header at 24 bytes (could be 16); order must stay: encoding/binary reads or writes its fields in order (wire/a.go:11:9)',
      'reordered 1 struct in 2 files; left 1 whose order shows in output or API (see --allow-visible), 1 whose order must stay',
    ];
    assert.deepEqual(gostruct(['fix', './...'], { cwd: moduleWith(FILES) }), {
      status: 0,
      stdout: `${lines.join('\n')}\n`,
      stderr: '',
    });
  });

  it('with --diff writes nothing, and prints a patch that gives the same result', () => {
    const many = goFile(...Array.from({ length: 1600 }, (_, index) => padded(`Many${index}`))).trimEnd();
    const files = {
      ...FILES,
      'many/a.go': many,
      'crlf ä.go': goFile(padded('U')).replaceAll('\n', '\r\n').trimEnd(),
    };
    const [patched, fixed] = [moduleWith(files), moduleWith(files)];
    const before = readFiles(patched);
    const { stdout } = gostruct(['fix', '--diff', './...'], { cwd: patched });
    assert.deepEqual(readFiles(patched), before);
    run('git', ['apply', '--whitespace=nowarn'], { cwd: patched, input: stdout });
    gostruct(['fix', './...'], { cwd: fixed });
    assert.deepEqual(readFiles(patched), readFiles(fixed));
  });

  it('with --diff patches the file behind a link, once, and names the folder to apply that in', () => {
    const linkedTree = () => {
      const top = folderWith({
        'm/go.mod': 'module m\n',
        'm/testdata/near.go': goFile(padded('Near')),
        'shared/far.go': goFile(padded('Far')),
      });
      for (const folder of ['a', 'b']) {
        mkdirSync(join(top, 'm', folder));
        symlinkSync('../testdata/near.go', join(top, 'm', folder, 'link.go'));
      }
      symlinkSync('../shared/far.go', join(top, 'm', 'far.go'));
      return top;
    };
    for (const [patterns, folder] of [
      [['./a', './b'], 'm'],
      [['./...'], ''],
    ]) {
      const [patched, fixed] = [linkedTree(), linkedTree()];
      const before = readFiles(patched);
      const { status, stdout, stderr } = gostruct(['fix', '--diff', ...patterns], {
        cwd: join(patched, 'm'),
      });
      assert.deepEqual([status, /apply it in (.*)/.exec(stderr)?.[1]], [0, folder ? undefined : patched]);
      run('git', ['apply'], { cwd: join(patched, folder), input: stdout });
      gostruct(['fix', ...patterns], { cwd: join(fixed, 'm') });
      assert.deepEqual(readFiles(patched), readFiles(fixed));
      assert.notDeepEqual(readFiles(patched), before);
    }
  });

  it('keeps the mode and the symbolic link, and leaves no other file', () => {
    const elsewhere = folderWith({ 'real.go': goFile(padded('T')) });
    const cwd = moduleWith({});
    chmodSync(join(elsewhere, 'real.go'), 0o750);
    symlinkSync(join(elsewhere, 'real.go'), join(cwd, 'link.go'));
    gostruct(['fix'], { cwd });
    assert.match(readFileSync(join(elsewhere, 'real.go'), 'utf8'), /C bool\n\tB int64/);
    assert.deepEqual(
      [
        lstatSync(join(cwd, 'link.go')).isSymbolicLink(),
        statSync(join(cwd, 'link.go')).mode & 0o777,
        readdirSync(elsewhere),
      ],
      [true, 0o750, ['real.go']],
    );
  });

  it('never rewrites a file that Go rejects, and leaves the structs that such a file names', () => {
    const latin = Buffer.from(
      goFile('// café\n', padded('Own'), 'var v = Named{true, 1, false}\n'),
      'latin1',
    );
    const cwd = moduleWith({
      'latin.go': latin,
      'a.go': goFile(padded('Named'), padded('Free')),
      'broken.go': goFile(padded('Beside'), 'func f( {\n'),
    });
    const { status, stdout, stderr } = gostruct(['fix'], { cwd });
    assert.deepEqual([status, readFileSync(join(cwd, 'latin.go'))], [2, latin]);
    assert.match(stderr, /latin.go: line 3 is not valid UTF-8/);
    assert.match(
      stdout,
      /left Named .*cannot be read.*\n.*reordered Free.*\n.*left Beside .*its file has a syntax error/,
    );
  });

  it('assumes the worst where it cannot see', () => {
    const source = goFile(
      'import "example.com/dep"\n',
      padded('Handed'),
      padded('FixedSize'),
      'func f() { dep.Save(&Handed{}) }\n',
    );
    const broken = goFile('import "encoding/binary"\n', 'func g() { binary.Write(nil, nil, undefined()) }\n');
    const { stdout } = gostruct(['fix'], {
      cwd: folderWith({
        'go.mod': 'module m\nrequire example.com/dep v1.0.0\n',
        'a.go': source,
        'b.go': broken,
      }),
      env: { GOMODCACHE: folderWith() },
    });
    assert.match(
      stdout,
      /left Handed .*order may matter.*\n.*left FixedSize .*order may matter: a value of unknown type/,
    );
  });

  it('holds back a struct that is passed to a package that is not downloaded', () => {
    const source = goFile(
      'import "example.com/dep"\n',
      padded('Handed'),
      padded('Kept'),
      'func f() { dep.Save(&Handed{}) }\n',
    );
    const { stdout } = gostruct(['fix'], {
      cwd: folderWith({ 'go.mod': 'module m\nrequire example.com/dep v1.0.0\n', 'a.go': source }),
      env: { GOMODCACHE: folderWith() },
    });
    assert.match(stdout, /left Handed .*it goes to dep.Save, whose code is not followed.*\n.*reordered Kept/);
  });
});
