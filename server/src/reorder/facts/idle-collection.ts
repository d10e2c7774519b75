// V8 lets a heap grow to four times what is live, so a server's index would gain hundreds of megabytes as it is edited.
import { getHeapStatistics } from 'node:v8';
import { collector } from '../../tuning';

const IDLE_MILLISECONDS = 500;
/** Less is not worth a collection. */
const LEAST_GROWTH_BYTES = 32 * 2 ** 20;

export class IdleCollection {
  private readonly collect = collector('all');
  private timer: NodeJS.Timeout | undefined;
  private liveBytes = 0;

  cancel(): void {
    clearTimeout(this.timer);
  }

  schedule(): void {
    this.cancel();
    this.timer = setTimeout(() => {
      if (getHeapStatistics().used_heap_size < this.liveBytes + LEAST_GROWTH_BYTES) return;
      this.collect();
      this.liveBytes = getHeapStatistics().used_heap_size;
    }, IDLE_MILLISECONDS).unref();
  }
}
