// Code for the codemods that turn an initialization into a declaration and an assignment.
import { arrayOf, code, pointerTo, qualifiersOf, Qualifier, withQualifiers } from 'cfa-migrate';
import type { Code, Initializer, Type } from 'cfa-migrate';

export function withoutConst(type: Type): Type {
  if (!(qualifiersOf(type) & Qualifier.const)) return type;
  if (type.kind === 'array') return arrayOf(withoutConst(type.element), type.length);
  const base = type.alias && type.alias.type.qualifiers & Qualifier.const ? type.canonical : type;
  return withQualifiers(base, type.qualifiers & ~Qualifier.const);
}

/** `T name`, with the name inside the type where C wants it. */
export function declarationOf(type: Type, name: Code): Code {
  if (type.alias) return code`${type} ${name}`;
  if (type.kind === 'array')
    return declarationOf(type.element, code`${name}[${typeof type.length === 'number' ? `${type.length}` : ''}]`);
  if (type.kind !== 'pointer' || type.qualifiers) return code`${type} ${name}`;
  const isCompound = !type.target.alias && (type.target.kind === 'array' || type.target.kind === 'function');
  return isCompound ? code`typeof(${pointerTo(type.target)}) ${name}` : declarationOf(type.target, code`*${name}`);
}

/** An expression that gives `target` the value which the initializer would. */
export function assignment(target: Code, type: Type, initializer: Initializer): Code {
  const plain = withoutConst(type);
  if (type.kind !== 'array') {
    return initializer.kind === 'InitializerList'
      ? code`${target} = (${plain})${initializer}`
      : code`${target} = ${initializer}`;
  }
  if (initializer.kind === 'InitializerList')
    return code`__builtin_memcpy(${target}, (${plain})${initializer}, sizeof(${target}))`;
  const { type: string } = initializer;
  const length = string.kind === 'array' && typeof string.length === 'number' ? string.length : 0;
  if (typeof type.length !== 'number' || length >= type.length)
    return code`__builtin_memcpy(${target}, ${initializer}, sizeof(${target}))`;
  return code`__builtin_memcpy(__builtin_memset(${target}, 0, sizeof(${target})), ${initializer}, sizeof(${initializer}))`;
}
