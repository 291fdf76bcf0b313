// `t = a; a = b; b = t;` becomes `[a, b] = [b, a];`.
import {
  accessOf,
  append,
  blockedBy,
  findAll,
  isExpression,
  mentionBlocker,
  placeOf,
  skipParens,
  storageOf,
  variableOf,
  walk,
  writtenSpan,
  type Blocker,
  type Context,
  type Entity,
  type Expression,
  type Node,
  type ProgramAnalysis,
} from 'cfa-migrate';
import { hasComment, hasDirective, isPlain, isSameCode } from '../written-code.js';
import { fitsInTuple } from './outputs.js';
import { isTupleTarget, variablesIn } from './targets.js';

interface Swap {
  readonly statements: readonly Node[];
  readonly temporary: Entity;
  readonly left: Expression;
  readonly right: Expression;
}

export function planSwaps(context: Context, analysis: ProgramAnalysis): void {
  for (const { body } of analysis.functions) {
    const byTemporary = new Map<Entity, Swap[]>();
    for (const { items } of findAll(body, 'Block')) {
      for (let index = 0; index + 2 < items.length; index++) {
        const swap = matchSwap(items[index], items[index + 1], items[index + 2]);
        if (!swap) continue;
        const blocker = swapBlocker(swap, analysis, context);
        if (blocker) context.refuse(swap.statements[0], blocker.id, blocker.message, blocker.span);
        else append(byTemporary, swap.temporary, swap);
        index += 2;
      }
    }
    for (const [temporary, swaps] of byTemporary) rewriteSwaps(temporary, swaps, context, analysis);
  }
}

function copyIn(statement: Node): readonly [Expression, Expression] | undefined {
  if (statement.kind === 'Declaration') {
    const [{ symbol, initializer, form } = {}, other] = statement.declarators;
    return !other && symbol && form === '=' && initializer && isExpression(initializer)
      ? [symbol.declarations[0], initializer]
      : undefined;
  }
  const copy = statement.kind === 'ExpressionStatement' ? statement.expression : undefined;
  return copy?.kind === 'AssignmentExpression' && copy.operator === '=' ? [copy.left, copy.right] : undefined;
}

function matchSwap(...statements: Node[]): Swap | undefined {
  const third = statements[2].kind === 'ExpressionStatement' ? copyIn(statements[2]) : undefined;
  const temporary = third && variableOf(third[1]);
  const [first, second] = temporary ? [copyIn(statements[0]), copyIn(statements[1])] : [];
  if (!third || !temporary || !first || !second || variableOf(first[0]) !== temporary) return undefined;
  if (!isSameCode(first[1], second[0]) || !isSameCode(second[1], third[0])) return undefined;
  return { statements, temporary, left: second[0], right: second[1] };
}

function swapBlocker(
  { statements, temporary, left, right }: Swap,
  analysis: ProgramAnalysis,
  context: Context,
): Blocker | undefined {
  const sides = [left, right];
  const whole = writtenSpan({ first: statements[0].first, last: statements[2].last });
  if (
    !statements.every(({ last }) => isPlain(last)) ||
    hasDirective(whole) ||
    !sides.every((side) => context.spanOf(side))
  )
    return blockedBy('swap-in-macro', 'a macro or an #if supplies part of the exchange', statements[0]);
  if (sides.some(({ type }) => type.bare !== temporary.type.bare))
    return blockedBy(
      'not-a-swap',
      `'${temporary.name}' has another type than what it exchanges`,
      temporary.declarations[0],
    );
  const flow = temporary.owner && analysis.flowOf(temporary.owner);
  const end = flow?.graph.after(statements[2]);
  if (!flow || !end || flow.isLiveAt(temporary, end))
    return blockedBy(
      'not-a-swap',
      `'${temporary.name}' may be read afterwards`,
      (end && flow?.nextReadOf(temporary, end)) ?? statements[2],
    );
  const mention = analysis.hiddenMentionOf(temporary);
  if (mention) return mentionBlocker(temporary.name, mention);
  const moving = sides.find(
    (side) => variablesIn(side).includes(temporary) || analysis.sideEffectOf(side) || dependsOn(side, sides, analysis),
  );
  if (moving) return blockedBy('not-a-swap', 'the exchange can change which object this is', moving);
  const awkward = sides.find(
    (side) => !isTupleTarget(side) || variableOf(side)?.type.kind === 'reference' || !fitsInTuple(side.type, analysis),
  );
  return awkward && blockedBy('reference-defect', 'the reference compiler cannot exchange this in a tuple', awkward);
}

/** Whether finding an lvalue reads something that one of the exchanged objects may be. */
function dependsOn(lvalue: Expression, exchanged: readonly Expression[], analysis: ProgramAnalysis): boolean {
  let depends = false;
  walk(lvalue, (node) => {
    if (!isExpression(node) || !(storageOf(node) || (node.kind === 'Identifier' && variableOf(node)))) return;
    const { object } = accessOf(node);
    if (skipParens(object) === skipParens(lvalue)) return;
    depends ||= exchanged.some((side) => analysis.mayOverlap(placeOf(object), placeOf(side)));
  });
  return depends;
}

function rewriteSwaps(temporary: Entity, swaps: readonly Swap[], context: Context, analysis: ProgramAnalysis): void {
  const change = context.change(swaps[0].statements[0], 'Exchange two values with a tuple').claim(temporary);
  const declarator = temporary.definition?.kind === 'InitDeclarator' ? temporary.definition : undefined;
  const isDeclaredInSwap = swaps.some(({ statements }) => statements[0] === declarator?.parent);
  const isUsedUp = temporary.uses.length === 2 * swaps.length - Number(isDeclaredInSwap);
  for (const { statements, left, right } of swaps) {
    const exchange = ['[', left, ', ', right, '] = [', right, ', ', left, '];'];
    const kept = statements.find((statement) => hasComment(writtenSpan(statement))) ?? statements[1];
    const staysDeclared = !isUsedUp && statements[0].kind === 'Declaration';
    const host = staysDeclared ? statements[1] : kept;
    change.replace(host, exchange);
    for (const statement of statements.slice(Number(staysDeclared))) if (statement !== host) change.remove(statement);
  }
  const isDisposable = declarator && (!declarator.initializer || !analysis.sideEffectOf(declarator.initializer));
  if (isUsedUp && !isDeclaredInSwap && isDisposable && context.spanOf(declarator)) change.remove(declarator);
}
