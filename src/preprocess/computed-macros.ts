// The macros whose replacement is worked out at each use. They are declared as ordinary macros with empty bodies, so
// that `#ifdef`, `#undef` and the collecting of arguments need no special case.
import { basename } from 'node:path';
import { toByteText, type SourceFile } from '../source/file.js';
import { virtualFile } from './cforall-environment.js';
import type { FileCursor } from './file-cursor.js';
import type { Complain } from './macro.js';
import { makeToken, quote, spell, unquote } from './make-token.js';
import { writtenAt, type Expansion, type Token, type TokenKind } from './token.js';

export interface ComputedMacroHost {
  readonly file: SourceFile;
  readonly cursor: FileCursor;
  readonly complain: Complain;
  expandAll(tokens: readonly Token[]): Token[];
  hasHeader(operand: readonly Token[], place: Token, isNext: boolean): boolean;
  askGcc(test: string, name: string): string;
  nextCounter(): number;
  markUnrepeatable(): void;
}

type Compute = (host: ComputedMacroHost, use: Expansion) => readonly [TokenKind, string | number];

const startTime = new Date(Number(process.env.SOURCE_DATE_EPOCH) * 1000 || Date.now());
const [weekday, month, day, year, time] = startTime.toString().split(' ');
const monthAndDay = `${month} ${day.replace(/^0/, ' ')}`;

const featureTest: Compute = (host, { macro, name, arguments: [operand] }) => {
  const feature = host
    .expandAll(operand)
    .map((token) => token.text)
    .join('');
  if (/^[a-z_]\w*(?:::[a-z_]\w*)?$/i.test(feature)) return ['number', host.askGcc(macro.name, feature)];
  host.complain(name, 'macro-arguments', `${macro.name} takes a name`);
  return ['number', 0];
};

const headerTest: Compute = (host, { macro, name, arguments: [operand] }) => [
  'number',
  Number(host.hasHeader(operand, name, macro.name.endsWith('_next'))),
];

const objectLike: Readonly<Record<string, Compute>> = {
  __LINE__: ({ cursor }, { name }) => {
    const { file, start } = writtenAt(name);
    return ['number', file.lineAt(start) + cursor.lineOffset];
  },
  __FILE__: ({ cursor }) => ['string', quote(cursor.presumedPath)],
  __FILE_NAME__: ({ cursor }) => ['string', quote(basename(cursor.presumedPath))],
  __BASE_FILE__: (host) => {
    host.markUnrepeatable();
    return ['string', quote(toByteText(host.file.path))];
  },
  __INCLUDE_LEVEL__: (host) => {
    host.markUnrepeatable();
    return ['number', host.cursor.depth];
  },
  __COUNTER__: (host) => ['number', host.nextCounter()],
  __DATE__: () => ['string', `"${monthAndDay} ${year}"`],
  __TIME__: () => ['string', `"${time}"`],
  __TIMESTAMP__: () => ['string', `"${weekday} ${monthAndDay} ${time} ${year}"`],
};

const functionLike: Readonly<Record<string, Compute>> = {
  __has_attribute: featureTest,
  __has_c_attribute: featureTest,
  __has_cpp_attribute: featureTest,
  __has_builtin: featureTest,
  __has_include: headerTest,
  __has_include_next: headerTest,
  _Pragma: (host, { name, arguments: [operand] }) => {
    const tokens = host.expandAll(operand);
    if (tokens.length !== 1 || tokens[0].kind !== 'string')
      host.complain(name, 'macro-arguments', '_Pragma takes a string');
    return ['pragma', unquote(spell(tokens)).trim()];
  },
};

export const computedMacroDeclarations: SourceFile = virtualFile(
  '<built-in>',
  [...Object.keys(objectLike), ...Object.keys(functionLike).map((name) => `${name}(...)`)]
    .map((head) => `#define ${head}\n`)
    .join(''),
);

/** The replacement for a use of a computed macro; nothing for any other macro. */
export function computeMacro(host: ComputedMacroHost, use: Expansion): Token[] | undefined {
  const { macro, name } = use;
  if (macro.nameToken.file !== computedMacroDeclarations) return undefined;
  const [kind, value] = (macro.parameters ? functionLike : objectLike)[macro.name](host, use);
  return [makeToken(kind, String(value), name.file, name.start, name.end, name.hasSpaceBefore, false, use, 'builtin')];
}
