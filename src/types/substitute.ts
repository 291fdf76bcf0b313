import type { Expression } from '../syntax/nodes.js';
import { Entity, type TypeVariable } from './entities.js';
import { addQualifiers, arrayOf, functionOf, pointerTo, recordType, referenceTo, tupleOf } from './intern.js';
import type { ArrayType, Forall, FunctionType, RecordType, Type } from './type.js';

export type Bindings = ReadonlyMap<TypeVariable, Type>;

/**
 * Replaces the bound type variables, all at once. A function type loses its `forall` clause when all of the clause's
 * variables are bound.
 */
export function substitute(type: Type, bindings: Bindings): Type {
  if (bindings.size === 0 || !(type.isPolymorphic || (type.kind === 'function' && type.forall))) return type;
  const inner = (part: Type): Type => substitute(part, bindings);
  switch (type.kind) {
    case 'variable': {
      const bound = bindings.get(type.parameter);
      return bound ? addQualifiers(bound, type.qualifiers) : type;
    }
    case 'pointer':
      return addQualifiers(pointerTo(inner(type.target)), type.qualifiers);
    case 'reference':
      return addQualifiers(referenceTo(inner(type.target)), type.qualifiers);
    case 'array':
      return arrayOf(inner(type.element), substituteLength(type.length, bindings));
    case 'record':
      return addQualifiers(recordType(type.record, type.typeArguments.map(inner)), type.qualifiers);
    case 'tuple':
      return addQualifiers(tupleOf(type.elements.map(inner)), type.qualifiers);
    case 'function':
      return substituteFunction(type, bindings);
    default:
      return type;
  }
}

function substituteLength(length: ArrayType['length'], bindings: Bindings): ArrayType['length'] {
  if (typeof length !== 'object' || length.kind !== 'variable') return length;
  const bound = bindings.get(length.parameter);
  if (bound?.kind === 'variable') return bound;
  if (bound?.kind !== 'dimension') return length;
  return typeof bound.value === 'number' ? bound.value : lengthHeldBy(bound.value);
}

/** The name in a variable's declaration serves as the size expression of an array that is as long as its value. */
function lengthHeldBy(variable: Entity): Expression | undefined {
  return variable.declarations[0];
}

function substituteFunction(type: FunctionType, bindings: Bindings): FunctionType {
  const parameters = type.parameters.map((parameter) => substitute(parameter, bindings));
  return functionOf(substitute(type.result, bindings), parameters, {
    isVariadic: type.isVariadic,
    hasPrototype: type.hasPrototype,
    forall: type.forall && substituteClause(type.forall, bindings),
  });
}

function substituteClause(clause: Forall, bindings: Bindings): Forall | undefined {
  const parameters = clause.parameters.filter((parameter) => !bindings.has(parameter));
  if (parameters.length === 0 && clause.parameters.length > 0) return undefined;
  const assertions = clause.assertions.map((assertion) => {
    const type = substitute(assertion.type, bindings);
    return type === assertion.type ? assertion : new Entity(assertion.kind, assertion.name, type);
  });
  const isUnchanged =
    parameters.length === clause.parameters.length && assertions.every((each, i) => each === clause.assertions[i]);
  return isUnchanged ? clause : { parameters, assertions };
}

/** What a generic record's parameters stand for in this instance. */
export function bindingsOf({ record, typeArguments }: RecordType): Bindings {
  const parameters = record.forall?.parameters.slice(0, typeArguments.length) ?? [];
  return new Map(parameters.map((parameter, index) => [parameter, typeArguments[index]]));
}

/** The type of a member of this object: with the instance's arguments, and with the object's qualifiers. */
export function memberType(object: RecordType, member: Entity): Type {
  const type = object.typeArguments.length === 0 ? member.type : substitute(member.type, bindingsOf(object));
  return type.kind === 'reference' ? type : addQualifiers(type, object.qualifiers);
}
