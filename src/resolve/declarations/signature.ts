import type { Type } from '../../types/type.js';

const signatures = new WeakMap<Type, string | number>();

/**
 * Equal for the types of two Cforall declarations exactly when they declare the same thing, or the inner one hides
 * the outer. Type variables count by position, and an array's length does not count.
 */
export function signatureOf(type: Type): string | number {
  if (type.kind === 'array') return `[${signatureOf(type.element)}`;
  if (type.kind !== 'function' || !type.forall) return type.canonical.id;
  let signature = signatures.get(type);
  if (signature === undefined) signatures.set(type, (signature = describe(type, [])));
  return signature;
}

function describe(type: Type, bound: readonly object[]): string {
  const list = (types: readonly Type[], variables = bound): string =>
    types.map((part) => describe(part, variables)).join();
  if (type.kind === 'function' && type.forall) {
    const { parameters, assertions } = type.forall;
    const variables = [...bound, ...parameters];
    const demands = assertions.map(({ name, type }) => name + describe(type, variables)).sort();
    return `<${parameters.map(({ sort }) => (sort === 'sized' ? 'opaque' : sort)).join()}|${demands.join()}>(${list([type.result, ...type.parameters], variables)}${type.isVariadic})`;
  }
  if (!type.isPolymorphic) return `#${type.canonical.id}`;
  switch (type.kind) {
    case 'variable':
      return `${type.qualifiers}$${bound.includes(type.parameter) ? bound.indexOf(type.parameter) : `#${type.bare.id}`}`;
    case 'pointer':
    case 'reference':
      return `${type.qualifiers}${type.kind}(${describe(type.target, bound)})`;
    case 'array':
      return `[${describe(type.element, bound)}]`;
    case 'function':
      return `(${list([type.result, ...type.parameters])}${type.isVariadic})`;
    case 'record':
      return `${type.qualifiers}R${type.record.id}(${list(type.typeArguments)})`;
    case 'tuple':
      return `{${list(type.elements)}}`;
    default:
      return `#${type.canonical.id}`;
  }
}
