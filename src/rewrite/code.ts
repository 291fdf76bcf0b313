import type { Span } from '../source/file.js';
import type { Node } from '../syntax/nodes.js';
import type { Entity } from '../types/entities.js';
import type { Type } from '../types/type.js';

/**
 * New text, as a string or as a list of pieces.
 *
 * - A string is written as it is. A `\n` starts a line at the indentation of the edited place, and each `\t` after it
 *   adds one level. Write `f(a)`: a file that pads its parentheses gets `f( a )`.
 * - A node or a span is a hole. It is copied from the source with its comments, its macro uses and every other edit
 *   inside it. An expression gets parentheses where the text around the hole needs them.
 * - An entity is its name, and a type is its spelling, both after any renaming.
 */
export type Code = string | Node | Span | Entity | Type | readonly Code[];

/** Builds code from a template: ``code`(${type})${node}` ``. Prefer a hole to a copy of the text, so edits compose. */
export function code(strings: TemplateStringsArray, ...holes: readonly Code[]): Code {
  return strings.flatMap((text, index) => (index < holes.length ? [text, holes[index]] : [text]));
}

export function joinCode(items: readonly Code[], separator = ', '): Code {
  return items.flatMap((item, index) => (index === 0 ? [item] : [separator, item]));
}
