// Declarations at file scope that C tolerates beside another one, and that Cforall does not.
import { analysisOf, findInLibrary, hasKeyword, systemNamesOf, typeKey } from 'cfa-migrate';
import type { Context, Entity, InitDeclarator, Node } from 'cfa-migrate';
import { isMainPrototype } from './main-function.js';
import { isDefinedInProgram } from './whole-program.js';

/** The library's own declaration of a name that the program declares but does not define. */
export function libraryDeclarationOf(context: Context, entity: Entity): Entity | undefined {
  const analysis = analysisOf(context);
  if (entity.linkage !== 'external' || isDefinedInProgram(context, entity)) return undefined;
  const [name] = [...entity.declarations, ...entity.uses];
  const known = systemNamesOf(context.units).lookUp(analysis.unitContaining(name), entity.name);
  const isUnprototyped = entity.type.kind === 'function' && !entity.type.hasPrototype;
  return known ?? (isUnprototyped && entity.uses.length > 0 ? findInLibrary(entity.name)?.entity : undefined);
}

/** A hand-written declaration of a library function or variable, with another type than the library's header gives. */
export function contradictsLibrary(context: Context, { symbol, type }: InitDeclarator): boolean {
  const library = symbol && libraryDeclarationOf(context, symbol);
  return library !== undefined && typeKey(library.type) !== typeKey(type);
}

/** A definition without an initializer of a variable that another declarator of the unit defines too. */
export function isTentative(declarator: InitDeclarator): boolean {
  const { symbol, parent } = declarator;
  if (symbol?.kind !== 'variable' || symbol.linkage === 'none' || symbol.definition === declarator) return false;
  return parent?.kind === 'Declaration' && !hasKeyword(parent.specifiers, 'extern');
}

/** Whether other codemods remove the whole item. */
export function isRedundant(context: Context, item: Node): boolean {
  if (item.kind !== 'Declaration' || item.declarators.length === 0) return false;
  return item.declarators.every((declarator) => isMainPrototype(declarator) || contradictsLibrary(context, declarator));
}
