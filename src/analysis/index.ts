// The analyses that codemods may use. The public API passes all of these on.
export { accessOf, isDiscarded, isNullLiteral, isUnevaluated, pointerUseOf, skipCasts } from './access.js';
export type { Access, AccessKind, PointerUse } from './access.js';
export { placeBehind, placeOf, type MemoryPlace } from './aliasing.js';
export { calleeOf, callThrough, isAutomatic, isCall, variableOf, withParens } from './calls.js';
export { append, remembered } from './collections.js';
export { destinationOf, destinationsIn, objectNamedBy, type Destination } from './destinations.js';
export { storageOf, type Summary } from './effects.js';
export type { PointerFacts } from './escapes.js';
export { stepsAfter, stepsBefore, type FlowGraph, type Step, type StepKind } from './flow-graph.js';
export type { MacroBodyName, Mention } from './hidden-text.js';
export { placeKey, typeKey, type ProgramSymbol } from './identity.js';
export type { LibraryRole } from './library.js';
export type { Origins } from './origins.js';
export { analysisOf, ProgramAnalysis } from './program-analysis.js';
export { blockedBy, mentionBlocker, type AnalysisOptions, type Blocker } from './program-index.js';
export type { VariableFlow } from './variable-flow.js';
