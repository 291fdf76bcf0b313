// The object that a call's output ends up in, and whether it may be stored to after the call instead of during it.
import {
  accessOf,
  blockedBy,
  closest,
  findAll,
  isAutomatic,
  isCall,
  isExpression,
  isNullLiteral,
  isVolatile,
  placeBehind,
  placeOf,
  skipParens,
  storageOf,
  variableOf,
  walk,
  type Blocker,
  type CallExpression,
  type Entity,
  type Expression,
  type MemoryPlace,
  type Node,
  type ProgramAnalysis,
} from 'cfa-migrate';
import { observerOf } from './observers.js';
import { keptOutputs, type Candidates, type Output } from './outputs.js';

export interface Target {
  readonly output: Output;
  readonly argument: Expression;
  /** The `x` of `&x`. */
  readonly object: Expression | undefined;
  /** The caller's own output, if that is handed on. */
  readonly forwarded: Output | undefined;
  readonly place: MemoryPlace;
  /** Whether it lies in the caller's frame, where only the call's own arguments can lead to it. */
  readonly isPrivate: boolean;
}

/** An output for which the call passes null has no target. */
export function targetsOf(call: CallExpression, outputs: readonly Output[], candidates: Candidates): Target[] {
  return outputs
    .filter(({ position }) => !isNullLiteral(call.arguments[position] as Expression))
    .map((output) => {
      const argument = call.arguments[output.position] as Expression;
      const inner = skipParens(argument);
      const object = inner.kind === 'UnaryExpression' && inner.operator === '&' ? skipParens(inner.operand) : undefined;
      const forwarded = candidates.keptOutputNamedBy(argument);
      const place = placeBehind(argument);
      const isPrivate = !!forwarded || isPrivateVariable(place.variable, candidates.analysis);
      return { output, argument, object, forwarded, place, isPrivate };
    });
}

export function isPrivateVariable(variable: Entity | undefined, analysis: ProgramAnalysis): boolean {
  if (!variable?.owner || !isAutomatic(variable)) return false;
  return !analysis.flowOf(variable.owner).pinOf(variable) && !analysis.isExposed(variable);
}

/** Whether the reference compiler can assign a tuple's element to this lvalue: a variable or a member. */
export function isTupleTarget(lvalue: Expression): boolean {
  const node = skipParens(lvalue);
  if (isVolatile(node.type)) return false;
  if (node.kind === 'MemberExpression') return node.member.symbol?.bitWidth === undefined;
  return (variableOf(node)?.storage ?? 'register') !== 'register';
}

/** The names of variables that are evaluated within a node. */
export function variablesIn(node: Node): Entity[] {
  return findAll(node, 'Identifier').flatMap((name) =>
    accessOf(name).kind === 'unevaluated' ? [] : (variableOf(name) ?? []),
  );
}

/**
 * What may make an lvalue or a pointer mean another object after the call than before it. Its address must come from
 * private variables that nothing else in the statement changes; it may step one that nothing else there names.
 */
export function movementOf(root: Expression, call: CallExpression, { analysis }: Candidates): Node | undefined {
  const statement = closest(call, 'ExpressionStatement')?.expression;
  const scope = statement && findAll(statement, 'CallExpression').includes(call) ? statement : call;
  const others = findAll(scope, 'Identifier').filter(
    (name) => name.first.index < root.first.index || name.last.index > root.last.index,
  );
  let found: Node | undefined;
  walk(root, (node) => {
    if (found || !isExpression(node)) return;
    if (isCall(node) || node.kind === 'StatementExpression' || node.kind === 'CompoundLiteral') found = node;
    const variable = node.kind === 'Identifier' ? variableOf(node) : undefined;
    if (!variable && !storageOf(node)) return;
    const { kind, object } = accessOf(node);
    if (object === root || kind === 'address' || kind === 'unevaluated') return;
    const clashes = (other: Expression): boolean =>
      other.symbol === variable && (kind !== 'read' || accessOf(other).kind !== 'read');
    if (!isPrivateVariable(variable, analysis) || others.some(clashes)) found = node;
  });
  return found;
}

/** Why an output cannot be stored to this target after the call has returned. Its old value is judged elsewhere. */
export function targetBlocker(call: CallExpression, target: Target, candidates: Candidates): Blocker | undefined {
  const { analysis } = candidates;
  const { argument, output, place } = target;
  const isAddress = target.object ?? target.forwarded ?? place.variable;
  if (!isAddress && output.uses.some(({ guards, assertions }) => guards.length + assertions.length > 0))
    return blockedBy('null-tested', 'the output is optional, and this pointer may be null', argument);
  const pointee =
    argument.type.kind === 'array' ? argument.type.element : argument.type.kind === 'pointer' && argument.type.target;
  if (skipParens(argument).kind === 'CastExpression' || !pointee || isVolatile(pointee))
    return blockedBy('target-type', 'a caller passes a converted pointer', argument);
  const moved = target.forwarded ? undefined : movementOf(argument, call, candidates);
  if (moved) return blockedBy('target-moves', 'the target may be another object after the call', moved);

  const twin = targetsOf(call, keptOutputs(output.subject), candidates).find((other) => {
    if (other.output === output) return false;
    return target.forwarded || other.forwarded
      ? target.forwarded === other.forwarded
      : analysis.mayOverlap(place, other.place) && analysis.mayShareObject(place, other.place);
  });
  if (twin) return blockedBy('outputs-overlap', 'two outputs may be one object', twin.argument);

  const caller = closest(call, 'FunctionDefinition');
  const canJump = output.uses.some(({ definition }) => analysis.summaryOf(definition).jumps);
  const landing = canJump && caller ? analysis.graphOf(caller).setjmpCalls[0] : undefined;
  if (target.isPrivate && !landing && !isLentBeside(call, target, candidates)) return undefined;
  const observer = observerOf(output, place, pointee, candidates);
  if (observer) return blockedBy('target-visible', 'the target may be seen before the function returns', observer);
  return (
    output.unwritten &&
    blockedBy('unwritten-output', 'the function may leave alone a target that others can see', argument)
  );
}

/** Whether another argument, which stays a pointer, may lead to the same private object. */
function isLentBeside(call: CallExpression, { output, place, forwarded }: Target, candidates: Candidates): boolean {
  const positions = keptOutputs(output.subject).map(({ position }) => position);
  const names = call.arguments.flatMap((other, position) =>
    positions.includes(position) ? [] : findAll(other, 'Identifier'),
  );
  return (
    !forwarded &&
    names.some((name) => {
      const { kind, object } = accessOf(name);
      if (name.symbol !== place.variable || (kind !== 'address' && kind !== 'bind')) return false;
      // The callee may index the other pointer, so only its members tell it apart.
      const lent = placeOf(object);
      const path = lent.path.map((part) => (typeof part === 'number' ? undefined : part));
      return candidates.analysis.mayOverlap(place, { ...lent, path });
    })
  );
}
