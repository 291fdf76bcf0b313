// Whatever must happen on every way out of a block is the `cleanup` function of a one-byte variable. gcc then runs it
// at the block's end, on `return`, `break` and `goto`, and while an exception unwinds the stack. The function is nested,
// so it sees the locals, and is called directly, so it needs no trampoline and is inlined.
import type { Lowering } from './context.js';
import { buildBody } from './frames.js';

/** Declarations after which `action` runs when the block is left. With `flag`, it runs only once that has been set. */
export function declareCleanup(cx: Lowering, action: () => string, flag?: string): string {
  const name = cx.fresh('cleanup');
  const { body } = buildBody(cx, () => (flag ? `if (*__flag) ${action()}` : action()));
  return `void ${name}(char *__flag) ${body} char ${flag ?? cx.fresh('guard')} __attribute__((cleanup(${name}))) = 0;`;
}
