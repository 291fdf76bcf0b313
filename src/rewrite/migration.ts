// What goes into the engine and what comes out. Every span in a result lies in an original file.
import type { Configuration } from '../preprocess/unit.js';
import type { Diagnostic } from '../source/diagnostic.js';
import type { SourceFile, Span } from '../source/file.js';
import type { SourceStore } from '../source/store.js';
import type { Codemod, Hints } from './codemod.js';

export interface UnitInput {
  /** A `.c` or `.cfa` file, from the options' store. It may come several times, with different configurations. */
  readonly file: SourceFile;
  readonly configuration: Configuration;
}

export interface MigrationOptions {
  readonly store: SourceStore;
  readonly units: readonly UnitInput[];
  /** Headers to migrate even if no unit includes them. They get the lexical fixes. */
  readonly headers?: readonly SourceFile[];
  /** Whether a file that a unit includes belongs to the project. By default, all but system headers do. */
  readonly isEditable?: (file: SourceFile) => boolean;
  /** Whether a header's interface must stay callable from C. */
  readonly isPublic?: (file: SourceFile) => boolean;
  /** The chosen codemods, in order. */
  readonly codemods: readonly Codemod[];
  readonly hints?: Hints;
  /** Rewrites C as C: no compat stage and no new file names. */
  readonly keepC?: boolean;
  /** The ids of change sets to leave out, from an earlier result for the same input. */
  readonly excluded?: ReadonlySet<string>;
  readonly onProgress?: (message: string) => void;
}

export interface MigratedFile {
  readonly original: SourceFile;
  /** The original's path, with `.cfa` for `.c` and `.hfa` for `.h`. Other files keep their names. */
  readonly path: string;
  /** Byte text, like `SourceFile.text`: write it as Latin-1. */
  readonly text: string;
}

/** A file that a codemod added. */
export interface AddedFile {
  /** Beside the files that include it, in the same terms as their paths. */
  readonly path: string;
  readonly text: string;
}

/** One edit of a change set, for showing it. Both texts are whole lines, as they were in the set's round. */
export interface EditPreview {
  readonly span: Span;
  readonly before: string;
  readonly after: string;
}

export interface AppliedChange {
  /** The same in every run on the same input, whichever sets are excluded. */
  readonly id: string;
  readonly codemod: string;
  readonly stage: 'compat' | 'idiom';
  readonly title: string;
  readonly span: Span;
  /** Computed when asked for. */
  preview(): readonly EditPreview[];
}

/** A refusal, or a place that needs a manual edit. */
export interface Finding {
  readonly codemod: string;
  /** Stable and in kebab case, such as `address-escapes`. */
  readonly reason: string;
  readonly message: string;
  readonly span: Span;
  /** The code that stands in the way, if it is elsewhere. */
  readonly blocker?: Span;
}

/** The external names of an original unit, from which one can tell which units make up a program. */
export interface UnitLinkage {
  readonly file: SourceFile;
  readonly defines: readonly string[];
  /** Used without being defined. Those that only a system header declares are left out. */
  readonly needs: readonly string[];
}

export interface MigrationResult {
  /** Every file of the project, changed or not, sorted by path. Empty if the sources have errors. */
  readonly files: readonly MigratedFile[];
  readonly supportFiles: readonly AddedFile[];
  /** Files that the sources include and that are neither the project's nor the system's. */
  readonly foreignFiles: readonly SourceFile[];
  readonly linkage: readonly UnitLinkage[];
  /** In the order applied. */
  readonly changes: readonly AppliedChange[];
  readonly refusals: readonly Finding[];
  readonly manualEdits: readonly Finding[];
  /** Branches that are off and could not be typed, so that they got only the lexical fixes. */
  readonly uncheckedBranches: readonly Span[];
  /** Errors in the sources, and codemods that threw (`codemod-failed`). */
  readonly diagnostics: readonly Diagnostic[];
}
