import type { Declaration, Expression, Loop, LoopControl, LoopRange } from '../../syntax/nodes.js';
import { intType } from '../../types/arithmetic.js';
import { Entity } from '../../types/entities.js';
import { decay, oneType, zeroType } from '../../types/intern.js';
import { isCEnum } from '../../types/predicates.js';
import type { Type } from '../../types/type.js';
import { binary, constant, hiddenVariable, named, steps } from '../core/build.js';
import type * as core from '../core/index.js';
import { resolveDeclarator, resolveTypeName } from '../declarations/declarators.js';
import { resolveSpecifiers } from '../declarations/specifiers.js';
import { declareName } from '../declarations/symbols.js';
import { callForEffect, resolveCall } from './calls.js';
import { candidateOf, realize, type Candidate } from './candidate.js';
import type { CforallContext } from './context.js';
import { resolveDeclaration } from './declarations.js';
import { interpret, resolveCondition, resolveForEffect } from './expressions.js';
import type { Frame } from './functions.js';
import { enclose } from './jumps.js';
import { applyLifetime, construct, isManaged } from './lifetimes.js';
import { failure } from './messages.js';
import { pickAny, pickCondition, pickFor } from './select.js';
import { nested } from './statements.js';

interface Control {
  readonly condition?: core.Expression;
  readonly step?: core.Expression;
}

/** Adds the header's declarations to the output, and then the loop. */
export function resolveLoop(cx: CforallContext, frame: Frame, node: Loop): void {
  const controls = node.kind === 'DoStatement' ? [] : resolveHeader(cx, node);
  const [target, body] = enclose(frame, node, (target) => [target, nested(cx, node.body)] as const);
  if (node.kind === 'DoStatement') controls.push({ condition: resolveTest(cx, undefined, node.condition) });
  const alternate = node.alternate && nested(cx, node.alternate);
  const condition = conjunction(controls.flatMap((control) => control.condition ?? []));
  const step = steps(controls.map((control) => control.step));
  cx.output.push({
    kind: 'Loop',
    target,
    testsFirst: node.kind !== 'DoStatement',
    condition,
    step,
    body,
    alternate,
    at: node.first,
  });
}

function conjunction(conditions: readonly core.Expression[]): core.Expression | undefined {
  return conditions.length > 0 ? conditions.reduce((all, next) => binary('&&', all, next)) : undefined;
}

/** The test of an `if` or a `while`. Without a condition, everything that it declares must be nonzero. */
export function resolveTest(
  cx: CforallContext,
  declaration: Declaration | undefined,
  condition: Expression | undefined,
): core.Expression | undefined {
  if (declaration) resolveDeclaration(cx, declaration);
  if (condition) return cx.attempt(condition, () => resolveCondition(cx, condition));
  const tests = (declaration?.declarators ?? []).flatMap(
    (item) =>
      cx.attempt(
        item,
        () => item.symbol && realize(pickCondition(cx, [candidateOf(named(item.symbol, item.first))], item)),
      ) ?? [],
  );
  return conjunction(tests);
}

function resolveHeader(cx: CforallContext, node: Exclude<Loop, { kind: 'DoStatement' }>): Control[] {
  if (node.kind === 'WhileStatement') return [{ condition: resolveTest(cx, node.declaration, node.condition) }];
  if (node.kind === 'ForStatement') return [resolveClauses(cx, node)];
  return node.ranges.map((range) =>
    range.kind === 'LoopControl' ? resolveClauses(cx, range) : (cx.attempt(range, () => resolveRange(cx, range)) ?? {}),
  );
}

function resolveClauses(
  cx: CforallContext,
  { initializer, condition, step }: Pick<LoopControl, 'initializer' | 'condition' | 'step'>,
): Control {
  if (initializer?.kind === 'Declaration') resolveDeclaration(cx, initializer);
  else if (initializer)
    cx.attempt(initializer, () =>
      cx.output.push({ kind: 'Evaluate', expression: resolveForEffect(cx, initializer), at: initializer.first }),
    );
  return {
    condition: resolveTest(cx, undefined, condition),
    step: step && cx.attempt(step, () => resolveForEffect(cx, step)),
  };
}

/** A range is C's three clauses, with the operators of the index's type. Bound and step are evaluated on every pass. */
function resolveRange(cx: CforallContext, node: LoopRange): Control {
  const at = node.first;
  const literal = (value: number, type: Type): Candidate[] => [candidateOf(constant(value, at, type))];
  const given = (bound: Expression): Candidate[] | undefined =>
    bound.kind === 'Placeholder' ? undefined : interpret(cx, bound);
  const enumeration = node.high.kind === 'TypeName' ? resolveTypeName(cx, node.high) : undefined;
  const limit = (name: string, type: Type): Candidate[] => [pickFor(resolveCall(cx, name, [], node), type, node)];
  const low = enumeration ? limit('lowerBound', enumeration) : node.low ? given(node.low) : literal(0, zeroType);
  const high = enumeration ? limit('upperBound', enumeration) : given(node.high as Expression);
  const [start, end] = node.isDescending ? [high, low] : [low, high];
  if (!start) throw failure(node, 'open-range', 'a range must have a bound to start from');

  const inferred = (): Type => {
    const type = decay(pickAny((node.low && low) ?? high ?? start, node).type);
    return type.kind === 'zero' || type.kind === 'one' || (isCEnum(type) && !enumeration) ? intType : type;
  };
  const symbol = declareIndex(cx, node, inferred);
  const object = named(symbol, at);
  const made = isManaged(cx, symbol.type)
    ? { initializer: undefined, construct: construct(cx, object, [start], node) }
    : { initializer: realize(pickFor(start, symbol.type, node)), construct: undefined };
  cx.output.push({ kind: 'Declare', symbol, ...made, destroy: applyLifetime(cx, '^?{}', object), at });

  const index = [candidateOf(object)];
  const order = `${node.isDescending ? '>' : '<'}${node.isInclusive || enumeration ? '=' : ''}`;
  const comparison = `?${node.equality ?? order}?`;
  const step = node.step ? given(node.step) : literal(1, oneType);
  return {
    condition: end && realize(pickCondition(cx, resolveCall(cx, comparison, [index, end], node), node)),
    step: step && callForEffect(cx, node.isDescending ? '?-=?' : '?+=?', [index, step], node),
  };
}

function declareIndex(cx: CforallContext, node: LoopRange, inferred: () => Type): Entity {
  const { index } = node;
  if (index?.kind === 'Declaration') {
    const [item] = index.declarators;
    const specified = resolveSpecifiers(cx, index.specifiers);
    const declared = item && declareName(cx, specified, resolveDeclarator(cx, specified.type, item.declarator), item);
    return declared ?? hiddenVariable(specified.type, 'index');
  }
  if (!index) return hiddenVariable(inferred(), 'index');
  const symbol = new Entity('variable', index.name, inferred());
  symbol.storage = 'automatic';
  symbol.shadows = cx.scope.find(index.name);
  cx.scope.add(cx.introduce(symbol, index, node));
  return symbol;
}
