// Small questions about statements and expressions that every part of the codemod asks.
import {
  calleeOf,
  isNullLiteral,
  pointerUseOf,
  skipCasts,
  skipParens,
  typeKey,
  variableOf,
  type CallExpression,
  type Entity,
  type Expression,
  type FunctionDefinition,
  type Identifier,
  type Initializer,
  type Node,
  type Place,
  type Type,
} from 'cfa-migrate';
import { wholeStoreOf } from './whole-stores.js';

/** Why an object or a type stays as it is. */
export interface Obstacle {
  readonly reason: string;
  readonly message: string;
  readonly at: Place;
}

/** A function, or some statements of one, that works on an object through the pointer `self`. */
export interface Routine {
  readonly definition: FunctionDefinition;
  readonly self: Entity;
  readonly statements: readonly Node[];
}

/** The same for a structure in every unit. None for other types. */
export function structureKey(type: Type | undefined): string | undefined {
  if (type?.kind !== 'record') return undefined;
  const { tag, typedef, id } = type.record;
  return (tag ?? typedef) ? typeKey(type.bare) : `#${id}`;
}

export function elementOf(type: Type): Type {
  return type.kind === 'array' ? elementOf(type.element) : type;
}

export function membersOf(type: Type): readonly Entity[] {
  return (type.kind === 'record' && type.record.members) || [];
}

/** The members of the structure that `self` points to. */
export function membersBehind({ type }: Entity): readonly Entity[] {
  return type.kind === 'pointer' ? membersOf(type.target) : [];
}

export function resultOf({ symbol }: FunctionDefinition): Type | undefined {
  return symbol.type.kind === 'function' ? symbol.type.result : undefined;
}

export function expressionIn(statement: Node | undefined): Expression | undefined {
  const expression = statement?.kind === 'ExpressionStatement' ? skipParens(statement.expression) : undefined;
  return expression?.kind === 'CastExpression' && expression.type.kind === 'void'
    ? skipParens(expression.operand)
    : expression;
}

export function callIn(statement: Node | undefined): CallExpression | undefined {
  const expression = expressionIn(statement);
  return expression?.kind === 'CallExpression' ? expression : undefined;
}

export function argumentsOf(call: CallExpression): Expression[] {
  return call.arguments.filter((argument) => argument.kind !== 'TypeName');
}

export function argumentFor(call: CallExpression, { definition, self }: Routine): Expression {
  return argumentsOf(call)[definition.parameters.indexOf(self)];
}

export function callsFunction(call: CallExpression | undefined, name: string): call is CallExpression {
  return call !== undefined && calleeOf(call)?.name === name;
}

/** The `x` of `&x`. */
export function objectBehind(pointer: Expression): Expression | undefined {
  const inner = skipParens(pointer);
  return inner.kind === 'UnaryExpression' && inner.operator === '&' ? skipParens(inner.operand) : undefined;
}

/** The `m` of `self->m`. */
export function memberNamed(expression: Expression | undefined, self: Entity): string | undefined {
  const inner = expression && skipCasts(expression);
  const isMember = inner?.kind === 'MemberExpression' && inner.isArrow && variableOf(inner.object) === self;
  return isMember ? inner.member.name : undefined;
}

export function statementsOf(statement: Node): readonly Node[] {
  return statement.kind === 'Block' ? statement.items : [statement];
}

/** A condition as a test of one value against null or zero: `p`, `!p`, `p == NULL`, `0 != p`. */
export function nullTestOf(condition: Expression): { readonly value: Expression; readonly holdsIfNull: boolean } {
  const test = skipParens(condition);
  if (test.kind === 'UnaryExpression' && test.operator === '!') {
    const { value, holdsIfNull } = nullTestOf(test.operand);
    return { value, holdsIfNull: !holdsIfNull };
  }
  if (test.kind === 'BinaryExpression' && (test.operator === '==' || test.operator === '!=')) {
    const value = isNullLiteral(test.right) ? test.left : isNullLiteral(test.left) ? test.right : undefined;
    if (value) return { value: skipParens(value), holdsIfNull: test.operator === '==' };
  }
  return { value: test, holdsIfNull: false };
}

