// Rewrites the uses of a group. A member's position is the number that it had, so `posn` gives every numeric use its
// old value. Nothing is left to the implicit conversion, which would give the string.
import {
  destinationOf,
  integerValue,
  intType,
  isAutomatic,
  isConst,
  isDiscarded,
  skipCasts,
  skipParens,
  variableOf,
  withParens,
  type BinaryExpression,
  type CastExpression,
  type ChangeSet,
  type Code,
  type Expression,
  type InitDeclarator,
  type Node,
  type ProgramAnalysis,
  type SwitchStatement,
  type ValueRange,
} from 'cfa-migrate';
import { armsOf } from '../choose/switch.js';
import type { Carriers } from './carriers.js';
import { expansionSpelling } from './census.js';
import { switchOn } from './columns.js';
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
  /** A `++` or `--`, after which a variable may hold no member. */
  step: Node | undefined;
  comparesOrder = false;

  constructor(
    private readonly change: ChangeSet,
    private readonly carriers: Carriers,
    private readonly typeName: () => string,
    private readonly analysis: ProgramAnalysis,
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
        if (parent.operator === '++' || parent.operator === '--') this.step = parent;
        else if (parent.operator !== '&') this.takePosition(value);
        return;
      case 'SizeExpression':
        return;
      case 'CaseStatement':
        return this.checkLabel(value);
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
    const { names } = this.carriers.group;
    const highest = this.highestValueOf(value);
    if (highest === undefined || highest >= names.length) {
      stop('foreign-value', 'a value of the type is not provably one of its constants', value);
    }
    const { parent } = withParens(value);
    const cast = parent?.kind === 'CastExpression' ? parent : undefined;
    if (skipParens(value).kind === 'NumberLiteral') this.edit(cast ?? value, names[highest]);
    else if (!cast) this.edit(value, ['(', this.typeName(), ')', value]);
  }

  private edit(place: Expression, replacement: Code): void {
    if (this.analysis.isStringized(place)) stop('stringized', 'a macro turns a use that must change into text', place);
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
    this.edit(inner, [keepsType ? ['(', inner.type, ')'] : [], 'posn(', inner, ')']);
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
    checkNotConstant(value);
    this.comparesOrder ||= /[<>]/.test(operator);
    // The reference compiler writes invalid C for a comparison with a constant element.
    const { kind, type } = skipParens(value);
    const isIndirect =
      kind === 'SubscriptExpression' || kind === 'UnaryExpression' || variableOf(value)?.type.kind === 'reference';
    if (isIndirect && isConst(type)) this.edit(value, ['(', this.typeName(), ')', value]);
  }

  private rewriteSwitch(value: Expression, node: SwitchStatement): void {
    const labels = (armsOf(node) ?? stop('nested-label', 'a case label stands inside another statement', node)).flatMap(
      (arm) => arm.labels,
    );
    const values = labels.flatMap((label) => label.values);
    const isMember = (each: Expression | ValueRange): boolean =>
      each.kind !== 'ValueRange' && this.carriers.carries(each);
    if (!values.some(isMember)) return this.takePosition(value);
    const foreign = values.find((each) => !isMember(each));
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

  /** An upper bound, for a value that provably is not negative. */
  private highestValueOf(whole: Expression): number | undefined {
    const value = skipParens(whole);
    const constant = integerValue(value);
    if (constant !== undefined) return constant < 0n ? undefined : Number(constant);
    if (
      this.carriers.carries(value) ||
      (value.type.kind === 'arithmetic' && value.type.size >= 4 && this.carriers.carries(skipCasts(value)))
    ) {
      return this.carriers.group.names.length - 1;
    }
    if (value.kind !== 'BinaryExpression' || (value.operator !== '+' && value.operator !== '%')) return undefined;
    const [left, right] = [this.highestValueOf(value.left), this.highestValueOf(value.right)];
    if (left === undefined || right === undefined) return undefined;
    return value.operator === '+' ? left + right : Math.max(right - 1, 0);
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
