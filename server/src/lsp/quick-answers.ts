// Keeps two kinds of work out of the way of an answer: the index's, and the garbage collector's.
import type { MessageStrategy } from 'vscode-languageserver';
import type { Engine } from '../analysis/engine';
import { collector } from '../tuning';

/** After the requests that follow a keystroke, and before the next one. */
const QUIET_MILLISECONDS = 10;

export function withQuickAnswers(engine: Engine, strategy: MessageStrategy): MessageStrategy {
  const collect = collector('young');
  let timer: NodeJS.Timeout | undefined;
  return {
    handleMessage(message, next) {
      engine.holdIndexStill();
      clearTimeout(timer);
      // From when this message has been dealt with, which may be after a promise or two.
      setImmediate(() => {
        clearTimeout(timer);
        timer = setTimeout(collect, QUIET_MILLISECONDS).unref();
      });
      return strategy.handleMessage(message, next);
    },
  };
}
