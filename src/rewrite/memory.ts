// V8 lets its heap grow to several times what is alive before it collects. The engine knows better: just after it has
// let go of most trees, a collection has little to mark and frees nearly everything.
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const worthCollecting = 256 * 2 ** 20;
let collect: (() => void) | undefined;

export function releaseTrees(): void {
  if (getHeapStatistics().used_heap_size < worthCollecting) return;
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
}
