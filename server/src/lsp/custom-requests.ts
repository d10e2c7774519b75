import type { CancellationToken } from 'vscode-languageserver';
import type { Requests } from '../protocol';
import type { Session } from './session';

/** Answers one of the requests in protocol.ts, with its types. */
export function answer<Method extends keyof Requests>(
  { connection }: Session,
  method: Method,
  handler: (
    params: Requests[Method]['params'],
    token: CancellationToken,
  ) => Promise<Requests[Method]['result']>,
): void {
  connection.onRequest(method, handler);
}
