import assert from 'node:assert/strict';
import { gostruct, reportByName } from '../support/cli';
import { folderWith } from '../support/files';
import { describeWithGo, go, isFullRun, SEED } from '../support/go';
import { generatePrograms, SMALLEST_SIZE } from './flows/programs';

/** The line that each struct's chain prints, by the struct's name. */
function linesOf(cwd) {
  // Without optimisation the compiler is done sooner.
  const lines = go(['run', '-gcflags=-N -l', '.'], { cwd }).trimEnd().split('\n');
  return Object.fromEntries(lines.map((line) => [line.split(' ')[0], line]));
}

function assertNone(faults) {
  if (faults.length > 0) assert.fail([`with GOSTRUCT_SEED=${SEED}`, ...faults].join('\n'));
}

describeWithGo('generated flows', () => {
  const programs = generatePrograms(SEED, isFullRun ? 40 : 3);
  const printed = [];
  const originalLines = (index) => (printed[index] ??= linesOf(folderWith(programs[index].files)));

  // Otherwise a wrong fix could pass unseen.
  it('print another line for each used struct that is reordered, and for no other', () => {
    for (const [index, { structs, reordered }] of programs.slice(0, isFullRun ? undefined : 1).entries()) {
      const [before, after] = [originalLines(index), linesOf(folderWith(reordered))];
      assert.deepEqual(
        Object.keys(before),
        structs.map(({ name }) => name),
      );
      assertNone(
        structs
          .filter(({ name, isUsed }) => isUsed === (before[name] === after[name]))
          .map(({ name, chain }) => `${chain}\n  ${before[name]}\n  ${after[name]}`),
      );
    }
  });

  for (const [index, { structs, files }] of programs.entries()) {
    it(`program ${index}: prints the same after a fix, and its unrelated structs shrink`, () => {
      const cwd = folderWith(files);
      const before = originalLines(index);
      const { status, stderr } = gostruct(['fix', './...'], { cwd });
      assert.equal(status, 0, stderr);
      const [after, now] = [linesOf(cwd), reportByName(['./...'], { cwd })];
      assertNone([
        ...structs
          .filter(({ name }) => after[name] !== before[name])
          .map(({ name, chain }) => `output changed, ${chain}\n  was ${before[name]}\n  now ${after[name]}`),
        ...structs
          .filter(({ name, isUsed }) => !isUsed && now[name].size !== SMALLEST_SIZE)
          .map(({ chain }) => `did not shrink, ${chain}`),
      ]);
    });
  }
});
