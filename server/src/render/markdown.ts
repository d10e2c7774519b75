import { printable } from './phrases';

/** Text that stays text: no link, image, tag, emphasis, table cell or editor icon can come of it. */
export function escapeMarkdown(text: string): string {
  return printable(text).replace(/[\\`*_[\]<>|&#!~$@]|(?<=\w):(?=\/)|(?<=www)\./g, '\\$&');
}

/** The fence is longer than any run of backticks inside. */
export function fenced(language: string, lines: readonly string[]): string {
  const body = lines.join('\n');
  const fence = '`'.repeat(
    (body.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length + 1), 3),
  );
  return `${fence}${language}\n${body}\n${fence}`;
}
