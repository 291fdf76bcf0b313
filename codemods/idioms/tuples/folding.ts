// Ways to spell an output's variable more briefly, or not at all.
import {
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
import { hasComment, hasDirective, isPlain } from '../written-code.js';
import type { Candidates, Output, OutputUses } from './outputs.js';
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

/** `*p = n; return 1;` becomes `return [1, n];`, if all stores of the output are such copies and nothing reads it. */
export function foldedStores(output: Output, exits: readonly Node[], candidates: Candidates): FoldedStores | undefined {
  const [{ dereferences, stores, forwards, guards, parameter }] = output.uses;
  const { analysis, context } = candidates;
  if (forwards.length + guards.length > 0 || dereferences.length !== stores.length) return undefined;
  if (parameter.type.kind === 'pointer' && parameter.type.target.kind === 'record' && output.unwritten)
    return undefined;
  const isSimple = (value: Expression): boolean =>
    isNullLiteral(value) || integerValue(value) !== undefined || isPrivateVariable(variableOf(value), analysis);

  const folded = new Map<Node, { statement: Node; value: Expression }>();
  for (const exit of exits) {
    const block = exit.kind === 'Block' ? exit : exit.parent;
    const items: readonly Node[] = block?.kind === 'Block' ? block.items : [];
    for (let index = (exit === block ? items.length : items.indexOf(exit)) - 1; index >= 0; index--) {
      const [statement, store] = [items[index], storeIn(items[index])];
      if (
        store?.target.kind !== 'UnaryExpression' ||
        !candidates.keptOutputNamedBy(store.target.operand) ||
        !isSimple(store.value)
      )
        break;
      if (!dereferences.includes(store.target)) continue;
      const span = writtenSpan({ first: statement.first, last: exit.last });
      if (hasComment(writtenSpan(statement)) || hasDirective(span) || !context.spanOf(store.value)) return undefined;
      if (exit.kind === 'ReturnStatement' && exit.value && analysis.sideEffectOf(exit.value)) return undefined;
      folded.set(exit, { statement, value: store.value });
      break;
    }
    if (!folded.has(exit) && !output.unwritten?.exits.has(exit)) return undefined;
  }
  return folded.size === stores.length ? folded : undefined;
}

/** The `*p` of a statement `*p = value;` that can declare the variable: no use, jump or `#if` comes before it. */
export function initializingStore({ definition: { body }, parameter }: OutputUses): Expression | undefined {
  const [first, second] = [...parameter.uses].sort((a, b) => a.first.index - b.first.index);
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
