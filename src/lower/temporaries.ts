// Full expressions and their temporaries. A full expression that needs storage becomes a block, or a statement
// expression, that declares it first. A temporary with a destructor has a guard, set once it is built, because it may lie
// in a branch that is not taken or after a call that throws.
import type * as Core from '../resolve/core/index.js';
import { decay } from '../types/intern.js';
import type { Type } from '../types/type.js';
import { isBoxed } from './boxing.js';
import { withoutConst } from './c-types.js';
import { declareDestructor } from './cleanups.js';
import { concatenate } from './code.js';
import type { ExpressionScope, Lowering } from './context.js';
import { lowerExpression } from './expressions.js';
import { declareBox } from './layout.js';
import { boundAddress, store } from './objects.js';

/** The C for a full expression whose value is used. */
export function fullExpression(cx: Lowering, lower: () => string): string {
  const { setUp, text } = inScope(cx, lower);
  return setUp === '' ? text : `({ ${setUp} ${text}; })`;
}

export function fullValue(cx: Lowering, expression: Core.Expression): string {
  return fullExpression(cx, () => lowerExpression(cx, expression));
}

/** `lower` gives a statement without its semicolon. */
export function fullStatement(cx: Lowering, lower: () => string): string {
  const { setUp, text } = inScope(cx, lower);
  return setUp === '' ? `${text};` : `{ ${setUp} ${text}; }`;
}

export function evaluate(cx: Lowering, expression: Core.Expression): string {
  return fullStatement(cx, () => lowerExpression(cx, expression));
}

/** What `lower` gives, and the declarations that must precede it. */
export function inScope(cx: Lowering, lower: () => string, hoistsLiterals = false): { setUp: string; text: string } {
  const { frame } = cx;
  const outer = frame.scope;
  const scope: ExpressionScope = { setUp: [], temporaries: [], mentioned: [], hasLiteral: false, hoistsLiterals };
  frame.scope = scope;
  const text = lower();
  frame.scope = outer;
  // A compound literal must outlive the braces that the declarations bring.
  if (scope.hasLiteral && scope.setUp.length > 0 && !hoistsLiterals) return inScope(cx, lower, true);
  return { setUp: concatenate(scope.setUp), text };
}

export function currentScope(cx: Lowering): ExpressionScope {
  const { scope, depth } = cx.frame;
  return scope && depth > 0 ? scope : cx.unsupported('a temporary object outside a function');
}

/** Storage until the end of the full expression. The name is an lvalue, or an address if the type is boxed. */
export function declareScratch(cx: Lowering, type: Type, name = cx.fresh('t')): string {
  const declaration = isBoxed(type) ? declareBox(cx, type, name) : `${cx.types.declare(withoutConst(type), name)};`;
  currentScope(cx).setUp.push(declaration);
  return name;
}

export function lowerTemporary(cx: Lowering, { symbol, value, construct, destroy }: Core.Temporary): string {
  const scope = currentScope(cx);
  const name = declareScratch(cx, symbol.type);
  cx.bind(symbol, name);
  const steps = [value ? store(cx, name, symbol.type, value) : '', construct ? lowerExpression(cx, construct) : ''];
  scope.temporaries.push(symbol);
  if (destroy) {
    const guard = cx.fresh('guard');
    scope.setUp.push(declareDestructor(cx, symbol, destroy, guard, '0'));
    steps.push(`${guard} = ${boundAddress(cx, symbol)}`);
  }
  const built = concatenate(steps, ', ');
  if (built === '') return name;
  return isBoxed(symbol.type) ? `(${built}, ${name})` : `(*(${built}, &${name}))`;
}

/**
 * Combines operands that C evaluates in any order. They keep that freedom, unless one names a temporary that an earlier
 * one builds: then each is stored first, from left to right. `isAddress` tells which texts are a `void *`.
 */
export function lowerInOrder(
  cx: Lowering,
  operands: readonly Core.Expression[],
  lower: (operand: Core.Expression, index: number) => string,
  combine: (texts: readonly string[]) => string,
  isAddress: (index: number) => boolean = (index) => isBoxed(operands[index].type),
): string {
  const { temporaries = [], mentioned = [] } = cx.frame.scope ?? {};
  const first = temporaries.length;
  let isOrdered = false;
  const texts = operands.map((operand, index) => {
    const [built, named] = [temporaries.length, mentioned.length];
    const text = lower(operand, index);
    if (built > first && !isOrdered) {
      const earlier = new Set(temporaries.slice(first, built));
      isOrdered = mentioned.slice(named).some((symbol) => earlier.has(symbol));
    }
    return text;
  });
  if (!isOrdered) return combine(texts);
  const names = operands.map(({ type }, index) => {
    if (!isAddress(index)) return declareScratch(cx, decay(type));
    const name = cx.fresh('t');
    currentScope(cx).setUp.push(`void *${name};`);
    return name;
  });
  return `(${concatenate([...names.map((name, index) => `${name} = ${texts[index]}`), combine(names)], ', ')})`;
}
