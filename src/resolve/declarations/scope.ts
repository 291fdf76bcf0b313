import type { Entity } from '../../types/entities.js';

/** A `forall` scope holds type variables and assertions, and a `record` scope what Cforall nests in a structure. */
export type ScopeKind = 'file' | 'block' | 'prototype' | 'forall' | 'record';

export class Scope {
  /** In C a name has one entity in a scope; in Cforall, its overloads. */
  names: Map<string, Entity[]> | undefined = undefined;
  tags: Map<string, Entity> | undefined = undefined;

  constructor(
    readonly kind: ScopeKind,
    readonly parent: Scope | undefined,
  ) {}

  /** What this very scope declares under a name. */
  own(name: string): readonly Entity[] | undefined {
    return this.names?.get(name);
  }

  add(entity: Entity, name: string = entity.name): void {
    const overloads = (this.names ??= new Map()).get(name);
    if (overloads) overloads.push(entity);
    else this.names.set(name, [entity]);
  }

  addTag(tag: Entity): void {
    (this.tags ??= new Map()).set(tag.name, tag);
  }

  /** The innermost and latest declaration of a name, which is what it means in C. */
  find(name: string): Entity | undefined {
    return this.search((scope) => scope.own(name)?.at(-1));
  }

  findTag(name: string): Entity | undefined {
    return this.search((scope) => scope.tags?.get(name));
  }

  /** The nearest scope, this one included, that is of none of these kinds. */
  outside(...kinds: ScopeKind[]): Scope {
    return kinds.includes(this.kind) && this.parent ? this.parent.outside(...kinds) : this;
  }

  /** The first answer, from this scope outwards. */
  search<T>(ask: (scope: Scope) => T | undefined): T | undefined {
    let answer = ask(this);
    for (let scope = this.parent; answer === undefined && scope; scope = scope.parent) answer = ask(scope);
    return answer;
  }
}
