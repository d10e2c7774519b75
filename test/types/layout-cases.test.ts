import { join } from 'node:path';
import { ARCHITECTURES } from '../../server/src/layout/architectures';
import { withoutGo } from '../support/cli';
import { assertAgreesWithCompiler, targetEnv } from '../support/compiler';
import { folderWith, moduleWith, readFiles } from '../support/files';
import { describeWithGo, go, isFullRun } from '../support/go';

// A new folder each time, so that the compiler is not spared its work by the build cache.
const copyOfCases = () => folderWith(readFiles(join(__dirname, 'layout-cases')));
const portOf = (arch) => (arch === 'wasm' ? 'js/wasm' : `linux/${arch}`);

describeWithGo('the layout cases against the compiler', () => {
  for (const { name } of ARCHITECTURES.slice(0, isFullRun ? undefined : 4)) {
    it(`agree on ${name}`, () =>
      void assertAgreesWithCompiler(['./...'], { cwd: copyOfCases(), env: targetEnv(portOf(name)) }));
  }

  it('agree with no Go installed', () => {
    assertAgreesWithCompiler(
      ['./...'],
      { cwd: copyOfCases(), env: targetEnv('linux/386') },
      { ourEnv: withoutGo() },
    );
  });

  it('agree on word size and alignment for every architecture', () => {
    const source =
      'package m\ntype T struct { a bool; b int64; c bool; d *int; e bool; f complex128; g bool; h string; i float64; j struct{} }\n';
    for (const { name } of ARCHITECTURES)
      assertAgreesWithCompiler(['.'], { cwd: moduleWith({ 'a.go': source }), env: targetEnv(portOf(name)) });
  });

  it("agree on C's scalar types", function () {
    const env = {
      CGO_ENABLED: '1',
      ...targetEnv(go(['env', 'GOHOSTOS', 'GOHOSTARCH']).trim().replace('\n', '/')),
    };
    if (go(['env', 'CGO_ENABLED'], { env: { CGO_ENABLED: '' } }).trim() !== '1') this.skip();
    const names =
      'char schar uchar short ushort int uint long ulong longlong ulonglong float double size_t int8_t uint16_t int32_t uint64_t uintptr_t';
    const fields = names.split(' ').map((name, index) => `a${index} bool; b${index} C.${name}`);
    const source = `package m\n// #include <stdint.h>\nimport "C"\ntype T struct { ${fields.join('; ')} }\n`;
    assertAgreesWithCompiler(['.'], { cwd: moduleWith({ 'a.go': source }), env }, { only: /\.T$/ });
  });
});
