// Figures are kept across edits that do not touch them. No edit may leave a stale one.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import fc from 'fast-check';
import { LINUX, startEngine } from '../support/engine';
import { folderWith, moduleWith } from '../support/files';
import { isFullRun, SEED } from '../support/go';

/** Each declaration has a few versions, and T rests on all of them in some way. */
const VERSIONS = {
  'a.go': [
    ['import "example.com/m/other"\nimport "unsafe"\nimport "sync"'],
    ['', '\n\tmore Inner', '\n\tmore [3]Deep', '\n\thalf [', '\n\tself T'].map(
      (added) =>
        `type T struct {\n\ta bool\n\tn Inner${added}\n\tb bool\n\tw [Width]byte\n\tg Box[Arg]\n\to other.O\n}`,
    ),
    ['type Inner struct{ d Deep }', 'type Inner struct{ d [2]Deep }', 'type Inner = Deep', ''],
    ['Base = iota + 1', 'Base = iota + 5', 'Base = 2\n\t_', '_ = 0\n\tBase = iota * 3'].map(
      (specs) => `const (\n\t${specs}\n\tWidth\n)`,
    ),
    ['type Box[E any] struct{ e E }', 'type Box[E any] struct{ e, f E }'],
    ['type Measured struct{ m [unsafe.Sizeof(v.p.d)]byte }\nvar v struct{ p *Inner }'],
    ['// U is plain.', '// The order of the fields matters.'].map(
      (doc) => `${doc}\ntype U struct {\n\ta bool\n\tb int64\n\tmu *GuardMutex\n\tc bool\n}`,
    ),
    ['type GuardMutex struct{ sync.Mutex }', 'type GuardMutex int'],
    ['', 'type bool int64'],
  ],
  'b.go': [
    ['type Deep int16', 'type Deep int64'],
    ['type Arg int8', 'type Arg string'],
  ],
  'other/o.go': [['type O int8', 'type O [3]int32']],
};

describe('figures after edits', () => {
  it('are those of a fresh start', async () => {
    const root = moduleWith({
      'a.go': 'package m\n',
      'b.go': 'package m\n',
      'other/o.go': 'package other\n',
    });
    const slots = Object.entries(VERSIONS).flatMap(([name, all]) =>
      all.map((versions) => ({ name, versions, chosen: 0 })),
    );
    const write = (engine, name) => {
      const declarations = slots
        .filter((slot) => slot.name === name)
        .map(({ versions, chosen }) => versions[chosen]);
      engine.setBuffer(
        join(root, name),
        `package ${name.includes('/') ? 'other' : 'm'}\n\n${declarations.join('\n\n')}\n`,
      );
    };
    const figuresIn = (engine) => engine.analysis(LINUX, root).annotations(join(root, 'a.go'));
    const started = async () => {
      const engine = await startEngine();
      for (const name of Object.keys(VERSIONS)) write(engine, name);
      return engine;
    };
    const edited = await started();
    const sizes = new Set();
    for (const [slot, choice] of fc.sample(fc.tuple(fc.constantFrom(...slots), fc.nat()), {
      seed: SEED,
      numRuns: isFullRun ? 5000 : 300,
    })) {
      slot.chosen = choice % slot.versions.length;
      write(edited, slot.name);
      const figures = figuresIn(edited);
      assert.deepEqual(figures, figuresIn(await started()), slot.versions[slot.chosen]);
      sizes.add(figures[0].size);
    }
    assert.ok(sizes.size > 10);
  });

  it('follow an edit of the standard library', async () => {
    const goroot = folderWith({
      VERSION: 'go1.24.0\n',
      'src/go.mod': 'module std\n\ngo 1.24\n',
      'src/runtime/runtime.go': 'package runtime\n',
      'src/sync/mutex.go': 'package sync\n',
    });
    const root = moduleWith({ 'a.go': 'package m\n\nimport "sync"\n\ntype T struct{ mu sync.Mutex }\n' });
    const engine = await startEngine();
    const sizes = [2, 3, 5].map((length) => {
      const source = `package sync\n\ntype Mutex struct{ state [${length}]byte }\n`;
      engine.setBuffer(join(goroot, 'src/sync/mutex.go'), source);
      return engine.analysis({ ...LINUX, goroot }, root).annotations(join(root, 'a.go'))[0].size;
    });
    assert.deepEqual(sizes, [2, 3, 5]);
  });
});
