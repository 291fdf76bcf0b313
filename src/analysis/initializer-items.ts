import { integerValue } from '../resolve/constants.js';
import { walkInitializer, type InitializerPath } from '../resolve/initializers.js';
import type { DesignatedInitializer, Expression, Initializer, InitializerList } from '../syntax/nodes.js';
import { skipParens } from '../syntax/traverse.js';
import { isAggregate, isInteger } from '../types/predicates.js';
import type { Type } from '../types/type.js';
import { remembered } from './collections.js';

/** One item of a list in braces, with the part of the object that C gives it to. */
export interface InitializerItem {
  /** With its designators, if it has any. */
  readonly node: Initializer | DesignatedInitializer;
  readonly value: Initializer;
  readonly target: Type;
  /** From the object of the list itself. It is longer than the designators where braces are left out. */
  readonly path: InitializerPath;
}

const known = new WeakMap<InitializerList, InitializerItem[]>();

/** The items of a resolved list, without those of the lists inside it. */
export function itemsOf(list: InitializerList): readonly InitializerItem[] {
  return remembered(known, list, () => {
    const items: InitializerItem[] = [];
    const add = (value: Initializer, target: Type, path: InitializerPath): void => {
      const node = value.parent?.kind === 'DesignatedInitializer' ? value.parent : value;
      if (node.parent === list) items.push({ node, value, target, path: [...path] });
    };
    if (!list.type || !isAggregate(list.type)) return items;
    walkInitializer(list.type, list, {
      index: integerValue,
      initializesWhole,
      leaf: add,
      list: (inner, path) => add(inner, inner.type, path),
    });
    return items;
  });
}

function initializesWhole(value: Expression, target: Type): boolean {
  if (target.kind === 'array') return skipParens(value).kind === 'StringLiteral' && isInteger(target.element);
  return value.type?.bare === target.bare;
}

/** Whether the list holds only scalars, in order. Such a list can be huge, and C and Cforall read it alike. */
export function isFlatList({ type, items }: InitializerList): boolean {
  if (type?.kind !== 'array' || isAggregate(type.element)) return false;
  return items.every(({ kind }) => kind !== 'DesignatedInitializer' && kind !== 'StringLiteral');
}
