// The reference turns a compound literal into a variable that it declares before the whole statement. Inside a
// statement expression, that is the statement which the literal is part of, so it is built when C builds it.
import { code, isExpression, timingOf, withParens } from 'cfa-migrate';
import type { CompoundLiteral, Context, Expression } from 'cfa-migrate';
import { isJumpedOver, variableAnchorOf } from '../statements/hoisting.js';
import { allNodes, compatCodemod, defectiveNodes } from '../support.js';
import { assignment, declarationOf, withoutConst } from './assignments.js';

export const compoundLiterals = compatCodemod({
  name: 'compat/compound-literals',
  description:
    'Has a compound literal built when C builds it: on every pass of a loop, and only in the arm that is taken.',
  example: {
    before: `struct id { int number; };
static int last;

struct id issue(int allowed, struct id none) { return allowed ? (struct id){ ++last } : none; }
`,
    after: `struct id { int number; };
static int last;

struct id issue(int allowed, struct id none) { return allowed ? ({ (struct id){ ++last }; }) : none; }
`,
  },
  plan(context) {
    const literals = new Set([
      ...defectiveNodes(context, 'compound-literal-in-loop-condition', 'CompoundLiteral'),
      ...defectiveNodes(context, 'compound-literal-evaluated-early', 'CompoundLiteral'),
      // No jump may enter the scope of that variable either.
      ...allNodes(context, 'CompoundLiteral').filter(isJumpedOver),
    ]);
    for (const literal of literals) buildInPlace(context, literal);
  },
});

function buildInPlace(context: Context, literal: CompoundLiteral): void {
  const change = context.change(literal, 'build the literal where it is evaluated');
  const user = lastUserOf(literal);
  const { parent: statement } = outermostExpressionOf(literal);
  const isOnlyJumpedOver = user && statement?.kind === 'ExpressionStatement' && !timingOf(literal);
  if (isOnlyJumpedOver) return void change.wrap(statement, '{ ', ' }', { general: true });
  if (user) return void change.wrap(user, '({ ', '; })', { general: true });
  // Its address outlives the statement expression, so the object is declared outside.
  const name = context.freshName('literal', literal);
  const store = assignment(name, literal.type, literal.initializer);
  change.insertBefore(variableAnchorOf(literal), [declarationOf(withoutConst(literal.type), name), ';']);
  const { parent } = withParens(literal);
  if (literal.type.kind === 'array') change.replace(literal, code`({ ${store}; ${name} + 0; })`);
  else if (parent?.kind === 'UnaryExpression' && parent.operator === '&')
    change.replace(parent, code`({ ${store}; &${name}; })`);
  else change.replace(literal, code`(*({ ${store}; &${name}; }))`);
}

/** The smallest expression around the literal after which nothing can refer to the object. */
function lastUserOf(literal: CompoundLiteral): Expression | undefined {
  let [node, isAddress] = [withParens(literal), literal.type.kind === 'array'];
  for (let { parent } = node; parent; { parent } = node) {
    if (parent.kind === 'UnaryExpression' && parent.operator === '&') isAddress = true;
    else if (parent.kind === 'MemberExpression' || (parent.kind === 'SubscriptExpression' && parent.object === node))
      isAddress = parent.type.kind === 'array';
    else if (parent.kind === 'CallExpression' && isAddress)
      return parent.type.kind === 'pointer' || parent.type.kind === 'record' ? undefined : parent;
    else if (parent.kind !== 'CastExpression' || !isAddress) break;
    node = withParens(parent);
  }
  const isStoredTo = node.parent?.kind === 'AssignmentExpression' && node.parent.left === node;
  return isAddress || isStoredTo || node.kind === 'SubscriptExpression' ? undefined : node;
}

function outermostExpressionOf(expression: Expression): Expression {
  let outer = expression;
  while (outer.parent && isExpression(outer.parent)) outer = outer.parent;
  return outer;
}