/** The operands of `a || b || c`. */
export function alternativesOf(condition: Expression): Expression[] {
  const test = skipCasts(condition);
  return test.kind === 'BinaryExpression' && test.operator === '||'
    ? [test.left, test.right].flatMap(alternativesOf)
    : [test];
}

/** The statements of `if (!self) ...` or of `if (self) ...`, as `holdsIfNull` chooses. It has no `else`. */
export function guardedBy(
  statement: Node | undefined,
  self: Entity,
  holdsIfNull: boolean,
): readonly Node[] | undefined {
  if (statement?.kind !== 'IfStatement' || !statement.condition || statement.alternate) return undefined;
  const test = nullTestOf(statement.condition);
  return variableOf(test.value) === self && test.holdsIfNull === holdsIfNull
    ? statementsOf(statement.consequent)
    : undefined;
}

export function isBareReturn(statements: readonly Node[] | undefined): boolean {
  return statements?.length === 1 && statements[0].kind === 'ReturnStatement' && !statements[0].value;
}

/** Whether the statement is `memset(self, 0, sizeof *self)` or `*self = (T){ 0 }`. */
export function clearsAll(statement: Node, self: Entity): boolean {
  const store = wholeStoreOf(statement);
  if (store) return store.pointer === self && store.values.size === 0;
  const call = callIn(statement);
  if (!callsFunction(call, 'memset') || call.arguments.length !== 3) return false;
  const [target, value, size] = argumentsOf(call);
  return variableOf(skipCasts(target)) === self && isNullLiteral(value) && measuresTarget(size, self);
}

/** Whether the expression is the `sizeof` of what `pointer` points to. */
export function measuresTarget(size: Expression, { type }: Entity): boolean {
  const inner = skipCasts(size);
  if (inner.kind !== 'SizeExpression' || inner.operator !== 'sizeof' || type.kind !== 'pointer') return false;
  return structureKey(inner.operand.type) === structureKey(type.target);
}

/** The members that a statement of the form `self->a = self->b = value` assigns, and the value. */
export function storesOf(statement: Node, self: Entity): { readonly members: string[]; readonly value?: Expression } {
  const members: string[] = [];
  let value = expressionIn(statement);
  while (value?.kind === 'AssignmentExpression' && value.operator === '=') {
    const member = memberNamed(value.left, self);
    if (member === undefined) break;
    members.push(member);
    value = skipParens(value.right);
  }
  return { members, value };
}

/** Whether the routine's own statements give every member a value, so that nothing of the old state is left. */
export function setsEveryMember({ self, statements }: Routine): boolean {
  if (statements.some((statement) => clearsAll(statement, self) || wholeStoreOf(statement)?.pointer === self))
    return true;
  const stored = new Set(statements.flatMap((statement) => storesOf(statement, self).members));
  return membersBehind(self).every(({ name }) => stored.has(name));
}

/** Equal for two lists of parameters that overloading could not tell apart. */
export function overloadKey(parameters: readonly Entity[]): string {
  return parameters.map(({ type }) => (type.kind === 'enum' ? 'int' : typeKey(type.bare))).join();
}

export function isZero(initializer: Initializer): boolean {
  if (initializer.kind !== 'InitializerList') return isNullLiteral(initializer);
  return initializer.items.every((item) => isZero(item.kind === 'DesignatedInitializer' ? item.value : item));
}

/** Whether a use of the pointer does more than lead to one object, so that a reference could not take its place. */
export function needsPointer(use: Identifier): boolean {
  return /^(assign|step|address|index|arithmetic|null-test)$/.test(pointerUseOf(use).kind);
}
