// `try`, `throw` and `throwResume`, on top of runtime/support/exceptions.c, which explains the protocol.
//
// A `try` with handlers links a record into the thread's list. The record names two functions: one picks a `catch`
// clause, and the other runs a `catchResume` clause. A cleanup unlinks the record on every way out. When it finds that
// the stack is being unwound to this very `try`, it jumps to the `catch` clauses, which ends the unwinding.
import type * as Core from '../resolve/core/index.js';
import type { FunctionType } from '../types/type.js';
import { conventionOf } from './boxing.js';
import { withoutConst } from './c-types.js';
import { declareCleanup } from './cleanups.js';
import { concatenate } from './code.js';
import { lowerClosure } from './closures.js';
import type { Lowering } from './context.js';
import { lowerExpression } from './expressions.js';
import { buildBody, helperAddress } from './frames.js';
import { lowerAddress } from './objects.js';
import { lowerBraced } from './statements.js';
import { fullStatement, fullValue } from './temporaries.js';

export function lowerTry(cx: Lowering, { body, handlers, finalizer }: Core.Try): string {
  const finalize = finalizer ? declareCleanup(cx, () => lowerBraced(cx, finalizer)) : '';
  if (handlers.length === 0) return `{ ${finalize} ${lowerBraced(cx, body)} }`;
  cx.usesExceptions = true;
  const terminations = handlers.filter(({ isResumption }) => !isResumption);
  const resumptions = handlers.filter(({ isResumption }) => isResumption);
  const [record, caught, leave] = ['try', 'caught', 'leave'].map((purpose) => cx.fresh(purpose));
  const pick = matcher(cx, terminations, (_, index) => `return ${index + 1};`);
  const resume = matcher(cx, resumptions, (handler) => `{ ${lowerHandler(cx, handler, undefined)} return 1; }`);

  const onLeaving = terminations.length > 0 ? `if (__cfa_leave(*__record)) goto ${caught};` : '__cfa_leave(*__record);';
  const guarded = concatenate([
    `void ${leave}(struct __cfa_try **__record) { ${onLeaving} }`,
    `struct __cfa_try *${cx.fresh('guard')} __attribute__((cleanup(${leave}))) = __cfa_enter(&${record}, ${pick}, ${resume});`,
    lowerBraced(cx, body),
  ]);
  const clauses = terminations.length > 0 ? `if (0) { ${caught}:; ${lowerCatches(cx, terminations, record)} }` : '';
  return `{ __label__ ${caught}; ${concatenate([finalize, `struct __cfa_try ${record}; { ${guarded} }`, clauses])} }`;
}

/** A function that does `onMatch` for the first of the handlers that takes the exception, or else returns 0. */
function matcher(
  cx: Lowering,
  handlers: readonly Core.Handler[],
  onMatch: (handler: Core.Handler, index: number) => string,
): string {
  if (handlers.length === 0) return '0';
  const built = buildBody(cx, () => {
    const tests = handlers.map((handler, index) => {
      const { typeId, condition, body } = handler;
      const place = cx.place((condition ?? body).at);
      const typeTest = typeId ? `if (__type == ${lowerExpression(cx, typeId)}) ` : '';
      const parameter = declareParameter(cx, handler, '__object');
      return `${place}${typeTest}{ ${parameter} ${condition ? `if (${fullValue(cx, condition)}) ` : ''}${onMatch(handler, index)} }`;
    });
    return concatenate([...tests, 'return 0;']);
  });
  return helperAddress(cx, cx.fresh('match'), (name) => `int ${name}(const void *__type, void *__object)`, built);
}

function lowerCatches(cx: Lowering, handlers: readonly Core.Handler[], record: string): string {
  const thrown = cx.fresh('thrown');
  const clauses = handlers.map((handler, index) => {
    const parameter = declareParameter(cx, handler, `${thrown}->object`);
    return `if (${record}.clause == ${index + 1}) { ${parameter} ${lowerHandler(cx, handler, thrown)} }`;
  });
  const held = `struct __cfa_thrown *${thrown} __attribute__((cleanup(__cfa_release))) = ${record}.caught;`;
  return `${held} ${concatenate(clauses, ' else ')}`;
}

function declareParameter(cx: Lowering, { parameter }: Core.Handler, object: string): string {
  return `${cx.types.declare(withoutConst(parameter.type), cx.bindLocal(parameter))} = ${object};`;
}

function lowerHandler(cx: Lowering, { body }: Core.Handler, thrown: string | undefined): string {
  cx.frame.handlers.push(thrown);
  const text = lowerBraced(cx, body);
  cx.frame.handlers.pop();
  return text;
}

export function lowerThrow(cx: Lowering, { isResumption, raised }: Core.Throw): string {
  cx.usesExceptions = true;
  if (!raised) return lowerReraise(cx, isResumption);
  const { object, fallback } = raised;
  return fullStatement(cx, () => {
    const handler = lowerClosure(cx, fallback, conventionOf(fallback.type as FunctionType));
    return `${isResumption ? '__cfa_resume' : '__cfa_throw'}((void *)${lowerAddress(cx, object)}, (void *)${handler})`;
  });
}

function lowerReraise(cx: Lowering, isResumption: boolean): string {
  const { handlers } = cx.frame;
  // A resumption handler that declines lets the search go on outwards.
  if (isResumption && handlers.includes(undefined)) return 'return 0;';
  const thrown = isResumption ? undefined : handlers.findLast((each) => each !== undefined);
  return thrown ? `__cfa_rethrow(${thrown});` : cx.unsupported('raising an exception again outside its handler');
}
