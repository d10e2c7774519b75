// The bundled formatter is older than Go 1.27. What that formats differently is disguised, at the same width, as
// code on which both agree.
import { scanStatement } from './scanner';

const RECEIVER = '_R3c';
const RETURN = '_R3t =';

/** Makes a formatter of Go 1.27 out of an older one. */
export function asGo127(format: (text: string) => string | undefined, text: string): string | undefined {
  const receivers: string[] = [];
  const disguised = text
    // A generic method passes for a function.
    .replace(/(?<=^func )\([^()\n]*\) (?=[\p{L}\p{Nd}_]+\[)/gmu, (receiver) => {
      receivers.push(receiver);
      return RECEIVER.padEnd(receiver.length, '_');
    })
    // Several literals of several lines are no longer indented after `return`, as they never were in an assignment.
    .replace(/^(\t+)return(?= )/gm, (keyword: string, indent: string, at: number) => {
      const values = text.slice(at, scanStatement(text, at + keyword.length, text.length).end);
      return new RegExp(`\n${indent}[})].*,`).test(values) ? indent + RETURN : keyword;
    });
  return format(disguised)
    ?.replaceAll(RETURN, 'return')
    .replace(new RegExp(`(?<=^func )${RECEIVER}.*`, 'gm'), (line) => {
      const receiver = receivers.shift() ?? '';
      return receiver + line.slice(receiver.length);
    });
}
