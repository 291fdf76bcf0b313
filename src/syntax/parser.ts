import type { Token } from '../preprocess/token.js';
import type { PreprocessedUnit } from '../preprocess/unit.js';
import { DiagnosticError, type Diagnostic } from '../source/diagnostic.js';
import * as build from './builders.js';
import { checkCforallRules } from './cforall-rules.js';
import { encode } from './encoding.js';
import { SyntaxErrors } from './errors.js';
import { parse as makeParser } from './generated/parser.js';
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
  /** Whether to record what each failed rule expected, which only messages need. */
  readonly explainsErrors: boolean;
}

export interface ParsedUnit {
  /** After an error, it lacks the declarations and statements that could not be read. */
  readonly tree: TranslationUnit;
  /** Those of parsing alone. */
  readonly diagnostics: readonly Diagnostic[];
}

const parseItems = makeParser('');
const lateParsers = new WeakMap<TranslationUnit, (name: string) => ExternalItem[]>();
const setAsideTests = new WeakMap<TranslationUnit, (name: string) => boolean>();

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

interface ParsedItems {
  readonly items: ExternalItem[];
  readonly errors: SyntaxErrors;
}

function parseTokens(unit: PreprocessedUnit, names: NameTable, explainsErrors = false): ParsedItems {
  const isCforall = unit.dialect === 'cforall';
  const encoded = encode(unit);
  const { tokens, input } = encoded;
  const look = new Lookahead(encoded, names, isCforall);
  const errors = new SyntaxErrors(tokens, look);
  return { items: readItems(input, { tokens, look, names, build, errors, isCforall, explainsErrors }), errors };
}

export function parse(unit: PreprocessedUnit): ParsedUnit {
  const isCforall = unit.dialect === 'cforall';
  const names = new NameTable(isCforall);
  const { kept, takeDeclarations, isSetAside } = setAsideUnmentioned(unit);
  const needed = { ...unit, tokens: kept };
  const quick = parseTokens(needed, names);
  const isSound = quick.errors.diagnostics.length === 0;
  const { items, errors } = isSound ? quick : parseTokens(needed, new NameTable(isCforall), true);
  const [first, last] = [unit.tokens[0], kept[kept.length - 1]];
  const tree: TranslationUnit = { kind: 'TranslationUnit', first, last, parent: undefined, source: unit, items };
  // What recovery left out could make a sound switch look faulty.
  const faults = link(tree, isCforall && errors.diagnostics.length === 0);

  setAsideTests.set(tree, isSetAside);
  lateParsers.set(tree, (name) => {
    const tokens = takeDeclarations(name);
    const late = tokens.length > 0 ? parseTokens({ ...unit, tokens: [...tokens, last] }, names).items : [];
    for (const item of late) {
      item.parent = tree;
      link(item, false);
    }
    return late;
  });
  return { tree, diagnostics: [...errors.diagnostics, ...faults] };
}

/** What `items` lack of the system's declarations of a name, with those that they need. Each is given out once. */
export function unmentionedDeclarations(tree: TranslationUnit, name: string): ExternalItem[] {
  return lateParsers.get(tree)?.(name) ?? [];
}

/** Whether only the system declares the name in this unit, which has no use for it. */
export function isUnmentioned(tree: TranslationUnit, name: string): boolean {
  return setAsideTests.get(tree)?.(name) ?? false;
}
