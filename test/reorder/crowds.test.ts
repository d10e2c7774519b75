// A place that many types get to is solved by other means, which must give the same verdicts.
import assert from 'node:assert/strict';
import { gostruct } from '../support/cli';
import { moduleWith } from '../support/files';
import { padded, repeated } from '../support/samples';

function findingsAmong(others) {
  const source = `package p

import (
	"encoding/json"
	"fmt"
	"reflect"
)

${['First', 'Last', 'Late', 'Second', 'Dropped', 'Shown', 'Pointed'].map((name) => padded(name)).join('\n')}
${repeated(others, (index) => `type T${index} struct{ n int }`)}

func same(x any) any { return x }
func slow(x any) any { return same(same(same(x))) }
func either(a, b any, first bool) any {
	x := b
	if first { x = a }
	return x
}
func pointee(x any) any { return reflect.Indirect(reflect.ValueOf(x)).Interface() }
func show(x any) {
${repeated(5, () => 'fmt.Println(x)')}
	json.Marshal(x)
}

func run() {
	fmt.Println(same(First{}))
${repeated(others, (index) => `_ = same(T${index}{}); _ = either(T${index}{}, nil, true); show(T${index}{}); _ = pointee(&T${index}{})`)}
	fmt.Println(same(Last{}), slow(Late{}))
	_ = same(Dropped{})
	_ = either(Second{}, Dropped{}, true)
	fmt.Println(either(nil, Second{}, false))
	show(Shown{})
	fmt.Println(pointee(&Pointed{}))
}
`;
  const { stdout } = gostruct(['check', '--all', '--format', 'json'], {
    cwd: moduleWith({ 'a.go': source }),
  });
  return JSON.parse(stdout).findings.map(
    ({ name, verdict, reasons }) => `${name} ${verdict} ${reasons.length}`,
  );
}

describe('a place that many types get to', () => {
  for (const others of [1, 300]) {
    it(`gives each back to its own call and to every use, among ${others} more`, () => {
      assert.deepEqual(findingsAmong(others), [
        ...['First visible 1', 'Last visible 1', 'Late visible 1', 'Second visible 1'],
        ...['Dropped safe 0', 'Shown visible 2', 'Pointed unsure 2'],
      ]);
    });
  }
});
