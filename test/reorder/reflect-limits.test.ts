// Where reflect gets too many types to follow, doubt must take the place of what is not followed.
import assert from 'node:assert/strict';
import { gostruct } from '../support/cli';
import { moduleWith } from '../support/files';
import { padded } from '../support/samples';

const repeated = (count, lineOf) => Array.from({ length: count }, (_, index) => lineOf(index)).join('\n');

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
});
