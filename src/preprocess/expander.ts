// Macro expansion as gcc does it. Replacements wait on a stack of contexts above the source. A macro is off while its
// context is on the stack, and a name that is read while its macro is off is painted: it never expands, even later.
import { exceedLimit, limits } from './limits.js';
import type { Complain } from './macro.js';
import { copyToken } from './make-token.js';
import { Substitution, type SubstitutionHost } from './substitution.js';
import type { Expansion, Macro, Token } from './token.js';

export interface TokenSource {
  next(): Token | undefined;
  /** Whether the very next token is `(`. Must not carry out a directive. */
  isAtParenthesis(): boolean;
}

export interface ExpanderHost {
  readonly complain: Complain;
  lookUp(name: string): Macro | undefined;
  /** Hears of every expansion. Returns the replacement if the macro is a computed one, such as `__LINE__`. */
  begin(expansion: Expansion): Token[] | undefined;
  /** Counts tokens against the unit's limit. */
  spend(tokens: number, place: Token): void;
}

export class TokenList implements TokenSource {
  private position = 0;

  constructor(
    private readonly tokens: readonly Token[],
    /** The macro whose replacement this is. */
    readonly macro?: Macro,
  ) {}

  get isExhausted(): boolean {
    return this.position >= this.tokens.length;
  }

  next(): Token | undefined {
    return this.isExhausted ? undefined : this.tokens[this.position++];
  }

  isAtParenthesis(): boolean {
    return !this.isExhausted && this.tokens[this.position].text === '(';
  }
}

const painted = new WeakSet<Token>();
const noArguments: readonly Token[][] = [];

export class Expander implements SubstitutionHost {
  readonly complain: Complain;
  private contexts: TokenList[] = [];
  private readonly disabled = new Set<Macro>();
  private argumentDepth = 0;
  /** The use in the source that is being expanded, and the tokens that it has made so far. */
  private outermost!: Token;
  private spent = 0;

  constructor(
    private readonly host: ExpanderHost,
    private source: TokenSource,
  ) {
    this.complain = host.complain;
  }

  /** The next token after expansion. */
  next(): Token | undefined {
    let owesSpace = false;
    for (;;) {
      const token = this.nextUnexpanded();
      if (!token) return undefined;
      const macro = token.kind === 'identifier' ? this.host.lookUp(token.text) : undefined;
      if (!macro || this.isPainted(token, macro) || !this.expand(token, macro)) {
        return owesSpace && !token.hasSpaceBefore && !painted.has(token) ? copyToken(token, true) : token;
      }
      // A macro that expands to nothing still leaves the space before it.
      owesSpace ||= token.hasSpaceBefore;
    }
  }

  nextUnexpanded(): Token | undefined {
    return this.currentSource().next();
  }

  rest(): Token[] {
    const tokens: Token[] = [];
    for (let token = this.next(); token; token = this.next()) tokens.push(token);
    return tokens;
  }

  expandArgument(tokens: readonly Token[]): readonly Token[] {
    if (!tokens.some((token) => token.kind === 'identifier' && this.host.lookUp(token.text))) return tokens;
    if (++this.argumentDepth > limits.nesting) {
      exceedLimit(this.outermost, `macro calls nest more than ${limits.nesting} deep`);
    }
    const { contexts, source } = this;
    this.contexts = [];
    this.source = new TokenList(tokens);
    const expanded = this.rest();
    this.contexts = contexts;
    this.source = source;
    this.argumentDepth--;
    return expanded;
  }

  spend(tokens: number): void {
    this.spent += tokens;
    if (this.spent > limits.tokensPerMacroUse) {
      exceedLimit(
        this.outermost,
        `expanding '${this.outermost.text}' takes more than ${limits.tokensPerMacroUse} tokens`,
      );
    }
    this.host.spend(tokens, this.outermost);
  }

  private currentSource(): TokenSource {
    const { contexts } = this;
    while (contexts.length > 0) {
      const context = contexts[contexts.length - 1];
      if (!context.isExhausted) return context;
      if (context.macro) this.disabled.delete(context.macro);
      contexts.pop();
    }
    return this.source;
  }

  /** Paints the name if its macro is off. */
  private isPainted(name: Token, macro: Macro): boolean {
    if (!name.expansion) return false;
    if (this.disabled.has(macro)) painted.add(name);
    for (let token: Token | undefined = name; token; token = token.origin) if (painted.has(token)) return true;
    return false;
  }

  /** Returns false if the name stands for itself. */
  private expand(name: Token, macro: Macro): boolean {
    if (!name.expansion && this.argumentDepth === 0) {
      this.outermost = name;
      this.spent = 0;
    }
    if (!macro.parameters) return this.replace({ macro, name, close: name, arguments: noArguments }, false);
    if (!this.currentSource().isAtParenthesis()) return false;
    const call = this.collectArguments(name, macro, macro.parameters.length);
    if (!call) return false;
    const { written, close } = call;
    const expected = macro.parameters.length;
    const isEmpty = written.length === 1 && written[0].length === 0;
    const omitsVariadic = macro.isVariadic && (written.length === expected - 1 || isEmpty);
    if (isEmpty && expected === 0) written.pop();
    if (omitsVariadic && written.length < expected) written.push([]);
    if (written.length === expected) return this.replace({ macro, name, close, arguments: written }, omitsVariadic);
    const wanted = macro.isVariadic ? `at least ${expected - 1}` : expected;
    this.complain(
      name,
      'macro-arguments',
      `macro '${macro.name}' takes ${wanted} argument${expected === 1 ? '' : 's'}`,
    );
    return false;
  }

  private collectArguments(name: Token, macro: Macro, count: number): { written: Token[][]; close: Token } | undefined {
    this.nextUnexpanded();
    const written: Token[][] = [[]];
    let depth = 0;
    for (let token = this.nextUnexpanded(); token; token = this.nextUnexpanded()) {
      if (token.kind === 'punctuator') {
        if (token.text === '(') depth++;
        else if (token.text === ')' && depth-- === 0) return { written, close: token };
        else if (token.text === ',' && depth === 0 && !(macro.isVariadic && written.length === count)) {
          written.push([]);
          continue;
        }
      } else if (token.expansion && token.kind === 'identifier') {
        const named = this.host.lookUp(token.text);
        if (named && this.disabled.has(named)) painted.add(token);
      }
      if (this.argumentDepth > 0) this.spend(1);
      written[written.length - 1].push(token);
    }
    this.complain(name, 'macro-arguments', `the arguments of macro '${macro.name}' have no closing ')'`);
    return undefined;
  }

  private replace(expansion: Expansion, omitsVariadic: boolean): true {
    const replacement = this.host.begin(expansion) ?? new Substitution(this, expansion, omitsVariadic).run();
    this.contexts.push(new TokenList(replacement, expansion.macro));
    this.disabled.add(expansion.macro);
    return true;
  }
}
