// Reads the files of one unit: carries out their directives and collects their expanded text.
import { DiagnosticError, type Diagnostic, type Severity } from '../source/diagnostic.js';
import { toDisplayText, type Dialect, type SourceFile, type Span } from '../source/file.js';
import { explainMissingLibraryHeader } from './cforall-environment.js';
import { computeMacro, type ComputedMacroHost } from './computed-macros.js';
import { evaluateCondition } from './condition.js';
import { Conditionals } from './conditionals.js';
import { Expander, TokenList, type ExpanderHost } from './expander.js';
import { FileCursor } from './file-cursor.js';
import { askGccFeature } from './gcc.js';
import { continuesConditional, lex, opensConditional, type DirectiveLine } from './lexer.js';
import { exceedLimit, limits } from './limits.js';
import { isSameMacro, parseMacro, type Complain } from './macro.js';
import { claimToken, copyToken, makeToken, spell, unquote } from './make-token.js';
import type { Options } from './options.js';
import { ReplayableState } from './replay.js';
import type { FoundFile, HeaderName, SearchPath } from './search-path.js';
import { diagnosticAt, writtenSpan, type Expansion, type Inclusion, type Macro, type Token } from './token.js';
import type { Configuration } from './unit.js';

/** One definition is one object in every unit. */
const macroOfDirective = new WeakMap<DirectiveLine, Macro>();
const ignoredDirectives = new Set(['', 'ident', 'sccs', 'assert', 'unassert']);

export class UnitReader implements ExpanderHost, ComputedMacroHost {
  readonly state: ReplayableState;
  readonly conditionals: Conditionals;
  readonly inclusions: Inclusion[] = [];
  readonly definitions: Macro[] = [];
  readonly expansions: Expansion[] = [];
  readonly conditionNames: Token[] = [];
  readonly undefinedNames: Set<string> = new Set();
  readonly diagnostics: Diagnostic[] = [];
  cursor!: FileCursor;
  searchPath!: SearchPath;
  private readonly pushedMacros = new Map<string, (Macro | undefined)[]>();
  /** The directive whose operands are being expanded, if any. */
  private directive: DirectiveLine | undefined;
  private counter = 0;
  private operandDepth = 0;
  private includeCount = 0;
  private tokenCount = 0;

  constructor(
    readonly file: SourceFile,
    private readonly dialect: Dialect,
    configuration: Configuration,
    private readonly options: Options,
  ) {
    const otherFlags = configuration.flags.filter((flag) => !/^-[DU]/.test(flag));
    this.state = new ReplayableState([dialect, ...otherFlags].join('\0'));
    this.conditionals = new Conditionals(configuration.forcedBranches, (line) => this.holds(line), this.complain);
  }

  read(found: FoundFile, depth = 0): void {
    const { file } = found;
    if (file.isSystem && file !== this.file) this.state.readSystemFile(file, () => this.readText(found, depth));
    else this.readText(found, depth);
  }

  readonly complain: Complain = (token, id, message) => {
    this.record(diagnosticAt({ first: token, last: token }, 'error', id, toDisplayText(message)));
  };

  lookUp(name: string): Macro | undefined {
    return this.state.macros.get(name);
  }

  begin(expansion: Expansion): Token[] | undefined {
    if (!this.directive && !this.cursor.found.file.isSystem) this.expansions.push(expansion);
    if (this.directive?.name.endsWith('if')) this.noteConditionName(expansion.name);
    return computeMacro(this, expansion);
  }

  spend(tokens: number, place: Token): void {
    this.tokenCount += tokens;
    if (this.tokenCount > limits.tokensPerUnit)
      exceedLimit(place, `the unit takes more than ${limits.tokensPerUnit} tokens`);
  }

  expandAll(tokens: readonly Token[]): Token[] {
    if (tokens.length > 0 && ++this.operandDepth > limits.nesting) {
      exceedLimit(tokens[0], `macro calls nest more than ${limits.nesting} deep`);
    }
    const expanded = new Expander(this, new TokenList(tokens)).rest();
    if (tokens.length > 0) this.operandDepth--;
    return expanded;
  }

  hasHeader(operand: readonly Token[], place: Token, isNext: boolean): boolean {
    const header = this.headerName(operand, place);
    return header !== undefined && this.searchPath.find(header, this.cursor.found, isNext) !== undefined;
  }

  askGcc(test: string, name: string): string {
    return askGccFeature(this.options.gccFlags, test, name);
  }

  nextCounter(): number {
    this.markUnrepeatable();
    return this.counter++;
  }

  markUnrepeatable(): void {
    this.state.markUnrepeatable();
  }

  private record(diagnostic: Diagnostic): void {
    this.markUnrepeatable();
    this.diagnostics.push(diagnostic);
  }

  private report(span: Span, severity: Severity, id: string, message: string): void {
    this.record({ id, severity, message: toDisplayText(message), span, notes: [] });
  }

