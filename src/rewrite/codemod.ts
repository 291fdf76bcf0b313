// What a codemod is, and what it is given. A codemod never changes a tree or a file: it proposes change sets, and the
// engine finds the text that each edit belongs to, merges the sets and prints the result.
import type { ResolvedUnit } from '../resolve/annotations.js';
import type { Dialect, SourceFile, Span } from '../source/file.js';
import type { Node } from '../syntax/nodes.js';
import type { Entity } from '../types/entities.js';
import type { Code } from './code.js';

export interface Codemod {
  /** Such as `compat/void-pointer` or `idioms/tuples`. */
  readonly name: string;
  /** One sentence. */
  readonly description: string;
  readonly example?: { readonly before: string; readonly after: string };
  /** Whether it runs without being asked for. The default is true. */
  readonly isDefault?: boolean;
  /**
   * `compat` codemods all plan once, on the C units typed by C's rules, and their edits are merged in one pass. Where
   * several wrap one node, the first proposed is innermost. `idiom` codemods, the default, plan on that result
   * resolved as Cforall, and again after each round that changed something, so they must not match their own output.
   */
  readonly stage?: 'compat' | 'idiom';
  plan(context: Context): void;
}

/** What the configuration file tells codemods beyond the code. */
export interface Hints {
  readonly lifetimePairs?: readonly { readonly init: string; readonly destroy: string }[];
  readonly [name: string]: unknown;
}

export interface Program {
  /** The rules that the units were resolved by. */
  readonly dialect: Dialect;
  /** A file that is built in several configurations has one unit for each. A header has a tree in each unit. */
  readonly units: readonly ResolvedUnit[];
  /** The sources and headers that may be edited, each once. */
  readonly files: readonly SourceFile[];
  /** Those of `files` whose interface must stay callable from C. */
  readonly publicHeaders: ReadonlySet<SourceFile>;
  /** Whether the inputs are a whole program, with its `main`, so that no unseen code calls into them. */
  readonly isClosed: boolean;
  /** The `#if` branches of `files` that are off in every unit. */
  readonly inactiveBranches: readonly Span[];
}

/** A node, wherever its macros put it, or exact bytes of a file. A token is a span: the place where it is spelled. */
export type Place = Node | Span;

/** How a file is laid out. New text follows it without being asked. */
export interface FileStyle {
  readonly lineEnd: string;
  /** One level of indentation. */
  readonly indentation: string;
  /** Whether calls read `f( a )`. */
  readonly padsParentheses: boolean;
}

export interface Context extends Program {
  readonly hints: Hints;
  /** Counts from 1. Only an idiom codemod sees later rounds. */
  readonly round: number;
  /** Starts a change set, which is proposed unless it is abandoned. `title` says what it does, for reports. */
  change(place: Place, title: string): ChangeSet;
  /** Reports a candidate that is left alone. `reason` is a stable id in kebab case; `blocker` is the line in the way. */
  refuse(place: Place, reason: string, message: string, blocker?: Place): void;
  /** Reports code that will not mean the same in Cforall, and that has no safe rewrite. */
  needsManualEdit(place: Place, reason: string, message: string, blocker?: Place): void;
  /**
   * `base`, or `base` with a suffix: a name that is free around `place` and has not been given out there. Asking again
   * for the same text, as another unit does for a header or another expansion for a macro, gives the same name.
   */
  freshName(base: string, place: Place): string;
  /** The bytes that are exactly this node, outside any macro's body: plain text, a whole macro use, or an argument. */
  spanOf(node: Node): Span | undefined;
  /** The innermost bytes that are exactly this node, which may be in a macro's body. */
  spellingOf(node: Node): Span | undefined;
  /** The text of a place as written, for names and messages. To copy code, use a hole. */
  textOf(place: Place): string;
  styleOf(file: SourceFile): FileStyle;
  /** Whether the place is written in one of `files`, and not in a system or vendored header. */
  isEditable(place: Place): boolean;
}

export interface Fallback {
  readonly code: Code;
  /** `other` is the node that the same text becomes in one of the expansions. */
  suits(other: Node): boolean;
}

export interface EditOptions {
  /**
   * A macro's body or argument is edited only if all its expansions want the same edit; failing that, the whole use
   * is edited if it is exactly the node. `general` is the last resort: a replacement that is right for every
   * expansion, even those that asked for nothing, such as a cast to `typeof(target)`. `true` says that the edit
   * itself is such a one.
   */
  readonly general?: Code | true;
  /** Tried in order before `general`, in a macro's body or argument. One is taken if it suits every expansion. */
  readonly fallbacks?: readonly Fallback[];
}

/**
 * All the edits of one refactoring, across files. It applies whole or not at all; a set that cannot be placed becomes
 * a refusal, or a manual edit in the compat stage. Equal edits merge, so a header may be edited through one unit or
 * through all. Comments in replaced or removed text are kept, and tokens are kept apart.
 */
export interface ChangeSet {
  /** The code may have the place itself as a hole, and then it composes with other edits of that place. */
  replace(place: Place, replacement: Code, options?: EditOptions): this;
  /** Short for replacing the place by `[before, place, after]`. */
  wrap(place: Place, before: Code, after?: Code, options?: EditOptions): this;
  /**
   * Beside a statement or a declaration, the code gets its own line, and braces if the node is the bare body of an
   * `if` or a loop. Beside anything else, a span included, it is put directly against it.
   */
  insertBefore(place: Place, addition: Code, options?: EditOptions): this;
  insertAfter(place: Place, addition: Code, options?: EditOptions): this;
  /**
   * Leaves no blank gap. An item of a list, such as an argument, a parameter or a declarator, takes its comma along;
   * the last declarator takes its declaration; a bare body leaves `;`. To move code, also use it as a hole elsewhere.
   */
  remove(place: Place): this;
  /** Renames the declarations and uses of the entity in its unit, each where it is spelled. */
  rename(entity: Entity, name: string): this;
  /** Adds `#include` once, outside any `#if`. `header` has its delimiters: `<stdlib.hfa>`. */
  include(file: SourceFile, header: string): this;
  /** Adds a header of the codemod's own to the result, and includes it once in `file`. */
  includeSupport(file: SourceFile, support: SupportFile): this;
  /**
   * Names what the set relies on without editing it. Of two idiom sets that claim one entity or one string, or where
   * one edits inside a place that the other claims, the later waits for the next round.
   */
  claim(...claims: readonly (Place | Entity | string)[]): this;
  /** Reports, if the set is applied, a part of the candidate that it leaves as it is. */
  refuse(place: Place, reason: string, message: string, blocker?: Place): this;
  /** Withdraws the set. */
  abandon(): void;
}

export interface SupportFile {
  /** A file name without a folder. */
  readonly name: string;
  readonly text: string;
}

/** Gives a codemod its type. */
export function defineCodemod(codemod: Codemod): Codemod {
  return codemod;
}
