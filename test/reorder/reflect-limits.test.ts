// Where reflect gets too many types to follow, doubt must take the place of what is not followed.
import assert from 'node:assert/strict';
import { gostruct } from '../support/cli';
import { moduleWith } from '../support/files';
import { padded, repeated } from '../support/samples';

function verdictsOf(helpers, types, body) {
  const source = `package p

import (
	"fmt"
	"reflect"
)

${padded('Last')}
${padded('Unrelated')}
${repeated(types, (index) => `type T${index} struct{ n int }`)}

${helpers}

func run() {
${body}
}
`;
  const { stdout } = gostruct(['check', '--all', '--format', 'json'], {
    cwd: moduleWith({ 'a.go': source }),
  });
  return JSON.parse(stdout).findings.map(
    ({ name, verdict, unsure }) => `${name} ${unsure ? 'unsure' : verdict}`,
  );
}

describe('reflect with many types', () => {
  const stores = (count) =>
    verdictsOf(
      'func set(to, value any) { reflect.ValueOf(to).Elem().Set(reflect.ValueOf(value)) }',
      count,
      `${repeated(count, (index) => `var v${index} any; set(&v${index}, T${index}{})`)}
var last any; set(&last, Last{}); fmt.Println(last)`,
    );
  const makes = (count) =>
    verdictsOf(
      `func made(value any) any { return reflect.New(reflect.TypeOf(value)).Interface() }
func makeAll(value any) {\n${repeated(100, () => 'fmt.Println(reflect.New(reflect.TypeOf(value)).Interface())')}\n}
func late(value any) (kept any) { reflect.ValueOf(&kept).Elem().Set(reflect.ValueOf(value)); return }`,
      count,
      `${repeated(count, (index) => `makeAll(T${index}{})`)}\nfmt.Println(made(late(Last{})))`,
    );

  for (const [what, run, many] of [
    ['stores', stores, 300],
    ['makes', makes, 150],
  ]) {
    it(`follows what it ${what} up to a limit, and doubts only what gets there beyond that`, () => {
      assert.deepEqual(run(3), ['Last visible', 'Unrelated safe']);
      assert.deepEqual(run(many), ['Last unsure', 'Unrelated safe']);
    });
  }

  for (const [what, use] of [
    ['set in a field', 'v.FieldByName("V").Set(reflect.ValueOf(Last{}))'],
    ['passed to a method', 'v.Addr().MethodByName("Log").Call([]reflect.Value{reflect.ValueOf(Last{})})'],
  ]) {
    it(`doubts what is ${what} that it has not followed`, () => {
      const run = (count) =>
        verdictsOf(
          `type holder struct{ V any }
func (*holder) Log(x any) { fmt.Println(x) }
func look(x any) {\n${repeated(100, () => 'fmt.Println(reflect.ValueOf(x).FieldByName("n").Interface())')}\n}
func late(x any) (kept any) { reflect.ValueOf(&kept).Elem().Set(reflect.ValueOf(x)); return }`,
          count,
          `${repeated(count, (index) => `look(T${index}{})`)}
h := &holder{}; v := reflect.ValueOf(late(h)).Elem(); ${use}; fmt.Println(h.V)`,
        );
      assert.deepEqual(run(3), ['Last visible', 'Unrelated safe']);
      assert.deepEqual(run(150), ['Last unsure', 'Unrelated safe']);
    });
  }

  it('is unsure of all that an interpreter can get to, where that is too much to follow', () => {
    const chain = Array.from({ length: 700 }, (_, index) => `type N${index} struct{ Next *N${index + 1} }\n`);
    const source = `package m\n\nimport "reflect"\n\n${chain.join('')}type N700 struct{ Last *Far }\n\n${padded('Far')}\n${padded('Apart')}
func eval(v reflect.Value, name string) { ${'eval(v.Elem().FieldByName(name), name); '.repeat(20)} }\n
func run(name string) { eval(reflect.ValueOf(&N0{}), name) }\n`;
    assert.match(
      gostruct(['fix'], { cwd: moduleWith({ 'a.go': source }) }).stdout,
      /left Far .*unsure: reflect takes it apart.*\n.*reordered Apart/,
    );
  });
});
