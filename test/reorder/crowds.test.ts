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

describe('more crowds than are followed', () => {
  it('hold back what joins them, and nothing else', () => {
    const fill = (name) => repeated(15, (index) => `${name} = ${name}${index}{}`);
    const source = `package p

import "fmt"

var left, right any

${repeated(15, (index) => `type left${index} struct{}\ntype right${index} struct{}`)}
${padded('Apart')}
${repeated(1300, (index) => `${padded(`T${index}`)}\nvar met${index}, far${index}, near${index} any`)}

func slow(x any) any { return x }

func fill() {
${fill('left')}
${fill('right')}
	_ = slow(Apart{})
}

${repeated(
  1300,
  (at) => `func meet${at}() {
	met${at} = left
	met${at} = right
	far${at} = T${at}{}
	near${at} = far${at}
	met${at} = near${at}
	fmt.Println(met${at})
}`,
)}
`;
    const { stdout } = gostruct(['check', '--all', '--format', 'json'], {
      cwd: moduleWith({ 'a.go': source }),
    });
    const { findings } = JSON.parse(stdout);
    const outcomes = findings.map(
      ({ name, verdict, reasons }) => `${name.replace(/\d+/, '')} ${verdict}: ${reasons[0]?.message}`,
    );
    assert.deepEqual([...new Set(outcomes)].sort(), [
      'Apart safe: undefined',
      'T unsure: it meets too many other types to be followed',
      'T visible: its fields are printed in another order',
    ]);
  });
});
