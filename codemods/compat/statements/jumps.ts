import { analysisOf, declaredName, findAll, hasKeyword, isConst, isVariablyModified, joinCode } from 'cfa-migrate';
import type { Code, Context, Declaration, Declarator, Entity, InitDeclarator, Node } from 'cfa-migrate';
import { renameEntity } from '../names/renaming.js';
import { assignment, declarationOf, withoutConst } from '../initializers/assignments.js';
import { compatCodemod, isWithin, spaced } from '../support.js';
import { hoistingsOf } from './hoisting.js';

export const jumps = compatCodemod({
  name: 'compat/jumps',
  description: 'Declares a variable above a jump that would enter its scope, and assigns it in place.',
  example: {
    before: `void parse(const char *text, int *result) {
    if (!text) goto done;
    int digit = text[0] - '0';
    *result = digit;
done:
    ++*result;
}
`,
    after: `void parse(const char *text, int *result) {
    int digit;
    if (!text) goto done;
    digit = text[0] - '0';
    *result = digit;
done:
    ++*result;
}
`,
  },
  plan(context) {
    for (const [declaration, start] of context.units.flatMap(({ tree }) => [...hoistingsOf(tree)])) {
      if (declaration.kind === 'Declaration') hoist(context, declaration, start);
    }
  },
});

function hoist(context: Context, declaration: Declaration, start: Node): void {
  const { specifiers, declarators } = declaration;
  const isWhole = hasKeyword(specifiers, 'static') || declarators.every(({ initializer }) => !initializer);
  const blocker = findBlocker(declaration, start, isWhole);
  if (blocker) {
    const message = 'a jump enters the scope of this declaration, which cannot move above the jump as it is';
    return context.needsManualEdit(declaration, 'jump-past-declaration', message, blocker);
  }
  const change = context.change(declaration, 'declare above the jump');
  const isInHeader = declaration.parent?.kind === 'ForStatement';
  if (isWhole && !isInHeader) change.insertBefore(start, declaration).remove(declaration);
  else {
    const assignments = declarators.flatMap(assignmentFor);
    for (const line of bareDeclarations(declaration)) change.insertBefore(start, line);
    const statements = [joinCode(assignments, isInHeader ? ', ' : '; '), ';'];
    // A list becomes a compound literal, and the braces end the scope of the variable that the reference makes for it.
    const needsBraces = !isInHeader && declarators.some(({ initializer }) => initializer?.kind === 'InitializerList');
    change.replace(declaration, needsBraces ? ['{ ', statements, ' }'] : statements);
  }
  for (const { symbol } of declarators) {
    if (symbol && meetsNamesake(context, symbol, declaration, start))
      renameEntity(context, symbol, 'which moves into the scope of another', true);
  }
}

/** Whether the wider scope holds, or starts in, something else of the variable's name. */
function meetsNamesake(context: Context, variable: Entity, declaration: Declaration, start: Node): boolean {
  const block = start.parent ?? start;
  const isInNewScope = ({ first }: Node): boolean =>
    first.index >= start.first.index && first.index <= block.last.index;
  if (variable.shadows && (block !== declaration.parent || variable.shadows.uses.some(isInNewScope))) return true;
  return analysisOf(context)
    .entitiesNamed(variable.name)
    .some(
      ({ kind, owner, declarations }) =>
        kind !== 'label' &&
        kind !== 'member' &&
        owner === variable.owner &&
        declarations !== variable.declarations &&
        declarations.some(isInNewScope),
    );
}

/** A name that is not declared yet at `start`, or an attribute that makes the variable's lifetime matter. */
function findBlocker(declaration: Declaration, start: Node, isWhole: boolean): Node | undefined {
  const { specifiers, declarators } = declaration;
  const moved = isWhole ? [declaration] : [...specifiers, ...declarators.flatMap(({ declarator }) => declarator ?? [])];
  const late = moved
    .flatMap((node) => findAll(node, 'Identifier'))
    .find(({ symbol }) => {
      const first = symbol?.owner && symbol.declarations[0];
      return first && first.first.index >= start.first.index && !isWithin(first, declaration);
    });
  const cleanup = findAll(declaration, 'Attribute').find(({ name }) => name === 'cleanup');
  return late ?? cleanup ?? declarators.find(({ type }) => isVariablyModified(type));
}

/** The declaration without its initializers, and without a `const` that would forbid the assignments. */
function bareDeclarations({ specifiers, declarators }: Declaration): Code[] {
  const needsType = ({ symbol }: InitDeclarator): boolean => symbol !== undefined && isConst(symbol.type);
  const isUnsized = ({ declarator }: InitDeclarator): boolean =>
    findAll(declarator as Declarator, 'ArrayDeclarator').some(({ size }) => !size);
  if (!declarators.some((item) => needsType(item) || isUnsized(item)) && !hasKeyword(specifiers, '__auto_type')) {
    const names = declarators.map(({ declarator, attributes }) => [
      declarator ?? [],
      attributes.map((each) => [' ', each]),
    ]);
    return [[spaced(specifiers), joinCode(names), ';']];
  }
  return declarators.flatMap(({ symbol }) => (symbol ? [[declarationOf(withoutConst(symbol.type), symbol), ';']] : []));
}

function assignmentFor({ symbol, declarator, initializer }: InitDeclarator): Code[] {
  const name = declaredName(declarator);
  if (!symbol || !name || !initializer) return [];
  return [assignment(name, symbol.type, initializer)];
}
