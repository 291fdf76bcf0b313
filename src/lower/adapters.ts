// Function pointers whose type mentions a type variable, such as `T (* f)( T )`.
//
// The pointer is the plain address of a concrete function, so it can be stored and compared. Polymorphic code cannot
// call it, as it does not know the C types. It calls an adapter instead, which its own caller has passed along, and
// which takes the pointer and the addresses of the result and of each argument.
//
// A function that is itself written in terms of a type variable, such as an assertion, has no concrete form. Its
// pointer is that of a closure that takes only addresses, with a bit set that no address has.
import type * as Core from '../resolve/core/index.js';
import { Entity } from '../types/entities.js';
import { pointerTo } from '../types/intern.js';
import type { FunctionType } from '../types/type.js';
import { conventionOf, needsAdapter, uniformConvention } from './boxing.js';
import { sizeSpelling, withoutConst } from './c-types.js';
import { lowerClosure } from './closures.js';
import type { Lowering } from './context.js';
import { objectAt, symbolText } from './expressions.js';
import { helperAddress } from './frames.js';

const boxedBit = '(1UL << 62)';

/** A function used as a value: a function designator in C. */
export function lowerFunctionValue(cx: Lowering, value: Core.Name | Core.Closure): string {
  const type = value.type as FunctionType;
  if (needsAdapter(type)) {
    const address = lowerClosure(cx, value.kind === 'Closure' ? value : closureCalling(value), uniformConvention(type));
    return objectAt(cx, `((${sizeSpelling})${address} | ${boxedBit})`, type);
  }
  // The assertion's own witness outlives this function, which a closure around it would not.
  if (value.kind === 'Closure' && value.forwards) return symbolText(cx, value.forwards);
  if (value.kind === 'Closure') return `(*${lowerClosure(cx, value, conventionOf(type))})`;
  if (value.symbol.kind === 'function' && (cx.bindingOf(value.symbol)?.depth ?? 0) > 0) cx.usesTrampolines = true;
  return symbolText(cx, value.symbol);
}

function closureCalling(callee: Core.Name): Core.Closure {
  const { at } = callee;
  const type = callee.type as FunctionType;
  const parameters = type.parameters.map((each) => new Entity('parameter', '', each));
  const names = parameters.map((symbol): Core.Name => ({ kind: 'Name', symbol, type: symbol.type, at }));
  const value: Core.Call = { kind: 'Call', callee, arguments: names, instance: undefined, type: type.result, at };
  return { kind: 'Closure', parameters, value, forwards: undefined, type, at };
}

/** The adapter for pointers to this type. Where there is none, every such pointer is to a closure. */
export function adapterFor(cx: Lowering, type: FunctionType): string {
  if (needsAdapter(type)) {
    const passed = cx.adapters.get(type.bare);
    return passed ? cx.use(passed) : '0';
  }
  cx.types.completeSignature(type);
  const names = type.parameters.map((_, index) => `__argument${index}`);
  const values = type.parameters.map((parameter, index) => objectAt(cx, names[index], parameter));
  const call = `((${cx.types.spell(pointerTo(type))})__function)(${values.join(', ')})`;
  const statement =
    type.result.kind === 'void' ? call : `${objectAt(cx, '__result', withoutConst(type.result))} = ${call}`;
  const parameters = ['__function', '__result', ...names].map((name) => `void *${name}`).join(', ');
  return helperAddress(cx, cx.fresh('adapter'), (name) => `void ${name}(${parameters})`, {
    body: `{ ${statement}; }`,
    captures: false,
  });
}

/** `list` is the addresses of the result and of the arguments. */
export function callThroughAdapter(cx: Lowering, type: FunctionType, pointer: string, list: string): string {
  const names = ['__result', ...type.parameters.map((_, index) => `__argument${index}`)];
  const [addresses, passed] = [names.map((name) => `void *${name}`).join(', '), names.join(', ')];
  const body =
    `{ if (__function & ${boxedBit}) ((void (*)(${addresses}))(__function ^ ${boxedBit}))(${passed}); ` +
    `else ((void (*)(${sizeSpelling}, ${addresses}))__adapter)(__function, ${passed}); }`;
  const head = (name: string): string => `void ${name}(void *__adapter, ${sizeSpelling} __function, ${addresses})`;
  const dispatch = helperAddress(cx, cx.fresh('call'), head, { body, captures: false });
  return `${dispatch}(${adapterFor(cx, type)}, (${sizeSpelling})${pointer}, ${list})`;
}
