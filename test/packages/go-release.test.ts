// The installed Go is not the one that the module needs.
import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gostruct, reportByName, withoutGo } from '../support/cli';
import { assertAgreesWithCompiler, targetEnv } from '../support/compiler';
import { folderWith, readFiles } from '../support/files';
import { describeWithGo, describeWithGoVersion, go, GO_1_27, goRoot } from '../support/go';

/** A machine whose only Go has a small library, in which no struct has its real size. */
const withOnly = (version) => ({
  ...withoutGo(),
  GOROOT: folderWith({
    VERSION: version,
    'src/go.mod': 'module std\n',
    'src/runtime/a.go': 'package runtime\n',
    'src/net/http/a.go':
      'package http\ntype Server struct{ a, Handler int8 }\ntype Header map[string][]string\nconst StatusOK = 2\n',
    'src/sync/atomic/a.go': 'package atomic\ntype Pointer[T any] struct{ a int8 }\n',
  }),
});

const goMod = (lines) => `module example.com/m\n\n${lines}\n`;
const needing = (lines, files) => folderWith({ 'go.mod': goMod(lines), ...files });

const SERVER = {
  'a.go': 'package m\n\nimport "net/http"\n\n//gostruct:size 256\ntype T struct{ s http.Server }\n',
};

const KINDS = {
  'a.go': `package m

import (
	"net/http"
	"sync/atomic"
	"unsafe"
)

type Held struct{ a byte; s http.Server }
type Nested struct{ h [2]Held }
type Defined http.Server
type Generic struct{ p atomic.Pointer[int] }
type ByConstant struct{ b [http.StatusOK]byte }
type BySize struct{ b [unsafe.Sizeof(http.Server{})]byte }
type ByOffset struct{ b [unsafe.Offsetof(http.Server{}.Handler)]byte }
type Own struct{ a byte; b int64 }
type Behind struct{ p *http.Server; s []http.Server }
type OfFixedKind struct{ h http.Header }
`,
};
const RESTING = ['Held', 'Nested', 'Defined', 'Generic', 'ByConstant', 'BySize', 'ByOffset'];

const TAGGED = {
  'new.go': '//go:build go1.27\n\npackage m\n\ntype word = int64\n',
  'old.go': '//go:build !go1.27\n\npackage m\n\ntype word = int8\n',
  'tagged.go': 'package m\n\ntype Tagged struct{ w word }\n',
};

describeWithGoVersion(GO_1_27, 'a module that needs Go 1.27, where that is not installed', (toolchain) => {
  const env = { ...toolchain, ...targetEnv('linux/amd64') };
  const NEW = {
    'b.go':
      'package m\n\nimport ("encoding/json"; "uuid")\n\ntype New struct{ a byte; id uuid.UUID; d json.Decoder }\n',
  };
  const agrees = (cwd, ours) =>
    assertAgreesWithCompiler(['.'], { cwd, env }, { ourEnv: { GOTOOLCHAIN: 'local', ...ours } });
  const files = { ...KINDS, ...TAGGED, ...NEW };
  const older = (more = {}) => ({ ...withOnly('go1.26.8'), ...more });

  for (const [way, lines, ours] of [
    ['the go line', 'go 1.27.3', older],
    ['a go line without a patch', 'go 1.27', older],
    ['the toolchain line', 'go 1.22\ntoolchain go1.27.3', () => older({ GOTOOLCHAIN: 'auto' })],
    ['GOTOOLCHAIN', 'go 1.22', () => older(toolchain)],
    ['the go line, with no Go at all', 'go 1.27.3', withoutGo],
  ])
    it(`has the compiler's sizes and release tags, by ${way}`, () => {
      agrees(needing(lines, files), ours());
    });

  it("has the compiler's sizes and release tags, by go.work", () => {
    agrees(needing('go 1.22', { ...files, 'go.work': 'go 1.27.3\nuse .\n' }), older());
  });

  it('fails a budget that only the older library would meet', () => {
    const cwd = needing('go 1.27.3', SERVER);
    const { status, stdout } = gostruct(['check'], { cwd, env: older() });
    assert.equal(status, 1);
    assert.match(stdout, /over its budget of 256/);
  });

  it('takes nothing from a table that GOEXPERIMENT makes wrong, and all else', () => {
    const cwd = needing('go 1.27.3', { ...SERVER, ...NEW });
    const experiment = { GOEXPERIMENT: 'nojsonv2' };
    const { New } = reportByName([], { cwd, env: older(experiment) });
    assert.match(New.unknown, /field d: .*for GOEXPERIMENT=nojsonv2; install go1\.27\.3/);
    const options = { ourEnv: older({ GOTOOLCHAIN: 'local' }), only: /\.T$/ };
    assertAgreesWithCompiler(['.'], { cwd, env: { ...env, ...experiment } }, options);
  });
});

