// What is known of a type at run time: the tables of exceptions, and virtual casts.
//
// A type is identified by the address of a variable that every unit defines and the linker merges.
import type { CastExpression } from '../../syntax/nodes.js';
import { charType, sizeType } from '../../types/arithmetic.js';
import { Entity, type RecordInfo } from '../../types/entities.js';
import { addQualifiers, pointerTo, recordType, voidType } from '../../types/intern.js';
import { findMemberPath } from '../../types/members.js';
import { calledType } from '../../types/predicates.js';
import { spellType } from '../../types/spelling.js';
import { memberType } from '../../types/substitute.js';
import { Qualifier, type FunctionType, type RecordType, type Type } from '../../types/type.js';
import { addressOf, cast, constant, named, nothing, dereference } from '../core/build.js';
import type * as core from '../core/index.js';
import { tableTypeOf, typeIdTypeOf } from '../declarations/exception-tables.js';
import { resolveCall } from './calls.js';
import { Candidate, candidateOf, realize, type Site } from './candidate.js';
import type { CforallContext } from './context.js';
import { applyLifetime } from './lifetimes.js';
import { lookUp } from './lookup.js';
import { failure, spellTypes } from './messages.js';
import { pickAny } from './select.js';

export const isException = (type: Type): type is RecordType => type.kind === 'record' && type.record.isException;

export function isBaseException(cx: CforallContext, type: Type): boolean {
  return type.bare === cx.fileScope.findTag('exception_t')?.type;
}

/** The names that an exception brings, for a table that is written by hand. */
export function declareExceptionNames(cx: CforallContext, record: RecordInfo): void {
  if (!record.tag || record.forall) return;
  const [scope, type] = [cx.scope.outside('forall', 'record'), recordType(record)];
  scope.addTag(new Entity('tag', `${record.tag.name}_vtable`, tableTypeOf(cx, type).bare));
  scope.add(typeIdVariable(cx, type, record.definition?.first ?? record.tag.declarations[0].first));
}

function typeIdVariable(cx: CforallContext, exception: RecordType, at: Site['first']): Entity {
  const known = cx.typeIds.get(exception.bare);
  if (known) return known;
  const symbol = new Entity('variable', `__cfatid_${exception.record.tag?.name ?? ''}`, typeIdTypeOf(cx, exception));
  Object.assign(symbol, { linkage: 'external', language: 'cforall', isInline: true });
  const initializer: core.Initializer = { kind: 'InitializerList', parts: [] };
  cx.deferred.set(symbol, () => ({
    kind: 'Declare',
    symbol,
    initializer,
    construct: undefined,
    destroy: undefined,
    at,
  }));
  cx.typeIds.set(exception.bare, symbol);
  return symbol;
}

export function typeIdOf(cx: CforallContext, exception: RecordType, at: Site): core.Expression {
  if (exception.isPolymorphic) {
    throw failure(at, 'polymorphic-exception', `${spellType(exception)} has no table: it depends on a type variable`);
  }
  return addressOf(named(typeIdVariable(cx, exception, at.first), at.first));
}

/** What a `vtable( E )` holds unless its initializer says otherwise. None for an object of any other type. */
export function defaultTable(cx: CforallContext, table: Type, site: Site): core.InitializerList['parts'] | undefined {
  const exception = table.kind === 'record' ? table.typeArguments.at(0) : undefined;
  if (table.kind !== 'record' || !exception || !isException(exception)) return undefined;
  if (table.bare !== tableTypeOf(cx, exception).bare) return undefined;
  const at = site.first;
  const [typeId, size, copy, destroy, message] = table.record.members ?? [];
  const closure = (member: Entity, body: (objects: core.Expression[]) => core.Expression | undefined): core.Closure => {
    const type = calledType(memberType(table, member)) as FunctionType;
    const parameters = type.parameters.map((each) => new Entity('parameter', '', each));
    const value = body(parameters.map((each) => dereference(named(each, at), exception))) ?? nothing(at);
    return { kind: 'Closure', parameters, value, forwards: undefined, type, at };
  };
  const name = JSON.stringify(spellType(exception).replace(/^(struct|exception) /, ''));
  const values: [Entity, core.Expression][] = [
    [typeId, typeIdOf(cx, exception, site)],
    [size, { kind: 'Measure', operator: 'sizeof', subject: exception, type: sizeType, at }],
    [copy, closure(copy, ([object, source]) => applyLifetime(cx, '?{}', object, source))],
    [destroy, closure(destroy, ([object]) => applyLifetime(cx, '^?{}', object))],
    [message, closure(message, () => constant(name, at, pointerTo(addQualifiers(charType, Qualifier.const))))],
  ];
  return values.map(([member, value]) => ({ path: [member], value }));
}

/** The type that a record's member of this name points to. */
function pointee(type: Type | undefined, name: string): Type | undefined {
  const member = type?.kind === 'record' ? findMemberPath(type.record, name)?.at(-1) : undefined;
  const pointer = member && memberType(type as RecordType, member);
  return pointer?.kind === 'pointer' ? pointer.target : undefined;
}

/** A structure that is no exception takes part if its table has a `__cfavir_typeid`, for which `__cfatid_TAG` exists. */
function wantedTypeId(cx: CforallContext, type: Type, at: Site): core.Expression {
  const tag = type.kind === 'record' ? type.record.tag?.name : undefined;
  if (isException(type)) return typeIdOf(cx, type, at);
  const idType = pointee(pointee(type, 'virtual_table'), '__cfavir_typeid');
  const variable = lookUp(cx, `__cfatid_${tag ?? ''}`).find((entity) => entity.type.bare === idType?.bare);
  if (!variable) throw failure(at, 'no-cast', `${spellType(type)} has no virtual table that a cast could test for`);
  return addressOf(named(variable, at.first));
}

/** `(virtual T *)p` is `p` if its table belongs to `T` or to a descendant of `T`, and otherwise null. */
export function virtualCast(cx: CforallContext, node: CastExpression, target: Type, operands: Candidate[]): Candidate {
  const pointers = operands.filter(({ type }) => type.kind === 'pointer' && pointee(type.target, 'virtual_table'));
  if (target.kind !== 'pointer' || pointers.length === 0)
    throw failure(node, 'no-cast', `a virtual cast cannot turn ${spellTypes(operands)} into ${spellType(target)}`);
  const operand = pickAny(pointers, node);
  if (isBaseException(cx, target.target))
    return new Candidate(target, false, operand.cost, () => cast(realize(operand), target));
  const wanted = candidateOf(cast(wantedTypeId(cx, target.target, node), pointerTo(voidType)));
  const test = pickAny(resolveCall(cx, '__cfa_virtual_cast', [[wanted], [operand]], node), node);
  return new Candidate(target, false, operand.cost, () => cast(realize(test), target));
}
