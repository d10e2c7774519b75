import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { version } from '../../package.json';
import { GOSTRUCT, gostruct, report, reportByName } from '../support/cli';
import { folderWith, moduleWith } from '../support/files';
import { describeWithGo, go } from '../support/go';
import { goFile, padded, SCATTERED } from '../support/samples';

const names = (args, options) => report(args, options).map(({ name }) => name);

describe('gostruct report', () => {
  it('prints the JSON of the public interface', () => {
    const cwd = moduleWith({
      'user.go': goFile('type User struct {\n\tID uint64\n\tName string\n\tActive bool\n}\n'),
    });
    const { structs, ...head } = JSON.parse(gostruct(['report', '--format', 'json'], { cwd }).stdout);
    assert.deepEqual(head, { version: 1, target: { os: 'linux', arch: 'amd64' } });
    const wanted = {
      package: 'example.com/m',
      name: 'User',
      scope: 'package',
      file: 'user.go',
      line: 3,
      size: 32,
      align: 8,
      padding: 7,
      pointerBytes: 16,
      optimalSize: 32,
    };
    assert.deepEqual(structs[0], { ...structs[0], ...wanted });
    assert.deepEqual(structs[0].fields[0], {
      name: 'ID',
      type: 'uint64',
      offset: 0,
      size: 8,
      align: 8,
      paddingAfter: 0,
    });
  });

  it('tells scopes apart, and names embedded fields', () => {
    const cwd = moduleWith({
      'a.go': goFile(
        'type G[T any] struct{ *Base; in struct{ n int } }\ntype Base struct{ G[int] }\nfunc f() { type L struct{ error } }\n',
      ),
    });
    assert.deepEqual(
      report([], { cwd }).map(({ name, scope, fields }) => `${scope} ${name} ${fields[0].name}`),
      ['package G Base', 'anonymous G.in n', 'package Base G', 'local L error'],
    );
  });

  it('marks holes and cache lines in its text, without colour in a pipe', () => {
    const { stdout } = gostruct(['report'], {
      cwd: moduleWith({ 'a.go': goFile('type T struct { a [63]byte; b int64 }') }),
    });
    const table = [
      'offset  size  field',
      '     0    63  a [63]byte',
      '    63     1  (padding)',
      '------ cache line 1, offset 64 ------',
      '    64     8  b int64',
    ];
    assert.equal(
      stdout,
      [
        'example.com/m.T  a.go:3',
        '72 bytes · align 8 · 1 byte of padding',
        'takes 80 bytes on the heap (its size class) · no pointers',
        ...table,
        '',
      ].join('\n'),
    );
  });

  it('uses colour on a terminal, unless NO_COLOR is set', function () {
    if (spawnSync('script', ['--version']).status !== 0) this.skip();
    const cwd = moduleWith({ 'a.go': goFile(SCATTERED) });
    const onTerminal = (NO_COLOR) =>
      spawnSync('script', ['-qec', '"$NODE" "$GOSTRUCT" report', '/dev/null'], {
        cwd,
        encoding: 'utf8',
        env: { ...process.env, NODE: process.execPath, GOSTRUCT, TERM: 'xterm', NO_COLOR },
      }).stdout;
    assert.deepEqual(
      [
        onTerminal('').includes('\x1b[33m'),
        onTerminal('1').includes('\x1b[33m'),
        onTerminal('1').includes('(padding)'),
      ],
      [true, false, true],
    );
  });

  it('takes patterns as the go command does', () => {
    const cwd = moduleWith({
      'a.go': goFile(padded('Root')),
      'a_test.go': goFile(padded('Test')),
      'b_windows.go': goFile(padded('Windows')),
      'tagged.go': `//go:build x\n\n${goFile(padded('Tagged'))}`,
      'sub/a.go': goFile(padded('Sub')),
      'sub/deep/a.go': goFile(padded('Deep')),
      ...Object.fromEntries(
        ['testdata', '_old', '.hidden', 'vendor/v', 'nested'].map((folder) => [
          `${folder}/a.go`,
          goFile(padded('Skipped')),
        ]),
      ),
      'nested/go.mod': 'module nested\n',
    });
    symlinkSync('..', join(cwd, 'sub', 'loop'));
    assert.deepEqual(names([], { cwd }), ['Root']);
    assert.deepEqual(names(['./...'], { cwd }), ['Root', 'Sub', 'Deep']);
    assert.deepEqual(names(['example.com/m/sub/...', './sub'], { cwd }), ['Sub', 'Deep']);
    assert.deepEqual(names(['../...', '--type', 'sub.Sub'], { cwd: join(cwd, 'sub') }), ['Sub']);
    assert.deepEqual(names(['./...', '--type', 'm.Deep'], { cwd }), ['Deep']);
    assert.deepEqual(names(['b_windows.go', 'sub/a.go', 'nested'], { cwd }), ['Windows', 'Sub', 'Skipped']);
    assert.deepEqual(names(['--tests', '-tags', 'y,x', '--os=Windows'], { cwd }), [
      'Root',
      'Windows',
      'Tagged',
      'Test',
    ]);
    assert.deepEqual(names([], { cwd, env: { GOOS: 'windows', GOFLAGS: '-tags=x' } }), [
      'Root',
      'Windows',
      'Tagged',
    ]);
  });

  it('reads a lone file with no go.mod, and its neighbours', () => {
    const cwd = folderWith(
      {
        'a.go': goFile('import "time"\n', 'type T struct{ d time.Duration; n N }'),
        'b.go': goFile('type N int64'),
      },
      'é ',
    );
    assert.equal(report(['a.go'], { cwd })[0].size, 16);
  });

  it('understands the usual names of architectures', () => {
    const cwd = moduleWith({ 'a.go': goFile(SCATTERED) });
    const archOf = (name) =>
      JSON.parse(gostruct(['report', '--format', 'JSON', '--arch', name], { cwd }).stdout).target.arch;
    assert.deepEqual(['AMD64', 'x86_64', 'aarch64', ' i386'].map(archOf), ['amd64', 'amd64', 'arm64', '386']);
  });

  for (const [args, message] of [
    [['report', '--arch', 'sparc'], /unknown architecture "sparc"; the choices are amd64, 386,/],
    [['report', '--os', 'beos'], /unknown operating system "beos"; the choices are aix,/],
    [['check', '--format', 'csv'], /unknown format "csv"; the choices are text, json, sarif/],
    [['check', '--min-savings', 'ten'], /"ten" is not a whole number/],
    [['report', '--type', 'Nothing'], /no struct is named Nothing/],
    [['report', './nowhere'], /no such folder/],
    [['report', './nowhere/...'], /matches no packages/],
    [['report', 'example.com/other'], /go mod tidy/],
    [['report', 'missing.go'], /missing.go: the file does not exist/],
    [['report', './go.mod'], /not a .go file/],
    [['report', '--goroot', '.'], /not the full path of a Go installation/],
    [['report', '--colour'], /unknown option/],
  ]) {
    it(`gives one message and status 2 for ${args.join(' ')}`, () => {
      const { status, stderr } = gostruct(args, { cwd: moduleWith({ 'a.go': goFile(SCATTERED) }) });
      assert.deepEqual([status, stderr.match(/^gostruct: /gm).length], [2, 1]);
      assert.match(stderr, message);
    });
  }

  it('goes on past files that cannot be read, and names each cause', () => {
    const cwd = moduleWith({
      'a.go': goFile(SCATTERED),
      'latin.go': Buffer.from('package m\n// café\n', 'latin1'),
      'wide.go': Buffer.from('package m\n', 'utf16le'),
    });
    symlinkSync('loop.go', join(cwd, 'loop.go'));
    const { status, stdout, stderr } = gostruct(['report'], { cwd });
    assert.deepEqual([status, stdout.includes('40 bytes')], [2, true]);
    assert.match(
      stderr,
      /latin.go: line 2 is not valid UTF-8.*\n.*loop.go: .*broken link\n.*wide.go: the file is UTF-16/,
    );
  });

  it('names what is wrong with a go.mod, and fixes nothing without it', () => {
    for (const [goMod, problem] of [
      [Buffer.from('\ufeffmodule a.b/m\n', 'utf16le'), /go.mod: the file is UTF-16/],
      ['module a.b/m\r\rgo 1.22\r', /go.mod: its lines end in CR alone/],
      ['', /go.mod: it has no module line/],
    ]) {
      const { status, stdout, stderr } = gostruct(['fix'], {
        cwd: folderWith({ 'go.mod': goMod, 'a.go': goFile(SCATTERED) }),
      });
      assert.equal(status, 2);
      assert.match(stderr, problem);
      assert.match(stdout, /left Scattered .*its uses cannot be found without go.mod/);
    }
  });

  it('names a file that is empty, or whose lines end in CR alone', () => {
    const { status, stderr } = gostruct(['report'], {
      cwd: moduleWith({ 'a.go': '', 'b.go': goFile(SCATTERED).replaceAll('\n', '\r') }),
    });
    assert.equal(status, 2);
    assert.match(stderr, /a.go: the file has no package clause\n.*b.go: its lines end in CR alone/);
  });

  it('ends quietly when its reader leaves', function () {
    if (process.platform === 'win32') this.skip();
    const cwd = moduleWith({
      'a.go': goFile(...Array.from({ length: 3000 }, (_, index) => padded(`T${index}`))),
    });
    const { status, stderr } = spawnSync(
      'bash',
      ['-o', 'pipefail', '-c', '"$0" "$1" report | head -1', process.execPath, GOSTRUCT],
      { cwd, encoding: 'utf8' },
    );
    assert.deepEqual([status, stderr], [0, '']);
  });

  it('has a version, and help with examples', () => {
    assert.deepEqual(gostruct(['--version']), { status: 0, stdout: `${version}\n`, stderr: '' });
    for (const command of [[], ['report'], ['check'], ['fix']])
      assert.match(gostruct([...command, '--help']).stdout, /Examples:\n {2}gostruct /);
    assert.equal(gostruct([]).status, 2);
  });
});

