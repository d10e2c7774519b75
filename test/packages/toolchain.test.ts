import assert from 'node:assert/strict';
import { GoEnvironment } from '../../server/src/packages/go-environment';
import { parseModFile } from '../../server/src/packages/mod-file';
import { findToolchain } from '../../server/src/packages/toolchain';
import { startEngine } from '../support/engine';

/** A machine whose disk has these files. A value that starts with `->` is a link. */
function machine(os, variables, files) {
  const separator = os === 'windows' ? '\\' : '/';
  const fs = {
    read: (path) => Buffer.from(files[path]),
    info: (path) =>
      path in files
        ? { kind: 'file' }
        : Object.keys(files).some((file) => file.startsWith(path + separator))
          ? { kind: 'directory' }
          : undefined,
    realPath: (path) => (files[path]?.startsWith('->') ? files[path].slice(2) : path),
  };
  return new GoEnvironment(fs, {
    variables,
    platform: { os, arch: 'amd64' },
    home: os === 'windows' ? 'C:\\Users\\u' : '/home/u',
  });
}

function install(root, version = 'go1.24.1') {
  const files = {
    [`${root}/VERSION`]: `${version}\ntime`,
    [`${root}/src/runtime/a.go`]: '',
    [`${root}/bin/go`]: '',
    [`${root}/go.env`]: 'GOTOOLCHAIN=auto',
  };
  return root.startsWith('/')
    ? files
    : Object.fromEntries(
        Object.entries(files).map(([path, text]) => [
          path.replaceAll('/', '\\').replace(/bin\\go$/, '$&.exe'),
          text,
        ]),
      );
}

const rootOf = (environment, setting?, goMod?) =>
  findToolchain(environment, setting, goMod && parseModFile(goMod)).root;

