// Ways to spell an output's variable more briefly, or not at all.
import {
  decay,
  findAll,
  integerValue,
  isNullLiteral,
  skipParens,
  variableOf,
  walk,
  withParens,
  writtenSpan,
  type Expression,
  type Node,
} from 'cfa-migrate';
import { statementsUnder } from '../null-checks.js';
import { hasComment, hasDirective, isPlain } from '../written-code.js';
import { keptOutputs, type Candidates, type Output, type OutputUses } from './outputs.js';
import { isPrivateVariable } from './targets.js';

/** For each way out that follows a store: that statement and the value that it stores. */
export type FoldedStores = ReadonlyMap<Node, { readonly statement: Node; readonly value: Expression }>;

/** The `*p` and the `value` of a statement `*p = value;`. */
function storeIn(statement: Node | undefined): { readonly target: Expression; readonly value: Expression } | undefined {
  if (statement?.kind !== 'ExpressionStatement' || !isPlain(statement.first) || !isPlain(statement.last))
    return undefined;
  const { expression } = statement;
  const isStore = expression.kind === 'AssignmentExpression' && expression.operator === '=';
  const target = isStore ? skipParens(expression.left) : undefined;
  return isStore && target?.kind === 'UnaryExpression' && target.operator === '*'
    ? { target, value: expression.right }
    : undefined;
}

/** A longer value is clearer with a name. */
const longestValue = 32;

/** `*p = n; return 1;` becomes `return [1, n];`, if all stores of the output stand so and nothing reads it. */
export function foldedStores(output: Output, exits: readonly Node[], candidates: Candidates): FoldedStores | undefined {
  const [{ dereferences, stores, forwards, guards, parameter }] = output.uses;
  const { analysis, context } = candidates;
  const type = parameter.type.kind === 'pointer' ? parameter.type.target : parameter.type;
  if (forwards.length > 0 || dereferences.length !== stores.length || guards.length > stores.length) return undefined;
  if (type.kind === 'record' && output.unwritten) return undefined;
  const outputs = keptOutputs(output.subject);
  const allGuards = outputs.flatMap(({ uses }) => uses[0].guards);
  const isConstant = (value: Expression): boolean => isNullLiteral(value) || integerValue(value) !== undefined;
  const isSimple = (value: Expression): boolean => isConstant(value) || isPrivateVariable(variableOf(value), analysis);
  const namesOutput = (value: Expression): boolean =>
    findAll(value, 'Identifier').some((name) => candidates.keptOutputNamedBy(name));
  const isPure = (value: Expression): boolean => !namesOutput(value) && !analysis.sideEffectOf(value);
  const canBeReturned = (value: Expression, result: Expression | undefined): boolean => {
    if (!context.spanOf(value) || namesOutput(value) || (result && !isConstant(value) && analysis.sideEffectOf(result)))
      return false;
    if (isSimple(value)) return true;
    const text = context.textOf(value);
    if (outputs.length === 1 && !result) return !text.includes('\n');
    const isShort = text.length <= longestValue && !text.includes('\n') && decay(value.type).bare === type.bare;
    return (
      isShort &&
      findAll(value, 'CompoundLiteral').length === 0 &&
      (isPure(value) || (outputs.length === 1 && isConstant(result as Expression)))
    );
  };

  const folded = new Map<Node, { statement: Node; value: Expression }>();
  for (const exit of exits) {
    const block = exit.kind === 'Block' ? exit : exit.parent;
    const items: readonly Node[] = block?.kind === 'Block' ? block.items : [];
    for (let index = (exit === block ? items.length : items.indexOf(exit)) - 1; index >= 0; index--) {
      const statement = items[index];
      const guard = allGuards.find((each) => each === statement);
      const [inner, second] = guard ? statementsUnder(guard) : [statement];
      const store = second ? undefined : storeIn(inner);
      if (store?.target.kind !== 'UnaryExpression' || !candidates.keptOutputNamedBy(store.target.operand)) break;
      if (!dereferences.includes(store.target)) {
        if (analysis.sideEffectOf(store.value)) break;
        continue;
      }
      const span = writtenSpan({ first: statement.first, last: exit.last });
      if (hasComment(writtenSpan(statement)) || hasDirective(span)) return undefined;
      if (!canBeReturned(store.value, exit.kind === 'ReturnStatement' ? exit.value : undefined)) return undefined;
      folded.set(exit, { statement, value: store.value });
      break;
    }
    if (!folded.has(exit) && !output.unwritten?.exits.has(exit)) return undefined;
  }
  const statements = new Set([...folded.values()].map(({ statement }) => statement));
  return folded.size === stores.length && guards.every((guard) => statements.has(guard)) ? folded : undefined;
}

/** The `*p` of a statement `*p = value;` that can declare the variable: no use, jump or `#if` comes before it. */
export function initializingStore({ definition: { body }, parameter, assertions }: OutputUses): Expression | undefined {
  const [first, second] = parameter.uses
    .filter((use) => !assertions.includes(use))
    .sort((a, b) => a.first.index - b.first.index);
  const statement = first && withParens(first).parent?.parent?.parent;
  const store = storeIn(statement);
  if (!statement || !store || statement.parent !== body || store.target !== withParens(first).parent) return undefined;
  if (skipParens(store.value).kind === 'AssignmentExpression') return undefined;
  if (second && second.first.index <= statement.last.index) return undefined;
  if (hasDirective({ ...body.first, end: statement.first.start }) || !isPlain(store.target.last)) return undefined;
  let hasJump = false;
  walk(body, (node) => {
    if (node.first.index >= statement.first.index) return false;
    hasJump ||= /^(Return|Goto|ComputedGoto|Labeled)Statement$/.test(node.kind);
  });
  return hasJump ? undefined : store.target;
}
