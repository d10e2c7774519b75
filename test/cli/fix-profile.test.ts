import assert from 'node:assert/strict';
import { loose, programWith, runProgram } from '../heap/programs';
import { gostruct } from '../support/cli';
import { describeWithGo } from '../support/go';

const SOURCE = `${loose('Hot')}${loose('Unused')}
// It shrinks within its size class.
type SameBlock struct {
	a bool
	p [4]*int
	b bool
}

type Part struct {
	a bool
	n int32
	b bool
}

// It gains a size class only with a smaller part.
type Holder struct {
	a    bool
	p    [2]*int
	part Part
	n    int16
	b    int32
}

var (
	hot     []*Hot
	same    []*SameBlock
	holders []*Holder
)

func fill() {
	for range 1000 {
		hot = append(hot, new(Hot))
		same = append(same, new(SameBlock))
		holders = append(holders, new(Holder))
	}
}
`;

describeWithGo('gostruct fix --profile', () => {
  it('reorders only the structs whose fix frees memory, with the parts that this needs', () => {
    const cwd = programWith(SOURCE);
    runProgram(cwd);
    const fixed = (...flags) => {
      const { stderr } = gostruct(['fix', '--diff', ...flags], { cwd, env: { GOOS: '', GOARCH: '' } });
      return Array.from(stderr.matchAll(/would reorder (\w+):/g), ([, name]) => name).sort();
    };
    assert.deepEqual(fixed(), ['Holder', 'Hot', 'Part', 'SameBlock', 'Unused']);
    assert.deepEqual(fixed('--profile', 'heap.pprof'), ['Holder', 'Hot', 'Part']);
  });

  it('refuses a file that is no profile before it changes anything', () => {
    const { status, stdout, stderr } = gostruct(['fix', '--profile', 'go.mod'], { cwd: programWith(SOURCE) });
    assert.deepEqual([status, stdout], [2, '']);
    assert.match(stderr, /^gostruct: go\.mod: /);
  });
});
