import { lexFile } from 'cfa-migrate';
import type { Context, Token } from 'cfa-migrate';
import { compatCodemod } from '../support.js';
import { cFilesOf, forEachToken } from './source-text.js';

/** Pairs of C tokens that Cforall reads as one operator name or range operator when they touch. */
const fusingPairs = new Set(['? ++', '? --', '++ ?', '-- ?', '+ ~', '- ~']);

export const tokenBoundaries = compatCodemod({
  name: 'compat/token-boundaries',
  description: 'Separates tokens that Cforall would read as one, and escapes from an underscore that follows them.',
  example: {
    before: `int next(int go, int n) { return go?++n:-~n; }
const char *marker = "\\1_2";
`,
    after: `int next(int go, int n) { return go? ++n:- ~n; }
const char *marker = "\\1" "_2";
`,
  },
  plan(context) {
    for (const file of cFilesOf(context)) {
      const tokens = lexFile(file, 'c');
      forEachToken(file, (token, position, directive) => {
        if (directive && directive.name !== 'define') return;
        if (token.kind === 'string') splitAfterEscapes(context, token);
        if (token.kind !== 'punctuator' || token.hasSpaceBefore || token.startsLine) return;
        const previous = tokens[position - 1];
        if (previous?.kind === 'punctuator' && fusingPairs.has(`${previous.text} ${token.text}`)) {
          context.change(token, `separate '${previous.text}' from '${token.text}'`).insertBefore(token, ' ');
        }
      });
    }
  },
});

/** Each escape. The group matches the underscore that Cforall would take as a separator between its digits. */
const escapes = /\\(?:x[\da-fA-F]+(?=(_)[\da-fA-F])|[0-7]{1,2}(?=(_)[0-7])|[^])/g;

function splitAfterEscapes(context: Context, { file, start, end, text }: Token): void {
  if (!text.includes('_')) return;
  for (const match of file.text.slice(start, end).matchAll(escapes)) {
    if (!match[1] && !match[2]) continue;
    const offset = start + match.index + match[0].length;
    const underscore = { file, start: offset, end: offset + 1 };
    context.change(underscore, 'end the string after a numeric escape').insertBefore(underscore, '" "');
  }
}
