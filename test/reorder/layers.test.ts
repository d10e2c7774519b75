// A workspace is solved package by package, while other threads still read the later ones.
import assert from 'node:assert/strict';
import { join, relative } from 'node:path';
import { disk } from '../../server/src/packages/file-system';
import { currentHost } from '../../server/src/packages/go-environment';
import { Project } from '../../server/src/packages/project';
import { layersOf } from '../../server/src/reorder/facts/store/layers';
import { filesFor, stagesOf } from '../../server/src/reorder/facts/store/stages';
import { gostruct } from '../support/cli';
import { folderWith, moduleWith } from '../support/files';
import { padded, repeated } from '../support/samples';

const importing = (name, ...others) =>
  `package ${name}\n\n${others.map((other) => `import "example.com/m/${other}"\n`).join('')}`;

function layersIn(files) {
  const root = moduleWith(files);
  const paths = Object.keys(files).map((name) => join(root, name));
  const layers = layersOf(paths, new Project(currentHost(), disk).moduleMap(''));
  return layers.map((layer) => layer.map((path) => relative(root, path).replaceAll('\\', '/')).sort());
}

const verdictsIn = (cwd, env) =>
  JSON.parse(gostruct(['check', '--all', '--format', 'json', './...'], { cwd, env }).stdout).findings.map(
    ({ name, verdict }) => `${name} ${verdict}`,
  );

describe('the layers of a workspace', () => {
  it('have each package after those that it imports, whatever its tests import', () => {
    const layers = layersIn({
      'a/a.go': importing('a', 'b', 'c'),
      'b/b.go': importing('b', 'd'),
      'c/c.go': importing('c', 'b'),
      'd/d.go': importing('d', 'missing'),
      'd/d_test.go': importing('d_test', 'a'),
    });
    assert.deepEqual(layers, [['d/d.go', 'd/d_test.go'], ['b/b.go'], ['c/c.go'], ['a/a.go']]);
  });

  it('have the folders that import each other in one', () => {
    const layers = layersIn({
      'a/a.go': importing('a', 'b'),
      'b/b.go': importing('b'),
      'b/gen.go': `//go:build ignore\n\n${importing('main', 'c')}`,
      'c/c.go': importing('c', 'b', 'd'),
      'd/d.go': importing('d'),
    });
    assert.deepEqual(layers, [['d/d.go'], ['b/b.go', 'b/gen.go', 'c/c.go'], ['a/a.go']]);
  });

  it('are left to one thread each until none is free, and its tests go to the same thread', () => {
    const layers = [['a1', 'a2', 'a3', 'a_test'], ['b1', 'b_test'], ['c1']];
    const isTest = (path) => path.endsWith('_test');
    const [program, tests] = stagesOf(layers, (path) => !isTest(path), isTest);
    const slow = filesFor(0, program);
    assert.equal(slow.next().value, 'a1');
    assert.deepEqual([...filesFor(1, program)], ['b1', 'c1', 'a3', 'a2']);
    assert.deepEqual([...slow], []);
    assert.equal(filesFor(1, tests).next().value, 'b_test');
    assert.deepEqual([...filesFor(0, tests)], ['a_test']);
  });

  it('are solved again as one where a dependency names a type of a later one', () => {
    const root = folderWith({
      'dep/go.mod': 'module example.com/dep\n',
      'dep/dep.go': 'package dep\n\nimport "example.com/m/z"\n\ntype Box struct{ Z z.Shown }\n',
      'm/go.mod':
        'module example.com/m\n\nrequire example.com/dep v1.0.0\n\nreplace example.com/dep => ../dep\n',
      'm/a/a.go':
        'package a\n\nimport "example.com/dep"\nimport "fmt"\n\nfunc f() { fmt.Println(dep.Box{}) }\n',
      'm/z/z.go': `package z\n\n${padded('Shown')}\n${padded('Free')}`,
    });
    assert.deepEqual(verdictsIn(join(root, 'm')), ['Shown visible', 'Free safe']);
  });

  it('carry values both ways between packages that two threads read', () => {
    const filler = `func _() {\n${repeated(4000, () => '\t_ = len("filler")')}\n}\n`;
    const packages = Array.from({ length: 8 }, (_, level) => [
      `p${level}/a.go`,
      [
        level < 7 ? importing(`p${level}`, `p${level + 1}`) : 'package p7\n\nimport "fmt"\n',
        ...['Down', 'Up', 'Free'].map((name) => padded(`${name}${level}`)),
        level < 7
          ? `func Send(v any) { p${level + 1}.Send(v) }\nfunc Get() []any { return append(p${level + 1}.Get(), Up${level}{}) }`
          : 'func Send(v any) { fmt.Println(v) }\nfunc Get() []any { return []any{Up7{}} }',
        `func init() { Send(Down${level}{}); var _ any = Free${level}{} }`,
        filler,
      ].join('\n'),
    ]);
    const cwd = moduleWith({
      ...Object.fromEntries(packages),
      'a.go': `${importing('m', 'p0')}import "encoding/json"\n\nvar _, _ = json.Marshal(p0.Get())\n`,
    });
    assert.deepEqual(
      verdictsIn(cwd, { GOSTRUCT_CACHE: 'off' }),
      packages.flatMap((_, level) => [`Down${level} visible`, `Up${level} visible`, `Free${level} safe`]),
    );
  });
});
