import type { Token } from '../preprocess/token.js';
import type { PreprocessedUnit } from '../preprocess/unit.js';
import { DiagnosticError, type Diagnostic } from '../source/diagnostic.js';
import * as build from './builders.js';
import { checkCforallRules } from './cforall-rules.js';
import { encode } from './encoding.js';
import { SyntaxErrors } from './errors.js';
import { parse as parseItems } from './generated/parser.js';
import { Lookahead } from './lookahead.js';
import { NameTable } from './names.js';
import type { ExternalItem, Node, TranslationUnit } from './nodes.js';
import { forEachChild } from './traverse.js';
import { setAsideUnmentioned } from './unmentioned.js';

/** What the actions and predicates of the grammar work with. */
export interface GrammarOptions {
  readonly tokens: readonly Token[];
  readonly look: Lookahead;
  readonly names: NameTable;
  readonly build: typeof build;
  readonly errors: SyntaxErrors;
  readonly isCforall: boolean;
}

export interface ParsedUnit {
  /** After an error, it lacks the declarations and statements that could not be read. */
  readonly tree: TranslationUnit;
  /** Those of parsing alone. */
  readonly diagnostics: readonly Diagnostic[];
}

const lateParsers = new WeakMap<TranslationUnit, (name: string) => ExternalItem[]>();

function readItems(input: string, options: GrammarOptions): ExternalItem[] {
  try {
    return parseItems(input, options);
  } catch (error) {
    // On a small stack, the stack may end before the limit on nesting is reached.
    if (error instanceof RangeError) options.errors.diagnostics.push(options.errors.tooDeep());
    else if (error instanceof DiagnosticError) options.errors.diagnostics.push(error.diagnostic);
    else throw error;
    return [];
  }
}

/** Sets every `parent`, and gives what breaks the rules of Cforall if asked to. */
function link(root: Node, checksRules: boolean): Diagnostic[] {
  const faults: Diagnostic[] = [];
  const pending = [root];
  let parent: Node | undefined;
  const adopt = (child: Node): void => {
    child.parent = parent;
    pending.push(child);
  };
  while ((parent = pending.pop())) {
    const fault = checksRules && checkCforallRules(parent);
    if (fault) faults.push(fault);
    forEachChild(parent, adopt);
  }
  return faults.reverse();
}

function parseTokens(unit: PreprocessedUnit, names: NameTable): { items: ExternalItem[]; errors: SyntaxErrors } {
  const isCforall = unit.dialect === 'cforall';
  const encoded = encode(unit);
  const { tokens, input } = encoded;
  const look = new Lookahead(encoded, names, isCforall);
  const errors = new SyntaxErrors(tokens, look);
  return { items: readItems(input, { tokens, look, names, build, errors, isCforall }), errors };
}

export function parse(unit: PreprocessedUnit): ParsedUnit {
  const isCforall = unit.dialect === 'cforall';
  const names = new NameTable(isCforall);
  const { kept, takePrototypes } = setAsideUnmentioned(unit);
  const { items, errors } = parseTokens({ ...unit, tokens: kept }, names);
  const [first, last] = [unit.tokens[0], kept[kept.length - 1]];
  const tree: TranslationUnit = { kind: 'TranslationUnit', first, last, parent: undefined, source: unit, items };
  // What recovery left out could make a sound switch look faulty.
  const faults = link(tree, isCforall && errors.diagnostics.length === 0);

  lateParsers.set(tree, (name) => {
    const tokens = takePrototypes(name);
    const late = tokens.length > 0 ? parseTokens({ ...unit, tokens: [...tokens, last] }, names).items : [];
    for (const item of late) {
      item.parent = tree;
      link(item, false);
    }
    return late;
  });
  return { tree, diagnostics: [...errors.diagnostics, ...faults] };
}

/** The system's prototypes of a name that the unit never mentions, which its `items` lack. Each is given out once. */
export function unmentionedPrototypes(tree: TranslationUnit, name: string): ExternalItem[] {
  return lateParsers.get(tree)?.(name) ?? [];
}
