// Changes the declarations of `int`s that carry only members of a group.
import {
  closest,
  functionDeclaratorOf,
  joinCode,
  type ChangeSet,
  type Declaration,
  type Declarator,
  type FunctionDefinition,
  type InitDeclarator,
  type Keyword,
  type Node,
  type ParameterDeclaration,
  type ProgramAnalysis,
  type ProgramSymbol,
} from 'cfa-migrate';
import { stop } from './obstacle.js';

type Place = InitDeclarator | ParameterDeclaration | FunctionDefinition;

const neutralWords = new Set(['static', 'extern', 'const', 'inline']);

/** Every declaration of the symbol, if each spells its type as a plain `int`. */
export function retypablePlacesOf(symbol: ProgramSymbol, analysis: ProgramAnalysis): Place[] | undefined {
  const [entity] = symbol.entities;
  if (entity.bitWidth !== undefined || symbol.declarations.length === 0) return undefined;
  let places: (Place | undefined)[];
  if (symbol.kind === 'parameter') {
    if (!entity.owner) return undefined;
    const position = entity.owner.parameters.indexOf(entity);
    places = analysis.declarationsOf(entity.owner.symbol).map((name) => {
      const declarator = closest(name, 'InitDeclarator', 'FunctionDefinition')?.declarator;
      return functionDeclaratorOf(declarator)?.parameters[position];
    });
  } else {
    places = symbol.declarations.map((name) => closest(name, 'InitDeclarator', 'FunctionDefinition'));
  }
  const isPlain = (declarator: Declarator | undefined): boolean =>
    symbol.kind === 'function'
      ? declarator?.kind === 'FunctionDeclarator' && declarator.inner?.kind === 'Identifier'
      : !declarator || declarator.kind === 'Identifier';
  const isRetypable = (place: Place | undefined): place is Place =>
    place !== undefined && isPlain(place.declarator) && typeWordsOf(place) !== undefined;
  return places.every(isRetypable) ? places : undefined;
}

/** The words that spell the type, if it is `int` or `unsigned`, which are as wide as an enumeration. */
function typeWordsOf(place: Place): Node[] | undefined {
  const { specifiers } = place.kind === 'InitDeclarator' ? (place.parent as Declaration) : place;
  const words = specifiers.filter((each) => !isNeutral(each));
  const isInt = (word: Node): boolean =>
    word.kind === 'Keyword' && /^(?:int|unsigned)$/.test(word.word) && !word.first.expansion;
  return words.length > 0 && words.every(isInt) ? words : undefined;
}

function isNeutral(specifier: Node): specifier is Keyword {
  return specifier.kind === 'Keyword' && neutralWords.has(specifier.word);
}

export function retype(change: ChangeSet, places: readonly Place[], typeName: string): void {
  const chosen = new Set<Node>(places);
  const shared = new Set<Declaration>();
  for (const place of places) {
    const declaration = place.parent?.kind === 'Declaration' ? place.parent : undefined;
    if (declaration?.declarators.some((each) => !chosen.has(each))) shared.add(declaration);
    else
      typeWordsOf(place)?.forEach((word, index) =>
        index === 0 ? change.replace(word, typeName) : change.remove(word),
      );
  }
  for (const declaration of shared)
    split(
      change,
      declaration,
      declaration.declarators.filter((each) => chosen.has(each)),
      typeName,
    );
}

/** Only the first or the last few can move out, since the order of members and of initializers must stay. */
function split(change: ChangeSet, declaration: Declaration, moved: readonly InitDeclarator[], typeName: string): void {
  const { declarators, specifiers, parent } = declaration;
  const isPrefix = declarators[moved.length - 1] === moved.at(-1);
  const isSuffix = declarators.at(-moved.length) === moved[0];
  if (!(isPrefix || isSuffix) || parent?.kind === 'ForStatement') {
    stop('shared-declaration', 'a variable that takes the new type is declared among others', moved[0]);
  }
  const words = [...specifiers.filter(isNeutral).map(({ word }) => word), typeName];
  const addition = [words.join(' '), ' ', joinCode(moved), ';'];
  if (isPrefix) change.insertBefore(declaration, addition);
  else change.insertAfter(declaration, addition);
  for (const declarator of moved) change.remove(declarator);
}
