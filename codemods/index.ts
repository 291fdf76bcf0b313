import type { Codemod } from 'cfa-migrate';
import { compatCodemods } from './compat/index.js';
import { alloc } from './idioms/alloc/index.js';
import { choose } from './idioms/choose/index.js';
import { enums } from './idioms/enums/index.js';
import { lifetimes } from './idioms/lifetimes/index.js';
import { loops } from './idioms/loops/index.js';
import { overloads } from './idioms/overloads/index.js';
import { references } from './idioms/references/index.js';
import { streams } from './idioms/streams/index.js';
import { tuples } from './idioms/tuples/index.js';
import { withClause } from './idioms/with/index.js';

/** In the order in which they run. Enums goes first among the idioms, since it changes the types that the others see. */
export const builtinCodemods: readonly Codemod[] = [
  ...compatCodemods,
  enums,
  lifetimes,
  tuples,
  references,
  choose,
  loops,
  alloc,
  withClause,
  overloads,
  streams,
];
