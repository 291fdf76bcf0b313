// Calls. The callee's declared type decides what is boxed, so the caller boxes concrete values where that type has a
// type variable, and supplies the hidden arguments that `functions.ts` describes.
import type * as Core from '../resolve/core/index.js';
import { decay, voidType } from '../types/intern.js';
import { calledType } from '../types/predicates.js';
import { substitute } from '../types/substitute.js';
import type { FunctionType, Type } from '../types/type.js';
import { adapterFor, callThroughAdapter } from './adapters.js';
import {
  adaptedTypes,
  conventionOf,
  isBoxed,
  measuresOf,
  needsAdapter,
  sameConvention,
  uniformConvention,
} from './boxing.js';
import { concatenate } from './code.js';
import { lowerClosure } from './closures.js';
import type { Lowering } from './context.js';
import { lowerExpression, lowerOperand, symbolText } from './expressions.js';
import { measure } from './layout.js';
import { copyInMemory, lowerAddress, store } from './objects.js';
import { declareScratch, lowerInOrder } from './temporaries.js';

export function lowerCall(cx: Lowering, call: Core.Call): string {
  const { callee, instance } = call;
  const type = calledType(callee.type) ?? cx.unsupported('calling something that is not a function');
  const isDirect = callee.kind === 'Name' && callee.type.kind === 'function';
  const isAdapted = !isDirect && needsAdapter(type);
  const convention = isAdapted ? uniformConvention(type) : conventionOf(type);
  const target = isDirect ? symbolText(cx, callee.symbol) : lowerOperand(cx, callee);
  cx.types.completeSignature(type);

  const hasResult = call.type.kind !== 'void';
  const result = convention.result && hasResult ? declareScratch(cx, call.type) : undefined;
  const hidden = convention.result ? [result === undefined ? '0' : isBoxed(call.type) ? result : `&${result}`] : [];
  if (instance) hidden.push(...hiddenArguments(cx, type, instance));

  const isAddress = (index: number): boolean => convention.parameters[index] ?? false;
  const lowerArgument = (argument: Core.Expression, index: number): string => {
    if (isAddress(index)) return `(void *)${boxArgument(cx, argument)}`;
    const declared = type.parameters[index] as Type | undefined;
    if (!declared?.isPolymorphic || !type.forall) return lowerExpression(cx, argument);
    return `(${cx.types.spell(declared)})${lowerOperand(cx, argument)}`;
  };
  const combine = (texts: readonly string[]): string => {
    const list = concatenate([...hidden, ...texts], ', ');
    return isAdapted ? callThroughAdapter(cx, type, target, list) : `${target}(${list})`;
  };
  const text = lowerInOrder(cx, call.arguments, lowerArgument, combine, isAddress);
  if (result !== undefined) return `(${text}, ${result})`;
  return hasResult && type.result.isPolymorphic ? `((${cx.types.spell(call.type)})${text})` : text;
}

/** The callee may change its parameter, so it gets the address of a copy, unless nothing else can see the value. */
function boxArgument(cx: Lowering, argument: Core.Expression): string {
  const { type } = argument;
  if (type.kind === 'array' || type.kind === 'function')
    return copyInMemory(cx, lowerExpression(cx, argument), decay(type));
  if (isDisposable(argument)) return lowerAddress(cx, argument);
  if (!isBoxed(type)) return copyInMemory(cx, lowerExpression(cx, argument), type);
  const copy = declareScratch(cx, type);
  return store(cx, copy, type, argument);
}

function isDisposable(expression: Core.Expression): boolean {
  switch (expression.kind) {
    case 'Sequence':
      return expression.expressions.slice(-1).some(isDisposable);
    case 'Temporary':
    case 'Call':
    case 'Tuple':
      return true;
    default:
      return false;
  }
}

function hiddenArguments(cx: Lowering, type: FunctionType, { typeArguments, witnesses }: Core.Instance): string[] {
  const { forall } = type;
  if (!forall) return [];
  const bindings = new Map(forall.parameters.map((variable, index) => [variable, typeArguments[index]]));
  return [
    ...measuresOf(forall).map((each) => measure(cx, bindings.get(each.variable) ?? voidType, each.measure)),
    ...adaptedTypes(type).map((adapted) => adapterFor(cx, substitute(adapted, bindings) as FunctionType)),
    ...forall.assertions.map((assertion, index) => lowerWitness(cx, witnesses[index], assertion.type)),
  ];
}

/** A function with the convention of the assertion as declared, or the address of a variable. */
function lowerWitness(cx: Lowering, witness: Core.Expression, asserted: Type): string {
  if (witness.kind !== 'Closure' || asserted.kind !== 'function') return `(void *)${lowerAddress(cx, witness)}`;
  const convention = conventionOf(asserted);
  const { forwards } = witness;
  if (forwards?.type.kind === 'function' && sameConvention(conventionOf(forwards.type), convention))
    return symbolText(cx, forwards);
  return lowerClosure(cx, witness, convention);
}
