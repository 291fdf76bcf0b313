export type * from './expressions.js';
export type * from './statements.js';
