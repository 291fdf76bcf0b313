import { toByteText } from '../source/file.js';
import type { TokenSource } from './expander.js';
import { lex, startsDirective, type DirectiveLine, type LexedFile } from './lexer.js';
import type { FoundFile } from './search-path.js';
import type { Token } from './token.js';

/** One reading of one file. It yields the running text, and hands each directive that it passes to `carryOut`. */
export class FileCursor implements TokenSource {
  /** How many conditionals have an active branch around the cursor. */
  openConditionals = 0;
  /** What `#line` has made of `__FILE__` and `__LINE__`. */
  presumedPath: string;
  lineOffset = 0;
  private readonly lexed: LexedFile;
  private nextToken = 0;
  private nextDirective = 0;

  constructor(
    readonly found: FoundFile,
    readonly depth: number,
    private readonly carryOut: (directive: DirectiveLine) => void,
  ) {
    this.lexed = lex(found.file);
    this.presumedPath = toByteText(found.path);
  }

  next(): Token | undefined {
    const { tokens, directives } = this.lexed;
    while (this.nextToken < tokens.length) {
      const token = tokens[this.nextToken++];
      if (!startsDirective(token)) return token;
      const directive = directives[this.nextDirective];
      this.moveAfter(directive);
      this.carryOut(directive);
    }
    return undefined;
  }

  isAtParenthesis(): boolean {
    return this.lexed.tokens.at(this.nextToken)?.text === '(';
  }

  /** Without a directive, moves to the end of the file. */
  moveAfter(directive: DirectiveLine | undefined): void {
    this.nextToken = directive ? directive.nextToken : this.lexed.tokens.length;
    this.nextDirective = directive ? directive.ordinal + 1 : this.lexed.directives.length;
  }
}
