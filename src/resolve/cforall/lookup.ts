// Finds what a name can mean. An inner declaration hides only an outer one of the same type.
import type { Entity } from '../../types/entities.js';
import type { Type } from '../../types/type.js';
import type * as core from '../core/index.js';
import type { Scope } from '../declarations/scope.js';
import { signatureOf } from '../declarations/signature.js';
import type { CforallContext } from './context.js';

/** A member that `with` made visible. */
export interface OpenedMember {
  readonly member: Entity;
  readonly object: core.Expression;
}

export type LifetimeName = '?{}' | '^?{}' | '?=?';

export function isLifetimeName(name: string): name is LifetimeName {
  return name === '?{}' || name === '^?{}' || name === '?=?';
}

export function withoutReferences(type: Type): Type {
  return type.kind === 'reference' ? withoutReferences(type.target) : type;
}

/** All instances of a generic record share one key, and so do all pointers. */
export function objectKey(type: Type): string {
  if (type.kind === 'record') return `record${type.record.id}`;
  return type.kind === 'pointer' || type.kind === 'tuple' ? type.kind : `type${type.bare.id}`;
}

/** Every type has constructors, so they are filed under the type of their object as well as their name. */
export function scopeKeyOf({ name, type }: Entity): string {
  if (!isLifetimeName(name) || type.kind !== 'function' || type.parameters.length === 0) return name;
  const object = withoutReferences(type.parameters[0]);
  const fitsAny = object.kind === 'variable' && type.forall?.parameters.includes(object.parameter);
  return fitsAny ? name : `${name}@${objectKey(object)}`;
}

/** The constructors, destructors or assignments that the program declares for this very type. */
export function lookUpFor(cx: CforallContext, name: LifetimeName, object: Type): Entity[] {
  return lookUp(cx, `${name}@${objectKey(object)}`);
}

export function lookUp(cx: CforallContext, key: string): Entity[] {
  const found: Entity[] = [];
  for (let scope: Scope | undefined = cx.scope; scope; scope = scope.parent) {
    const declared = scope.own(key);
    if (!declared) continue;
    const hidden = found.map(hidingKey);
    for (const entity of declared) {
      if (entity.kind === 'trait' || entity === cx.initializing || (scope.kind === 'file' && entity.id > cx.horizon))
        continue;
      if (entity.kind === 'typedef' && !isDimension(entity)) continue;
      if (hidden.length === 0 || !hidden.includes(hidingKey(entity))) found.push(entity);
    }
  }
  return found;
}

export function isDimension({ kind, type }: Entity): boolean {
  return kind === 'typedef' && type.kind === 'variable' && type.parameter.sort === 'dimension';
}

/** A reference does not overload a variable of the type that it refers to. */
function hidingKey(entity: Entity): string | number {
  return signatureOf(withoutReferences(entity.type));
}
