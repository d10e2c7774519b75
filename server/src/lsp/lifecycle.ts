// The protocol allows no work before `initialize`, after `shutdown` or on malformed parameters. The library does not see to that.
import {
  type Connection,
  ErrorCodes,
  Message,
  type MessageStrategy,
  ResponseError,
} from 'vscode-languageserver';
import { hasValidParams } from './request-params';

/** A request that is refused is renamed to this, so that the library sends the error. */
const REFUSED = 'gostruct/refused';

type Phase = 'new' | 'running' | 'shutDown';
type Refusal = [code: number, message: string];

const REFUSALS: Readonly<Record<Phase, Refusal>> = {
  new: [ErrorCodes.ServerNotInitialized, 'The server is not initialized yet.'],
  running: [ErrorCodes.InvalidRequest, 'The server is initialized already.'],
  shutDown: [ErrorCodes.InvalidRequest, 'The server has been shut down.'],
};

export function admitting(): MessageStrategy {
  let phase: Phase = 'new';
  return {
    handleMessage(message, next) {
      if (Message.isNotification(message) && phase !== 'running' && message.method !== 'exit')
        return undefined;
      if (!Message.isRequest(message)) return next(message);
      const refuse = (refusal: Refusal): ReturnType<typeof next> =>
        next(Object.assign(message, { method: REFUSED, params: { refusal } }));
      if (phase !== (message.method === 'initialize' ? 'new' : 'running')) return refuse(REFUSALS[phase]);
      if (!hasValidParams(message.method, message.params))
        return refuse([ErrorCodes.InvalidParams, `The parameters of ${message.method} are malformed.`]);
      phase = message.method === 'shutdown' ? 'shutDown' : 'running';
      return next(message);
    },
  };
}

export function answerRefused(connection: Connection): void {
  connection.onRequest(REFUSED, ({ refusal }: { refusal: Refusal }) => new ResponseError(...refusal));
}
