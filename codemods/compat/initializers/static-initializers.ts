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
    for (const declarator of allNodes(context, 'InitDeclarator')) {
      if (!declarator.initializer || !(runsAtStartUp(declarator) || willRunAtStartUp(context, declarator))) continue;
      // In a macro this is right for every expansion: `@=` means what C means, whatever the initializer.
      const { file, start, end } = tokenBefore(declarator.initializer);
      const sign: Span = { file, start, end };
      context.change(declarator, 'initialize as C does').replace(sign, '@=');
    }
  },
});

/** Literal data that another codemod turns into a computation. */
function willRunAtStartUp(context: Context, { symbol, initializer }: InitDeclarator): boolean {
  if (!initializer || !symbol || symbol.storage === 'automatic' || symbol.storage === 'register') return false;
  return findAll(initializer, 'OffsetofExpression').some((node) => isDeepOffset(context, node));
}
