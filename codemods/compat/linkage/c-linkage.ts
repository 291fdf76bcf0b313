// Decides which functions and variables must keep their C names. Outside `extern "C"`, Cforall mangles them.
import {
  analysisOf,
  closest,
  declaredName,
  findInLibrary,
  isFunctionNameString,
  remembered,
  systemNamesOf,
  typeKey,
} from 'cfa-migrate';
import type { Context, Declaration, Entity, ProgramSymbol, ResolvedUnit, Type } from 'cfa-migrate';
import { isRenamed } from '../names/renaming.js';
import { allNodes } from '../support.js';
import { isBranchPass, isDefinedInProgram, linkedNamesakesOf, wholeProgramOf } from './whole-program.js';

const decisions = new WeakMap<readonly ResolvedUnit[], Set<ProgramSymbol>>();

export function keepsCLinkage(context: Context, entity: Entity): boolean {
  return remembered(decisions, context.units, () => decide(context)).has(analysisOf(context).symbolOf(entity));
}

function decide(context: Context): Set<ProgramSymbol> {
  const analysis = analysisOf(context);
  const kept = new Set<ProgramSymbol>();
  const keep = (entity: Entity | undefined): void => {
    if (entity && entity.linkage !== 'none' && entity.name !== 'main') kept.add(analysis.symbolOf(entity));
  };
  for (const unit of context.units) {
    for (const entity of unit.symbols)
      if (entity.linkage === 'external' && linksWithC(context, unit, entity)) keep(entity);
  }
  for (const { callee } of allNodes(context, 'CallExpression')) {
    const { symbol } = callee;
    if (symbol?.isImplicit && !isDefinedInProgram(context, symbol)) keep(symbol);
  }
  for (const name of allNodes(context, 'Identifier')) {
    if (name.first.expansion && isFunctionNameString(name)) keep(closest(name, 'FunctionDefinition')?.symbol);
  }
  for (const {
    name,
    arguments: [named],
  } of allNodes(context, 'Attribute')) {
    if (name === 'cleanup' && named?.kind === 'Identifier') keep(named.symbol);
    if (['alias', 'ifunc', 'weakref'].includes(name) && named?.kind === 'StringLiteral') {
      keep(
        analysis
          .unitContaining(named)
          .lookUp(named.parts.map(({ text }) => text.slice(1, -1)).join(''))
          .at(0),
      );
    }
  }
  // One declaration has one linkage, so the names that share one go together.
  const shared = allNodes(context, 'Declaration')
    .filter(({ declarators }) => declarators.length > 1)
    .map(linkedEntitiesOf);
  for (let count = -1; count !== kept.size;) {
    count = kept.size;
    for (const entities of shared)
      if (entities.some((entity) => kept.has(analysis.symbolOf(entity)))) entities.forEach(keep);
  }
  return kept;
}

export function linkedEntitiesOf({ declarators }: Declaration): Entity[] {
  return declarators.flatMap(({ symbol, declarator }) =>
    symbol && symbol.linkage !== 'none' && declaredName(declarator) ? symbol : [],
  );
}

function linksWithC(context: Context, unit: ResolvedUnit, entity: Entity): boolean {
  const analysis = analysisOf(context);
  const { definitions, entities, uses } = analysis.symbolOf(entity);
  if (isBranchPass(context)) {
    const known = linkedNamesakesOf(context, entity).find(({ definition, uses: all }) => definition ?? all.length > 0);
    if (known) return keepsCLinkage(wholeProgramOf(context), known);
    const isLibrarys =
      definitions.length === 0 &&
      (systemNamesOf(context.units).lookUp(unit, entity.name) ?? findInLibrary(entity.name));
    const isPublic = entity.declarations.some(({ first }) => context.publicHeaders.has(first.file));
    return Boolean(isLibrarys) || isPublic || !context.isClosed;
  }
  if (analysis.isExported(entity) || hasUnnamedType(entity.type)) return true;
  if (!isRenamed(context, entity) && systemNamesOf(context.units).lookUp(unit, entity.name)) return true;
  if (definitions.length === 0) return uses.length > 0;
  // Mangled names link only if their types agree exactly, and C was more lenient.
  return !entity.definition && entities.some((other) => other.definition && disagree(entity.type, other.type));
}

function disagree(declared: Type, defined: Type): boolean {
  const isOpen = declared.kind === 'function' && defined.kind === 'function' && !declared.hasPrototype;
  return isOpen ? typeKey(declared.result) !== typeKey(defined.result) : typeKey(declared) !== typeKey(defined);
}

/** A type with neither a tag nor a typedef of its own is mangled with a number, which differs between units. */
function hasUnnamedType(type: Type): boolean {
  switch (type.kind) {
    case 'pointer':
      return hasUnnamedType(type.target);
    case 'array':
      return hasUnnamedType(type.element);
    case 'function':
      return [type.result, ...type.parameters].some((part) => hasUnnamedType(part));
    case 'record':
      return !type.record.tag && !type.record.typedef;
    case 'enum':
      return !type.enumeration.tag && !type.enumeration.typedef;
    default:
      return false;
  }
}
