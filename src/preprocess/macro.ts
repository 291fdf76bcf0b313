import type { Macro, Token } from './token.js';

/** Reports an error at a token. Preprocessing goes on. */
export type Complain = (token: Token, id: string, message: string) => void;

/** Reads the tokens after `#define`, of which the first is a name. */
export function parseMacro(tokens: readonly Token[], complain: Complain): Macro | undefined {
  const nameToken = tokens[0];
  const reject = (token: Token | undefined, message: string): undefined => {
    complain(token ?? nameToken, 'malformed-macro', message);
  };
  const parameters: string[] | undefined = tokens[1]?.text === '(' && !tokens[1].hasSpaceBefore ? [] : undefined;
  let isVariadic = false;
  let index = parameters ? 2 : 1;
  if (parameters) {
    while (tokens[index]?.text !== ')') {
      if (parameters.length > 0 && (isVariadic || tokens[index++]?.text !== ',')) {
        return reject(tokens[index - 1], `expected ')' after the parameters of macro '${nameToken.text}'`);
      }
      const name = tokens[index]?.kind === 'identifier' ? tokens[index++].text : undefined;
      isVariadic = tokens[index]?.text === '...';
      if (isVariadic) index++;
      else if (!name) return reject(tokens[index], 'expected the name of a macro parameter');
      if (name && parameters.includes(name)) return reject(tokens[index - 1], `duplicate macro parameter '${name}'`);
      parameters.push(name ?? '__VA_ARGS__');
    }
    index++;
  }
  const macro: Macro = { name: nameToken.text, nameToken, parameters, isVariadic, body: tokens.slice(index) };
  for (const [position, token] of macro.body.entries()) {
    const problem = bodyProblemAt(macro, position);
    if (problem) return reject(token, problem);
  }
  return macro;
}

function bodyProblemAt(macro: Macro, index: number): string | undefined {
  const { body, parameters } = macro;
  const { text } = body[index];
  if (text === '##' && (index === 0 || index === body.length - 1)) return "'##' cannot be at either end of a macro";
  if (text === '#' && parameters && !parameters.includes(body[index + 1]?.text) && !isOptionalPart(macro, index + 1)) {
    return "'#' is not followed by a macro parameter";
  }
  if (isOptionalPart(macro, index) && optionalPartEnd(macro, index) < 0) {
    return '__VA_OPT__ needs an operand in parentheses, with no other __VA_OPT__ inside';
  }
  return undefined;
}

export function isOptionalPart(macro: Macro, index: number): boolean {
  return macro.isVariadic && macro.body[index]?.text === '__VA_OPT__';
}

/** The index of the parenthesis that closes the `__VA_OPT__` at `start`, or -1. */
export function optionalPartEnd(macro: Macro, start: number): number {
  let depth = 0;
  for (let index = start + 1; index < macro.body.length && !isOptionalPart(macro, index); index++) {
    const { text } = macro.body[index];
    if (text === '(') depth++;
    else if (depth === 0) break;
    else if (text === ')' && --depth === 0) return index;
  }
  return -1;
}

/** Whether one definition may repeat the other. */
export function isSameMacro(a: Macro | undefined, b: Macro | undefined): boolean {
  if (a === b) return true;
  if (!a || !b || a.body.length !== b.body.length || a.parameters?.join() !== b.parameters?.join()) return false;
  return a.body.every(
    (token, index) =>
      token.text === b.body[index].text && (index === 0 || token.hasSpaceBefore === b.body[index].hasSpaceBefore),
  );
}
