// The protocol allows no work before `initialize` or after `shutdown`, and the library does not see to that.
import {
  type Connection,
  ErrorCodes,
  Message,
  type MessageStrategy,
  ResponseError,
} from 'vscode-languageserver';

/** A request that comes out of turn is renamed to this, so that the library sends the error. */
const REFUSED = 'gostruct/outOfTurn';

type Phase = 'new' | 'running' | 'shutDown';

const REFUSALS: Readonly<Record<Phase, [code: number, message: string]>> = {
  new: [ErrorCodes.ServerNotInitialized, 'The server is not initialized yet.'],
  running: [ErrorCodes.InvalidRequest, 'The server is initialized already.'],
  shutDown: [ErrorCodes.InvalidRequest, 'The server has been shut down.'],
};

export function inTurnOnly(): MessageStrategy {
  let phase: Phase = 'new';
  return {
    handleMessage(message, next) {
      if (Message.isNotification(message) && phase !== 'running' && message.method !== 'exit')
        return undefined;
      if (!Message.isRequest(message)) return next(message);
      if (phase !== (message.method === 'initialize' ? 'new' : 'running'))
        return next(Object.assign(message, { method: REFUSED, params: { phase } }));
      phase = message.method === 'shutdown' ? 'shutDown' : 'running';
      return next(message);
    },
  };
}

export function refuseOutOfTurn(connection: Connection): void {
  connection.onRequest(REFUSED, ({ phase }: { phase: Phase }) => new ResponseError(...REFUSALS[phase]));
}
