// Rewrites the uses of a group. A member's position is the number that it had, so `posn` gives every numeric use its
// old value. Nothing is left to the implicit conversion, which would give the string.
import {
  closest,
  destinationOf,
  integerValue,
  intType,
  isAutomatic,
  isConst,
  isDiscarded,
  skipParens,
  variableOf,
  withParens,
  type BinaryExpression,
  type CastExpression,
  type ChangeSet,
  type Code,
  type Context,
  type Expression,
  type FunctionDefinition,
  type InitDeclarator,
  type Node,
  type SwitchStatement,
  type ValueRange,
} from 'cfa-migrate';
import { armsOf } from '../choose/switch.js';
import type { Carriers } from './carriers.js';
import { expansionSpelling } from './census.js';
import { switchOn } from './columns.js';
import { removeCountLabel, removeDesignator } from './counts.js';
import { dependsOnSign, highestValueOf } from './numbers.js';
import { stop } from './obstacle.js';

const numericParents = new Set<Node['kind']>([
  'AssignmentExpression',
  'CallExpression',
  'ConditionalExpression',
  'DesignatedInitializer',
  'DoStatement',
  'ForStatement',
  'IfStatement',
  'InitDeclarator',
  'InitializerList',
  'ReturnStatement',
  'SubscriptExpression',
  'WhileStatement',
]);

export class UseRewriter {
  /** How many uses needed a `posn` or a cast. */
  adaptations = 0;
  readonly droppedLabels: Node[] = [];
  /** Whether a value of the type may be none of its members. */
  mayBeForeign = false;

  constructor(
    private readonly change: ChangeSet,
    private readonly carriers: Carriers,
    private readonly typeName: () => string,
    private readonly context: Context,
  ) {}

  /** For one of the largest expressions that have the new type. */
  rewriteValue(value: Expression): void {
    const parent = value.parent as Node;
    if (isDiscarded(value) || this.carriers.takesNewType(destinationOf(value))) return;
    const decided = switchOn(value);
    if (decided) return this.rewriteSwitch(value, decided);
    switch (parent.kind) {
      case 'CastExpression':
        return this.rewriteCast(value, parent);
      case 'BinaryExpression':
        return this.rewriteOperand(value, parent);
      case 'UnaryExpression':
      case 'PostfixExpression':
        if (!/^(\+\+|--|&)$/.test(parent.operator)) this.takePosition(value);
        return;
      case 'SizeExpression':
        return;
      case 'CaseStatement':
        return this.checkLabel(value);
      case 'IndexDesignator':
        if (removeDesignator(this.change, value, this.context)) return;
    }
    if (parent.kind === 'AssignmentExpression' && parent.left === value) {
      stop('arithmetic', 'a variable of the type is updated by arithmetic', parent);
    }
    checkNotConstant(value);
    if (!numericParents.has(parent.kind))
      stop('unsupported-use', 'a constant is used in a way that has no rewrite', value);
    this.takePosition(value);
  }

  /** For a value of another type that is stored as the new one, or that is the operand of a cast to it. */
  rewriteInflow(value: Expression): void {
    const { parent } = withParens(value);
    const cast = parent?.kind === 'CastExpression' ? parent : undefined;
    const name =
      skipParens(value).kind === 'NumberLiteral' ? this.carriers.group.names[Number(integerValue(value))] : undefined;
    if (!this.isMember(value)) checkNotConstant(value);
    if (name) this.edit(cast ?? value, name);
    else if (!cast) this.edit(value, ['(', this.typeName(), ')', value]);
  }

  /** Whether a number provably is that of a member. */
  isMember(value: Expression): boolean {
    return (highestValueOf(value, this.carriers) ?? Infinity) < this.carriers.group.names.length;
  }

  private edit(place: Expression, replacement: Code): void {
    if (this.carriers.analysis.isStringized(place))
      stop('stringized', 'a macro turns a use that must change into text', place);
    this.adaptations++;
    this.change.replace(place, replacement);
  }

  private takePosition(value: Expression): void {
    checkNotConstant(value);
    const inner = this.withoutParens(value);
    // A loop's index may have been wider than the `int` that `posn` gives.
    const keepsType =
      inner.type.kind === 'arithmetic' &&
      inner.type.bare !== intType &&
      value.parent?.kind !== 'SubscriptExpression' &&
      value.parent?.kind !== 'CastExpression';
    const wasUnsigned = this.carriers.hasOwnType(inner) && !this.carriers.constantName(inner);
    const keepsSign = wasUnsigned && dependsOnSign(value, this.mayBeForeign, this.carriers);
    this.edit(inner, [keepsType ? ['(', inner.type, ')'] : keepsSign ? '(unsigned)' : [], 'posn(', inner, ')']);
  }

