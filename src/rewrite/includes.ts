// The `#include` lines that the engine itself writes: new ones, and the new names of migrated files.
import { basename, dirname, join } from 'node:path';
import { remembered } from '../analysis/collections.js';
import { directivesOf, lex, opensConditional } from '../preprocess/lexer.js';
import type { Directive } from '../preprocess/token.js';
import type { PreprocessedUnit } from '../preprocess/unit.js';
import { toByteText, toDisplayText, type SourceFile, type Span } from '../source/file.js';
import type { SourceStore } from '../source/store.js';
import { makePatch, type Patch } from './patch.js';
import { startKey, textIn } from './spans.js';
import { endOfLineAfter, textStart } from './style.js';

/** The name with its delimiters, unless a macro supplies it. */
function headerNameOf({ file, name, tokens }: Directive): Span | undefined {
  if (!/^(include|include_next|import)$/.test(name) || tokens.length === 0) return undefined;
  const { start } = tokens[0];
  const written = /^(?:"[^"]*"|<[^>]*>)/.exec(file.text.slice(start, tokens[tokens.length - 1].end))?.[0];
  return written === undefined ? undefined : { file, start, end: start + written.length };
}

/** The directives before the first code that are outside any `#if`, other than the header's guard. */
function leadingDirectives(file: SourceFile): { readonly directives: Directive[]; readonly codeStart: number } {
  const { tokens, directives: all, guard } = lex(file);
  const directives: Directive[] = [];
  let [depth, next] = [guard === undefined ? 0 : -1, 0];
  for (const directive of all) {
    if (depth <= 0 && tokens[next] !== directive.hash) break;
    if (opensConditional(directive)) depth++;
    else if (directive.name === 'endif' && --depth < 0) break;
    if (depth === 0) directives.push(directive);
    next = directive.nextToken;
  }
  return { directives, codeStart: tokens[next]?.start ?? file.text.length };
}

/**
 * A system header goes after the leading system headers, and any other after all leading includes. Either way it
 * follows the macros that choose the library's features.
 */
export function includePatch(file: SourceFile, header: string): Patch | undefined {
  const { directives, codeStart } = leadingDirectives(file);
  const included = (directive: Directive): string => {
    const name = headerNameOf(directive);
    return name ? textIn(name) : '';
  };
  if (directives.some((directive) => included(directive) === header)) return undefined;
  const definesFeature = ({ name, tokens }: Directive): boolean => name === 'define' && /^_[A-Z]/.test(tokens[0]?.text);
  const features = directivesOf(file).findLast((line) => definesFeature(line) && line.start < codeStart)?.start ?? -1;
  const line = `#include ${header}`;
  // The Cforall library uses plain words that a project's macros and types would break, so it comes before them.
  const own = /^<.*\.hfa>$/.test(header) ? directives.find((directive) => included(directive)[0] === '"') : undefined;
  const allowed = directives.filter(({ start }) => start >= features && start < (own?.start ?? Infinity));
  if (own && !allowed.some(included)) return makePatch({ file, start: own.start, end: own.start }, [`${line}\n`]);
  const after =
    allowed.findLast((directive) => included(directive)[0] === '<' && header[0] === '<') ??
    allowed.findLast(included) ??
    (features >= 0 ? allowed[0] : undefined) ??
    (lex(file).guard === undefined ? allowed.find(({ name }) => name === 'pragma') : allowed.slice(0, 2).at(-1));
  if (after) {
    const end = after.tokens.at(-1)?.end ?? after.end;
    const start = endOfLineAfter(file, end) ?? end;
    return makePatch({ file, start, end: start }, [`\n${line}`]);
  }
  const start = afterOpeningComment(file);
  return makePatch({ file, start, end: start }, [`${line}\n`]);
}

/** Where the text goes on after a licence or title that a blank line sets apart. */
function afterOpeningComment(file: SourceFile): number {
  const { comments, tokens } = lex(file);
  const blankLine = /[ \t]*\r?\n(?:[ \t]*\r?\n)+/y;
  for (const { end } of comments.filter(({ start }) => start < (tokens[0]?.start ?? Infinity))) {
    blankLine.lastIndex = end;
    if (blankLine.test(file.text)) return blankLine.lastIndex;
  }
  return textStart(file);
}

export interface IncludeRenaming {
  readonly patches: readonly Patch[];
  /** Includes of a migrated file whose name a macro puts together. */
  readonly unresolved: readonly Span[];
}

/** Adds `fa` to each mention of a file in `renamed`, also in branches that are off. */
export function renameIncludes(
  files: readonly SourceFile[],
  renamed: ReadonlySet<SourceFile>,
  units: readonly PreprocessedUnit[],
  store: SourceStore,
): IncludeRenaming {
  const inclusions = new Map(units.flatMap((unit) => unit.inclusions).map((each) => [startKey(each.directive), each]));
  const byName = new Map<string, SourceFile[]>();
  for (const file of renamed) remembered(byName, basename(file.path), () => []).push(file);
  const isRenamed = (from: SourceFile, written: string): boolean => {
    const name = toDisplayText(written.slice(1, -1));
    const candidates = byName.get(basename(name));
    if (!candidates) return false;
    const flags = units.find((unit) => unit.files.includes(from))?.configuration.flags ?? [];
    const folders = flags.filter((flag) => flag.startsWith('-I')).map((flag) => flag.slice(2));
    const isQuoted = written.startsWith('"');
    for (const folder of isQuoted ? [dirname(from.path), ...folders] : folders) {
      const found = store.find(join(folder, name));
      if (found) return renamed.has(found);
    }
    return isQuoted && candidates.some(({ realPath }) => realPath.endsWith(`/${name}`));
  };

  const [names, unresolved]: Span[][] = [[], []];
  const definitions = files.flatMap(directivesOf).filter(({ name, tokens }) => name === 'define' && tokens.length > 1);
  const valueOf = ({ file, tokens }: Directive): Span => ({
    file,
    start: tokens[1].start,
    end: tokens[tokens.length - 1].end,
  });
  for (const directive of files.flatMap(directivesOf)) {
    const [name, inclusion] = [headerNameOf(directive), inclusions.get(startKey(directive))];
    if (name && (inclusion ? renamed.has(inclusion.target) : isRenamed(name.file, textIn(name)))) names.push(name);
    if (name || directive.name !== 'include') continue;
    const isItsValue = (definition: Directive): boolean => {
      const value = textIn(valueOf(definition));
      if (inclusion && value.slice(1, -1) === toByteText(inclusion.name)) return renamed.has(inclusion.target);
      return definition.tokens[0].text === directive.tokens[0]?.text && isRenamed(directive.file, value);
    };
    const values = definitions.filter(isItsValue).map(valueOf);
    names.push(...values);
    if (values.length === 0 && inclusion && renamed.has(inclusion.target)) unresolved.push(directive);
  }
  const patches = names
    .filter((name) => /\.[ch][">]$/.test(textIn(name)))
    .map(({ file, end }) => makePatch({ file, start: end - 1, end: end - 1 }, ['fa']));
  return { patches: [...new Map(patches.map((patch) => [patch.key, patch])).values()], unresolved };
}
