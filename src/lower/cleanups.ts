// Whatever must happen on every way out of a block is the `cleanup` function of a guard variable. gcc then runs it at
// the block's end, on `return`, `break` and `goto`, and while an exception unwinds the stack. It is called directly, so
// even a nested one needs no trampoline.
import type { Expression } from '../resolve/core/index.js';
import type { Entity } from '../types/entities.js';
import { withoutConst } from './c-types.js';
import type { Lowering } from './context.js';
import { objectAt } from './expressions.js';
import { buildBody, helperAddress } from './frames.js';
import { evaluate } from './temporaries.js';

/** Declarations after which `action` runs when the block is left. */
export function declareCleanup(cx: Lowering, action: () => string, guard = cx.fresh('guard'), value = '0'): string {
  const built = buildBody(cx, action);
  const head = (name: string): string => `void ${name}(void **__object)`;
  const name = built.captures ? cx.fresh('cleanup') : helperAddress(cx, cx.fresh('cleanup'), head, built);
  const nested = built.captures ? `${head(name)} ${built.body} ` : '';
  return `${nested}void *${guard} __attribute__((cleanup(${name}))) = ${value};`;
}

/** The guard starts as `address`. `destroy` runs on the object that it points to at the end, if any. */
export function declareDestructor(
  cx: Lowering,
  symbol: Entity,
  destroy: Expression,
  guard: string,
  address: string,
): string {
  const own = cx.bindingOf(symbol);
  const action = (): string => {
    cx.bind(symbol, objectAt(cx, '*__object', withoutConst(symbol.type)));
    return `if (*__object) ${evaluate(cx, destroy)}`;
  };
  const declarations = declareCleanup(cx, action, guard, address);
  if (own) cx.bind(symbol, own.text, own.depth);
  return declarations;
}
