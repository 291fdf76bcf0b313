import type { Codemod } from 'cfa-migrate';
import { expressionCodemods } from './expressions/index.js';
import { arraySizes } from './initializers/array-sizes.js';
import { compoundLiterals } from './initializers/compound-literals.js';
import { lists } from './initializers/lists.js';
import { ownInitializer } from './initializers/own-initializer.js';
import { staticInitializers } from './initializers/static-initializers.js';
import { strings } from './initializers/strings.js';
import { brokenHeaders } from './linkage/broken-headers.js';
import { builtins } from './linkage/builtins.js';
import { fileScope } from './linkage/file-scope.js';
import { linkage } from './linkage/linkage.js';
import { mainFunction } from './linkage/main-function.js';
import { predefinedMacros } from './linkage/predefined-macros.js';
import { prototypes } from './linkage/prototypes.js';
import { systemHeaders } from './linkage/system-headers.js';
import { libraryNames } from './names/library-names.js';
import { shadowing } from './names/shadowing.js';
import { typeNames } from './names/type-names.js';
import { jumps } from './statements/jumps.js';
import { labels } from './statements/labels.js';
import { loopElse } from './statements/loop-else.js';
import { longChains } from './statements/long-chains.js';
import { returns } from './statements/returns.js';
import { switches } from './statements/switches.js';
import { copiedStructs } from './structs/copied-structs.js';
import { declarationSyntax } from './structs/declaration-syntax.js';
import { nestedTypes } from './structs/nested-types.js';
import { keywords } from './tokens/keywords.js';
import { tokenBoundaries } from './tokens/token-boundaries.js';

/**
 * The order matters three times. A name at file scope is renamed before those that it might clash with. What is
 * declared before a statement comes in this order, so sizes precede the variables that need them. And of two edits
 * around one node the first is innermost, so `extern "C"` comes last.
 */
export const compatCodemods: readonly Codemod[] = [
  keywords,
  tokenBoundaries,
  brokenHeaders,
  predefinedMacros,
  libraryNames,
  typeNames,
  shadowing,
  builtins,
  ...expressionCodemods,
  declarationSyntax,
  arraySizes,
  nestedTypes,
  copiedStructs,
  strings,
  lists,
  staticInitializers,
  ownInitializer,
  compoundLiterals,
  prototypes,
  mainFunction,
  fileScope,
  returns,
  jumps,
  labels,
  switches,
  loopElse,
  longChains,
  systemHeaders,
  linkage,
];
