import type { BinaryOperator, Expression } from './nodes.js';

/** How tightly each level binds; a higher one binds tighter. */
export const Precedence = {
  comma: 1,
  assignment: 2,
  conditional: 3,
  logicalOr: 4,
  logicalAnd: 5,
  bitwiseOr: 6,
  bitwiseXor: 7,
  bitwiseAnd: 8,
  equality: 9,
  relational: 10,
  shift: 11,
  additive: 12,
  multiplicative: 13,
  exponential: 14,
  cast: 15,
  unary: 16,
  postfix: 17,
  primary: 18,
} as const;

/** All of them associate to the left. */
export const binaryPrecedence: Readonly<Record<BinaryOperator, number>> = {
  '||': Precedence.logicalOr,
  '&&': Precedence.logicalAnd,
  '|': Precedence.bitwiseOr,
  '^': Precedence.bitwiseXor,
  '&': Precedence.bitwiseAnd,
  '==': Precedence.equality,
  '!=': Precedence.equality,
  '<': Precedence.relational,
  '>': Precedence.relational,
  '<=': Precedence.relational,
  '>=': Precedence.relational,
  '<<': Precedence.shift,
  '>>': Precedence.shift,
  '+': Precedence.additive,
  '-': Precedence.additive,
  '*': Precedence.multiplicative,
  '/': Precedence.multiplicative,
  '%': Precedence.multiplicative,
  '\\': Precedence.exponential,
};

/** The level of an expression's outermost operator. */
export function precedenceOf(expression: Expression): number {
  switch (expression.kind) {
    case 'CommaExpression':
      return Precedence.comma;
    case 'AssignmentExpression':
      return Precedence.assignment;
    case 'ConditionalExpression':
      return Precedence.conditional;
    case 'BinaryExpression':
      return binaryPrecedence[expression.operator];
    case 'CastExpression':
      return Precedence.cast;
    case 'UnaryExpression':
    case 'SizeExpression':
    case 'LabelAddress':
      return Precedence.unary;
    case 'PostfixExpression':
    case 'CallExpression':
    case 'PostfixCallExpression':
    case 'LifetimeCallExpression':
    case 'SubscriptExpression':
    case 'MemberExpression':
    case 'TupleIndexExpression':
    case 'MemberTupleExpression':
    case 'CompoundLiteral':
      return Precedence.postfix;
    default:
      return Precedence.primary;
  }
}

/** The lowest level that can stand, without parentheses, where `expression` stands in its parent. */
export function requiredPrecedence(expression: Expression): number {
  const { parent } = expression;
  switch (parent?.kind) {
    case 'BinaryExpression':
      return binaryPrecedence[parent.operator] + (parent.left === expression ? 0 : 1);
    case 'AssignmentExpression':
      return parent.left === expression ? Precedence.unary : Precedence.assignment;
    case 'ConditionalExpression':
      if (parent.condition === expression) return Precedence.logicalOr;
      return parent.consequent === expression ? Precedence.comma : Precedence.conditional;
    case 'CastExpression':
      return Precedence.cast;
    case 'UnaryExpression':
      return parent.operator === '++' || parent.operator === '--' ? Precedence.unary : Precedence.cast;
    case 'SizeExpression':
      return Precedence.unary;
    case 'PostfixExpression':
    case 'PostfixCallExpression':
    case 'MemberExpression':
    case 'TupleIndexExpression':
    case 'MemberTupleExpression':
      return Precedence.postfix;
    case 'CallExpression':
      return parent.callee === expression ? Precedence.postfix : Precedence.assignment;
    case 'SubscriptExpression':
    case 'LifetimeCallExpression':
      return parent.object === expression ? Precedence.postfix : Precedence.assignment;
    case 'CaseStatement':
    case 'ValueRange':
    case 'LoopRange':
    case 'IndexDesignator':
    case 'Enumerator':
    case 'StaticAssertion':
      return Precedence.conditional;
    case 'InitDeclarator':
      return parent.bitWidth === expression ? Precedence.conditional : Precedence.assignment;
    case undefined:
    case 'ParenExpression':
    case 'ExpressionStatement':
    case 'IfStatement':
    case 'SwitchStatement':
    case 'WhileStatement':
    case 'DoStatement':
    case 'ForStatement':
    case 'ReturnStatement':
      return Precedence.comma;
    default:
      return Precedence.assignment;
  }
}
