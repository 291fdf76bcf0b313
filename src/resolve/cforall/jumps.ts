// `switch`, `choose`, and the jumps that name an enclosing statement.
import type {
  BreakStatement,
  CaseStatement,
  ContinueStatement,
  Expression,
  FallthroughStatement,
  LabeledStatement,
  Statement,
  SwitchStatement,
} from '../../syntax/nodes.js';
import { intType } from '../../types/arithmetic.js';
import { Entity, freshId } from '../../types/entities.js';
import { voidType } from '../../types/intern.js';
import { isInteger } from '../../types/predicates.js';
import { spellType } from '../../types/spelling.js';
import type { Type } from '../../types/type.js';
import { integerValue } from '../constants.js';
import type * as core from '../core/index.js';
import { realize } from './candidate.js';
import type { CforallContext } from './context.js';
import { isCforallEnum } from './enums.js';
import { interpret } from './expressions.js';
import type { Frame } from './functions.js';
import { checkStaysInside } from './jump-checks.js';
import { failure, spellTypes } from './messages.js';
import { pickAny, pickFor } from './select.js';
import { nested, resolveItems, resolveStatement } from './statements.js';

export interface Enclosing {
  readonly node: Statement;
  readonly target: core.JumpTarget;
  readonly clauses?: Clauses;
}

interface Clauses {
  readonly type: Type | undefined;
  /** Labels that a `fallthrough` has asked for, to be placed at the next clause and at `default`. */
  next?: Entity;
  otherwise?: Entity;
  /** Whether the clause so far has a statement, so that `choose` leaves it. */
  hasStatements: boolean;
  /** The values of the labels so far, and whether one was `default`. */
  readonly values: Set<bigint>;
  readonly ranges: core.Case['ranges'][number][];
  hasDefault: boolean;
}

export function enclose<T>(frame: Frame, node: Statement, work: (target: core.JumpTarget) => T, clauses?: Clauses): T {
  const target = { id: freshId() };
  frame.enclosing.push({ node, target, clauses });
  try {
    return work(target);
  } finally {
    frame.enclosing.pop();
  }
}

const isLoop = ({ kind }: Statement): boolean => /^(While|Do|For|Range)Statement$/.test(kind);

function labelsOf(node: Statement): string[] {
  return node.parent?.kind === 'LabeledStatement' ? [node.parent.label.name, ...labelsOf(node.parent)] : [];
}

export function resolveLabeled(cx: CforallContext, frame: Frame, node: LabeledStatement): void {
  const at = node.first;
  cx.output.push({ kind: 'Label', label: frame.labels.define(node), at });
  const { body } = node;
  if (!body) return;
  if (!['Block', 'IfStatement', 'TryStatement', 'WithStatement'].includes(body.kind)) return resolveStatement(cx, body);
  cx.output.push(enclose(frame, body, (target) => ({ kind: 'Breakable', target, body: nested(cx, body), at })));
}

export function resolveJump(cx: CforallContext, frame: Frame, node: BreakStatement | ContinueStatement): core.Jump {
  const action = node.kind === 'BreakStatement' ? 'break' : 'continue';
  const { label } = node;
  const found = frame.enclosing.findLast((outer) => {
    if (action === 'continue' && !isLoop(outer.node)) return false;
    return label ? labelsOf(outer.node).includes(label.name) : isLoop(outer.node) || outer.clauses;
  });
  if (!found) {
    const what = action === 'break' ? (label ? 'statement' : 'loop or switch') : 'loop';
    throw failure(
      node,
      'misplaced-jump',
      `this ${action} is not inside a ${what}${label ? ` labelled '${label.name}'` : ''}`,
    );
  }
  if (label) frame.labels.use(label);
  checkStaysInside(cx, node, action, found.node);
  return { kind: 'Jump', action, target: found.target, at: node.first };
}

export function resolveFallthrough(cx: CforallContext, frame: Frame, node: FallthroughStatement): core.Goto {
  const outer = frame.enclosing.findLast(({ clauses }) => clauses);
  if (!outer?.clauses) throw failure(node, 'misplaced-jump', 'this fallthrough is not inside a switch or a choose');
  const { clauses } = outer;
  checkStaysInside(cx, node, 'fallthrough', outer.node);
  if (node.label && frame.labels.use(node.label).definition)
    throw failure(node, 'misplaced-jump', `a fallthrough goes forwards, and '${node.label.name}' is above it`);
  const target = node.label
    ? frame.labels.use(node.label)
    : (clauses[node.isToDefault ? 'otherwise' : 'next'] ??= new Entity('label', 'fallthrough', voidType));
  return { kind: 'Goto', target, at: node.first };
}