  /** Keeps the parentheses that belong to a member's own `#define`. */
  withoutParens(value: Expression): Expression {
    let inner = value;
    const isOwn = (node: Expression): boolean =>
      this.carriers.group.names.includes(expansionSpelling(node.first)?.macro.name ?? '');
    while (inner.kind === 'ParenExpression' && !isOwn(inner)) inner = inner.expression;
    return inner;
  }

  private rewriteCast(value: Expression, cast: CastExpression): void {
    const { type } = cast.typeName;
    if (this.carriers.hasOwnType(cast)) {
      if (!this.carriers.hasOwnType(value)) this.change.replace(cast, value);
    } else if (type.bare === intType && !type.alias && !cast.first.expansion) {
      checkNotConstant(value);
      this.edit(cast, ['posn(', this.withoutParens(value), ')']);
    } else {
      this.takePosition(value);
    }
  }

  private rewriteOperand(value: Expression, parent: BinaryExpression): void {
    const { operator, left, right } = parent;
    if (/^[&|^]$/.test(operator)) stop('flags', 'the constants are combined as bits', parent);
    const isComparison = /^(?:[<>]=?|[=!]=)$/.test(operator);
    if (!isComparison || !this.carriers.carries(left) || !this.carriers.carries(right)) return this.takePosition(value);
    if (this.mayBeForeign && /[<>]/.test(operator)) return this.takePosition(value);
    checkNotConstant(value);
    // The reference compiler writes invalid C for a comparison with a constant element.
    const { kind, type } = skipParens(value);
    const isIndirect =
      kind === 'SubscriptExpression' || kind === 'UnaryExpression' || variableOf(value)?.type.kind === 'reference';
    if (isIndirect && isConst(type)) this.edit(value, ['(', this.typeName(), ')', value]);
  }

  private rewriteSwitch(value: Expression, node: SwitchStatement): void {
    const arms = armsOf(node) ?? stop('nested-label', 'a case label stands inside another statement', node);
    const values = arms.flatMap(({ labels }) => labels.flatMap((label) => label.values));
    const isMember = (each: Expression | ValueRange): boolean =>
      each.kind !== 'ValueRange' && this.carriers.carries(each);
    if (!values.some(isMember)) return this.takePosition(value);
    const { group, analysis } = this.carriers;
    const isDropped = (each: Expression | ValueRange): boolean =>
      each.kind !== 'ValueRange' &&
      group.count !== undefined &&
      this.carriers.constantName(each) === group.count &&
      !this.mayBeForeign &&
      removeCountLabel(
        this.change,
        each,
        arms,
        analysis.graphOf(closest(node, 'FunctionDefinition') as FunctionDefinition),
      );
    const dropped = values.filter(isDropped);
    this.droppedLabels.push(...dropped);
    const foreign = values.find((each) => !isMember(each) && !dropped.includes(each));
    if (foreign) stop('foreign-value', 'a case label is not one of the constants', foreign);
    const cast = skipParens(node.condition);
    if (cast.kind === 'CastExpression' && cast !== skipParens(value))
      this.change.replace(cast, ['(', this.typeName(), ')', value]);
  }

  private checkLabel(value: Expression): void {
    let node = value.parent;
    while (node && node.kind !== 'SwitchStatement') node = node.parent;
    let condition = node && skipParens(node.condition);
    while (condition?.kind === 'CastExpression' && !this.carriers.carries(condition))
      condition = skipParens(condition.operand);
    if (!condition || !this.carriers.carries(condition) || !switchOn(condition)) {
      stop('switch-on-number', 'a constant labels a case in a switch on a plain number', value);
    }
  }
}

/** The members of a Cforall enumeration, and `posn` of them, are not constant expressions. */
export function checkNotConstant(value: Expression): void {
  for (let node: Node = value; node.parent; node = node.parent) {
    const { parent } = node;
    const isConstant =
      /^(?:ArrayDeclarator|IndexDesignator|Enumerator|StaticAssertion|Attribute|ValueRange)$/.test(parent.kind) ||
      (parent.kind === 'CaseStatement' && parent.body !== node) ||
      (parent.kind === 'InitDeclarator' && (parent.bitWidth === node || hasStaticStorage(parent)));
    if (isConstant) stop('constant-expression', 'the number of a constant is needed at compile time', value);
    if (parent.kind === 'Block') return;
  }
}

export function hasStaticStorage({ symbol }: InitDeclarator): boolean {
  return symbol !== undefined && !isAutomatic(symbol);
}
