import type { Diagnostic } from '../source/diagnostic.js';
import type { Dialect, SourceFile } from '../source/file.js';
import type { Branch, Expansion, Inclusion, Macro, Token } from './token.js';

/** One way to compile a file. It is plain data, so that it can be compared, stored and sent to a worker. */
export interface Configuration {
  /**
   * The gcc options that affect preprocessing, in order, each with its value joined on and its paths absolute or
   * relative to the current folder: `-Idir`, `-isystemdir`, `-iquotedir`, `-includefile`, `-DA=1`, `-UA`, `-std=c99`,
   * and those that change gcc's predefined macros, such as `-O2`, `-pthread` and `-funsigned-char`.
   */
  readonly flags: readonly string[];
  /** Branches to read as if their conditions held, each named by its file's real path and its directive's offset. */
  readonly forcedBranches?: readonly { readonly realPath: string; readonly start: number }[];
}

/** The lists leave out what happens wholly inside system headers. */
export interface PreprocessedUnit {
  readonly file: SourceFile;
  readonly dialect: Dialect;
  readonly configuration: Configuration;
  /** What the parser reads. The last one is an `end` token. */
  readonly tokens: Token[];
  /** Every file that was read, system headers included, in the order first entered. */
  readonly files: readonly SourceFile[];
  readonly inclusions: readonly Inclusion[];
  readonly branches: readonly Branch[];
  /** Every `#define` that was carried out. */
  readonly definitions: readonly Macro[];
  /** The macros in force at the end of the unit, those of system headers and the predefined ones included. */
  readonly macros: ReadonlyMap<string, Macro>;
  /** Every expansion in running text, nested ones too. */
  readonly expansions: readonly Expansion[];
  /** Every name that a condition tested or expanded, directly or through another macro. */
  readonly conditionNames: readonly Token[];
  /** Those of them that were no macro at the time. */
  readonly undefinedNames: ReadonlySet<string>;
  readonly diagnostics: readonly Diagnostic[];
}
