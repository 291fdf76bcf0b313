// Follows the flow graph from a call whose result is known to be one of a few numbers. A branch that tests that
// result, directly or through a variable, is followed only on the sides that those numbers take.
import {
  calleeOf,
  integerRange,
  integerValue,
  isNullLiteral,
  remembered,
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
import { contains } from './written-code.js';

/** That a call has returned one of `results`, and that `holder` was set to it at `holderStep`. */
export interface KnownResult {
  readonly call: Node;
  readonly results: ReadonlySet<bigint>;
  readonly holder: Entity | undefined;
  readonly holderStep: Step | undefined;
}

export function knownResultOf(call: Expression, results: ReadonlySet<bigint>, flow: VariableFlow): KnownResult {
  const site = withParens(call).parent;
  const isAssigned = site?.kind === 'AssignmentExpression' && site.operator === '=';
  const variable = isAssigned ? variableOf(site.left) : site?.kind === 'InitDeclarator' ? site.symbol : undefined;
  const isKept = variable && [...results].every((result) => holds(variable.type, result)) && !flow.pinOf(variable);
  const holder = isKept ? variable : undefined;
  return { call, results, holder, holderStep: holder && site && flow.graph.at(site) };
}

/** What is known ends where its variable gets another value. */
export function survivorAt(step: Step, known: KnownResult | undefined, flow: VariableFlow): KnownResult | undefined {
  return known?.holder && step !== known.holderStep && flow.changesOf(known.holder).has(step) ? undefined : known;
}

/** The successors of a step that the results can lead to. */
export function stepsOpenTo(known: KnownResult | undefined, step: Step): readonly Step[] {
  if (!known || step.kind !== 'evaluate' || step.successors.length < 2) return step.successors;
  const values = valuesOf(step.node as Expression, known);
  if (!values) return step.successors;
  const labelsOf = ({ kind, node }: Step): (bigint | undefined)[] =>
    kind === 'join' && node.kind === 'CaseStatement'
      ? node.values.map((value) => (value.kind === 'ValueRange' ? undefined : constantOf(value)))
      : [];
  const isSwitch = withParens(step.node as Expression).parent?.kind === 'SwitchStatement';
  const listed = isSwitch ? step.successors.flatMap(labelsOf) : [];
  if (isSwitch && [...values, ...listed].some((value) => value === undefined || !holds(typeOf(step), value)))
    return step.successors;
  return step.successors.filter((next) => {
    if (next.kind === 'true' || next.kind === 'false')
      return values.some((value) => (value !== 0n) === (next.kind === 'true'));
    if (!isSwitch || (next.kind !== 'after' && next.node.kind !== 'CaseStatement')) return true;
    const labels = labelsOf(next);
    return values.some((value) => (labels.length > 0 ? labels.includes(value) : !listed.includes(value)));
  });
}

const typeOf = ({ node }: Step): Type => (node as Expression).type;

/** The numbers that a `return` can give, if they are known. */
export function resultsOf(
  value: Expression | undefined,
  known: KnownResult | undefined,
  owner: Type,
): bigint[] | undefined {
  if (!value || owner.kind !== 'function') return undefined;
  const results = (known && (valuesOf(value, known) ?? truthsOf(value, known))) ?? [constantOf(value)];
  return results.every((result): result is bigint => result !== undefined && holds(owner.result, result))
    ? results
    : undefined;
}

/** The values of `a || b` or `a && b`, where the call that has just been made decides them. */
function truthsOf(whole: Expression, known: KnownResult): bigint[] | undefined {
  const node = skipParens(whole);
  if (node.kind !== 'BinaryExpression' || (node.operator !== '||' && node.operator !== '&&')) return undefined;
  const side = [node.left, node.right].find((each) => contains(each, known.call));
  const truths = side && (valuesOf(side, known) ?? truthsOf(side, known))?.map((value) => BigInt(value !== 0n));
  return side === node.right || truths?.every((truth) => truth === BigInt(node.operator === '||')) ? truths : undefined;
}

/** Every step that can follow one of the starts, each with what is still known there. */
export function* stepsKnowing(
  starts: readonly (readonly [Step, KnownResult | undefined])[],
  flow: VariableFlow,
  stopsAt?: (step: Step) => boolean,
): Generator<{ readonly step: Step; readonly from: Step; readonly known: KnownResult | undefined }> {
  const pending = [...starts];
  const visited = new Map<KnownResult | undefined, Set<Step>>();
  for (const [index, [from, earlier]] of pending.entries()) {
    // The same call, made again, may give anything.
    const known =
      index >= starts.length && from.kind === 'evaluate' && from.node === earlier?.call
        ? undefined
        : survivorAt(from, earlier, flow);
    const seen = remembered(visited, known, () => new Set());
    for (const step of stepsOpenTo(known, from)) {
      if (seen.has(step)) continue;
      seen.add(step);
      yield { step, from, known };
      if (!stopsAt?.(step)) pending.push([step, known]);
    }
  }
}

function valuesOf(expression: Expression, known: KnownResult): bigint[] | undefined {
  if (!dependsOnResult(expression, known)) return undefined;
  const values = [...known.results].map((result) =>
    evaluate(expression, (node) => (isResult(node, known) ? result : undefined)),
  );
  return values.every((value) => value !== undefined) ? values : undefined;
}

/** A constant condition is left open: it is usually a macro that another configuration sets otherwise. */
function dependsOnResult(expression: Expression, known: KnownResult): boolean {
  let depends = false;
  evaluate(expression, (node) => (isResult(node, known) ? ((depends = true), 0n) : undefined));
  return depends;
}

function isResult(node: Expression, { call, holder }: KnownResult): boolean {
  if (node === call) return true;
  if (!holder) return false;
  return (
    variableOf(node) === holder ||
    (node.kind === 'AssignmentExpression' && skipParens(node.right) === call && variableOf(node.left) === holder)
  );
}

const comparisons: Partial<Record<string, (a: bigint, b: bigint) => boolean>> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

/** The value of a test, given those of some of its parts. */
export function evaluate(whole: Expression, given: (node: Expression) => bigint | undefined): bigint | undefined {
  const node = skipParens(whole);
  const known = given(node) ?? constantOf(node);
  if (known !== undefined) return known;
  switch (node.kind) {
    case 'UnaryExpression': {
      const operand = node.operator === '!' ? evaluate(node.operand, given) : undefined;
      return operand === undefined ? undefined : BigInt(operand === 0n);
    }
    case 'CastExpression': {
      const operand = evaluate(node.operand, given);
      return operand !== undefined && holds(node.type, operand) ? operand : undefined;
    }
    case 'CallExpression':
      return calleeOf(node)?.name === '__builtin_expect' ? evaluate(node.arguments[0] as Expression, given) : undefined;
    case 'ConditionalExpression': {
      const condition = evaluate(node.condition, given);
      const arm = condition === undefined ? undefined : condition ? node.consequent : node.alternate;
      const value = arm && evaluate(arm, given);
      return value !== undefined && holds(node.type, value) ? value : undefined;
    }
    case 'BinaryExpression': {
      const compare = comparisons[node.operator];
      const [left, right] = compare ? [evaluate(node.left, given), evaluate(node.right, given)] : [];
      if (!compare || left === undefined || right === undefined) return undefined;
      // Beside an unsigned operand, a negative one is converted.
      const isExact = (left >= 0n && right >= 0n) || [node.left, node.right].every(({ type }) => holds(type, -1n));
      return isExact ? BigInt(compare(left, right)) : undefined;
    }
    default:
      return undefined;
  }
}

function constantOf(expression: Expression): bigint | undefined {
  if (isNullLiteral(expression)) return 0n;
  return expression.type.kind === 'one' ? 1n : integerValue(expression);
}

function holds(type: Type, value: bigint): boolean {
  if (type.kind === 'zero' || type.kind === 'one') return true;
  if (type.kind === 'enum') return holds(type.enumeration.underlying, value);
  if (type.kind !== 'arithmetic' || type.family !== 'integer') return type.kind === 'pointer' && value === 0n;
  const [least, greatest] = integerRange(type);
  return least <= value && value <= greatest;
}
