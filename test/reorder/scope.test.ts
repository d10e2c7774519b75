// Which code has a say in a struct's order.
import assert from 'node:assert/strict';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gostruct } from '../support/cli';
import { folderWith, moduleWith } from '../support/files';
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

  it('follows a value through any number of dependencies, and through their fields and interfaces', () => {
    const levels = Array.from({ length: 8 }, (_, level) => [
      `dep/p${level}/a.go`,
      `package p${level}\n\nimport next "example.com/dep/p${level + 1}"\n\ntype sender interface{ send() }\n\ntype box struct{ v any }\n\nfunc (b box) send() { next.Send(b.v) }\n\nfunc Send(v any) { sender(box{v}).send() }\n\nfunc Drop(v any) { next.Drop(v) }\n`,
    ]);
    const cwd = folderWith({
      ...Object.fromEntries(levels),
      'dep/go.mod': 'module example.com/dep\n',
      'dep/p8/a.go':
        'package p8\n\nimport "encoding/binary"\n\nfunc Send(v any) { binary.Write(nil, nil, v) }\n\nfunc Drop(v any) {}\n',
      'app/go.mod': 'module m\n\nrequire example.com/dep v1.0.0\n\nreplace example.com/dep => ../dep\n',
      'app/a.go': `package m\n\nimport "example.com/dep/p0"\n\n${padded('Sent')}\n${padded('Dropped')}\nfunc f() { p0.Send(Sent{}); p0.Drop(Dropped{}) }\n`,
    });
    assert.match(
      gostruct(['fix'], { cwd: join(cwd, 'app') }).stdout,
      /left Sent .*encoding\/binary.*p8.*\n.*reordered Dropped/,
    );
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
      'b.go': calling('dep.Send(Sent{}); dep.Drop(Dropped{})'),
      'c_windows.go': calling('dep.Pipe{}.Write(Piped{})'),
      'd.go': `//go:build pipes\n\n${calling('dep.Pipe{}.Write(Tagged{})')}`,
    });
    assert.match(
      gostruct(['fix', '--os', 'linux'], { cwd, env: { GOMODCACHE } }).stdout,
      /left Sent .*binary.*\n.*left Piped .*binary.*\n.*left Tagged .*binary.*\n.*reordered Dropped/,
    );
  });

  it('has the system, which fills what a callback gets and reads on from the address of a byte', () => {
    const source = `package m\n\nimport (\n\t"syscall"\n\t"unsafe"\n)\n\n${['Event', 'Option', 'Free'].map((name) => padded(name)).join('\n')}
var hook = syscall.NewCallback(func(e *Event) uintptr { return uintptr(len([]Free{})) })\n
func set(o *Option) { syscall.Setsockopt(0, 0, 0, (*byte)(unsafe.Pointer(&o.A)), 24) }\n`;
    assert.match(
      gostruct(['fix', '--os', 'windows'], { cwd: moduleWith({ 'a_windows.go': source }) }).stdout,
      /left Event .*pinned.*\n.*left Option .*pinned.*\n.*reordered Free/,
    );
  });

  it('tells typed calls from unknown ones in a logger that is not downloaded', () => {
    const structs = ['Object', 'Failure', 'Hook', 'Other'].map((name) => padded(name)).join('\n');
    const source = `package m\n\nimport (\n\t"github.com/sirupsen/logrus"\n\t"go.uber.org/zap"\n)\n\n${structs}
func (*Failure) Error() string { return "" }\n
func f(log *zap.Logger) {
	log.Info("m", zap.Object("k", Object{}))
	logrus.WithError(&Failure{}).Info("m")
	logrus.AddHook(&Hook{})
	zap.Stash(Other{})
}\n`;
    const goMod = 'module m\n\nrequire (\n\tgithub.com/sirupsen/logrus v1.0.0\n\tgo.uber.org/zap v1.0.0\n)\n';
    const { stdout } = gostruct(['fix'], {
      cwd: folderWith({ 'go.mod': goMod, 'a.go': source }),
      env: { GOMODCACHE: folderWith() },
    });
    assert.match(
      stdout,
      /reordered Object.*\n.*reordered Failure.*\n.*reordered Hook.*\n.*left Other .*unsure/,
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

  it('names no codec for net/rpc, which can be served with any', () => {
    const service =
      'type S int\n\nfunc (S) Get(int, *T) error { return nil }\n\nvar _ = rpc.Register(S(0))\n';
    const cwd = moduleWith({ 'a.go': `package m\n\nimport "net/rpc"\n\n${padded('T')}\n${service}` });
    assert.match(gostruct(['check'], { cwd }).stdout, /T: .* but its encoding by net\/rpc changes/);
  });

  it('leaves out the libraries that decode by name, downloaded or not', () => {
    const source = `package m\n\nimport (\n\t"github.com/go-viper/mapstructure/v2"\n\t"github.com/jackc/pgx/v5"\n)\n\n${padded('Config')}\n${padded('ByName')}\n${padded('ByPlace')}
func f(rows pgx.Rows) {
	mapstructure.Decode(nil, &Config{})
	pgx.CollectRows(rows, pgx.RowToStructByName[ByName])
	pgx.CollectRows(rows, pgx.RowToStructByPos[ByPlace])
}\n`;
    const pgx = `package pgx\n\nimport "reflect"\n\ntype Rows interface{ Next() bool }\n
func CollectRows[T any](rows Rows, fn func(Rows) (T, error)) ([]T, error) { return nil, nil }\n
func RowToStructByName[T any](Rows) (v T, err error) { reflect.TypeOf(v).Field(0); return }\n
func RowToStructByPos[T any](Rows) (v T, err error) { reflect.TypeOf(v).Field(0); return }\n`;
    const goMod =
      'module m\n\nrequire (\n\tgithub.com/go-viper/mapstructure/v2 v2.0.0\n\tgithub.com/jackc/pgx/v5 v5.0.0\n)\n';
    const downloaded = {
      'github.com/jackc/pgx/v5@v5.0.0/a.go': pgx,
      'github.com/go-viper/mapstructure/v2@v2.0.0/a.go':
        'package mapstructure\n\nimport "reflect"\n\nfunc Decode(in, out any) { reflect.ValueOf(out).Elem().Field(0) }\n',
    };
    for (const modules of [downloaded, {}]) {
      const { stdout } = gostruct(['fix'], {
        cwd: folderWith({ 'go.mod': goMod, 'a.go': source }),
        env: { GOMODCACHE: folderWith(modules) },
      });
      assert.match(stdout, /reordered Config.*\n.*reordered ByName.*\n.*left ByPlace .*pinned/);
    }
  });
});
