import type { Codemod } from 'cfa-migrate';

/** In the order in which they run. */
export const builtinCodemods: readonly Codemod[] = [];
