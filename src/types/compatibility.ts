// C's compatible types, which are looser than identical ones: an enumeration goes with its integer type, an array of
// unknown length with any length, and a function without a prototype with most prototypes.
import { addQualifiers, arrayOf, functionOf, pointerTo, withQualifiers } from './intern.js';
import { promoteArgument } from './promotions.js';
import type { FunctionType, Type } from './type.js';

export function areCompatible(a: Type, b: Type): boolean {
  if (a.canonical === b.canonical) return true;
  if (a.qualifiers !== b.qualifiers) return false;
  if (a.kind === 'enum' && b.kind === 'arithmetic') return a.enumeration.underlying.bare === b.bare;
  if (a.kind === 'arithmetic' && b.kind === 'enum') return areCompatible(b, a);
  if (a.kind === 'pointer' && b.kind === 'pointer') return areCompatible(a.target, b.target);
  if (a.kind === 'function' && b.kind === 'function') return areCompatibleFunctions(a, b);
  if (a.kind !== 'array' || b.kind !== 'array') return false;
  const lengthsDiffer = typeof a.length === 'number' && typeof b.length === 'number' && a.length !== b.length;
  return !lengthsDiffer && areCompatible(a.element, b.element);
}

export function areCompatibleUnqualified(a: Type, b: Type): boolean {
  return areCompatible(withQualifiers(a, 0), withQualifiers(b, 0));
}

function areCompatibleFunctions(a: FunctionType, b: FunctionType): boolean {
  if (!areCompatibleUnqualified(a.result, b.result)) return false;
  if (a.hasPrototype && b.hasPrototype) {
    return (
      a.isVariadic === b.isVariadic &&
      a.parameters.length === b.parameters.length &&
      a.parameters.every((parameter, index) => areCompatible(parameter, b.parameters[index]))
    );
  }
  const { hasPrototype, isVariadic, parameters } = a.hasPrototype ? a : b;
  return !hasPrototype || (!isVariadic && parameters.every((each) => areCompatible(each, promoteArgument(each))));
}

/** What two compatible types say together. It keeps the spelling of `a` where `b` adds nothing. */
export function compositeType(a: Type, b: Type): Type {
  if (a.canonical === b.canonical) return a;
  if (a.kind === 'pointer' && b.kind === 'pointer')
    return addQualifiers(pointerTo(compositeType(a.target, b.target)), a.qualifiers);
  if (a.kind === 'array' && b.kind === 'array')
    return arrayOf(
      compositeType(a.element, b.element),
      typeof b.length === 'number' ? b.length : (a.length ?? b.length),
    );
  if (a.kind !== 'function' || b.kind !== 'function') return a;
  if (!a.hasPrototype || !b.hasPrototype) return b.hasPrototype ? b : a;
  const parameters = a.parameters.map((parameter, index) => compositeType(parameter, b.parameters[index] ?? parameter));
  return functionOf(compositeType(a.result, b.result), parameters, a);
}
