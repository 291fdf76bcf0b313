// Expressions that work on types or come from gcc: sizes, offsets, builtins, `_Generic` and statement expressions.
import type {
  CallExpression,
  Expression,
  GenericSelection,
  OffsetofExpression,
  SizeExpression,
  StatementExpression,
  TypeName,
} from '../../syntax/nodes.js';
import { skipParens } from '../../syntax/traverse.js';
import { intType, sizeType } from '../../types/arithmetic.js';
import { zeroCost } from '../../types/costs.js';
import { decay, voidType } from '../../types/intern.js';
import { sizeOf } from '../../types/layout.js';
import { isComplete } from '../../types/predicates.js';
import { spellType } from '../../types/spelling.js';
import type { Type } from '../../types/type.js';
import { builtinFunctionType, genericBuiltinResult, isGenericBuiltin } from '../builtins.js';
import { cast, constant } from '../core/build.js';
import type * as core from '../core/index.js';
import { resolveTypeName } from '../declarations/declarators.js';
import { selectedAssociation } from '../generic-selection.js';
import { applyAll, decide, resolveCall } from './calls.js';
import { Candidate, realize } from './candidate.js';
import type { CforallContext } from './context.js';
import { interpret } from './expressions.js';
import { ownedCopy, ownResult } from './lifetimes.js';
import { lookUp, withoutReferences } from './lookup.js';
import { failure, FollowUpError } from './messages.js';
import { pickAny, pickFor, pickVoid } from './select.js';
import { resolveBlock } from './statements.js';

function typeOfOperand(cx: CforallContext, operand: Expression | TypeName): Type {
  // The operand is not evaluated, so nothing that it hoists may run.
  const type =
    operand.kind === 'TypeName' ? resolveTypeName(cx, operand) : cx.with('output', [], () => cx.typeOfOperand(operand));
  if (type.kind === 'error') throw new FollowUpError(operand);
  return withoutReferences(type);
}

export function interpretSize(cx: CforallContext, node: SizeExpression): Candidate {
  const subject = typeOfOperand(cx, node.operand);
  const { operator, first: at } = node;
  const sized = (value: core.Expression): Candidate => new Candidate(sizeType, false, zeroCost, () => value);
  if (operator === 'countof') {
    if (subject.kind === 'enum') return sized(constant(`${subject.enumeration.enumerators.length}ul`, at, sizeType));
    const first = pickFor(resolveCall(cx, 'lowerBound', [], node), subject, node);
    return pickAny(resolveCall(cx, 'Countof', [[first]], node), node);
  }
  if (!isComplete(subject) && subject.kind !== 'void' && subject.kind !== 'function') {
    throw failure(node, 'incomplete-type', `${spellType(subject)} has no known size`);
  }
  if (operator === 'sizeof' && node.operand.kind !== 'TypeName' && isArrayParameter(skipParens(node.operand)))
    cx.warn(
      node,
      'sizeof-array-parameter',
      'the reference compiler gives the size of the whole array here; declare the parameter as a pointer',
    );
  if (subject.kind === 'zero' || subject.kind === 'one') return sized(constant(`${sizeOf(subject)}ul`, at, sizeType));
  return sized({ kind: 'Measure', operator, subject, type: sizeType, at });
}

function isArrayParameter(node: Expression): boolean {
  const definition = node.kind === 'Identifier' ? node.symbol?.definition : undefined;
  const declarator = definition?.kind === 'ParameterDeclaration' ? definition.declarator : undefined;
  return declarator?.kind === 'ArrayDeclarator' && declarator.inner?.kind === 'Identifier';
}

export function interpretOffsetof(cx: CforallContext, node: OffsetofExpression): Candidate {
  const subject = typeOfOperand(cx, node.typeName);
  const { path } = node;
  const members = subject.kind === 'record' ? subject.record.members : undefined;
  const member = path.kind === 'Identifier' ? members?.find(({ name }) => name === path.name) : undefined;
  if (!member || path.kind !== 'Identifier') {
    throw failure(
      path,
      'no-member',
      `offsetof takes a direct member of ${spellType(subject)}; add the offsets of nested ones`,
    );
  }
  cx.use(member, path);
  path.type = member.type;
  return new Candidate(sizeType, false, zeroCost, () => ({
    kind: 'Offset',
    subject,
    member,
    type: sizeType,
    at: node.first,
  }));
}

/** None unless the callee is one of gcc's builtins. */
export function interpretGnuCall(cx: CforallContext, node: CallExpression): Candidate[] | undefined {
  const { callee, first: at } = node;
  if (callee.kind !== 'Identifier' || !callee.name.startsWith('__') || lookUp(cx, callee.name).length > 0)
    return undefined;
  const { name } = callee;
  const type = builtinFunctionType(name);
  if (!type && !isGenericBuiltin(name)) return undefined;
  callee.type = type ?? voidType;
  if (type && !isGenericBuiltin(name)) {
    const operands = node.arguments.map((argument) => (argument.kind === 'TypeName' ? [] : interpret(cx, argument)));
    const expand = (args: core.Expression[]): core.Expression => ({
      kind: 'Builtin',
      name,
      arguments: args,
      type: type.result,
      at,
    });
    return decide(applyAll(cx, [{ type, cost: zeroCost, expand }], operands, node), name, operands, node);
  }
  const args = node.arguments.map((argument) =>
    argument.kind === 'TypeName'
      ? { kind: 'Type' as const, type: resolveTypeName(cx, argument) }
      : pickAny(interpret(cx, argument), argument),
  );
  const result =
    genericBuiltinResult(
      name,
      args.map((argument) => (argument instanceof Candidate ? decay(argument.type) : argument.type)),
    ) ?? intType;
  const build = (): core.Expression => ({
    kind: 'Builtin',
    name,
    type: result,
    at,
    arguments: args.map((argument) => (argument instanceof Candidate ? realize(argument) : argument)),
  });
  return [new Candidate(result, false, zeroCost, build)];
}

export function interpretGeneric(cx: CforallContext, node: GenericSelection): Candidate[] {
  typeOfOperand(cx, node.control);
  for (const { typeName } of node.associations) if (typeName) resolveTypeName(cx, typeName);
  const chosen = selectedAssociation(node);
  if (!chosen) throw failure(node, 'no-match', `no association is for ${spellType(node.control.type)}`);
  return interpret(cx, chosen.value).map((candidate) => candidate.wrap());
}

export function interpretStatementExpression(cx: CforallContext, node: StatementExpression): Candidate {
  if (!cx.frame) throw failure(node, 'unsupported', 'a statement expression must be inside a function');
  let type = voidType;
  const body = resolveBlock(cx, node.body, (last) => {
    const all = interpret(cx, last);
    const valued = all.filter((candidate) => candidate.type.kind !== 'void');
    const winner = valued.length > 0 ? pickAny(valued, last) : pickVoid(all, last);
    type = winner.type.kind === 'zero' || winner.type.kind === 'one' ? intType : decay(winner.type);
    const value = realize(winner);
    return type.kind === 'arithmetic' ? cast(value, type) : type.kind === 'pointer' ? value : ownedCopy(cx, value);
  });
  return new Candidate(type, false, zeroCost, () =>
    ownResult(cx, { kind: 'StatementValue', body, type, at: node.first }),
  );
}
