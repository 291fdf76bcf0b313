import type { Declaration, Expression, Loop, LoopControl, LoopRange } from '../../syntax/nodes.js';
import { findAll } from '../../syntax/traverse.js';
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
  checkRange(cx, node);
  const at = node.first;
  const literal = (value: number, type: Type): Candidate[] => [candidateOf(constant(value, at, type))];
  const given = (bound: Expression): Candidate[] | undefined =>
    bound.kind === 'Placeholder' ? undefined : interpret(cx, bound);
  const enumeration = node.high.kind === 'TypeName' ? resolveTypeName(cx, node.high) : undefined;
  const limit = (name: string, type: Type): Candidate[] => [pickFor(resolveCall(cx, name, [], node), type, node)];
  const low = enumeration ? limit('lowerBound', enumeration) : node.low ? given(node.low) : literal(0, zeroType);
  const high = enumeration ? limit('upperBound', enumeration) : given(node.high as Expression);
  const [start, farBound] = node.isDescending ? [high, low] : [low, high];
  if (!start) throw failure(node, 'open-range', 'a range must have a bound to start from');

  const inferred = (): Type => {
    const model = pickAny((node.low && low) ?? high ?? start, node);
    const type = decay(model.type);
    if (model.depth > 0 && !node.low && !node.isDescending)
      throw failure(
        node,
        'invalid-range',
        "this bound is a reference, as `a[i]` and `*p` are, and so gives the index no type; write '0 ~' before it",
      );
    if (model.depth > 0)
      cx.warn(
        node,
        'range-of-reference',
        'the reference compiler makes the index an alias of this bound; give the index a type',
      );
    return type.kind === 'zero' || type.kind === 'one' || (isCEnum(type) && !enumeration) ? intType : type;
  };
  const symbol = declareIndex(cx, node, inferred);
  const object = named(symbol, at);
  const made = isManaged(cx, symbol.type)
    ? { initializer: undefined, construct: construct(cx, object, [start], node) }
    : { initializer: realize(pickFor(start, symbol.type, node)), construct: undefined };
  cx.output.push({ kind: 'Declare', symbol, ...made, destroy: applyLifetime(cx, '^?{}', object), at });

  // The test is in the scope of the index, so in `for ( n; n )` it compares the index with itself.
  const written = node.isDescending ? node.low : node.high;
  const seesIndex =
    written && written.kind !== 'TypeName' && findAll(written, 'Identifier').some(({ name }) => name === symbol.name);
  const end = seesIndex ? given(written) : farBound;
  const index = [candidateOf(object)];
  const order = `${node.isDescending ? '>' : '<'}${node.isInclusive || enumeration ? '=' : ''}`;
  const comparison = `?${node.equality ?? order}?`;
  const step = node.step ? given(node.step) : literal(1, oneType);
  return {
    condition: end && realize(pickCondition(cx, resolveCall(cx, comparison, [index, end], node), node)),
    step: step && callForEffect(cx, node.isDescending ? '?-=?' : '?+=?', [index, step], node),
  };
}

/** The forms that the grammar reads and the language leaves without a meaning. */
function checkRange(cx: CforallContext, node: LoopRange): void {
  const { index, low, high, step, isDescending, isInclusive, equality } = node;
  const refuse = (message: string): never => {
    throw failure(node, 'invalid-range', message);
  };
  const isOpen = (bound: LoopRange['high'] | undefined): boolean => bound?.kind === 'Placeholder';
  if (high.kind === 'TypeName' && !index) refuse('a loop over an enumeration needs an index');
  if (high.kind === 'TypeName' && isDescending && !isInclusive)
    refuse("a loop over an enumeration takes all of it; write '-~='");
  if (!index && (isOpen(high) || isOpen(step))) refuse("a range with '@' needs an index");
  if (isOpen(high) && isInclusive && !isDescending) refuse("a range without an end cannot include it; write '~'");
  if (index?.kind === 'Declaration' && (index.declarators.length > 1 || index.declarators[0]?.initializer))
    refuse('a range has one index, which starts at its bound');
  if (equality && low && (isDescending || equality === '=='))
    cx.warn(
      node,
      'range-direction',
      "the reference compiler ignores the direction of such a range; write C's three clauses",
    );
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
