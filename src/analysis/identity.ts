// Each unit resolves its own entities. This module decides which of them are one thing in the program.
//
// Two entities are the same symbol if the linker joins them, or if one piece of text declares both, as a header does
// for every unit that includes it. The second rule also covers static functions, members, parameters and locals in
// headers: an edit to that text changes them all. Entities are grouped one name at a time, on demand.
import type { Token } from '../preprocess/token.js';
import type { ResolvedUnit } from '../resolve/annotations.js';
import type { Identifier, Node } from '../syntax/nodes.js';
import { isUnmentioned } from '../syntax/parser.js';
import type { Entity, EntityKind } from '../types/entities.js';
import type { Type } from '../types/type.js';
import { append, remembered } from './collections.js';

/** One thing with a name, in the whole program. Text in a header appears once for each unit that includes it. */
export interface ProgramSymbol {
  readonly name: string;
  readonly kind: EntityKind;
  readonly entities: readonly Entity[];
  readonly declarations: readonly Identifier[];
  readonly uses: readonly Identifier[];
  readonly definitions: readonly Node[];
}

/** Equal for two tokens exactly when they come from the same text by way of the same macro uses, in any unit. */
export function placeKey(token: Token): string {
  let key = `${token.file.realPath}:${token.start}`;
  for (let outer = token.expansion; outer; outer = outer.name.expansion) key += `<${outer.name.start}`;
  return key;
}

/** Equal for types that the linker takes to be the same, though they belong to different units. */
export function typeKey(type: Type): string {
  const qualifiers = type.qualifiers || '';
  switch (type.kind) {
    case 'arithmetic':
      return `${qualifiers}${type.name}`;
    case 'pointer':
    case 'reference':
      return `${qualifiers}${type.kind} ${typeKey(type.target)}`;
    case 'array':
      return `[]${typeKey(type.element)}`;
    case 'function':
      return `(${type.parameters.map(typeKey).join()}${type.isVariadic ? '...' : ''})${typeKey(type.result)}`;
    case 'record':
      return `${qualifiers}{${(type.record.tag ?? type.record.typedef)?.name}}${type.typeArguments.map(typeKey).join()}`;
    case 'enum':
      return `${qualifiers}enum ${(type.enumeration.tag ?? type.enumeration.typedef)?.name}`;
    case 'tuple':
      return `[${type.elements.map(typeKey).join()}]`;
    default:
      return `${qualifiers}${type.kind}`;
  }
}

export class SymbolTable {
  private byName: Map<string, Entity[]> | undefined;
  private readonly symbols = new Map<Entity, ProgramSymbol>();
  private readonly groupedNames = new Set<string>();

  constructor(private readonly units: readonly ResolvedUnit[]) {}

  symbolOf(entity: Entity): ProgramSymbol {
    const isInOneUnit = entity.linkage === 'none' && entity.owner !== undefined && this.isInMainFileOnly(entity);
    if (!isInOneUnit && !this.groupedNames.has(entity.name)) this.group(entity.name);
    return remembered(this.symbols, entity, () => makeSymbol([entity]));
  }

  /** Everything of that name that the program declares outside system headers, locals and members included. */
  entitiesNamed(name: string): readonly Entity[] {
    if (!this.byName) {
      this.byName = new Map();
      for (const unit of this.units) for (const entity of unit.symbols) append(this.byName, entity.name, entity);
    }
    return this.byName.get(name) ?? [];
  }

  private readerCounts: Map<string, number> | undefined;

  /** Locals are most of the entities, and need no grouping unless several units read their file. */
  private isInMainFileOnly(entity: Entity): boolean {
    if (!this.readerCounts) {
      this.readerCounts = new Map();
      for (const { realPath } of this.units.flatMap((unit) => unit.tree.source.files))
        this.readerCounts.set(realPath, (this.readerCounts.get(realPath) ?? 0) + 1);
    }
    return this.readerCounts.get(entity.owner?.body.first.file.realPath ?? '') === 1;
  }

  private group(name: string): void {
    this.groupedNames.add(name);
    const units = this.units.filter(({ tree }) => !isUnmentioned(tree, name));
    const visible = units.map((unit) => unit.lookUp(name));
    const fromSystem = [...visible.flat(), ...units.flatMap((unit) => unit.lookUpTag(name) ?? [])];
    const entities = [...new Set([...this.entitiesNamed(name), ...fromSystem])].filter((e) => !this.symbols.has(e));
    const isOverloaded = name.includes('?') || visible.some((meanings) => meanings.filter(isLinked).length > 1);
    const tagDefinitions = entities.filter(isFileScopeTag).flatMap(({ definition }) => definition ?? []);
    const isTagUnique = new Set(tagDefinitions.map(({ first }) => placeKey(first))).size <= 1;

    const keysOf = (entity: Entity): string[] => {
      const keys = entity.declarations.map(({ first }) => `${entity.kind} ${placeKey(first)}`);
      if (isLinked(entity)) keys.push(isOverloaded && entity.language !== 'c' ? typeKey(entity.type) : 'linked');
      if (isTagUnique && isFileScopeTag(entity)) keys.push('tag');
      return keys;
    };
    for (const members of groupBySharedKeys(entities, keysOf)) {
      const symbol = makeSymbol(members);
      for (const entity of members) this.symbols.set(entity, symbol);
    }
  }
}

const isLinked = (entity: Entity): boolean => entity.linkage === 'external';
const isFileScopeTag = (entity: Entity): boolean => entity.kind === 'tag' && !entity.owner;

function makeSymbol(entities: readonly Entity[]): ProgramSymbol {
  return {
    name: entities[0].name,
    kind: entities[0].kind,
    entities,
    declarations: entities.flatMap((entity) => entity.declarations),
    uses: entities.flatMap((entity) => entity.uses),
    definitions: entities.flatMap((entity) => entity.definition ?? []),
  };
}

/** Union-find: two items are in one group if a chain of shared keys connects them. */
function groupBySharedKeys<Item>(items: readonly Item[], keysOf: (item: Item) => string[]): Iterable<Item[]> {
  const parents = items.map((_, index) => index);
  const rootOf = (index: number): number => {
    while (parents[index] !== index) index = parents[index] = parents[parents[index]];
    return index;
  };
  const firstWithKey = new Map<string, number>();
  items.forEach((item, index) => {
    for (const key of keysOf(item)) parents[rootOf(index)] = rootOf(remembered(firstWithKey, key, () => index));
  });
  const groups = new Map<number, Item[]>();
  items.forEach((item, index) => append(groups, rootOf(index), item));
  return groups.values();
}