  private readText(found: FoundFile, depth: number): void {
    const { file } = found;
    this.state.enter(file);
    rejectUnreadable(file);
    const { unterminatedComment } = lex(file);
    if (unterminatedComment) {
      const opening = { ...unterminatedComment, end: unterminatedComment.start + 2 };
      this.report(opening, 'error', 'unterminated-comment', 'this comment has no end');
    }
    const { cursor: outerCursor, directive: outerDirective } = this;
    this.directive = undefined;
    this.cursor = new FileCursor(found, depth, (directive) => {
      this.directive = directive;
      this.carryOut(directive);
      this.directive = undefined;
    });
    const expander = new Expander(this, this.cursor);
    const isShared = file.isSystem && file !== this.file;
    for (let token = expander.next(); token; token = expander.next()) {
      this.spend(1, token);
      if (token.kind === 'pragma') this.pragma(token);
      else this.state.tokens.push(token.expansion || isShared ? token : claimToken(token));
    }
    this.cursor = outerCursor;
    this.directive = outerDirective;
  }

  private carryOut(directive: DirectiveLine): void {
    const { name, tokens, file, start, end } = directive;
    if (name === 'define') return this.define(directive);
    if (opensConditional(directive) || continuesConditional(directive) || name === 'endif') {
      return this.conditionals.carryOut(directive, this.cursor);
    }
    switch (name) {
      case 'undef':
        if (this.macroName(directive)) this.state.macros.set(tokens[0].text, undefined);
        return;
      case 'include':
      case 'include_next':
      case 'import':
        return this.include(directive);
      case 'pragma':
        return this.pragma(makeToken('pragma', spell(tokens), file, start, end, true, true));
      case 'error':
      case 'warning':
        return this.report(directive, name, `${name}-directive`, `#${name} ${spell(tokens)}`);
      case 'line': {
        const [line, path] = this.expandAll(tokens);
        return this.setLine(directive, line?.text ?? '', path);
      }
      default:
        if (/^\d/.test(name)) return this.setLine(directive, name, tokens[0]);
        if (!ignoredDirectives.has(name))
          this.report(directive, 'error', 'unknown-directive', `unknown directive #${name}`);
    }
  }

  private macroName({ name, tokens, hash }: DirectiveLine): Token | undefined {
    const token = tokens.at(0);
    if (token?.kind === 'identifier' && (token.text !== 'defined' || name.includes('if'))) return token;
    this.complain(token ?? hash, 'malformed-directive', `#${name} needs a macro name`);
    return undefined;
  }

  private define(directive: DirectiveLine): void {
    let macro = macroOfDirective.get(directive);
    if (!macro) {
      macro = this.macroName(directive) && parseMacro(directive.tokens, this.complain);
      if (!macro) return;
      macroOfDirective.set(directive, macro);
    }
    if (!directive.file.isSystem) {
      this.definitions.push(macro);
      const previous = this.lookUp(macro.name);
      if (previous && !previous.nameToken.file.isSystem && !isSameMacro(previous, macro)) {
        const range = { first: macro.nameToken, last: macro.nameToken };
        const note = { message: 'the previous definition is here', span: previous.nameToken };
        this.record(diagnosticAt(range, 'warning', 'macro-redefined', `macro '${macro.name}' is redefined`, [note]));
      }
    }
    this.state.macros.set(macro.name, macro);
  }

  private holds(directive: DirectiveLine): boolean {
    const { name, tokens, hash } = directive;
    if (name === 'else') return true;
    if (name.endsWith('def')) {
      const tested = this.macroName(directive);
      return tested !== undefined && this.isDefined(tested) !== name.endsWith('ndef');
    }
    const expander = new Expander(this, new TokenList(tokens));
    const operands: Token[] = [];
    for (let token = expander.next(); token; token = expander.next()) {
      if (token.text === 'defined') token = this.definedOperator(token, expander);
      else if (token.kind === 'identifier') this.noteConditionName(token);
      operands.push(token);
    }
    try {
      return evaluateCondition(operands, hash, this.lookUp('__CHAR_UNSIGNED__') !== undefined);
    } catch (error) {
      if (!(error instanceof DiagnosticError)) throw error;
      this.record(error.diagnostic);
      return false;
    }
  }

  private definedOperator(operator: Token, expander: Expander): Token {
    const first = expander.nextUnexpanded();
    const name = first?.text === '(' ? expander.nextUnexpanded() : first;
    const isWellFormed = name?.kind === 'identifier' && (name === first || expander.nextUnexpanded()?.text === ')');
    if (!isWellFormed) this.complain(operator, 'malformed-condition', "'defined' takes a macro name");
    return copyToken(operator, true, 'number', isWellFormed && this.isDefined(name) ? '1' : '0');
  }

  private isDefined(name: Token): boolean {
    this.noteConditionName(name);
    return this.lookUp(name.text) !== undefined;
  }

