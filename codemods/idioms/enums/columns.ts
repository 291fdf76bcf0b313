// A column is data with one entry for each member of a group: a table, or a switch that gives each member a string.
import {
  accessOf,
  blockedBy,
  closest,
  integerValue,
  isInteger,
  mentionBlocker,
  skipCasts,
  skipParens,
  variableOf,
  walk,
  withParens,
  type Blocker,
  type Entity,
  type Expression,
  type InitDeclarator,
  type InitializerList,
  type Node,
  type ProgramAnalysis,
  type ProgramSymbol,
  type SubscriptExpression,
  type SwitchStatement,
  type Type,
} from 'cfa-migrate';
import { directivesBetween } from '../choose/directives.js';
import { armsOf, type Arm } from '../choose/switch.js';
import type { Carriers } from './carriers.js';

interface ColumnBase {
  /** The table's or the function's. */
  readonly name: string;
  readonly type: Type;
  readonly entries: readonly Expression[];
}

export interface Table extends ColumnBase {
  readonly kind: 'table';
  readonly symbol: ProgramSymbol;
  readonly reads: readonly SubscriptExpression[];
  /** The quotients of two `sizeof`s that give its length. */
  readonly lengths: readonly Expression[];
}

export interface NameSwitch extends ColumnBase {
  readonly kind: 'switch';
  readonly node: SwitchStatement;
  /** What each arm assigns to; none if the arms return. */
  readonly target: Expression | undefined;
}

export type Column = Table | NameSwitch;

export function isText(type: Type): boolean {
  return type.kind === 'pointer' && type.target.kind === 'arithmetic' && type.target.name === 'char';
}

/** The array that the expression is the index of. */
export function arrayIndexedBy(index: Expression, analysis: ProgramAnalysis): ProgramSymbol | undefined {
  const { parent } = withParens(index);
  const isIndex = parent?.kind === 'SubscriptExpression' && parent.object !== withParens(index);
  const array = isIndex ? variableOf(parent.object) : undefined;
  return array?.type.kind === 'array' ? analysis.symbolOf(array) : undefined;
}

export function elementTypeOf({ entities: [{ type }] }: ProgramSymbol): Type {
  return type.kind === 'array' ? type.element : type;
}

export function readTable(symbol: ProgramSymbol, length: number, analysis: ProgramAnalysis): Table | Blocker {
  const { name, entities, declarations, uses } = symbol;
  const initialized = symbol.definitions.filter(
    (each): each is InitDeclarator => each.kind === 'InitDeclarator' && !!each.initializer,
  );
  const list = initialized[0]?.initializer;
  const { type } = initialized[0]?.symbol ?? entities[0];
  const entries =
    list?.kind === 'InitializerList' && type.kind === 'array' && type.length === length
      ? entriesOf(list, length)
      : undefined;
  if (!list || !entries)
    return blockedBy(
      'table-not-parallel',
      `'${name}' does not have one entry for each constant`,
      list ?? declarations[0],
    );
  const [directive] = directivesBetween(list.first, list.last);
  if (directive)
    return { id: 'conditional-code', message: `the entries of '${name}' depend on a directive`, span: directive };
  const computed = entries.find((entry) => !isLiteral(entry));
  if (computed) return blockedBy('computed-entry', `an entry of '${name}' is not a plain literal`, computed);
  if (
    initialized.some(
      (each) => each.first.start !== initialized[0].first.start || each.first.file !== initialized[0].first.file,
    )
  ) {
    return blockedBy('several-definitions', `'${name}' has more than one definition`, initialized[1]);
  }
  const exported = analysis.exportOf(entities[0]);
  if (exported) return blockedBy('public-interface', `'${name}' must stay usable from C`, exported);
  const mention = analysis.hiddenMentionOf(entities[0]);
  if (mention) return mentionBlocker(name, mention);

  const [reads, lengths] = [new Set<SubscriptExpression>(), new Set<Expression>()];
  for (const use of uses) {
    const { kind, object } = accessOf(use);
    const element = skipParens(object);
    const quotient = kind === 'unevaluated' ? lengthAround(use, length) : undefined;
    if (quotient) lengths.add(quotient);
    else if (kind === 'read' && element.kind === 'SubscriptExpression' && skipParens(element.object) === use)
      reads.add(element);
    else return blockedBy('table-is-data', `'${name}' is used other than by reading an entry`, use);
  }
  return {
    kind: 'table',
    name,
    type: elementTypeOf(symbol),
    entries,
    symbol,
    reads: [...reads],
    lengths: [...lengths],
  };
}

function entriesOf(list: InitializerList, length: number): Expression[] | undefined {
  const entries = new Map<number, Expression>();
  let position = 0;
  for (const item of list.items) {
    if (item.kind === 'DesignatedInitializer') {
      const [designator] = item.designators;
      if (designator.kind !== 'IndexDesignator' || designator.index.kind === 'ValueRange') return undefined;
      position = Number(integerValue(designator.index));
    }
    const value = item.kind === 'DesignatedInitializer' ? item.value : item;
    if (value.kind === 'InitializerList' || entries.has(position)) return undefined;
    entries.set(position++, isText(value.type) ? skipCasts(value) : value);
  }
  const ordered = Array.from({ length }, (_, index) => entries.get(index) ?? []).flat();
  return ordered.length === length && entries.size === length ? ordered : undefined;
}

