import type { PreprocessedUnit } from '../preprocess/unit.js';
import { startKey } from './spans.js';
import { cforallKeywords } from '../syntax/keywords.js';
import type { Node, TranslationUnit } from '../syntax/nodes.js';
import { unitOf } from '../syntax/traverse.js';
import type { Entity } from '../types/entities.js';
import { spellType } from '../types/spelling.js';
import type { Type } from '../types/type.js';

const roots = new WeakMap<Node, TranslationUnit>();

/** The unit of a node. It remembers the way up, which is long in an else-if chain. */
export function sourceOf(node: Node): PreprocessedUnit {
  const path: Node[] = [];
  let top = node;
  for (; top.parent && !roots.has(top); top = top.parent) path.push(top);
  const root = roots.get(top) ?? unitOf(top);
  for (const each of path) roots.set(each, root);
  return root.source;
}

/** The typedefs and tags that the spelling of a type mentions. */
function namesIn(type: Type): Entity[] {
  if (type.alias) return [type.alias];
  switch (type.kind) {
    case 'pointer':
    case 'reference':
      return namesIn(type.target);
    case 'array':
      return namesIn(type.element);
    case 'function':
      return [type.result, ...type.parameters].flatMap(namesIn);
    case 'tuple':
      return type.elements.flatMap(namesIn);
    case 'record':
    case 'enum': {
      const { tag, typedef } = type.kind === 'record' ? type.record : type.enumeration;
      return [tag ?? typedef ?? []].flat();
    }
    default:
      return [];
  }
}

/** Spells names and types as they must be after a round's renamings. */
export class Spelling {
  /** By the place of a declaration, so that a renaming through one unit holds in the others. */
  private readonly newNames = new Map<string, string>();

  constructor(
    renames: Iterable<readonly [Entity, string]>,
    private readonly isCforall: boolean,
  ) {
    for (const [{ declarations }, name] of renames) {
      for (const key of declarations.map(({ first }) => startKey(first)))
        if (!this.newNames.has(key)) this.newNames.set(key, name);
    }
  }

  ofEntity({ name, declarations }: Entity): string {
    const renamed = declarations.length > 0 ? this.newNames.get(startKey(declarations[0].first)) : undefined;
    return renamed ?? (this.isCforall && cforallKeywords.has(name) ? '``' + name : name);
  }

  ofType(type: Type): string {
    const entities = namesIn(type);
    return spellType(type).replace(/((?:struct|union|enum) )?([\w$]+)/g, (whole, keyword = '', word: string) => {
      const entity = entities.find(({ name, kind }) => name === word && (kind === 'tag') === (keyword !== ''));
      return entity ? keyword + this.ofEntity(entity) : whole;
    });
  }
}
