import type { Declarator, FunctionDeclarator, Identifier, Specifier } from './nodes.js';

/** None for an abstract declarator. */
export function declaredName(declarator: Declarator | undefined): Identifier | undefined {
  let current = declarator;
  while (current && current.kind !== 'Identifier') current = current.inner;
  return current;
}

/** The parameter list that makes the declared name a function; none for anything else, such as `(*f)(int)`. */
export function functionDeclaratorOf(declarator: Declarator | undefined): FunctionDeclarator | undefined {
  let nearest: FunctionDeclarator | undefined;
  for (let current = declarator; current && current.kind !== 'Identifier'; current = current.inner) {
    if (current.kind !== 'ParenDeclarator') nearest = current.kind === 'FunctionDeclarator' ? current : undefined;
  }
  return nearest;
}

export function hasKeyword(specifiers: readonly Specifier[], word: string): boolean {
  return specifiers.some((specifier) => specifier.kind === 'Keyword' && specifier.word === word);
}
