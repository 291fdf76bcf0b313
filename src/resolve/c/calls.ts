import type { CallExpression, Expression, Identifier, TypeName } from '../../syntax/nodes.js';
import { intType } from '../../types/arithmetic.js';
import { Entity } from '../../types/entities.js';
import { errorType, functionOf, unqualified } from '../../types/intern.js';
import { calledType } from '../../types/predicates.js';
import { promoteArgument } from '../../types/promotions.js';
import type { FunctionType, Type } from '../../types/type.js';
import { builtinFunctionType, genericBuiltinResult } from '../builtins.js';
import { integerValue } from '../constants.js';
import type { ResolverContext } from '../declarations/context.js';
import { convertTo, typeError } from './conversions.js';
import { bitWidthOf } from './operands.js';

const implicitType = functionOf(intType, [], { hasPrototype: false });
const neverReturn = /^(__builtin_)?(abort|exit|_exit|_Exit)$|^__builtin_(trap|unreachable|longjmp)$/;

/**
 * A name that is called without a declaration returns `int`, unless gcc knows it as a builtin or a library function.
 * A later declaration takes the entity over.
 */
export function declareImplicitly(cx: ResolverContext, { name }: Identifier): Entity {
  const known = cx.linked.own(name)?.find(({ kind }) => kind === 'function');
  if (known) return known;
  const type = builtinFunctionType(name) ?? builtinFunctionType(`__builtin_${name}`) ?? implicitType;
  const entity = new Entity('function', name, type);
  entity.isImplicit = true;
  entity.isNoReturn = neverReturn.test(name);
  entity.linkage = 'external';
  entity.storage = 'extern';
  cx.linked.add(entity);
  cx.fileScope.add(entity);
  return entity;
}

/** The callee and the arguments are typed already. */
export function typeCall(cx: ResolverContext, node: CallExpression): Type {
  const { callee } = node;
  const special = callee.kind === 'Identifier' && callee.symbol?.isImplicit && typeSpecialCall(node, callee.name);
  if (special) return special;
  const type = calledType(callee.type);
  if (!type) return typeError(cx, callee, 'not-callable', 'a value of type %t cannot be called', callee.type);
  checkArgumentCount(cx, node, type);
  node.arguments.forEach((argument, index) => {
    if (argument.kind === 'TypeName') return;
    if (type.hasPrototype && index < type.parameters.length) convertTo(cx, argument, type.parameters[index]);
    else argument.convertedTo = promoteArgument(argument.type, bitWidthOf(argument));
  });
  return unqualified(type.result);
}

function typeSpecialCall(node: CallExpression, name: string): Type | undefined {
  if (name !== '__builtin_choose_expr')
    return genericBuiltinResult(
      name,
      node.arguments.map(({ type }) => type),
    );
  const [condition, ...arms] = node.arguments as readonly (Expression | TypeName | undefined)[];
  const value = condition && condition.kind !== 'TypeName' ? integerValue(condition) : undefined;
  const chosen = arms[value === 0n ? 1 : 0];
  if (!chosen || chosen.kind === 'TypeName') return errorType;
  node.isLvalue = chosen.isLvalue;
  return chosen.type;
}

function checkArgumentCount(cx: ResolverContext, node: CallExpression, type: FunctionType): void {
  const [given, wanted] = [node.arguments.length, type.parameters.length];
  if (!type.hasPrototype || given === wanted || (given > wanted && type.isVariadic)) return;
  const count = `${type.isVariadic ? 'at least ' : ''}${wanted} argument${wanted === 1 ? '' : 's'}`;
  cx.error(node, 'argument-count', `the function takes ${count}, but the call has ${given}`);
}
