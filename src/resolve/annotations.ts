// What resolution writes on the syntax tree, in both dialects. Function bodies in system headers stay unresolved.
import type { Diagnostic } from '../source/diagnostic.js';
import type { TranslationUnit } from '../syntax/nodes.js';
import type { Entity } from '../types/entities.js';
import type { Type } from '../types/type.js';

declare module '../syntax/expressions.js' {
  interface ExpressionBase {
    /** Its own type under the unit's rules, before arrays decay. Never a reference: that is an lvalue here. */
    type: Type;
    isLvalue: boolean;
    /** The type that its context implicitly converts it to, as an argument, operand, initializer or result. */
    convertedTo: Type | undefined;
    /** What a name declares or refers to. On an operator in Cforall, the user's function that it calls. */
    symbol: Entity | undefined;
  }
}

declare module '../syntax/declarations.js' {
  interface TypeName {
    type: Type;
  }
  interface InitializerList {
    /** The type of the object that it initializes. */
    type: Type;
  }
  interface InitDeclarator {
    symbol: Entity | undefined;
    /** The type as this declaration spells it; the symbol's may be more complete. */
    type: Type;
  }
  interface ParameterDeclaration {
    /** Prototypes have parameter symbols too. None for `(void)`. */
    symbol: Entity | undefined;
  }
  interface FunctionDefinition {
    symbol: Entity;
    /** In order, for K&R definitions too. */
    parameters: readonly Entity[];
  }
}

export interface ResolvedUnit {
  readonly tree: TranslationUnit;
  /** Everything declared outside system headers, in order: locals, members, tags and labels too. */
  readonly symbols: readonly Entity[];
  /** What an ordinary name means at the end of the file, system headers included. Only Cforall has several. */
  lookUp(name: string): readonly Entity[];
  lookUpTag(name: string): Entity | undefined;
  /** Those of resolution alone. */
  readonly diagnostics: readonly Diagnostic[];
}