describe('a module that needs a Go with no table', () => {
  for (const [found, env] of [
    ['an older Go', () => withOnly('go1.26.8')],
    ['no Go', withoutGo],
  ]) {
    it(`has no size that rests on the library of ${found}, and all others`, () => {
      const structs = reportByName([], { cwd: needing('go 1.99.1', { ...KINDS, ...TAGGED }), env: env() });
      for (const name of RESTING) {
        assert.equal(structs[name].size, null, name);
        assert.match(
          structs[name].unknown,
          /library of go1\.2\d\.\d+, but the build needs go1\.99\.1; install go1\.99\.1, or set goroot/,
        );
      }
      const others = needing('go 1.27.3', { ...KINDS, ...TAGGED });
      const known = reportByName([], { cwd: others, env: env() });
      for (const name of ['Own', 'Behind', 'OfFixedKind', 'Tagged']) {
        assert.ok(known[name].size > 0);
        assert.equal(structs[name].size, known[name].size, name);
      }
    });

    it(`passes no budget with ${found}`, () => {
      const roomy = { 'a.go': SERVER['a.go'].replace('256', '4096') };
      const { status, stdout } = gostruct(['check'], { cwd: needing('go 1.99.1', roomy), env: env() });
      assert.equal(status, 1);
      assert.match(stdout, /budget cannot be checked, since field s rests on the standard library of go1/);
    });
  }

  it('blames the older library for a name or a package that it lacks', () => {
    const source =
      'package m\nimport ("net/http"; "novel")\ntype A struct{ n http.Novel }\ntype B struct{ n novel.T }\n';
    const { A, B } = reportByName([], {
      cwd: needing('go 1.99.1', { 'a.go': source }),
      env: withOnly('go1.26.8'),
    });
    for (const { unknown } of [A, B]) assert.match(unknown, /go1\.26\.8, but the build needs go1\.99\.1/);
  });
});

describe('the installed Go', () => {
  const serverWith = (lines, env, flags = []) => reportByName(flags, { cwd: needing(lines, SERVER), env }).T;

  it('gets a remark where it is an older patch, on the sizes that rest on it', () => {
    const structs = reportByName([], { cwd: needing('go 1.26.8', KINDS), env: withOnly('go1.26.2') });
    for (const name of RESTING) {
      assert.ok(structs[name].size > 0, name);
      assert.match(structs[name].remarks.join(), /needs go1\.26\.8.*those of go1\.26\.2/, name);
    }
    assert.deepEqual([structs.Own.remarks, structs.Behind.remarks], [undefined, undefined]);
  });

  it('gets none where the go command would use it', () => {
    for (const [lines, version] of [
      ['go 1.22', 'go1.26.2'],
      ['go 1.26.2', 'go1.26.2'],
      ['go 1.26\ntoolchain go1.27.3', 'go1.26.2'],
      ['go 1.99', 'go1.99rc1'],
    ]) {
      const { size, remarks } = serverWith(lines, withOnly(version));
      assert.deepEqual([size, remarks], [2, undefined], lines);
    }
  });

  it('is named beside the table that stands in for it, even where goroot chose it', () => {
    const { GOROOT } = withOnly('go1.26.8');
    const { remarks } = serverWith('go 1.27.3', withoutGo(), ['--goroot', GOROOT]);
    assert.match(remarks.join(), /needs go1\.27\.3, and go1\.26\.8 was found.*bundled table/);
  });

  it('gives way to the table of an older release that GOTOOLCHAIN names', () => {
    const { remarks } = serverWith('go 1.22', { ...withOnly('go1.27.3'), GOTOOLCHAIN: 'go1.26.8' });
    assert.match(remarks.join(), /those of go1\.26\.\d+, from the bundled table/);
  });

  it('gives no sizes for its own packages to a module that needs a newer one', () => {
    const cwd = needing('go 1.27.3', SERVER);
    const { Server } = reportByName(['net/http'], { cwd, env: withOnly('go1.26.8') });
    assert.match(Server.unknown, /needs go1\.27\.3/);
  });
});

