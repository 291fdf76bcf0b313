// The public API, which codemods import as 'cfa-migrate'. What is exported here can never be taken away.

// Codemods and their edits
export * from './code.js';
export * from './codemod.js';
export type { Place } from './codemod.js';
export * from './collection.js';
export * from './pattern.js';

// Files and tokens
export { toByteText, toDisplayText } from '../source/file.js';
export type { Dialect, Position, SourceFile, Span } from '../source/file.js';
export { writtenAt, writtenSpan } from '../preprocess/token.js';
export type { Branch, Directive, Expansion, Inclusion, Macro, Token } from '../preprocess/token.js';
export type { Configuration, PreprocessedUnit } from '../preprocess/unit.js';

// Syntax
export type * from '../syntax/nodes.js';
export * from '../syntax/precedence.js';
export * from '../syntax/keywords.js';
export * from '../syntax/declarators.js';
export * from '../syntax/traverse.js';

// Types and symbols
export type * from '../resolve/annotations.js';
export * from '../types/arithmetic.js';
export type * from '../types/entities.js';
export * from '../types/intern.js';
export * from '../types/predicates.js';
export * from '../types/type.js';
export * from '../types/promotions.js';
export { spellType } from '../types/spelling.js';
export { findMemberPath } from '../types/members.js';
export { alignOf, sizeOf } from '../types/layout.js';
export { arithmeticTypeOf, promote, promoteArgument, usualConversions } from '../types/promotions.js';
export { arithmeticCost, type Cost } from '../types/costs.js';
export { cheapestOperandTypes } from '../types/builtin-operators.js';
export { bitWidthOf, isNullPointerConstant, promotedTypeOf } from '../resolve/c/operands.js';
export { selectedAssociation } from '../resolve/generic-selection.js';
export { readString } from '../resolve/literals.js';
export { arithmeticValue, integerValue } from '../resolve/constants.js';
export { commentsOf, directivesOf, lexFile } from '../preprocess/lexer.js';

// Whole-program analyses
export * from '../analysis/index.js';

// What the reference compiler predefines, and where it is at fault
export { assertMacros, leakedMacros, wrappedHeaders } from '../preprocess/cforall-environment.js';
export { findInLibrary, preludeOverloads, systemNamesOf, type SystemNames } from '../analysis/system-names.js';
export { findDefects, type Defect } from '../analysis/defects.js';
export {
  isAddressOfElement,
  isElement,
  isFunctionNameString,
  isSizedArray,
  parameterDeclarationsOf,
  namesDeclaredType,
  recordsCopiedBy,
  timingOf,
} from '../analysis/defect-shapes/expressions.js';
export {
  dependsOnSizeof,
  derailingValuesOf,
  dimensionsOf,
  earlyLastElementsOf,
  lengthOf,
  hasChangingSize,
  hasComputedSize,
  runsAtStartUp,
} from '../analysis/defect-shapes/initializers.js';
export { isLongCommaChain } from '../analysis/defect-shapes/comma-chains.js';
export { chainBreaksOf } from '../analysis/defect-shapes/parser-stack.js';
export { losesLabel } from '../analysis/defect-shapes/statements.js';
export { isFlatList, itemsOf, type InitializerItem } from '../analysis/initializer-items.js';
export { nodesOfKind } from '../analysis/project-nodes.js';
