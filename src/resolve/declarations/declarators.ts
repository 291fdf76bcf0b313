import type {
  Attribute,
  Declarator,
  FunctionDeclarator,
  Identifier,
  ParameterDeclaration,
  TypeName,
} from '../../syntax/nodes.js';
import { Entity } from '../../types/entities.js';
import { addQualifiers, arrayOf, decay, functionOf, pointerTo, referenceTo, unqualified } from '../../types/intern.js';
import type { Forall, Type } from '../../types/type.js';
import { applyAttributes, attributesIn } from './attributes.js';
import type { ResolverContext } from './context.js';
import { withForall } from './forall.js';
import { qualifierOf, resolveSpecifiers } from './specifiers.js';

export interface Declared {
  readonly type: Type;
  readonly name: Identifier | undefined;
  /** Of the function declarator nearest to the name. */
  readonly parameters: readonly Entity[];
  readonly attributes: readonly Attribute[];
}

/** Wraps `base` in what the declarator says. `forall` goes to the function nearest to the name. */
export function resolveDeclarator(
  cx: ResolverContext,
  base: Type,
  declarator: Declarator | undefined,
  forall?: Forall,
): Declared {
  let type = base;
  let parameters: readonly Entity[] = [];
  const attributes: Attribute[] = [];
  let part = declarator;
  for (; part && part.kind !== 'Identifier'; part = part.inner) {
    if (part.kind === 'PointerDeclarator') {
      type = part.isReference ? referenceTo(type) : pointerTo(type);
      for (const qualifier of part.qualifiers) {
        if (qualifier.kind === 'Keyword') type = addQualifiers(type, qualifierOf(qualifier));
        else attributes.push(...qualifier.attributes);
      }
    } else if (part.kind === 'ArrayDeclarator') {
      type = arrayOf(type, part.size && cx.arrayLength(part.size));
    } else if (part.kind === 'FunctionDeclarator') {
      parameters = resolveParameters(cx, part);
      const hasPrototype = cx.dialect === 'cforall' || part.parameters.length > 0 || part.isVariadic;
      type = functionOf(
        unqualified(type),
        parameters.map((parameter) => unqualified(parameter.type)),
        {
          isVariadic: part.isVariadic,
          hasPrototype,
          forall: holdsFunction(part.inner) ? undefined : forall,
        },
      );
    } else {
      attributes.push(...attributesIn(part.attributes));
    }
  }
  return { type, name: part, parameters, attributes };
}

function holdsFunction(declarator: Declarator | undefined): boolean {
  if (!declarator || declarator.kind === 'Identifier') return false;
  return declarator.kind === 'FunctionDeclarator' || holdsFunction(declarator.inner);
}

function resolveParameters(cx: ResolverContext, declarator: FunctionDeclarator): Entity[] {
  return cx.inScope('prototype', () =>
    declarator.parameters.flatMap((node) => {
      const parameter = resolveParameter(cx, node, true);
      if (parameter.type.kind === 'void' && !parameter.name) return [];
      if (parameter.name) cx.scope.add(parameter);
      return [(node.symbol = parameter)];
    }),
  );
}

/** A parameter's arrays and functions are pointers. */
export function adjustParameterType(type: Type): Type {
  return type.kind === 'array' || type.kind === 'function' ? decay(type) : type;
}

/** Also reads the elements of a tuple type and a handler's parameter. The entity is in no scope yet. */
export function resolveParameter(cx: ResolverContext, node: ParameterDeclaration, adjusts: boolean): Entity {
  const { specified, declared } = withForall(cx, node.specifiers, (forall) => {
    const specified = resolveSpecifiers(cx, node.specifiers);
    return { specified, declared: resolveDeclarator(cx, specified.type, node.declarator, forall) };
  });
  const attributes = [...specified.attributes, ...attributesIn(node.attributes)];
  // The reference drops the `const` of `const Row row`, where `Row` names an array.
  const named = node.specifiers.find((specifier) => specifier.kind === 'NamedType')?.name.type;
  const losesQualifiers =
    adjusts && cx.dialect === 'cforall' && named?.kind === 'array' && declared.type === specified.type;
  const type = applyAttributes(cx, losesQualifiers ? named : declared.type, attributes);
  const parameter = new Entity('parameter', declared.name?.name ?? '', adjusts ? adjustParameterType(type) : type);
  parameter.storage = specified.storage === 'register' ? 'register' : 'automatic';
  parameter.attributes = attributes;
  parameter.definition = node;
  if (!declared.name) return parameter;
  parameter.shadows = cx.scope.find(parameter.name);
  return cx.introduce(parameter, declared.name, node);
}

export function resolveTypeName(cx: ResolverContext, node: TypeName): Type {
  return (node.type = withForall(cx, node.specifiers, (forall) => {
    const { type, attributes } = resolveSpecifiers(cx, node.specifiers);
    return resolveDeclarator(cx, applyAttributes(cx, type, attributes), node.declarator, forall).type;
  }));
}
