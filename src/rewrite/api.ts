// The public API, which codemods import as 'cfa-migrate'. What is exported here can never be taken away.

// Codemods and their edits
export { code, joinCode, type Code } from './code.js';
export {
  defineCodemod,
  type Codemod,
  type Hints,
  type Program,
  type Place,
  type FileStyle,
  type Context,
  type Fallback,
  type EditOptions,
  type ChangeSet,
  type SupportFile,
} from './codemod.js';
export { Collection, select, type Visitor, type Builder } from './collection.js';
export { Pattern, pattern, type HoleConstraint, type Holes } from './pattern.js';

// Files and tokens
export { toByteText, toDisplayText } from '../source/file.js';
export type { Dialect, Position, SourceFile, Span } from '../source/file.js';
export { writtenAt, writtenSpan } from '../preprocess/token.js';
export type { Branch, Directive, Expansion, Inclusion, Macro, Token } from '../preprocess/token.js';
export type { Configuration, PreprocessedUnit } from '../preprocess/unit.js';

// Syntax
export type * from '../syntax/nodes.js';
export { Precedence, precedenceOf } from '../syntax/precedence.js';
export { cforallKeywords, contextualKeywords, isKeyword } from '../syntax/keywords.js';
export { declaredName, functionDeclaratorOf, hasKeyword } from '../syntax/declarators.js';
export { closest, findAll, forEachChild, isExpression, skipParens, unitOf, walk } from '../syntax/traverse.js';

// Types and symbols
export type * from '../resolve/annotations.js';
export {
  boolType,
  charType,
  doubleType,
  floatType,
  intType,
  longLongType,
  longType,
  shortType,
  unsignedLongLongType,
  unsignedLongType,
  unsignedType,
} from '../types/arithmetic.js';
export type * from '../types/entities.js';
export {
  addQualifiers,
  arrayOf,
  decay,
  enumType,
  functionOf,
  oneType,
  pointerTo,
  qualifiersOf,
  sameType,
  unqualified,
  voidType,
  withQualifiers,
  zeroType,
} from '../types/intern.js';
export {
  calledType,
  integerRange,
  isArithmetic,
  isAtomic,
  isBool,
  isCEnum,
  isCharacter,
  isComplete,
  isComplex,
  isConst,
  isFloating,
  isFunctionPointer,
  isInteger,
  isScalar,
  isVariablyModified,
  isVoidPointer,
  isVolatile,
} from '../types/predicates.js';
export {
  Qualifier,
  type TypeBase,
  type SimpleType,
  type ArithmeticType,
  type PointerType,
  type ReferenceType,
  type ArrayType,
  type VectorType,
  type Forall,
  type FunctionType,
  type RecordType,
  type EnumType,
  type TupleType,
  type VariableType,
  type DimensionType,
  type Type,
} from '../types/type.js';
export {
  arithmeticTypeOf,
  promote,
  promoteArgument,
  realTypeOf,
  unsignedVersionOf,
  usualConversions,
} from '../types/promotions.js';
export { spellType } from '../types/spelling.js';
export { findMemberPath } from '../types/members.js';
export { alignOf, sizeOf } from '../types/layout.js';
export { arithmeticCost, type Cost } from '../types/costs.js';
export { cheapestOperandTypes } from '../types/builtin-operators.js';
export { bitWidthOf, isNullPointerConstant, promotedTypeOf } from '../resolve/c/operands.js';
export { selectedAssociation } from '../resolve/generic-selection.js';
export { readString } from '../resolve/literals.js';
export { arithmeticValue, integerValue } from '../resolve/constants.js';
export { commentsOf, directivesOf, lexFile } from '../preprocess/lexer.js';

// Whole-program analyses
export { accessOf, isDiscarded, isNullLiteral, isUnevaluated, pointerUseOf, skipCasts } from '../analysis/access.js';
export type { Access, AccessKind, PointerUse } from '../analysis/access.js';
export { placeBehind, placeOf, type MemoryPlace } from '../analysis/aliasing.js';
export { calleeOf, callThrough, isAutomatic, isCall, variableOf, withParens } from '../analysis/calls.js';
export { append, remembered } from '../analysis/collections.js';
export { destinationOf, destinationsIn, objectNamedBy, type Destination } from '../analysis/destinations.js';
export { storageOf, type Summary } from '../analysis/effects.js';
export type { PointerFacts } from '../analysis/escapes.js';
export { stepsAfter, stepsBefore, type FlowGraph, type Step, type StepKind } from '../analysis/flow-graph.js';
export type { MacroBodyName, Mention } from '../analysis/hidden-text.js';
export { placeKey, typeKey, type ProgramSymbol } from '../analysis/identity.js';
export type { LibraryRole } from '../analysis/library.js';
export type { Origins } from '../analysis/origins.js';
export { analysisOf, ProgramAnalysis } from '../analysis/program-analysis.js';
export { blockedBy, mentionBlocker, type AnalysisOptions, type Blocker } from '../analysis/program-index.js';
export type { VariableFlow } from '../analysis/variable-flow.js';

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
