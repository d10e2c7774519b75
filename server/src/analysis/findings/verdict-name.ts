import { VERDICT_NAMES } from '../../protocol';
import { NOT_EDITABLE } from '../../reorder/own-reasons';
import type { Verdict } from '../../reorder/reason';

/** These hold a struct back without saying anything of its order. */
const BY_CODE: Partial<Record<string, string>> = {
  ignored: 'ignored',
  unparsable: 'waits for a syntax error to be fixed',
  'unkeyed-literal': 'cannot be edited',
  [NOT_EDITABLE]: 'cannot be edited',
};

export function verdictName({ kind, reasons }: Verdict): string {
  const names = reasons.filter(({ verdict }) => verdict === 'pinned').map(({ code }) => BY_CODE[code]);
  return (
    (names.includes(BY_CODE.ignored) ? BY_CODE.ignored : names.every(Boolean) && names[0]) ||
    VERDICT_NAMES[kind]
  );
}
