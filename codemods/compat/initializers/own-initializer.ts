import { closest, code, declaredName, isConst, dimensionsOf, isVariablyModified, joinCode } from 'cfa-migrate';
import type { Code, Context, Entity, Identifier, InitDeclarator, Initializer, SizeExpression, Type } from 'cfa-migrate';
import { keepsCLinkage } from '../linkage/c-linkage.js';
import { dropStatic } from '../linkage/file-scope.js';
import { hoistingOf } from '../statements/hoisting.js';
import { allNodes, compatCodemod, isWithin, itemOf, tokenAfter } from '../support.js';
import { assignment, declarationOf, withoutConst } from './assignments.js';

export const ownInitializer = compatCodemod({
  name: 'compat/own-initializer',
  description: 'Keeps a variable out of its own initializer, where Cforall does not see it yet.',
  example: {
    before: `#include <stdlib.h>

void *make(void) {
    long *cell = (long *)malloc(sizeof *cell);
    return cell;
}
`,
    after: `#include <stdlib.h>

void *make(void) {
    long *cell = (long *)malloc(sizeof(long));
    return cell;
}
`,
  },
  plan(context) {
    for (const declarator of allNodes(context, 'InitDeclarator')) {
      const { symbol, initializer } = declarator;
      if (!symbol || !initializer || symbol.declarations[0] !== declaredName(declarator.declarator)) continue;
      const uses = symbol.uses.filter((use) => isWithin(use, initializer));
      if (uses.length === 0 || pointsToVariableArray(symbol.type)) continue;
      const sizes = uses.map((use) => measurementAround(context, use, initializer));
      if (sizes.every((size) => size !== undefined)) {
        for (const size of sizes)
          context.change(size, 'measure the type').replace(size, code`${size.first.text}(${size.operand.type})`);
      } else if (symbol.linkage !== 'none') declareAhead(context, declarator, symbol);
      else if (symbol.storage === 'static') {
        const message = `the static '${symbol.name}' is not visible in its own initializer; move it to file scope, or set those parts by assignment`;
        context.needsManualEdit(uses[0], 'self-referring-static', message);
      } else assignAfterwards(context, declarator, (name) => assignment(name, symbol.type, initializer));
    }
  },
});

export function pointsToVariableArray(type: Type): boolean {
  return type.kind === 'pointer' && isVariablyModified(type);
}

/** The `sizeof` around a use, if it stands in plain text and its operand's type has a name. */
function measurementAround(context: Context, use: Identifier, initializer: Initializer): SizeExpression | undefined {
  const size = closest(use, 'SizeExpression');
  if (!size || !isWithin(size, initializer) || size.operand.kind === 'TypeName' || size.first.expansion)
    return undefined;
  return context.spanOf(size) && hasName(size.operand.type) ? size : undefined;
}

function hasName(type: Type): boolean {
  if (type.alias) return true;
  if (type.kind === 'pointer') return hasName(type.target);
  if (type.kind === 'array') return typeof type.length === 'number' && hasName(type.element);
  if (type.kind === 'record') return (type.record.tag ?? type.record.typedef) !== undefined;
  return type.kind !== 'enum' || (type.enumeration.tag ?? type.enumeration.typedef) !== undefined;
}

function declareAhead(context: Context, declarator: InitDeclarator, symbol: Entity): void {
  const change = context.change(declarator, `declare '${symbol.name}' ahead of its initializer`);
  if (symbol.linkage === 'internal' && !dropStatic(context, change, declarator, symbol)) return;
  const line = ['extern ', declarationOf(symbol.type, symbol), ';'];
  change.insertBefore(itemOf(declarator), keepsCLinkage(context, symbol) ? ['extern "C" { ', line, ' }'] : line);
}

/** Splits a local's declaration after the declarator, and puts a statement there in place of the initializer. */
export function assignAfterwards(
  context: Context,
  declarator: InitDeclarator,
  assign: (name: Identifier) => Code,
): void {
  const { parent: declaration, symbol } = declarator;
  const name = declaredName(declarator.declarator);
  if (declaration?.kind !== 'Declaration' || !name || !symbol || !declarator.declarator || hoistingOf(declaration))
    return;
  const { specifiers, declarators } = declaration;
  const change = context.change(declarator, `declare '${name.name}', and then assign it`);
  const later = declarators.slice(declarators.indexOf(declarator) + 1);
  const needsType =
    isConst(symbol.type) || (symbol.type.kind === 'array' && !dimensionsOf(declarator.declarator).at(0)?.size);
  if (declarators.length === 1 && (needsType || declaration.parent?.kind === 'ForStatement')) {
    const bare = [declarationOf(withoutConst(symbol.type), symbol), ';'];
    if (declaration.parent?.kind !== 'ForStatement') change.replace(declaration, [bare, '\n', assign(name), ';']);
    else change.wrap(declaration.parent, ['{ ', bare, ' '], ' }').replace(declaration, [assign(name), ';']);
  } else if (needsType || declaration.parent?.kind === 'ForStatement') {
    change.abandon();
    context.needsManualEdit(
      declarator,
      'shared-declaration',
      `Cforall cannot initialize '${name.name}' like this; declare it alone and assign it`,
    );
  } else if (later.length === 0) {
    change
      .replace(declarator, [declarator.declarator, declarator.attributes.map((each) => [' ', each])])
      .insertAfter(declaration, [assign(name), ';']);
  } else {
    const comma = tokenAfter(declarator);
    change
      .replace(declarator, [declarator.declarator, '; ', assign(name)])
      .replace({ file: comma.file, start: comma.start, end: comma.end }, ['; ', joinCode(specifiers, ' ')]);
  }
}
