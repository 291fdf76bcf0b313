// What can be told about a branch that is off from its text alone.
import { remembered } from '../analysis/collections.js';
import { lex, type DirectiveLine } from '../preprocess/lexer.js';
import type { Branch, Directive } from '../preprocess/token.js';
import type { PreprocessedUnit } from '../preprocess/unit.js';
import type { SourceFile, Span } from '../source/file.js';
import { isKeyword } from '../syntax/keywords.js';
import { firstFrom, startKey, within } from './spans.js';

/** Compilers and systems whose own headers and keywords such a branch needs. */
const otherPlatform =
  /^_*(WIN(\d|DOWS|_CE)|MS_?DOS|MSC_VER|UNDER_CE|BORLANDC|TURBOC|WATCOMC|CYGWIN|MINGW|DJGPP|APPLE|MACOS|OS2|VMS|AMIGA|AIX|hpux|sun_*$)/;

const beforeStandardC = /^! (defined )?_*STDC_*$/;

const openers = new WeakMap<SourceFile, Map<number | undefined, DirectiveLine>>();

function testOf({ name, tokens }: Directive): string {
  const words = tokens.map(({ text }) => text).filter((text) => text !== '(' && text !== ')');
  return [...(name === 'ifdef' ? ['defined'] : name === 'ifndef' ? ['!', 'defined'] : []), ...words].join(' ');
}

/** Branches under the same condition belong together, as a member does with the code that uses it. */
export function conditionOf(branch: Branch): string {
  const { directive, file } = branch;
  if (directive.name !== 'else') return testOf(directive);
  const byCloser = remembered(
    openers,
    file,
    () => new Map(lex(file).directives.map((line) => [line.closer?.start, line])),
  );
  const opener = byCloser.get(directive.start);
  const [, sign, test] = (opener?.name.startsWith('if') && /^(! )?((?:defined )?\w+)$/.exec(testOf(opener))) || [];
  return test === undefined ? startKey(branch) : sign ? test : `! ${test}`;
}

/** Whether no build of this code as C could take the branch. */
export function isNeverC(branch: Branch): boolean {
  const condition = conditionOf(branch);
  return condition === '0' || /(?<!! defined )\b__cplusplus\b/.test(condition);
}

export function isForOtherPlatform(branch: Branch): boolean {
  const needsOne = (alternative: string): boolean =>
    alternative
      .split(' && ')
      .some((term) => otherPlatform.test(term.replace(/^defined /, '')) || beforeStandardC.test(term));
  return conditionOf(branch).split(' || ').every(needsOne);
}

/** Whether there is more than directives in the branch, outside the conditionals nested in it or within them. */
export function holdsCode(branch: Branch): boolean {
  const { tokens, directives } = lex(branch.file);
  let next = firstFrom(tokens, branch.start);
  for (const directive of within(directives, branch)) {
    if (tokens[next].start < directive.start) return true;
    next = firstFrom(tokens, directive.end);
  }
  return next < firstFrom(tokens, branch.end);
}

/** Whether the branch defines a keyword or a macro's arguments away, and would so hide code that the build has. */
export function hidesCode(branch: Branch): boolean {
  const definitions = within(lex(branch.file).directives, branch).filter(
    ({ name, tokens }) => name === 'define' && tokens.length > 0,
  );
  const withParameters = definitions.filter(({ tokens }) => tokens[1]?.text === '(' && !tokens[1].hasSpaceBefore);
  if (definitions.some(({ tokens }) => tokens.length === 1 && isKeyword(tokens[0].text, 'c'))) return true;
  return withParameters.length > 0 && macrosUsingArgumentsIn(branch).length === 0;
}

/** The macros that a branch defines with a body that uses a parameter. */
export function macrosUsingArgumentsIn(branch: Branch): string[] {
  return within(lex(branch.file).directives, branch).flatMap(({ name, tokens }) => {
    if (name !== 'define' || tokens[1]?.text !== '(' || tokens[1].hasSpaceBefore) return [];
    const close = tokens.findIndex(({ text }) => text === ')');
    const parameters = new Set(tokens.slice(2, close).map(({ text }) => (text === '...' ? '__VA_ARGS__' : text)));
    const isUsed = tokens.slice(close).some(({ kind, text }) => kind === 'identifier' && parameters.has(text));
    return isUsed ? tokens[0].text : [];
  });
}

/** The arguments that macros ignore, as a `TRACE` or an `assert` that is off does, by the macro's name. */
export function droppedArgumentsOf({ expansions }: PreprocessedUnit): Map<string, Span[]> {
  const dropped = new Map<string, Span[]>();
  for (const { macro, arguments: given } of expansions) {
    given.forEach((tokens, position) => {
      const [first, last] = [tokens.at(0), tokens.at(-1)];
      const parameter = macro.parameters?.[position];
      if (!first || last?.file !== first.file || macro.body.some(({ text }) => text === parameter)) return;
      const spans = remembered(dropped, macro.name, () => []);
      if (!first.expansion && !last.expansion) spans.push({ file: first.file, start: first.start, end: last.end });
    });
  }
  return dropped;
}
