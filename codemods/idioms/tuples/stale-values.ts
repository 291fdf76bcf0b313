// Follows a value that a call may have left alone.
//
// A "status plus value" function writes nothing on failure, where its tuple will carry a zero. That is safe if nothing
// reads the old value afterwards. So we search forwards from the call, knowing that it failed: a branch that tests its
// result, directly or through a variable, is followed only on the side that a failure takes.
import {
  integerRange,
  integerValue,
  isNullLiteral,
  skipParens,
  variableOf,
  withParens,
  type Entity,
  type Expression,
  type Node,
  type Step,
  type Type,
  type VariableFlow,
} from 'cfa-migrate';
import type { Output } from './outputs.js';

/** What happens to the watched object at each step. */
export interface Watch {
  readonly flow: VariableFlow;
  isRead(step: Step): boolean;
  isOverwritten(step: Step): boolean;
  /** The output that a call at this step receives the object as. */
  outputAt(step: Step): Output | undefined;
}

/** That a call has returned one of `results`, and that `holder` was set to it at `holderStep`. */
interface Failure {
  readonly call: Node;
  readonly results: ReadonlySet<bigint>;
  readonly holder: Entity | undefined;
  readonly holderStep: Step | undefined;
}

export interface StaleValue {
  /** A read that can see the old value. The search ends at the first. */
  readonly read: Node | undefined;
  /** The ways out of the function that leave it alone, each with the results that it can return. */
  readonly exits: ReadonlyMap<Node, ReadonlySet<bigint> | undefined>;
}

/** Follows the value that the watched object has as control arrives at `start`. */
export function followStaleValue(watch: Watch, start: Step): StaleValue {
  const { graph } = watch.flow;
  const exits = new Map<Node, ReadonlySet<bigint> | undefined>();
  const failures = new Map<Step, Failure | undefined>();
  const visited = new Map<Failure | undefined, Set<Step>>();
  const pending: [Step, Failure | undefined][] = [[start, undefined]];
  for (const [step, earlier] of pending) {
    if (watch.isRead(step)) return { read: step.node, exits };
    const output = watch.outputAt(step);
    if (output ? !output.unwritten : watch.isOverwritten(step)) continue;
    if (output && !failures.has(step)) failures.set(step, failureOf(step.node as Expression, output, watch.flow));
    const failure = output ? failures.get(step) : survivorAt(step, earlier, watch.flow);
    if (failure && isRuledOut(step, failure)) continue;

    if (step.kind === 'evaluate' && step.node.kind === 'ReturnStatement') {
      const [known, added] = [exits.has(step.node) ? exits.get(step.node) : [], resultsOf(step.node.value, failure, graph.definition.symbol.type)];
      exits.set(step.node, known && added && new Set([...known, ...added]));
    } else if (step === graph.after(graph.definition.body)) exits.set(step.node, undefined);

    const seen = visited.get(failure) ?? new Set();
    visited.set(failure, seen);
    for (const next of step.successors) {
      if (!seen.has(next)) pending.push([next, failure]);
      seen.add(next);
    }
  }
  return { read: undefined, exits };
}

function failureOf(call: Expression, { unwritten }: Output, flow: VariableFlow): Failure | undefined {
  if (!unwritten?.results) return undefined;
  const site = withParens(call).parent;
  const isAssigned = site?.kind === 'AssignmentExpression' && site.operator === '=';
  const variable = isAssigned ? variableOf(site.left) : site?.kind === 'InitDeclarator' ? site.symbol : undefined;
  const holder = variable && variable.type.bare === call.type.bare && !flow.pinOf(variable) ? variable : undefined;
  return { call, results: unwritten.results, holder, holderStep: holder && site && flow.graph.at(site) };
}

/** What is known of a failure ends where its variable gets another value. */
function survivorAt(step: Step, failure: Failure | undefined, flow: VariableFlow): Failure | undefined {
  return failure?.holder && step !== failure.holderStep && flow.changesOf(failure.holder).has(step) ? undefined : failure;
}

function isResult(expression: Expression, { call, holder }: Failure): boolean {
  const node = skipParens(expression);
  if (node === call) return true;
  if (!holder) return false;
  return variableOf(node) === holder || (node.kind === 'AssignmentExpression' && skipParens(node.right) === call);
}

function isRuledOut({ kind, node }: Step, failure: Failure): boolean {
  if (kind !== 'true' && kind !== 'false') return false;
  return [...failure.results].every((result) => truthOf(node as Expression, result, failure) === (kind === 'false'));
}

const comparisons: Partial<Record<string, (a: bigint, b: bigint) => boolean>> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

function truthOf(condition: Expression, result: bigint, failure: Failure): boolean | undefined {
  if (isResult(condition, failure)) return result !== 0n;
  if (condition.kind !== 'BinaryExpression') return undefined;
  const operands = [condition.left, condition.right];
  const [left, right] = operands.map((operand) => (isResult(operand, failure) ? result : constantOf(operand)));
  if (left === undefined || right === undefined || !operands.some((operand) => isResult(operand, failure))) return undefined;
  // Beside an unsigned operand, a negative one is converted.
  const isExact = (left >= 0n && right >= 0n) || operands.every(({ type }) => holds(type, -1n) || type.kind === 'zero' || type.kind === 'one');
  return isExact ? comparisons[condition.operator]?.(left, right) : undefined;
}

function constantOf(expression: Expression): bigint | undefined {
  if (isNullLiteral(expression)) return 0n;
  return expression.type.kind === 'one' ? 1n : integerValue(expression);
}

function holds(type: Type, value: bigint): boolean {
  if (type.kind === 'enum') return holds(type.enumeration.underlying, value);
  if (type.kind !== 'arithmetic' || type.family !== 'integer') return type.kind === 'pointer' && value === 0n;
  const [least, greatest] = integerRange(type);
  return least <= value && value <= greatest;
}

function resultsOf(value: Expression | undefined, failure: Failure | undefined, owner: Type): Iterable<bigint> | undefined {
  if (!value || owner.kind !== 'function') return undefined;
  const results = failure && isResult(value, failure) ? [...failure.results] : [constantOf(value)];
  return results.every((result) => result !== undefined && holds(owner.result, result)) ? (results as bigint[]) : undefined;
}
