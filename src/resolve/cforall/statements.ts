// Each function adds its statements to `cx.output`, after the declarations that their expressions hoisted.
import type {
  AsmOperand,
  AsmStatement,
  Block,
  BlockItem,
  Expression,
  IfStatement,
  Statement,
  StringLiteral,
} from '../../syntax/nodes.js';
import { constant } from '../core/build.js';
import type * as core from '../core/index.js';
import { reportConcurrency } from '../declarations/records.js';
import { readString } from '../literals.js';
import { realize } from './candidate.js';
import type { CforallContext } from './context.js';
import { resolveItem } from './declarations.js';
import { resolveThrow, resolveTry } from './exceptions.js';
import { interpret, resolveForEffect } from './expressions.js';
import { openMembers, resolveReturn, type Frame } from './functions.js';
import { resolveCase, resolveFallthrough, resolveJump, resolveLabeled, resolveSwitch } from './jumps.js';
import { resolveLoop, resolveTest } from './loops.js';
import { pickAny } from './select.js';

export function resolveItems(cx: CforallContext, items: readonly BlockItem[]): void {
  for (const item of items) {
    if (isStatement(item)) resolveStatement(cx, item);
    else resolveItem(cx, item);
  }
}

function isStatement(item: BlockItem): item is Statement {
  return item.kind === 'Block' || item.kind.endsWith('Statement');
}

function scoped(cx: CforallContext, at: Statement, work: () => void): core.Block {
  const items: core.Statement[] = [];
  cx.with('output', items, () => cx.inScope('block', work));
  return { kind: 'Block', items, at: at.first };
}

/** A block only where the statement needs one. */
function unwrapped(block: core.Block): core.Statement {
  const [only] = block.items;
  return block.items.length === 1 && !['Declare', 'Label', 'Case'].includes(only.kind) ? only : block;
}

/** The body of another statement. */
export function nested(cx: CforallContext, node: Statement): core.Statement {
  return node.kind === 'Block' ? resolveBlock(cx, node) : unwrapped(scoped(cx, node, () => resolveStatement(cx, node)));
}

/** `resolveValue` takes the last expression, where the block is that of a statement expression. */
export function resolveBlock(
  cx: CforallContext,
  node: Block,
  resolveValue?: (last: Expression) => core.Expression,
): core.Block {
  return scoped(cx, node, () => {
    const last = node.items.at(-1);
    if (!resolveValue || last?.kind !== 'ExpressionStatement') return resolveItems(cx, node.items);
    resolveItems(cx, node.items.slice(0, -1));
    const expression = resolveValue(last.expression);
    cx.output.push({ kind: 'Evaluate', expression, at: last.first });
  });
}

export function resolveStatement(cx: CforallContext, node: Statement): void {
  const { frame } = cx;
  const made = frame && cx.attempt(node, () => translate(cx, frame, node));
  if (Array.isArray(made)) cx.output.push(...made);
  else if (made) cx.output.push(made);
}

function translate(cx: CforallContext, frame: Frame, node: Statement): core.Statement | core.Statement[] | void {
  const at = node.first;
  switch (node.kind) {
    case 'Block':
      return resolveBlock(cx, node);
    case 'ExpressionStatement':
      return { kind: 'Evaluate', expression: resolveForEffect(cx, node.expression), at };
    case 'EmptyStatement':
      return;
    case 'IfStatement':
      return unwrapped(scoped(cx, node, () => resolveIf(cx, node)));
    case 'SwitchStatement':
      return resolveSwitch(cx, frame, node);
    case 'CaseStatement':
      return resolveCase(cx, frame, node);
    case 'LabeledStatement':
      return resolveLabeled(cx, frame, node);
    case 'WhileStatement':
    case 'DoStatement':
    case 'ForStatement':
    case 'RangeStatement':
      return unwrapped(scoped(cx, node, () => resolveLoop(cx, frame, node)));
    case 'GotoStatement':
      return { kind: 'Goto', target: frame.labels.use(node.label), at };
    case 'ComputedGotoStatement':
      return { kind: 'Goto', target: resolveAlone(cx, node.target), at };
    case 'BreakStatement':
    case 'ContinueStatement':
      return resolveJump(cx, frame, node);
    case 'FallthroughStatement':
      return resolveFallthrough(cx, frame, node);
    case 'ReturnStatement':
      return resolveReturn(cx, frame, node);
    case 'WithStatement':
      return scoped(cx, node, () => {
        openMembers(cx, node.objects);
        resolveStatement(cx, node.body);
      });
    case 'ThrowStatement':
      return resolveThrow(cx, node);
    case 'TryStatement':
      return resolveTry(cx, node);
    case 'AsmStatement':
      return resolveAsm(cx, node);
    case 'ConcurrencyStatement':
      return reportConcurrency(cx, node, node.keyword);
  }
}

function resolveIf(cx: CforallContext, node: IfStatement): void {
  const at = node.first;
  const condition = resolveTest(cx, node.declaration, node.condition) ?? constant(0, at);
  const [consequent, alternate] = [nested(cx, node.consequent), node.alternate && nested(cx, node.alternate)];
  cx.output.push({ kind: 'If', condition, consequent, alternate, at });
}

function resolveAlone(cx: CforallContext, node: Expression): core.Expression {
  return realize(pickAny(interpret(cx, node), node));
}

export function resolveAsm(cx: CforallContext, node: AsmStatement): core.Asm {
  const text = (literal: StringLiteral): string => readString(literal.parts, 'cforall').cText;
  const operand = ({ name, constraint, value }: AsmOperand): core.AsmOperand => ({
    name,
    constraint: text(constraint),
    value: resolveAlone(cx, value),
  });
  return {
    kind: 'Asm',
    qualifiers: node.qualifiers,
    template: text(node.template),
    isExtended: node.isExtended,
    outputs: node.outputs.map(operand),
    inputs: node.inputs.map(operand),
    clobbers: node.clobbers.map(text),
    labels: node.labels.flatMap((label) => cx.frame?.labels.use(label) ?? []),
    at: node.first,
  };
}
