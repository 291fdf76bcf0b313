// Loops, switches and the jumps out of them. A jump that C's own `break` or `continue` would make stays one; any other
// becomes a `goto`. Destructors need no care here, since gcc runs the cleanups of the blocks that a jump leaves.
import type * as Core from '../resolve/core/index.js';
import { concatenate } from './code.js';
import type { Lowering, OpenTarget } from './context.js';
import { lowerOperand } from './expressions.js';
import { lowerBraced } from './statements.js';
import { fullStatement, fullValue } from './temporaries.js';

export function lowerLoop(cx: Lowering, { target, testsFirst, condition, step, body, alternate }: Core.Loop): string {
  const [test, next] = [condition, step].map((part) => (part ? fullValue(cx, part) : ''));
  const open: OpenTarget = { target, kind: alternate ? 'loop-with-else' : 'loop', labels: {} };
  let inner = within(cx, open, body);
  if (open.labels.continue) inner = `{ ${inner} ${open.labels.continue}:; }`;
  let loop = `for (; ${test}; ${next}) ${inner}`;
  if (!testsFirst)
    loop = `do ${inner} ${cx.place((condition ?? body).at)}while (${concatenate([next, test || '1'], ', ')});`;
  else if (condition && !step) loop = `while (${test}) ${inner}`;
  if (!alternate) return withExit(loop, open);
  // Only a labelled `break` in the `else` clause names this loop.
  const otherwise = within(cx, { ...open, kind: 'block' }, alternate);
  return withExit(`${loop} ${otherwise}`, open);
}

export function lowerSwitch(cx: Lowering, { target, condition, body }: Core.Switch): string {
  const open: OpenTarget = { target, kind: 'switch', labels: {} };
  return withExit(`switch (${fullValue(cx, condition)}) ${within(cx, open, body)}`, open);
}

export function lowerBreakable(cx: Lowering, { target, body }: Core.Breakable): string {
  const open: OpenTarget = { target, kind: 'block', labels: {} };
  return withExit(within(cx, open, body), open);
}

function within(cx: Lowering, open: OpenTarget, body: Core.Statement): string {
  const { targets } = cx.frame;
  targets.push(open);
  const text = lowerBraced(cx, body);
  targets.pop();
  return text;
}

function withExit(statement: string, { labels }: OpenTarget): string {
  return labels.break ? `${statement} ${labels.break}:;` : statement;
}

export function lowerJump(cx: Lowering, { action, target }: Core.Jump): string {
  const { targets } = cx.frame;
  const open = targets.findLast((each) => each.target === target) ?? cx.unsupported(`'${action}' out of this clause`);
  const native = targets.findLast(({ kind }) => kind !== 'block' && (action === 'break' || kind !== 'switch'));
  if (open === native && (action === 'continue' || open.kind !== 'loop-with-else')) return `${action};`;
  return `goto ${(open.labels[action] ??= cx.fresh(action))};`;
}

export function lowerGoto(cx: Lowering, { target }: Core.Goto): string {
  if ('at' in target) return fullStatement(cx, () => `goto *${lowerOperand(cx, target)}`);
  cx.frame.usedLabels.add(target);
  return `goto ${cx.labelName(target)};`;
}
