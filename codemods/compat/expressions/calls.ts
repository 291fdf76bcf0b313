// Arguments, and calls through pointers. The reference compiler calls only a name or a member, with or without `*`.
import {
  calledType,
  closest,
  decay,
  functionOf,
  isFunctionPointer,
  pointerTo,
  promoteArgument,
  selectedAssociation,
  skipParens,
  type CallExpression,
  type Code,
  type Expression,
  type FunctionType,
  type Type,
} from 'cfa-migrate';
import { checkSize } from './arithmetic.js';
import { castCode, declarationCode, fallback, isSpellable, type Comparison } from './comparison.js';
import { checkConversion, valueTypeCode } from './conversions.js';

function argumentsOf(node: CallExpression): Expression[] {
  return node.arguments.filter((argument) => argument.kind !== 'TypeName');
}

/** The pointer or function that a call goes through, without the `*` and `&` that make no difference to it. */
function calledValue(callee: Expression): Expression {
  const inner = skipParens(callee);
  const selected = inner.kind === 'GenericSelection' ? selectedAssociation(inner)?.value : undefined;
  if (selected) return calledValue(selected);
  if (inner.kind !== 'UnaryExpression' || (inner.operator !== '*' && inner.operator !== '&')) return inner;
  return isFunctionPointer(decay(inner.operand.type)) &&
    (inner.operator === '*' || inner.operand.type.kind === 'function')
    ? calledValue(inner.operand)
    : inner;
}

export function checkCall(comparison: Comparison, node: CallExpression): void {
  const declared = calledType(node.callee.type);
  if (!declared) return;
  const called = calledValue(node.callee);
  const isFunction = called.symbol?.kind === 'function';
  const values = argumentsOf(node);
  const needsPrototype = !declared.hasPrototype && !isFunction && values.length > 0;
  // The arguments of a function that is given a prototype are converted along with that.
  if (!declared.hasPrototype && isFunction) return;
  const type = needsPrototype
    ? functionOf(
        declared.result,
        values.map((value) => value.convertedTo ?? promoteArgument(value.type)),
      )
    : declared;

  values.forEach((value, index) => {
    if (index < type.parameters.length) checkConversion(comparison, value, type.parameters[index]);
    else if (value.convertedTo) {
      const { computedType } = comparison.views.of(value);
      checkSize(comparison, value, promoteArgument(computedType), value.convertedTo);
    }
  });
  if (needsPrototype) callThroughVariable(comparison, node, called, pointerTo(type), type);
  else if (called.kind !== 'Identifier' && called.kind !== 'MemberExpression')
    callThroughVariable(comparison, node, called, decay(called.type));
}

function callThroughVariable(
  { context, findings }: Comparison,
  node: CallExpression,
  called: Expression,
  type: Type,
  prototype?: FunctionType,
): void {
  const title = 'call through a variable';
  const name = context.freshName('callee', node);
  const value = prototype ? castCode(type, called) : called;
  const call = [name, '(', node.arguments.flatMap((argument, index): Code[] => [index > 0 ? ', ' : '', argument]), ')'];
  const body = closest(node, 'FunctionDefinition')?.body;
  if (!body) return;
  if (node.type.kind === 'record') {
    // A statement expression cannot yield a structure.
    findings.edit(node, { topic: 'indirect-calls', title, code: [`(${name} = `, value, ', ', call, ')'] });
    return findings.rewrite('indirect-calls', called, `declare '${name}'`, (change) =>
      change.insertBefore(body.items[0], [declarationCode(type, name), ';']),
    );
  }
  const rest = [' = ', value, '; ', call, '; })'];
  const general = ['({ ', valueTypeCode(called), ` ${name}`, rest];
  const suits = (other: Expression): boolean =>
    other.kind === 'CallExpression' &&
    other.type.kind !== 'record' &&
    other.arguments.length === node.arguments.length &&
    calledType(other.callee.type)?.hasPrototype === true;
  const code = isSpellable(type) ? ['({ ', declarationCode(type, name), rest] : general;
  findings.edit(node, { topic: 'indirect-calls', title, code, fallbacks: prototype ? [] : [fallback(general, suits)] });
}
