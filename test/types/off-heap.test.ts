import assert from 'node:assert/strict';
import { reportByName, withoutGo } from '../support/cli';
import { moduleWith } from '../support/files';
import { describeWithGo, run } from '../support/go';

const FIELDS = {
  Direct: '*cgo.Incomplete',
  Held: '*holder',
  Foreign: '*opaque.Handle',
  Plain: '*opaque.Plain',
  Twice: '**cgo.Incomplete',
};

describeWithGo('a pointer to a type that is not in the heap', () => {
  it('is no pointer to the collector', function () {
    if (run('go', ['env', 'CGO_ENABLED'], { env: { CGO_ENABLED: '' } }).trim() !== '1') {
      console.log('      skipped: runtime/cgo needs a C compiler');
      this.skip();
    }
    const declared = (names) =>
      names
        .map(
          (name) =>
            `type ${name} struct{ n int; p ${FIELDS[name]} }\nvar _ any = &${name}{}\nvar V${name} any = ${name}{}\n`,
        )
        .join('');
    const cwd = moduleWith({
      'opaque/a.go':
        'package opaque\nimport "runtime/cgo"\ntype Handle struct{ _ cgo.Incomplete }\ntype Plain struct{ n int }\n',
      'own/a.go': `package own\nimport "runtime/cgo"\ntype holder [1]struct{ i cgo.Incomplete }\n${declared(['Direct', 'Held', 'Twice'])}`,
      'user/a.go': `package user\nimport "example.com/m/opaque"\n${declared(['Foreign', 'Plain'])}`,
    });
    const env = { CGO_ENABLED: '1', GOOS: '', GOARCH: '' };
    const listing = run('sh', ['-c', 'go build -gcflags=-S ./own ./user 2>&1'], { cwd, env });
    // A type's data starts with its size and its pointer bytes.
    const expected = Array.from(
      listing.matchAll(
        /^type:example\.com\/m\/(?:own|user)\.([A-Z]\w+) SRODATA.*\n\t0x0000 (?:\w\w ){8}(\w\w)/gm,
      ),
      ([, name, bytes]) => [name, parseInt(bytes, 16)],
    );
    assert.deepEqual(new Set(expected.map(([, bytes]) => bytes)), new Set([0, 16]));
    for (const ours of [{}, withoutGo()].map((more) =>
      reportByName(['./...'], { cwd, env: { ...env, ...more } }),
    ))
      assert.deepEqual(
        expected.map(([name]) => [name, ours[name].pointerBytes]),
        expected,
      );
  });
});