  private noteConditionName(name: Token): void {
    if (this.cursor.found.file.isSystem) return;
    this.conditionNames.push(name);
    if (!this.lookUp(name.text)) this.undefinedNames.add(name.text);
  }

  private headerName(operand: readonly Token[], place: Token): HeaderName | undefined {
    const tokens = operand[0]?.kind === 'identifier' ? this.expandAll(operand) : operand;
    const written = tokens[0]?.kind === 'string' ? tokens[0].text : spell(tokens);
    const [, angled, quoted] = /^(?:<([^>]+)>|"([^"]+)")/.exec(written) ?? [];
    if (angled ?? quoted) return { name: toDisplayText(angled ?? quoted), isAngled: angled !== undefined };
    this.complain(operand[0] ?? place, 'malformed-directive', 'expected "FILE" or <FILE>');
    return undefined;
  }

  private include(directive: DirectiveLine): void {
    const { hash, tokens } = directive;
    const header = this.headerName(tokens, hash);
    if (!header) return;
    const span = writtenSpan({ first: tokens[0], last: tokens[tokens.length - 1] });
    let found: FoundFile | undefined;
    try {
      found = this.searchPath.find(header, this.cursor.found, directive.name === 'include_next');
    } catch (error) {
      if (!(error instanceof DiagnosticError)) throw error;
      return this.record({ ...error.diagnostic, span });
    }
    const lack = !found && this.dialect === 'cforall' ? explainMissingLibraryHeader(header.name) : undefined;
    if (lack) {
      // The file can still be parsed. Translating it makes this an error.
      this.record({ id: 'unsupported-header', severity: 'warning', message: lack, span, notes: [] });
      found = this.searchPath.find({ name: 'bits/lacking.hfa', isAngled: true }, this.cursor.found, false);
    }
    if (!found) {
      const message = `cannot find header '${header.name}'`;
      return this.record({ id: 'missing-header', severity: 'error', message, span, notes: [] });
    }

    const target = found.file;
    if (!directive.file.isSystem) this.inclusions.push({ directive, ...header, target });
    rejectUnreadable(target);
    const { guard } = lex(target);
    if (this.state.onceOnly.get(target) || (guard && this.lookUp(guard))) return;
    if (directive.name === 'import') this.state.onceOnly.set(target, true);
    const depth = this.cursor.depth + 1;
    if (depth > limits.includeDepth) exceedLimit(hash, `#include nests more than ${limits.includeDepth} deep`);
    if (++this.includeCount > limits.includesPerUnit) {
      exceedLimit(hash, `the unit includes more than ${limits.includesPerUnit} files`);
    }
    this.read(found, depth);
  }

  private setLine(directive: DirectiveLine, line: string, path: Token | undefined): void {
    if (!/^\d+$/.test(line) || (path && path.kind !== 'string')) {
      return this.report(directive, 'error', 'malformed-directive', '#line takes a number and, optionally, a string');
    }
    this.cursor.lineOffset = Number(line) - directive.file.lineAt(directive.end) - 1;
    if (path) this.cursor.presumedPath = unquote(path.text);
  }

  /** Carries out the pragmas that belong to the preprocessor, and passes the others on. */
  private pragma(token: Token): void {
    const { text } = token;
    const [, action, name] = /^(push|pop)_macro\s*\(\s*"(.*)"\s*\)/.exec(text) ?? [];
    const [, severity, message] = /^GCC (warning|error)\b\s*(.*)/.exec(text) ?? [];
    if (text === 'once') {
      this.state.onceOnly.set(this.cursor.found.file, true);
    } else if (action) {
      this.markUnrepeatable();
      const stack = this.pushedMacros.get(name) ?? [];
      this.pushedMacros.set(name, stack);
      if (action === 'push') stack.push(this.lookUp(name));
      else if (stack.length > 0) this.state.macros.set(name, stack.pop());
    } else if (severity) {
      const span = writtenSpan({ first: token, last: token });
      this.report(span, severity === 'error' ? 'error' : 'warning', `${severity}-directive`, unquote(message));
    } else if (!/^GCC (?:system_header|poison|dependency)\b/.test(text)) {
      this.state.tokens.push(token);
    }
  }
}

/** Abandons the unit if the file is too large, or not made of bytes that C can read. */
function rejectUnreadable(file: SourceFile): void {
  const reject = (id: string, message: string): never => {
    throw new DiagnosticError({ id, severity: 'error', message, span: { file, start: 0, end: 0 }, notes: [] });
  };
  const { text } = file;
  if (text.length > limits.fileBytes)
    reject('limit-exceeded', `the file is larger than ${limits.fileBytes / 2 ** 20} MB`);
  const zerosAt = (...offsets: number[]): boolean => offsets.every((offset) => text[offset] === '\0');
  if (text.startsWith('\xff\xfe') || text.startsWith('\xfe\xff') || zerosAt(0, 2) || zerosAt(1, 3)) {
    reject('unsupported-encoding', 'the file is in UTF-16, which gcc does not read; save it as UTF-8');
  }
}
