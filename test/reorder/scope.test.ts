// Which code has a say in a struct's order.
import assert from 'node:assert/strict';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gostruct, withoutGo } from '../support/cli';
import { folderWith, moduleWith, writeFiles } from '../support/files';
import { padded } from '../support/samples';

const API = `package api\n\n${padded('T')}`;
const user = (importPath) => `package user\n\nimport "${importPath}"\n\nvar V = api.T{true, 1, false}\n`;
const requiring = (module, folder) =>
  `module ${module}\n\nrequire example.com/api v0.0.0\n\nreplace example.com/api => ${folder}\n`;

function assertKeyed(cwd, patterns, path) {
  assert.match(gostruct(['fix', ...patterns], { cwd }).stdout, /reordered T/);
  assert.match(readFileSync(path, 'utf8'), /T\{A: true, B: 1, C: false\}/);
}

describe('the workspace of a fix', () => {
  it('has an imported folder that starts with a dot, or is a link', function () {
    if (process.platform === 'win32') this.skip();
    const elsewhere = folderWith({ 'a.go': user('example.com/m/api') });
    const cwd = moduleWith({
      'api/a.go': API,
      '.gen/a.go': user('example.com/m/api'),
      'main.go': 'package main\n\nimport (\n\t_ "example.com/m/.gen"\n\t_ "example.com/m/linked"\n)\n',
    });
    symlinkSync(elsewhere, join(cwd, 'linked'));
    assertKeyed(cwd, ['./api'], join(cwd, '.gen', 'a.go'));
    assert.match(readFileSync(join(elsewhere, 'a.go'), 'utf8'), /T\{A: true/);
  });

  for (const [folder, ...patterns] of [
    ['.', 'api/a.go', 'main.go'],
    ['api', './...'],
  ]) {
    it(`has the module around a nested one, for ${patterns.join(' ')} in ${folder}`, () => {
      const root = folderWith({
        'go.mod': requiring('example.com/m', './api'),
        'main.go': user('example.com/api'),
        'api/go.mod': 'module example.com/api\n',
        'api/a.go': API,
      });
      assertKeyed(join(root, folder), patterns, join(root, 'main.go'));
    });
  }

  it('has a module beside it that is named in the same run', () => {
    const cwd = folderWith({
      'app/go.mod': requiring('example.com/app', '../api'),
      'app/main.go': user('example.com/api'),
      'api/go.mod': 'module example.com/api\n',
      'api/a.go': API,
    });
    assertKeyed(cwd, ['api/a.go', 'app/main.go'], join(cwd, 'app', 'main.go'));
  });

  it('holds back what goes to a dependency, whether or not its path has a dot and its folder is there', () => {
    for (const [path, isThere] of [
      ['wire', true],
      ['wire', false],
      ['example.com/wire', true],
      ['example.com/wire', false],
    ]) {
      const dependency = {
        'wire/go.mod': `module ${path}\n`,
        'wire/a.go':
          'package wire\n\nimport "encoding/binary"\n\nfunc Send(v any) { binary.Write(nil, nil, v) }\n',
      };
      const root = folderWith({
        ...(isThere && dependency),
        'app/go.mod': `module m\n\nrequire ${path} v1.0.0\n\nreplace ${path} => ../wire\n`,
        'app/a.go': `package m\n\nimport "${path}"\n\n${padded('Sent')}\n${padded('Kept')}\nfunc f() { wire.Send(Sent{}) }\n`,
      });
      for (const env of [{}, withoutGo()])
        assert.match(
          gostruct(['fix', '--diff'], { cwd: join(root, 'app'), env }).stderr,
          /left Sent .*order may matter: it goes to wire\.Send.*\n.*would reorder Kept/,
        );
    }
  });

  it('has the packages of a dependency that import the module in turn', () => {
    const GOMODCACHE = folderWith({
      'example.com/dep@v1.0.0/go.mod': 'module example.com/dep\n\nrequire example.com/api v0.0.0\n',
      'example.com/dep@v1.0.0/a.go': `${user('example.com/api')}\nfunc Drop(v any) {}\n`,
    });
    const cwd = folderWith({
      'go.mod': 'module example.com/api\n\nrequire example.com/dep v1.0.0\n',
      'a.go': API,
      'cmd/a.go': `package main\n\nimport user "example.com/dep"\n\n${padded('Dropped')}\nfunc f() { user.Drop(Dropped{}) }\n`,
    });
    assert.match(
      gostruct(['fix', './...'], { cwd, env: { GOMODCACHE } }).stdout,
      /left T .*its file is in the module cache.*\n.*reordered Dropped/,
    );
  });

  it('does not have other modules, so a public struct is left, and the summary names the flag', () => {
    const cwd = moduleWith({ 'api/a.go': API, 'internal/a.go': API });
    const { stdout } = gostruct(['fix', './...'], { cwd, isImported: true });
    assert.match(
      stdout,
      /^api.* left T .*order shows in output or API: other modules can write it without keys.*\ninternal.* reordered T/,
    );
    assert.match(stdout, /--self-contained reorders 1 more/);
    writeFiles(cwd, { '.gostruct.json': '{ "selfContained": true }' });
    const again = gostruct(['fix', './...'], { cwd, isImported: true }).stdout;
    assert.match(again, /^api.* reordered T/);
    assert.doesNotMatch(again, /--self-contained/);
  });

  it('has the files of a released dependency for every target', () => {
    const GOMODCACHE = folderWith({
      'example.com/dep@v1.0.0/a_linux.go': 'package dep\n\nfunc Send(v any) {}\n\nfunc Drop(v any) {}\n',
      'example.com/dep@v1.0.0/a_windows.go': `package dep\n\nimport "encoding/binary"\n\ntype Pipe struct{}\n
func (Pipe) Write(v any) { Send(v) }\n\nfunc Send(v any) { binary.Write(nil, nil, v) }\n\nfunc Drop(v any) {}\n`,
    });
    const calling = (body) => `package m\n\nimport "example.com/dep"\n\nfunc init() { ${body} }\n`;
    const cwd = folderWith({
      'go.mod': 'module m\n\nrequire example.com/dep v1.0.0\n',
      'a.go': `package m\n\n${['Sent', 'Piped', 'Tagged', 'Dropped'].map((name) => padded(name)).join('\n')}`,
      'b.go': calling('dep.Send(Sent{}); dep.Drop(Dropped{}.B)'),
      'c_windows.go': calling('dep.Pipe{}.Write(Piped{})'),
      'd.go': `//go:build pipes\n\n${calling('dep.Pipe{}.Write(Tagged{})')}`,
    });
    assert.match(
      gostruct(['fix', '--os', 'linux'], { cwd, env: { GOMODCACHE } }).stdout,
      /left Sent .*dep\.Send.*\n.*left Piped .*dep\.Pipe\.Write.*\n.*left Tagged .*dep\.Pipe\.Write.*\n.*reordered Dropped/,
    );
  });

  it('has the system, which fills what a callback gets and reads on from the address of a byte', () => {
    const source = `package m\n\nimport (\n\t"syscall"\n\t"unsafe"\n)\n\n${['Event', 'Option', 'Free'].map((name) => padded(name)).join('\n')}
var hook = syscall.NewCallback(func(e *Event) uintptr { return uintptr(len([]Free{})) })\n
func set(o *Option) { syscall.Setsockopt(0, 0, 0, (*byte)(unsafe.Pointer(&o.A)), 24) }\n`;
    assert.match(
      gostruct(['fix', '--os', 'windows'], { cwd: moduleWith({ 'a_windows.go': source }) }).stdout,
      /left Event .*order must stay.*\n.*left Option .*order must stay.*\n.*reordered Free/,
    );
  });

  it('takes a struct to have any method, where it embeds a type that is not downloaded', () => {
    const source = `package m

import (
\t"fmt"

\t"example.com/absent"
)

type Embedder struct {
\tA bool
\tB int64
\tC bool
\t*absent.Failure
}

${padded('Plain')}
func f() {
\tfor _, each := range []any{Embedder{}, Plain{}} {
\t\tif err, ok := each.(error); ok {
\t\t\tfmt.Printf("%#v", err)
\t\t}
\t}
}
`;
    const { stdout } = gostruct(['check', '--format', 'json'], { cwd: moduleWith({ 'a.go': source }) });
    assert.deepEqual(
      JSON.parse(stdout).findings.map(({ name, verdict }) => `${name} ${verdict}`),
      ['Embedder visible', 'Plain safe'],
    );
  });

  it('holds back the arguments of a service of net/rpc, which can be served with any codec', () => {
    const service =
      'type S int\n\nfunc (S) Get(int, *T) error { return nil }\n\nvar _ = rpc.Register(S(0))\n';
    const cwd = moduleWith({ 'a.go': `package m\n\nimport "net/rpc"\n\n${padded('T')}\n${service}` });
    assert.match(
      gostruct(['check', '--all'], { cwd }).stdout,
      /T: .*order may matter: it goes to code that is not followed/,
    );
  });
});