/** An entry moves up to the enumeration, where a name or a macro might not be known yet. */
function isLiteral(entry: Expression): boolean {
  if (entry.kind === 'StringLiteral') return entry.parts.every(({ expansion, text }) => !expansion && text[0] === '"');
  const unsigned = entry.kind === 'UnaryExpression' && entry.operator === '-' ? entry.operand : entry;
  return (unsigned.kind === 'NumberLiteral' || unsigned.kind === 'CharacterLiteral') && !unsigned.first.expansion;
}

/** The `#x` of a macro such as `case x: return #x`. */
export function isQuoted(entry: Expression): boolean {
  return entry.kind === 'StringLiteral' && entry.parts.length === 1 && entry.first.role === 'stringized';
}

function lengthAround(use: Node, length: number): Expression | undefined {
  const size = closest(use, 'SizeExpression');
  const quotient = size && withParens(size).parent;
  if (quotient?.kind !== 'BinaryExpression' || quotient.operator !== '/') return undefined;
  const isOfSizes = [quotient.left, quotient.right].every((side) => skipParens(side).kind === 'SizeExpression');
  return isOfSizes && integerValue(quotient) === BigInt(length) ? withParens(quotient) : undefined;
}

/** The switch that the value decides, even through a cast to an integer. */
export function switchOn(value: Expression): SwitchStatement | undefined {
  const { parent } = withParens(value);
  if (
    parent?.kind === 'CastExpression' &&
    isInteger(parent.typeName.type) &&
    parent.typeName.type.kind === 'arithmetic'
  ) {
    return parent.typeName.type.size >= 4 ? switchOn(parent) : undefined;
  }
  return parent?.kind === 'SwitchStatement' ? parent : undefined;
}

/** None unless the switch does nothing but turn members into strings. */
export function readNameSwitch(node: SwitchStatement, carriers: Carriers): NameSwitch | Blocker | undefined {
  const { names } = carriers.group;
  const answers = new Map<string, Answer>();
  const arms = armsOf(node) ?? [];
  for (const arm of arms) {
    const members = arm.labels.flatMap(({ values }) =>
      values.map((value) => (value.kind === 'ValueRange' ? '' : (carriers.constantName(value) ?? ''))),
    );
    if (members.every((member) => member === carriers.group.count)) continue;
    const answer = answerOf(arm, node);
    if (!answer || members.includes('')) return undefined;
    for (const member of members) answers.set(member, answer);
  }
  const unnamed = names.filter((name) => !answers.has(name));
  const fallback = arms.find(({ labels }) => labels.some(({ values }) => values.length === 0));
  const byDefault = fallback && answerOf(fallback, node);
  // A last constant that is never stored is more likely to count the others.
  if (
    byDefault &&
    unnamed.length === 1 &&
    answers.size > 0 &&
    (unnamed[0] !== names.at(-1) || carriers.isStored(unnamed[0]))
  ) {
    answers.set(unnamed[0], byDefault);
  }
  const [first] = answers.values();
  if (!first || [...answers.values()].some(({ target }) => variableIn(target) !== variableIn(first.target)))
    return undefined;
  const missing = names.find((name) => !answers.has(name));
  if (missing) return blockedBy('switch-not-parallel', `the switch has no string for '${missing}'`, node.first);
  const [directive] = directivesBetween(node.first, node.last);
  if (directive)
    return { id: 'conditional-code', message: 'the arms of the switch depend on a directive', span: directive };
  const owner = closest(node, 'FunctionDefinition')?.symbol;
  const type = first.target?.type ?? (owner?.type.kind === 'function' ? owner.type.result : undefined);
  if (!owner || !type || !isText(type) || node.first.expansion || hasLabelOrDeclaration(node)) return undefined;
  const entries = names.map((name) => (answers.get(name) as Answer).text);
  return { kind: 'switch', name: owner.name, type, entries, node, target: first.target };
}

interface Answer {
  readonly text: Expression;
  readonly target: Expression | undefined;
}

function variableIn(target: Expression | undefined): Entity | undefined {
  return target && variableOf(target);
}

function answerOf({ items }: Arm, node: SwitchStatement): Answer | undefined {
  const [first, second, ...rest] = items.length === 1 && items[0].kind === 'Block' ? items[0].items : items;
  if (rest.length > 0 || (second && (second.kind !== 'BreakStatement' || second.label))) return undefined;
  const literal = (value: Expression | undefined): Expression | undefined => {
    const text = value && skipCasts(value);
    return text?.kind === 'StringLiteral' && (isLiteral(text) || isQuoted(text)) ? text : undefined;
  };
  if (first?.kind === 'ReturnStatement') {
    const text = literal(first.value);
    return text && { text, target: undefined };
  }
  const assignment = first?.kind === 'ExpressionStatement' ? first.expression : undefined;
  if (assignment?.kind !== 'AssignmentExpression' || assignment.operator !== '=' || !variableOf(assignment.left))
    return undefined;
  const leaves = second !== undefined || node.keyword === 'choose' || first.last.index === node.last.index - 1;
  const text = literal(assignment.right);
  return text && leaves ? { text, target: assignment.left } : undefined;
}

function hasLabelOrDeclaration(node: SwitchStatement): boolean {
  let isFound = false;
  walk(node.body, ({ kind }) => !(isFound ||= kind === 'LabeledStatement' || kind === 'Declaration'));
  return isFound;
}
