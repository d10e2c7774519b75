import assert from 'node:assert/strict';
import { gostruct, reportByName, withoutGo } from '../support/cli';
import { assertAgreesWithCompiler, targetEnv } from '../support/compiler';
import { moduleWith } from '../support/files';
import { describeWithGoVersion, GO_1_27 } from '../support/go';

const FILES = {
  'go.mod': 'module example.com/m\n\ngo 1.27.3\n',
  'a.go': `package m

import "simd"

type own simd.Int8s

//gostruct:size 4096
type Vector struct{ a byte; v simd.Float32s; b byte }
type Mask struct{ m simd.Mask64s }
type Defined struct{ v own }
type Array struct{ v [2]simd.Uint16s }
type Behind struct{ p *simd.Float32s; s []simd.Float32s }
`,
  'fixed/a_amd64.go':
    'package fixed\n\nimport "simd/archsimd"\n\ntype Fixed struct{ a byte; v archsimd.Float32x8; b byte }\n',
};

describeWithGoVersion(GO_1_27, 'the vectors of package simd', (toolchain) => {
  const on = (port) => ({ ...toolchain, ...targetEnv(port), GOEXPERIMENT: 'simd' });

  for (const [where, env] of [
    ['on amd64', () => on('linux/amd64')],
    ['on arm64', () => on('linux/arm64')],
    ['without Go', () => ({ ...on('linux/amd64'), ...withoutGo() })],
  ])
    it(`have no size ${where}, and meet no budget`, () => {
      const options = { cwd: moduleWith(FILES), env: env() };
      const structs = reportByName([], options);
      for (const name of ['Vector', 'Mask', 'Defined', 'Array']) {
        assert.equal(structs[name].size, null, name);
        assert.match(structs[name].unknown, /depends on the processor/);
      }
      assert.ok(structs.Behind.size > 0);
      assert.match(
        gostruct(['check'], options).stdout,
        /budget cannot be checked, since field v holds a vector/,
      );
    });

  it("have the compiler's size on a port that emulates them", () => {
    assertAgreesWithCompiler(['.'], { cwd: moduleWith(FILES), env: on('linux/386') });
  });

  it("leave those of archsimd the compiler's size", () => {
    assertAgreesWithCompiler(['./fixed'], { cwd: moduleWith(FILES), env: on('linux/amd64') });
  });
});
