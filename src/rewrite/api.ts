// The public API, which codemods import as 'cfa-migrate'. What is exported here can never be taken away.

// Codemods and their edits
export * from './code.js';
export * from './codemod.js';
export type { Place } from './codemod.js';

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

// Whole-program analyses
export * from '../analysis/index.js';
export type { Place as MemoryPlace } from '../analysis/index.js';
