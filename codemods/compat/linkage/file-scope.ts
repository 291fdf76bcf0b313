// Cforall defines a global once, and mangles a name with the depth of its scope.
import {
  analysisOf,
  closest,
  declaredName,
  dimensionsOf,
  findAll,
  hasKeyword,
  runsAtStartUp,
  unitOf,
  withParens,
} from 'cfa-migrate';
import type { ChangeSet, Context, Declaration, Entity, InitDeclarator, Node } from 'cfa-migrate';
import { declarationOf } from '../initializers/assignments.js';
import { allNodes, compatCodemod, defectiveNodes, itemOf, topLevelItemOf } from '../support.js';
import { keepsCLinkage, linkedEntitiesOf } from './c-linkage.js';
import { isRedundant, isTentative } from './redundant-declarations.js';

export const fileScope = compatCodemod({
  name: 'compat/file-scope',
  description: 'Leaves each global one definition, and moves `extern` declarations out of functions.',
  example: {
    before: `int limit;

int main(void) {
    extern int verbosity;
    return verbosity > limit;
}

int limit = 10;
int verbosity = 1;
`,
    after: `extern int limit;

extern int verbosity;
int main(void) {
    return verbosity > limit;
}

int limit = 10;
int verbosity = 1;
`,
  },
  plan(context) {
    for (const declaration of defectiveNodes(context, 'block-scope-extern', 'Declaration'))
      moveOut(context, declaration);
    for (const declarator of allNodes(context, 'InitDeclarator')) {
      if (isTentative(declarator)) defineOnce(context, declarator);
      completeSize(context, declarator);
    }
  },
});

function moveOut(context: Context, declaration: Declaration): void {
  if (isRedundant(context, declaration)) return;
  const item = topLevelItemOf(declaration);
  const entities = linkedEntitiesOf(declaration);
  const local = findAll(declaration, 'Identifier').find(({ symbol }) => symbol?.owner && symbol.kind !== 'parameter');
  if (local) {
    const message = 'this declaration links only from file scope, but it depends on something local; move both';
    return context.needsManualEdit(declaration, 'block-scope-extern', message, local);
  }
  const change = context.change(declaration, 'move the declaration to file scope').remove(declaration);
  const isDeclaredAbove = ({ declarations }: Entity): boolean =>
    declarations.some(
      (name) => !closest(name, 'Block') && (name.first.file.isSystem || name.first.index < declaration.first.index),
    );
  if (entities.every(isDeclaredAbove)) return;
  const isC = entities.some((entity) => keepsCLinkage(context, entity));
  change.insertBefore(item, isC ? ['extern "C" { ', declaration, ' }'] : declaration);
}

function defineOnce(context: Context, tentative: InitDeclarator): void {
  const { symbol, parent } = tentative;
  const definition = symbol?.definition;
  if (!symbol || definition?.kind !== 'InitDeclarator' || parent?.kind !== 'Declaration') return;
  const change = context.change(tentative, `define '${symbol.name}' once`);
  const isNeeded = symbol.uses.some(
    ({ first }) => first.index > tentative.last.index && first.index < definition.last.index,
  );
  const isAlone = parent.declarators.length === 1;
  if (symbol.linkage === 'external' && isAlone) return void change.wrap(parent, 'extern ');
  const definesType = parent.specifiers.some(
    (specifier) => findAll(specifier, 'Declaration').length + findAll(specifier, 'Enumerator').length > 0,
  );
  if (!isNeeded && !(isAlone && definesType)) return void change.remove(tentative);
  if (symbol.linkage === 'internal' && isAlone && canMoveUp(definition, tentative)) {
    const form = runsAtStartUp(definition) ? ' @= ' : ' = ';
    return void change
      .replace(tentative, [definition.declarator ?? [], form, definition.initializer ?? []])
      .remove(definition);
  }
  if (symbol.linkage === 'internal' && !dropStatic(context, change, definition, symbol)) return;
  const keyword = parent.specifiers.find((specifier) => hasKeyword([specifier], 'static'));
  if (isAlone && keyword) change.replace(keyword, 'extern');
  else change.remove(tentative).insertAfter(parent, ['extern ', declarationOf(tentative.type, symbol), ';']);
}

/** Whether a definition names only what is declared before `place`, and needs no other fix where it is. */
function canMoveUp(definition: InitDeclarator, place: Node): boolean {
  return (
    definition.initializer?.kind !== 'InitializerList' &&
    dimensionsOf(definition.declarator).length === 0 &&
    findAll(definition.initializer ?? definition, 'Identifier').every(({ symbol }) => {
      const first = symbol?.declarations[0]?.first;
      return first && (first.file.isSystem || first.index < place.first.index);
    })
  );
}

/**
 * Cforall cannot declare a static variable ahead of its definition. One whose name no other unit has can be external
 * instead; its mangled name keeps it from C code. Otherwise this abandons the change and reports the place.
 */
export function dropStatic(context: Context, change: ChangeSet, definition: InitDeclarator, symbol: Entity): boolean {
  const declaration = itemOf(definition);
  const keyword =
    declaration.kind === 'Declaration' && declaration.declarators.length === 1
      ? declaration.specifiers.find((specifier) => hasKeyword([specifier], 'static'))
      : undefined;
  const rival = analysisOf(context)
    .entitiesNamed(symbol.name)
    .find((other) => {
      const isSameFile =
        other.declarations[0] && unitOf(other.declarations[0]).source.file === unitOf(definition).source.file;
      return other.linkage !== 'none' && !isSameFile;
    });
  if (keyword && !rival) {
    change.remove(keyword);
    return true;
  }
  change.abandon();
  const message = `Cforall cannot declare the static '${symbol.name}' ahead of its initializer; give it a name of its own and make it external`;
  context.needsManualEdit(definition, 'static-declared-ahead', message, rival?.declarations[0]);
  return false;
}

/** The reference keeps the first declaration's type, so after `extern int t[];` the array never has a size. */
function completeSize(context: Context, declarator: InitDeclarator): void {
  const { symbol, type } = declarator;
  const isUnsized = type.kind === 'array' && !dimensionsOf(declarator.declarator).at(0)?.size;
  if (
    !isUnsized ||
    symbol?.type.kind !== 'array' ||
    symbol.definition === declarator ||
    typeof symbol.type.length !== 'number'
  )
    return;
  if (symbol.declarations[0] !== declaredName(declarator.declarator)) return;
  const isMeasured = symbol.uses.some((use) => withParens(use).parent?.kind === 'SizeExpression');
  const [dimension] = dimensionsOf(declarator.declarator);
  if (!isMeasured || !dimension) return;
  context
    .change(declarator, `state the size of '${symbol.name}'`)
    .insertBefore(dimension.last, `${symbol.type.length}`);
}
