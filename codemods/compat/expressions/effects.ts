import { isVolatile, skipParens, walk, type Expression, type Node } from 'cfa-migrate';

function contains(root: Expression, matches: (node: Node) => boolean): boolean {
  let isFound = false;
  walk(root, (node) => {
    isFound ||= matches(node);
    return !isFound && node.kind !== 'SizeExpression';
  });
  return isFound;
}

function isEffect(node: Node): boolean {
  switch (node.kind) {
    case 'CallExpression':
    case 'AssignmentExpression':
    case 'PostfixExpression':
    case 'StatementExpression':
    case 'CompoundLiteral':
      return true;
    case 'UnaryExpression':
      return node.operator === '++' || node.operator === '--';
    default:
      return false;
  }
}

function readsVolatile(node: Node): boolean {
  const isAccess = ['Identifier', 'UnaryExpression', 'SubscriptExpression', 'MemberExpression'].includes(node.kind);
  const { isLvalue, type } = node as Expression;
  return isAccess && isLvalue && isVolatile(type);
}

/** Whether evaluating the expression twice is as good as once. */
export function isRepeatable(node: Expression): boolean {
  return !contains(node, (part) => isEffect(part) || readsVolatile(part));
}

/** The same for finding an object, without reading it. */
export function isRepeatablePlace(object: Expression): boolean {
  const inner = skipParens(object);
  if (inner.kind === 'Identifier') return true;
  if (inner.kind === 'MemberExpression') return (inner.isArrow ? isRepeatable : isRepeatablePlace)(inner.object);
  if (inner.kind === 'UnaryExpression' && inner.operator === '*') return isRepeatable(inner.operand);
  if (inner.kind !== 'SubscriptExpression') return isRepeatable(inner);
  const isArray = inner.object.type.kind === 'array';
  return (isArray ? isRepeatablePlace : isRepeatable)(inner.object) && inner.indexes.every(isRepeatable);
}

/** Whether the expression may run code of the program, which could change any object that it can reach. */
export function callsProgram(node: Expression): boolean {
  return contains(node, (part) => {
    if (part.kind !== 'CallExpression') return false;
    const { symbol } = skipParens(part.callee);
    return symbol?.kind !== 'function' || symbol.declarations.some(({ first }) => !first.file.isSystem);
  });
}