describeWithGo('gostruct report on the standard library', () => {
  it('shows progress on a terminal only', function () {
    if (spawnSync('script', ['--version']).status !== 0) this.skip();
    const env = { ...process.env, NODE: process.execPath, GOSTRUCT, TERM: 'xterm' };
    assert.match(
      spawnSync('script', ['-qec', '"$NODE" "$GOSTRUCT" report std cmd >/dev/null', '/dev/null'], {
        env,
        encoding: 'utf8',
      }).stdout,
      /Measuring structs… \d+\/\d+/,
    );
    assert.equal(gostruct(['report', 'std']).stderr, '');
  });

  it('stays within the packages that go list gives a pattern', () => {
    for (const pattern of ['std', 'net/...', 'cmd/internal/obj/...', 'net/http']) {
      const env = { GOOS: 'linux', GOARCH: 'amd64' };
      const listed = new Set(go(['list', pattern], { cwd: folderWith(), env }).trim().split('\n'));
      const reported = new Set(report([pattern], { cwd: folderWith() }).map((struct) => struct.package));
      assert.deepEqual(
        [...reported].filter((path) => !listed.has(path)),
        [],
      );
      assert.ok(reported.size > listed.size / 2);
    }
  });
});

describe('the padding inside nested structs', () => {
  it('is told for the struct and for each field, through arrays and further structs', () => {
    const cwd = moduleWith({
      'a.go': `package m\n\nimport "database/sql"\n
type parcel struct {\n\tid uint64\n\ta, b, c, d, e, f, g, h sql.NullInt64\n\tprice, tax sql.NullFloat64\n}\n
type crate struct {\n\topen bool\n\tall [2]parcel\n}\n`,
    });
    assert.match(
      gostruct(['report'], { cwd }).stdout,
      /^70 of the 168 bytes are padding inside fields of type sql.NullInt64 and sql.NullFloat64$/m,
    );
    const { padding, nestedPadding, fields } = reportByName([], { cwd }).crate;
    assert.deepEqual(
      [padding, nestedPadding, ...fields.map((field) => field.nestedPadding)],
      [7, 140, undefined, 140],
    );
  });
});
