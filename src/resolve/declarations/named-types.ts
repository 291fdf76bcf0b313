import type { Expression, NamedType, Node, TypeName } from '../../syntax/nodes.js';
import { int128Type, unsignedInt128Type } from '../../types/arithmetic.js';
import type { Entity, TypeVariable } from '../../types/entities.js';
import { dimensionType, errorType, recordType, tupleOf } from '../../types/intern.js';
import { substitute } from '../../types/substitute.js';
import type { Type } from '../../types/type.js';
import { integerValue } from '../constants.js';
import type { ResolverContext } from './context.js';
import { resolveTypeName } from './declarators.js';
import type { Scope } from './scope.js';

type TypeArgument = TypeName | Expression;

/** [GNU] */
const predefinedTypes: ReadonlyMap<string, Type> = new Map([
  ['__int128_t', int128Type],
  ['__uint128_t', unsignedInt128Type],
]);

function typeNamedIn(cx: ResolverContext, scope: Scope, name: string): Entity | undefined {
  const typedef = scope.own(name)?.findLast((entity) => entity.kind === 'typedef');
  return typedef ?? (cx.dialect === 'cforall' ? scope.tags?.get(name) : undefined);
}

/** What Cforall nests in a type. */
export function nestedScopeOf(cx: ResolverContext, type: Type): Scope | undefined {
  if (type.kind === 'record') return cx.nestedScopes.get(type.record);
  return type.kind === 'enum' ? cx.nestedScopes.get(type.enumeration) : undefined;
}

/** A leading dot, as in `.Outer.Inner`, starts the search at file scope. */
export function resolveNamedType(cx: ResolverContext, node: NamedType, isGlobal = node.first.text === '.'): Type {
  const { name } = node.name;
  const inner = node.qualifier && nestedScopeOf(cx, resolveNamedType(cx, node.qualifier, isGlobal));
  const entity = node.qualifier
    ? inner && typeNamedIn(cx, inner, name)
    : (isGlobal ? cx.fileScope : cx.scope).search((scope) => typeNamedIn(cx, scope, name));
  if (!entity) {
    const predefined = predefinedTypes.get(name);
    if (predefined) return (node.name.type = predefined);
    cx.error(node.name, 'unknown-type', `'${name}' does not name a type here`);
    return errorType;
  }
  cx.use(entity, node.name);
  return (node.name.type = instantiate(cx, entity.type, node.typeArguments, node));
}

/** Gives a generic record its arguments. Any other type takes none. */
export function instantiate(
  cx: ResolverContext,
  type: Type,
  written: readonly TypeArgument[] | undefined,
  at: Node,
): Type {
  const forall = type.kind === 'record' && type.typeArguments.length === 0 ? type.record.forall : undefined;
  if (type.kind !== 'record' || !forall) {
    if (written?.length) cx.error(at, 'not-generic', 'this type is not generic, so it takes no arguments');
    return type;
  }
  const typeArguments = resolveTypeArguments(cx, forall.parameters, written ?? [], at);
  return typeArguments ? recordType(type.record, typeArguments) : errorType;
}

/** One type for each parameter of a generic record or a trait: a pack takes all that remain. */
export function resolveTypeArguments(
  cx: ResolverContext,
  parameters: readonly TypeVariable[],
  written: readonly TypeArgument[],
  at: Node,
): Type[] | undefined {
  const types = written.map((argument) => resolveTypeArgument(cx, argument));
  const last = parameters.length - 1;
  if (parameters[last]?.sort === 'pack' && types.length >= last) {
    const rest = types.splice(last);
    const isPack =
      rest.length === 1 &&
      (rest[0].kind === 'tuple' || (rest[0].kind === 'variable' && rest[0].parameter.sort === 'pack'));
    types.push(isPack ? rest[0] : tupleOf(rest));
  }
  for (let fallback; (fallback = parameters[types.length]?.defaultType);) {
    types.push(substitute(fallback, new Map(types.map((type, index) => [parameters[index], type]))));
  }
  const misfit = parameters.find(
    ({ sort }, index) =>
      types[index] && types[index].kind !== 'error' && (sort === 'dimension') !== isLength(types[index]),
  );
  if (misfit?.sort === 'dimension' || (misfit && misfit.sort !== 'opaque')) {
    cx.error(at, 'type-argument-sort', `'${misfit.name}' takes a ${misfit.sort === 'dimension' ? 'length' : 'type'}`);
    return undefined;
  }
  if (types.length === parameters.length) return types;
  cx.error(at, 'type-argument-count', `expected ${parameters.length} type arguments, but there are ${types.length}`);
  return undefined;
}

function isLength(type: Type): boolean {
  return type.kind === 'dimension' || (type.kind === 'variable' && type.parameter.sort === 'dimension');
}

function resolveTypeArgument(cx: ResolverContext, argument: TypeArgument): Type {
  if (argument.kind === 'TypeName') return resolveTypeName(cx, argument);
  const length = cx.arrayLength(argument);
  if (typeof length === 'number') return dimensionType(length);
  if (length?.kind === 'variable') return length;
  const variable = argument.kind === 'Identifier' ? argument.symbol : undefined;
  const initializer = variable?.definition?.kind === 'InitDeclarator' ? variable.definition.initializer : undefined;
  const value = initializer && initializer.kind !== 'InitializerList' ? integerValue(initializer) : undefined;
  if (variable?.type.qualifiers) return dimensionType(value === undefined ? variable : Number(value));
  const holder = cx.holderOfLength?.(argument);
  if (holder) return dimensionType(holder);
  cx.error(argument, 'not-constant', 'outside a function a dimension must be a constant or a const variable');
  return errorType;
}
