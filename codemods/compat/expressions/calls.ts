// Arguments, and calls through pointers. The reference compiler calls only a name or a member, with or without `*`.
import {
  calledType,
  closest,
  decay,
  functionOf,
  isFunctionPointer,
  isSizedArray,
  parameterDeclarationsOf,
  isVariablyModified,
  namesDeclaredType,
  pointerTo,
  promoteArgument,
  selectedAssociation,
  skipParens,
  spellType,
  unqualified,
  walk,
  type CallExpression,
  type Code,
  type Expression,
  type FunctionType,
  type ParameterDeclaration,
  type Specifier,
  type Type,
} from 'cfa-migrate';
import { checkSize } from './arithmetic.js';
import { castCode, declarationCode, fallback, isSpellable, looksSame, type Comparison } from './comparison.js';
import { checkConversion, valueTypeCode } from './conversions.js';
import { checkSocketCall, checkUnionArgument } from './sockets.js';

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
  checkSocketCall(comparison, node);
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
    if (index < type.parameters.length) {
      checkConversion(comparison, value, type.parameters[index]);
      checkUnionArgument(comparison, node, value, type.parameters[index]);
      checkArrayArgument(comparison, called, value, index, type.parameters[index]);
    } else if (value.convertedTo) {
      const { computedType } = comparison.views.of(value);
      checkSize(comparison, value, promoteArgument(computedType), value.convertedTo);
    }
  });
  if (needsPrototype) callThroughVariable(comparison, node, called, pointerTo(type), type);
  else if (!isPlainCallee(comparison, called)) callThroughVariable(comparison, node, called, decay(called.type));
}

/** A cast in it counts too if it is one of ours. */
function isPlainCallee({ findings }: Comparison, called: Expression): boolean {
  if (called.kind !== 'MemberExpression') return called.kind === 'Identifier';
  let namesType = namesDeclaredType(called);
  walk(called, (part) => !(namesType ||= holdsDeclaredType(findings.codeFor(part) ?? '')));
  return !namesType;
}

function holdsDeclaredType(code: Code): boolean {
  if (typeof code === 'string') return code.includes('uintptr_t');
  if (Array.isArray(code)) return code.some(holdsDeclaredType);
  return (
    'canonical' in code &&
    !/^((const|volatile|un|signed|char|short|int|long|float|double|void)|\W)+$/.test(spellType(code))
  );
}

/** A parameter whose type is the typedef of an array. The reference drops any qualifier that is written on it. */
export function hasArrayTypedef({ declarator, specifiers }: ParameterDeclaration): boolean {
  const isArray = (each: Specifier): boolean => each.kind === 'NamedType' && each.name.symbol?.type.kind === 'array';
  return (!declarator || declarator.kind === 'Identifier') && specifiers.some(isArray);
}

function checkArrayArgument(
  comparison: Comparison,
  called: Expression,
  value: Expression,
  index: number,
  type: Type,
): void {
  const given = comparison.views.valueTypeOf(value);
  if (type.kind !== 'pointer' || (given.bare === type.bare && type.target.qualifiers === 0)) return;
  const declarations = parameterDeclarationsOf(called.symbol, index);
  const losesQualifiers = declarations.some(hasArrayTypedef);
  if (!losesQualifiers && !declarations.some(isSizedArray)) return;
  const target = losesQualifiers ? pointerTo(unqualified(type.target)) : unqualified(type);
  if (given.bare === target.bare || isVariablyModified(target)) return;
  comparison.cast('pointer-conversions', value, target, (other) => looksSame(other.convertedTo ?? other.type, type));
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
