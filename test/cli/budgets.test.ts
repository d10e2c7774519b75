import assert from 'node:assert/strict';
import { gostruct } from '../support/cli';
import { moduleWith } from '../support/files';
import { goFile, padded } from '../support/samples';

const TIGHT = 'struct{ p *int; n int64 }';

function check(source, ...flags) {
  const { status, stdout } = gostruct(['check', '--format', 'json', ...flags], {
    cwd: moduleWith({ 'a.go': goFile(source) }),
  });
  const found = JSON.parse(stdout).findings.filter(({ code }) => code === 'size-budget');
  return { status, found, messages: found.map(({ message }) => message) };
}

describe('a size budget', () => {
  it('passes at its size, and fails once a type of another struct grows', () => {
    const source = (inner) =>
      `type Inner struct{ ${inner} }\n\n//gostruct:size 16 // one SSE register\ntype T struct{ in Inner }\n`;
    assert.equal(check(source('a, b int64')).status, 0);
    const {
      status,
      found: [{ severity, name, line, message }],
    } = check(source('a, b, c int64'));
    assert.deepEqual([status, severity, name, line], [1, 'error', 'T', 6]);
    assert.equal(
      message,
      'Struct is 24 bytes on amd64, 8 over its budget of 16; no reorder of its fields would bring it back',
    );
  });

  it('says when a reorder would bring it back, and holds for an ignored struct too', () => {
    assert.match(
      check(`//gostruct:size 16\n${padded('T')}`).messages[0],
      /; a reorder would bring it back, to 16$/,
    );
    const { status, messages } = check(`//gostruct:ignore\n//gostruct:size 16\n${padded('T')}`);
    assert.deepEqual([status, messages.length], [1, 1]);
    assert.match(messages[0], /to 16, but its order must stay$/);
  });

  it('says when the reorder that would bring it back is of a struct that it holds', () => {
    const source = (budget) =>
      `${padded('Inner')}\n//gostruct:size ${budget}\ntype T struct{ all [2]Inner }\n`;
    assert.match(check(source(32)).messages[0], /; reordering Inner would bring it back, to 32$/);
    assert.match(check(source(31)).messages[0], /; no reorder of its fields would bring it back$/);
  });

  it('is that of the architecture, or else the plain one, or else none', () => {
    const overOn = (budget) =>
      ['amd64', '386', 'arm64'].filter(
        (arch) => check(`//gostruct:size ${budget}\ntype T ${TIGHT}\n`, '--arch', arch).status,
      );
    assert.deepEqual(overOn('amd64=16 386=8'), ['386']);
    assert.deepEqual(overOn('12, x86_64=16'), ['arm64']);
  });

  it('is found in a group, after a brace, on a nested or local struct, and on a type that borrows its fields', () => {
    const source = `type (\n\t//gostruct:size 8\n\tA ${TIGHT}\n\tFree ${TIGHT}\n)\n
type B struct { //gostruct:size 8\n\t//gostruct:size 8\n\tinner ${TIGHT}\n}\n
func f() {\n\t//gostruct:size 8\n\ttype c ${TIGHT}\n}\n\ntype Box[V any] struct{ v V }\n\n//gostruct:size 8\ntype D = Box[string]\n`;
    assert.deepEqual(
      check(source.replaceAll('\n', '\r\n')).found.map(({ name }) => name),
      ['A', 'B', 'B.inner', 'c', 'D'],
    );
  });

  it('is reported where it is mistyped, is on no struct, or cannot be checked', () => {
    const problems = {
      size: /has no figure/,
      'size 64B': /"64B" is no number/,
      'size -8': /"-8" is no number/,
      'size=64': /"=64" is no number/,
      'size 1,024': /"1,024" is no number/,
      'size amd46=64': /unknown architecture "amd46"/,
      'size 16 24': /two figures/,
      'sise 64': /gostruct:sise is no directive/,
      ' size 64': /gostruct: size is no directive/,
    };
    const typos = Object.keys(problems).map(
      (typed, index) => `//gostruct:${typed}\ntype T${index} ${TIGHT}\n`,
    );
    const others = [
      '//gostruct:size 8\ntype N int\n',
      '//gostruct:size 8\ntype G[V any] struct{ v V }\n',
      '// gostruct: a tool.\nvar s = "//gostruct:size"\n',
    ];
    const { status, messages } = check([...typos, ...others].join('\n'));
    const wanted = [
      ...Object.values(problems),
      /is on no struct/,
      /cannot be checked, since field v depends on/,
    ];
    assert.deepEqual([status, messages.length], [1, wanted.length]);
    wanted.forEach((pattern, index) => assert.match(messages[index], pattern));
  });

  it('is an error in SARIF', () => {
    const cwd = moduleWith({ 'a.go': goFile(`//gostruct:size 8\ntype T ${TIGHT}\n`) });
    const [{ results, tool }] = JSON.parse(gostruct(['check', '--format', 'sarif'], { cwd }).stdout).runs;
    assert.deepEqual(
      [results[0].level, tool.driver.rules[results[0].ruleIndex].id],
      ['error', 'size-budget'],
    );
  });
});
