// The reference's parser has a stack of 200 symbols that cannot grow, and each `else if` holds six of them until the
// chain ends. The costs here are the symbols that stand before a child in its parent's rule, rounded up.
import type { IfStatement, Node, NodeKind } from '../../syntax/nodes.js';
import { forEachChild } from '../../syntax/traverse.js';
import { remembered } from '../collections.js';
import { needsTemporaries } from './statements.js';

const usableStack = 194;
const perArm = 6;
/** `if (0) label:`, which starts the next part of a chain. */
const perBreak = 7;
/** Shorter chains are not worth measuring. */
const longChain = 6;

const costs: Partial<Record<NodeKind, number>> = {
  TranslationUnit: 3,
  FunctionDefinition: 3,
  Block: 4,
  IfStatement: 4,
  WhileStatement: 4,
  ForStatement: 4,
  SwitchStatement: 6,
  LabeledStatement: 3,
  Declaration: 3,
  InitializerList: 4,
  ConditionalExpression: 4,
  CallExpression: 4,
  CastExpression: 3,
  ParenExpression: 1,
  UnaryExpression: 1,
  ExpressionStatement: 0,
  CaseStatement: 0,
};

function costOf(child: Node, parent: Node): number {
  if (parent.kind === 'IfStatement' && parent.alternate === child) return perArm;
  const isLeftOperand = parent.first === child.first && parent.kind !== 'TranslationUnit';
  return isLeftOperand ? 0 : (costs[parent.kind] ?? 2);
}

const continuesChain = (node: Node): node is IfStatement =>
  node.kind === 'IfStatement' && node.parent?.kind === 'IfStatement' && node.parent.alternate === node;

function armsOf(head: IfStatement): IfStatement[] {
  const arms = [head];
  for (let arm = head.alternate; arm?.kind === 'IfStatement'; arm = arm.alternate) arms.push(arm);
  return arms;
}

/** The stack that an arm takes, without the arms after it. A chain inside it can be broken too, and counts as short. */
function heightOf(arm: IfStatement): number {
  let height = 0;
  const pending: [node: Node, depth: number, arms: number][] = [[arm, 0, 0]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, depth, arms] = next;
    height = Math.max(height, depth + 2);
    forEachChild(node, (child) => {
      if (!continuesChain(child)) pending.push([child, depth + costOf(child, node), 0]);
      else if (node !== arm) pending.push([child, arms < longChain ? depth + perArm : depth, arms + 1]);
    });
  }
  return height;
}

/** A chain that is broken becomes several statements, which need a block. */
const bracesAround = ({ parent }: IfStatement): number => (parent?.kind === 'Block' ? 0 : (costs.Block ?? 0));

const known = new WeakMap<IfStatement, readonly IfStatement[]>();

/** The stack below a node, once the chains around it are broken. */
function depthOf(node: Node): number {
  let depth = 0;
  for (let child = node; child.parent; child = child.parent) {
    if (!continuesChain(child)) {
      depth += costOf(child, child.parent);
      continue;
    }
    let head = child;
    while (continuesChain(head)) head = head.parent as IfStatement;
    const [arms, breaks] = [armsOf(head), chainBreaksOf(head)];
    const start = breaks.findLast(({ first }) => first.index <= child.first.index) ?? head;
    const inChain = perArm * (arms.indexOf(child) - arms.indexOf(start)) + (start === head ? 0 : perBreak);
    return depth + inChain + depthOf(head) + (breaks.length > 0 ? bracesAround(head) : 0);
  }
  return depth;
}

/** For the first `if` of a chain, the arms before which it must be broken for the reference to parse it. */
export function chainBreaksOf(head: IfStatement): readonly IfStatement[] {
  if (head.alternate?.kind !== 'IfStatement' || continuesChain(head)) return [];
  const arms = armsOf(head);
  if (arms.length < longChain) return [];
  return remembered(known, head, () => {
    const base = depthOf(head) + bracesAround(head);
    const breaks: IfStatement[] = [];
    let [offset, start] = [0, 0];
    for (let index = 0; index < arms.length; index++, offset += perArm) {
      if (base + offset + heightOf(arms[index]) <= usableStack) continue;
      // The label must stand on an arm that keeps it.
      const place = arms.slice(start + 2, index + 1).findLastIndex((arm) => !needsTemporaries(arm));
      if (place < 0) continue;
      start += 2 + place;
      breaks.push(arms[start]);
      offset = perBreak + perArm * (index - start);
    }
    return breaks;
  });
}