describe('with no Go', () => {
  it('the table is the oldest that is new enough, or without a module the newest', () => {
    const tableFor = (cwd) =>
      /those of (go1\.\d+)/.exec(reportByName([], { cwd, env: withoutGo() }).T.remarks.join())[1];
    assert.deepEqual(
      [...['go 1.22', 'go 1.26.99', 'go 1.27'].map((line) => needing(line, SERVER)), folderWith(SERVER)].map(
        tableFor,
      ),
      ['go1.26', 'go1.26', 'go1.27', 'go1.27'],
    );
  });
});

/** The real library, under the name of a release that is too old. */
function withRealLibrary() {
  const GOROOT = folderWith({ VERSION: 'go1.26.8' });
  symlinkSync(join(goRoot(), 'src'), join(GOROOT, 'src'), 'junction');
  return { ...withoutGo(), GOROOT };
}

const padded = (name) => `type ${name} struct {\n\tA bool\n\tB int64\n\tC bool\n}\n`;
const reordered = (stdout) => Array.from(stdout.matchAll(/reordered (\w+):/g), ([, name]) => name);

describeWithGoVersion(GO_1_27, 'fix, where a table stands in for the needed Go', (env) => {
  // The library's module is content with the installed Go. A type of the standard library passes between the two.
  const files = {
    'go.mod': 'module example.com/lib\n\ngo 1.22\n',
    'lib.go': `package lib

import (
	"fmt"
	"sync/atomic"
)

func Show[T any](v any) {
	if p, ok := v.(*atomic.Pointer[T]); ok {
		fmt.Println(*p.Load())
	}
}
`,
    'app/go.mod': goMod('go 1.27.3\nrequire example.com/lib v0.0.0\nreplace example.com/lib => ../'),
    'app/main.go': `package main

import (
	"encoding/json/v2"
	"os"
	"sync/atomic"

	"example.com/lib"
)

${['encoded', 'shown', 'free'].map(padded).join('\n')}
func main() {
	json.MarshalWrite(os.Stdout, encoded{B: 1})
	var p atomic.Pointer[shown]
	p.Store(&shown{B: 2})
	lib.Show[shown](&p)
	_ = free{true, 3, false}
}
`,
  };

  for (const [found, ours] of [
    ['an older Go', withRealLibrary],
    ['no Go', withoutGo],
  ])
    it(`keeps what the program prints, with ${found}`, () => {
      const root = folderWith(files);
      const cwd = join(root, 'app');
      const before = go(['run', '.'], { cwd, env });
      const { stdout, stderr } = gostruct(['fix', './...'], { cwd, env: ours() });
      assert.deepEqual(reordered(stdout), ['free'], stderr);
      assert.equal(go(['run', '.'], { cwd, env }), before);
    });
});

describeWithGo('fix, where the needed Go has no table', () => {
  const source = `package main

import (
	"net/http"
	"slices"
)

${['passed', 'listed', 'free'].map(padded).join('\n')}
${padded('holder').replace('int64', 'http.Server')}
func main() {
	http.Novel(passed{})
	_ = slices.Novel[listed]{{true, 1, false}}
}
`;
  for (const [found, ours] of [
    ['an older Go', withRealLibrary],
    ['no Go', withoutGo],
  ])
    it(`leaves what rests on the library or meets a name that it lacks, with ${found}`, () => {
      const cwd = needing('go 1.99.1', { 'main.go': source });
      const { stdout, stderr } = gostruct(['fix', './...'], { cwd, env: ours() });
      assert.deepEqual(reordered(stdout), ['free'], stderr);
      assert.ok(readFiles(cwd)['main.go'].includes(padded('passed')));
    });
});
