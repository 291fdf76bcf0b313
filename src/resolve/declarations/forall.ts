import type {
  Declaration,
  ForallSpecifier,
  Specifier,
  TraitDefinition,
  TraitReference,
  TypeParameter,
} from '../../syntax/nodes.js';
import { Entity, freshId, type TypeVariable } from '../../types/entities.js';
import { functionOf, referenceTo, variableType, voidType } from '../../types/intern.js';
import { substitute } from '../../types/substitute.js';
import type { Forall, Type } from '../../types/type.js';
import type { ResolverContext } from './context.js';
import { resolveDeclarator, resolveTypeName } from './declarators.js';
import { resolveTypeArguments } from './named-types.js';
import { resolveSpecifiers } from './specifiers.js';

const isForall = (specifier: Specifier): specifier is ForallSpecifier => specifier.kind === 'ForallSpecifier';

/** Does the work inside the scope of the `forall` clauses among the specifiers, if there are any. */
export function withForall<T>(
  cx: ResolverContext,
  specifiers: readonly Specifier[],
  work: (forall: Forall | undefined) => T,
): T {
  if (cx.dialect === 'c' || !specifiers.some(isForall)) return work(undefined);
  return cx.inScope('forall', () => work(resolveClauses(cx, specifiers.filter(isForall), true)));
}

export function resolveTrait(cx: ResolverContext, node: TraitDefinition, distributed: readonly Specifier[]): void {
  const trait = cx.introduce(new Entity('trait', node.name.name, voidType), node.name, node);
  const clauses = [...distributed.filter(isForall), ...(node.forall ? [node.forall] : [])];
  // A trait's parameters bring no assertions of their own: those belong to the variable that it is applied to.
  cx.traits.set(
    trait,
    cx.inScope('forall', () => resolveClauses(cx, clauses, false, node.members)),
  );
  cx.scope.add(trait);
}

function resolveClauses(
  cx: ResolverContext,
  clauses: readonly ForallSpecifier[],
  addsImplicit: boolean,
  members: readonly Declaration[] = [],
): Forall {
  const parameters = clauses.flatMap((clause) => clause.parameters).map((node) => declareTypeVariable(cx, node));
  const assertions: Entity[] = [];
  const assert = (name: string, type: Type, origin?: Entity): void => {
    if (assertions.some((other) => other.name === name && other.type.canonical === type.canonical)) return;
    const assertion = new Entity('assertion', name, type);
    assertion.language = 'cforall';
    if (origin) assertion.declarations.push(...origin.declarations);
    assertions.push(assertion);
    cx.scope.add(assertion, cx.keyOf(assertion));
  };
  for (const parameter of parameters) {
    if (!addsImplicit || parameter.sort !== 'object') continue;
    const type = variableType(parameter);
    const self = referenceTo(type);
    assert('?=?', functionOf(type, [self, type]));
    assert('?{}', functionOf(voidType, [self]));
    assert('?{}', functionOf(voidType, [self, type]));
    assert('^?{}', functionOf(voidType, [self]));
  }
  for (const node of [...clauses.flatMap((clause) => clause.assertions), ...members]) {
    const found = node.kind === 'TraitReference' ? expandTrait(cx, node) : readAssertions(cx, node);
    for (const [origin, type] of found) assert(origin.name, type, origin);
  }
  return { parameters, assertions };
}

function declareTypeVariable(cx: ResolverContext, node: TypeParameter): TypeVariable {
  const { name } = node.name;
  const isSized = node.sort === 'object' || node.sort === 'sized' || node.sort === 'pack';
  const defaultType = node.defaultType && resolveTypeName(cx, node.defaultType);
  const parameter: TypeVariable = { id: freshId(), name, sort: node.sort, isSized, defaultType };
  cx.scope.add(cx.introduce(new Entity('typedef', name, variableType(parameter)), node.name, node));
  return parameter;
}

function readAssertions(cx: ResolverContext, node: Declaration): [Entity, Type][] {
  return withForall(cx, node.specifiers, (forall) => {
    const base = resolveSpecifiers(cx, node.specifiers).type;
    return node.declarators.flatMap(({ declarator }): [Entity, Type][] => {
      const { name, type } = resolveDeclarator(cx, base, declarator, forall);
      return name ? [[cx.introduce(new Entity('assertion', name.name, type), name), type]] : [];
    });
  });
}

function expandTrait(cx: ResolverContext, node: TraitReference): [Entity, Type][] {
  const entity = cx.scope.search((scope) => scope.own(node.name.name)?.findLast(({ kind }) => kind === 'trait'));
  const trait = entity && cx.traits.get(entity);
  if (!entity || !trait) {
    cx.error(node.name, 'unknown-trait', `'${node.name.name}' is not a trait`);
    return [];
  }
  cx.use(entity, node.name);
  const types = resolveTypeArguments(cx, trait.parameters, node.typeArguments, node);
  if (!types) return [];
  types.forEach((type, index) => {
    if (type.kind === 'variable' && trait.parameters[index].isSized) type.parameter.isSized = true;
  });
  const bindings = new Map(trait.parameters.map((parameter, index) => [parameter, types[index]]));
  return trait.assertions.map((assertion) => [assertion, substitute(assertion.type, bindings)]);
}