export function resolveSwitch(cx: CforallContext, frame: Frame, node: SwitchStatement): core.Statement {
  const at = node.first;
  const condition = cx.attempt(node.condition, () => resolveSelector(cx, node.condition));
  const clauses: Clauses = {
    type: condition?.type,
    hasStatements: false,
    values: new Set(),
    ranges: [],
    hasDefault: false,
  };
  const all = node.body.kind === 'Block' ? node.body.items : [node.body];
  const firstClause = all.findIndex((item) => item.kind !== 'Declaration');
  const [leading, items]: core.Statement[][] = [[], []];
  return cx.inScope('block', () => {
    cx.with('output', leading, () => resolveItems(cx, firstClause < 0 ? all : all.slice(0, firstClause)));
    const work = (target: core.JumpTarget): core.Statement => {
      for (const item of firstClause < 0 ? [] : all.slice(firstClause)) {
        cx.with('output', items, () => resolveItems(cx, [item]));
        clauses.hasStatements = true;
      }
      if (clauses.otherwise) cx.error(node, 'misplaced-jump', 'a `fallthrough default` has no later default to go to');
      if (clauses.next) items.push({ kind: 'Label', label: clauses.next, at });
      const body: core.Block = { kind: 'Block', items, at };
      const statement: core.Statement = condition ? { kind: 'Switch', target, condition, body, at } : body;
      return leading.length === 0 ? statement : { kind: 'Block', items: [...leading, statement], at };
    };
    return enclose(frame, node, work, clauses);
  });
}

function resolveSelector(cx: CforallContext, node: Expression): core.Expression {
  const all = interpret(cx, node);
  const integers = all.filter(({ type }) => isInteger(type) || type.kind === 'enum');
  if (integers.length === 0)
    throw failure(node, 'no-conversion', `a switch needs an integer or an enumeration, not ${spellTypes(all)}`);
  const winner = pickAny(integers, node);
  if (winner.depth > 0) {
    throw failure(
      node,
      'switch-on-reference',
      `Cforall cannot switch on a reference, which \`*p\` and \`a[i]\` are; cast it to ${spellType(winner.type.bare)}`,
    );
  }
  return realize(winner);
}

export function resolveCase(cx: CforallContext, frame: Frame, node: CaseStatement): void {
  const outer = frame.enclosing.findLast(({ clauses }) => clauses);
  if (!outer?.clauses) throw failure(node, 'misplaced-jump', 'this case is not inside a switch');
  const { clauses, target } = outer;
  const at = node.first;
  const isChoose = outer.node.kind === 'SwitchStatement' && outer.node.keyword === 'choose';
  if (isChoose && clauses.hasStatements) cx.output.push({ kind: 'Jump', action: 'break', target, at });
  clauses.hasStatements = false;
  for (const waiting of node.values.length === 0 ? (['next', 'otherwise'] as const) : (['next'] as const)) {
    const label = clauses[waiting];
    if (label) cx.output.push({ kind: 'Label', label, at });
    clauses[waiting] = undefined;
  }
  if (node.values.length === 0 && clauses.hasDefault)
    cx.error(node, 'repeated-case', 'this switch already has a default');
  clauses.hasDefault ||= node.values.length === 0;
  const valueOf = (value: Expression): bigint | undefined =>
    cx.attempt(value, () => caseValue(cx, value, clauses.type));
  const ranges = node.values.flatMap((value) => {
    const low = valueOf(value.kind === 'ValueRange' ? value.low : value);
    const high = value.kind === 'ValueRange' ? valueOf(value.high) : low;
    if (low === undefined || high === undefined) return [];
    if (!claim(clauses, low, high))
      cx.error(value, 'repeated-case', 'an earlier case of this switch has this value too');
    return [{ low, high }];
  });
  cx.output.push({ kind: 'Case', ranges, at });
  if (node.body) resolveStatement(cx, node.body);
}

/** Says whether the values were still free. */
function claim({ values, ranges }: Clauses, low: bigint, high: bigint): boolean {
  const hitsValue = low === high ? values.has(low) : [...values].some((value) => low <= value && value <= high);
  const isFree = !hitsValue && ranges.every((other) => other.high < low || high < other.low);
  if (low === high) values.add(low);
  else if (low < high) ranges.push({ low, high });
  return isFree;
}

function caseValue(cx: CforallContext, node: Expression, type: Type | undefined): bigint {
  const candidates = interpret(cx, node).filter((candidate) => candidate.node);
  const winner = type
    ? pickFor(candidates, type.kind === 'zero' || type.kind === 'one' ? intType : type.bare, node)
    : pickAny(candidates, node);
  const value = realize(winner);
  // The label keeps its own value, as in C, where the selector is promoted.
  node.convertedTo = undefined;
  const known = isCforallEnum(value.type) && value.kind === 'Constant' ? BigInt(value.text) : integerValue(node);
  if (known === undefined) throw failure(node, 'not-constant', 'a case label must be an integer constant');
  return known;
}