describe('finding the toolchain', () => {
  before(() => startEngine());

  it('prefers the setting, then GOROOT, then go env -w, then PATH', () => {
    const roots = {
      ...install('/home/u/set'),
      ...install('/env'),
      ...install('/written'),
      ...install('/path'),
    };
    const written = { ...roots, '/home/u/.config/go/env': 'GOPROXY=off\r\nGOROOT=/written\r\n' };
    assert.equal(
      rootOf(machine('linux', { GOROOT: '/env', PATH: '/path/bin' }, written), '~/set'),
      '/home/u/set',
    );
    assert.equal(rootOf(machine('linux', { GOROOT: '/env', PATH: '/path/bin' }, written)), '/env');
    assert.equal(rootOf(machine('linux', { PATH: '/path/bin' }, written)), '/written');
    assert.equal(rootOf(machine('linux', { PATH: '/usr/bin:/path/bin' }, roots)), '/path');
    assert.equal(rootOf(machine('linux', { PATH: '/usr/bin' }, roots)), undefined);
  });

  it('refuses a setting that is no installation', () => {
    assert.throws(
      () => rootOf(machine('linux', {}, {}), '/nowhere'),
      /"\/nowhere" is not the full path of a Go installation/,
    );
  });

  it("follows Homebrew's link, and reads the settings file of macOS", () => {
    const files = {
      ...install('/opt/homebrew/Cellar/go/1.24/libexec'),
      '/opt/homebrew/bin/go': '->/opt/homebrew/Cellar/go/1.24/libexec/bin/go',
      '/home/u/Library/Application Support/go/env': 'GOMODCACHE=/cache\n',
    };
    const mac = machine('darwin', { PATH: '/opt/homebrew/bin' }, files);
    assert.deepEqual([rootOf(mac), mac.moduleCache], ['/opt/homebrew/Cellar/go/1.24/libexec', '/cache']);
  });

  it('finds go.exe, and reads the settings file of Windows', () => {
    const files = {
      ...install('C:/Program Files/Go'),
      'C:\\Users\\u\\AppData\\go\\env': 'GOPATH=D:\\go;E:\\go\n',
    };
    const windows = machine(
      'windows',
      { Path: 'C:\\Windows;C:\\Program Files\\Go\\bin', APPDATA: 'C:\\Users\\u\\AppData' },
      files,
    );
    assert.deepEqual([rootOf(windows), windows.moduleCache], ['C:\\Program Files\\Go', 'D:\\go\\pkg\\mod']);
  });

  it("switches to a go.mod's toolchain only where that is newer and already in the cache", () => {
    const cached = '/home/u/go/pkg/mod/golang.org/toolchain@v0.0.1-go1.25.3.linux-amd64';
    const files = { ...install('/go'), ...install(cached, 'go1.25.3') };
    const linux = machine('linux', { GOROOT: '/go' }, files);
    assert.equal(rootOf(linux, '', 'go 1.22\ntoolchain go1.25.3'), cached);
    assert.equal(rootOf(linux, '', 'go 1.25.3'), cached);
    assert.equal(rootOf(linux, '', 'go 1.22\ntoolchain go1.23.0'), '/go');
    assert.equal(rootOf(linux, '', 'go 1.26.0'), '/go');
    assert.equal(
      rootOf(machine('linux', { GOROOT: '/go', GOTOOLCHAIN: 'local' }, files), '', 'go 1.25.3'),
      '/go',
    );
  });

  it('passes over a chosen installation only where its release is too old for the module', () => {
    const cached = '/home/u/go/pkg/mod/golang.org/toolchain@v0.0.1-go1.25.3.linux-amd64';
    const linux = machine('linux', {}, { ...install('/set'), ...install(cached, 'go1.25.3') });
    assert.equal(rootOf(linux, '/set', 'go 1.25.3'), cached);
    assert.equal(rootOf(linux, '/set', 'go 1.24.9\ntoolchain go1.25.3'), '/set');
  });

  describe('behind a launcher', () => {
    const libraryOf = (files, goMod) =>
      findToolchain(machine('linux', { PATH: '/shims' }, files), undefined, parseModFile(goMod)).library;
    const shim = { '/shims/go': '', ...install('/usr/local/go', 'go1.26.8') };

    it('checks the installation that it falls back to', () => {
      assert.equal(libraryOf(shim, 'go 1.27.3').table.release, 'go1.27');
      assert.match(libraryOf(shim, 'go 1.99.0').shortfall(false), /go1\.26\.8, but .* go1\.99\.0/);
    });

    it('says that the installation is a guess, but for Snap, which has only one', () => {
      assert.match(
        libraryOf(shim, 'go 1.22').remark,
        /launcher.* go1\.26\.8 in \/usr\/local\/go.*set goroot/,
      );
      const snap = { '/shims/go': '->/usr/bin/snap', ...install('/snap/go/current') };
      assert.equal(libraryOf(snap, 'go 1.22').remark, undefined);
    });
  });

  it('lets no workspace point it at a folder', () => {
    const files = { ...install('/go'), ...install('/w/evil') };
    assert.equal(
      rootOf(machine('linux', { GOROOT: '/go' }, files), '', 'toolchain go9.9/../../../../w/evil'),
      '/go',
    );
    assert.equal(
      rootOf(machine('linux', { PATH: 'bin:.' }, { 'bin/go': '', 'src/runtime/a.go': '' })),
      undefined,
    );
  });
});

describe('the target', () => {
  const target = (variables, request = {}, files = {}) => machine('darwin', variables, files).target(request);

  it('comes from the request, then the environment, then the host', () => {
    assert.deepEqual(
      target({ GOOS: 'linux', GOARCH: 'arm', GOFLAGS: '-mod=mod -tags=a,b', CGO_ENABLED: '1' }),
      { os: 'linux', arch: 'arm', tags: ['a', 'b'], cgo: true },
    );
    assert.deepEqual(target({ GOARCH: 'arm', GOFLAGS: '-tags=a' }, { arch: 'AArch64', tags: ['c'] }), {
      os: 'darwin',
      arch: 'arm64',
      tags: ['c'],
      cgo: false,
    });
  });

  it('pairs an architecture with a system that has it', () => {
    assert.deepEqual(
      ['386', 'wasm'].map((arch) => target({}, { arch }).os),
      ['linux', 'js'],
    );
  });

  it('has cgo only on the host, with a C compiler', () => {
    const compiler = [{ PATH: '/bin' }, { '/bin/clang': '' }];
    assert.deepEqual(
      [
        target(compiler[0], {}, compiler[1]).cgo,
        target(compiler[0], { os: 'linux' }, compiler[1]).cgo,
        target(compiler[0]).cgo,
      ],
      [true, false, false],
    );
  });
});
