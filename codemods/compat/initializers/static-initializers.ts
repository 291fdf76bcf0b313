import { findAll, runsAtStartUp } from 'cfa-migrate';
import type { Context, InitDeclarator, Span } from 'cfa-migrate';
import { isDeepOffset } from '../structs/nested-types.js';
import { allNodes, compatCodemod, tokenBefore } from '../support.js';

export const staticInitializers = compatCodemod({
  name: 'compat/static-initializers',
  description: 'Writes `@=` where a static initializer would become a constructor call that runs at start-up.',
  example: {
    before: `static const int steps[] = { -1, 0, 1 };
`,
    after: `static const int steps[] @= { -1, 0, 1 };
`,
  },
  plan(context) {
    const runsCodeEarly =
      !context.isClosed || allNodes(context, 'Attribute').some(({ name }) => name === 'constructor');
    for (const declarator of allNodes(context, 'InitDeclarator')) {
      if (!runsCodeEarly && canWaitForStartUp(declarator)) continue;
      if (!declarator.initializer || !(runsAtStartUp(declarator) || willRunAtStartUp(context, declarator))) continue;
      // In a macro this is right for every expansion: `@=` means what C means, whatever the initializer.
      const { file, start, end } = tokenBefore(declarator.initializer);
      const sign: Span = { file, start, end };
      context.change(declarator, 'initialize as C does').replace(sign, '@=');
    }
  },
});

/** A plain number at file scope has its value by the time that `main` runs, whichever way it gets it. */
function canWaitForStartUp({ symbol, type, initializer }: InitDeclarator): boolean {
  if (!symbol || symbol.owner || symbol.isThreadLocal || type.qualifiers !== 0) return false;
  if (!initializer || initializer.kind === 'InitializerList') return false;
  return type.kind === 'enum' ? initializer.symbol?.enumeration === type.enumeration : type.kind === 'arithmetic';
}

/** Literal data that another codemod turns into a computation. */
function willRunAtStartUp(context: Context, { symbol, initializer }: InitDeclarator): boolean {
  if (!initializer || !symbol || symbol.storage === 'automatic' || symbol.storage === 'register') return false;
  return findAll(initializer, 'OffsetofExpression').some((node) => isDeepOffset(context, node));
}
