// An optional output is written under `if (p)`. As a result it is always there, so the test goes.
import {
  analysisOf,
  blockedBy,
  isCall,
  isExpression,
  isNullLiteral,
  skipParens,
  storageOf,
  walk,
  withParens,
  type Blocker,
  type ChangeSet,
  type Context,
  type Expression,
  type FlowGraph,
  type Identifier,
  type IfStatement,
  type Node,
  type PointerUse,
  type Step,
} from 'cfa-migrate';
import { isRemovable, removeCondition, statementsUnder } from '../null-checks.js';
import { isPlain } from '../written-code.js';
import type { Candidates, Output } from './outputs.js';

/** The `if (p)` or `if (p != NULL)`, without an `else`, whose whole condition this use is. */
export function guardOf(name: Identifier, { kind, at }: PointerUse, context: Context): IfStatement | undefined {
  if (kind !== 'null-test') return undefined;
  const statement = withParens(at.kind === 'BinaryExpression' && at.operator === '!=' ? at : name).parent;
  if (statement?.kind !== 'IfStatement') return undefined;
  if (isPlain(name.first)) return isRemovable(statement, context) ? statement : undefined;
  const isSimple = !statement.alternate && statement.consequent.kind === 'ExpressionStatement';
  return isSimple && isInOwnMacro(name, statement, context) ? statement : undefined;
}

/**
 * Whether a macro's body spells both the name and the code around it, as one that sets an error code for several
 * functions does. The engine edits that body only if the outputs of all those functions go.
 */
export function isInOwnMacro({ first }: Identifier, node: Node, context: Context): boolean {
  const { expansion, role } = first;
  if (!expansion || role !== 'body' || node.first.expansion !== expansion || !context.spellingOf(node)) return false;
  return analysisOf(context).mentionsOf(expansion.macro.name).length === 0;
}

export function removeGuard(change: ChangeSet, guard: IfStatement): void {
  if (isPlain(guard.first)) removeCondition(change, guard);
  else change.replace(guard, guard.consequent);
}

/** The step that a null pointer would take. */
export function nullStepOf({ condition }: IfStatement, graph: FlowGraph): Step | undefined {
  return graph.at(condition as Expression)?.successors.find(({ kind }) => kind === 'false');
}

/** Where a caller passes null, the guarded code will now run for nothing, so it must be harmless. */
export function guardBlocker(output: Output, candidates: Candidates): Blocker | undefined {
  const [assertion] = output.uses.flatMap(({ assertions }) => assertions);
  if (assertion && mayReceiveNull(output, candidates))
    return blockedBy('null-tested', 'a caller passes null', assertion);
  const costly = output.uses.flatMap(({ guards, stores }) =>
    guards.flatMap(statementsUnder).filter((statement) => {
      const store = statement.kind === 'ExpressionStatement' ? statement.expression : undefined;
      return store?.kind !== 'AssignmentExpression' || !stores.includes(store) || !isHarmless(store.right, candidates);
    }),
  );
  if (costly.length === 0 || !mayReceiveNull(output, candidates)) return undefined;
  return blockedBy('null-tested', 'a caller passes null to skip this', costly[0]);
}

/** Whether evaluating it can neither change anything nor fault. */
function isHarmless(value: Expression, { analysis }: Candidates): boolean {
  let isRisky = analysis.sideEffectOf(value) !== undefined;
  walk(value, (node) => {
    const divides = node.kind === 'BinaryExpression' && (node.operator === '/' || node.operator === '%');
    isRisky ||= divides || isCall(node) || (isExpression(node) && storageOf(node) === 'memory');
  });
  return !isRisky;
}

function mayReceiveNull(output: Output, candidates: Candidates): boolean {
  const sources = new Set([output]);
  for (const { subject, position } of sources) {
    for (const call of subject.calls) {
      const argument = skipParens(call.arguments[position] as Expression);
      if (isNullLiteral(argument)) return true;
      const source = candidates.keptOutputNamedBy(argument);
      if (source) sources.add(source);
    }
  }
  return false;
}
