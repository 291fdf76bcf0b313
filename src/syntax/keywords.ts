import type { Dialect } from '../source/file.js';

function words(list: string): string[] {
  return list.trim().split(/\s+/);
}

/** Reserved in both dialects, in the spelling that the grammar and the tree use. */
const sharedKeywords = words(`
  auto break case char const continue default do double else enum extern float for goto if inline int long register
  restrict return short signed sizeof static struct switch typedef union unsigned void volatile while asm typeof
  _Alignas _Alignof _Atomic _Bool _Complex _Generic _Noreturn _Static_assert _Thread_local
  _Float16 _Float32 _Float32x _Float64 _Float64x _Float128 _Decimal32 _Decimal64 _Decimal128 __float80 __float128
  __attribute__ __auto_type __builtin_offsetof __builtin_va_list __extension__ __imag__ __int128 __label__ __real__`);

const gnuSpellings: Readonly<Record<string, string>> = {
  __alignof: '_Alignof',
  __alignof__: '_Alignof',
  __asm: 'asm',
  __asm__: 'asm',
  __attribute: '__attribute__',
  __complex: '_Complex',
  __complex__: '_Complex',
  __const: 'const',
  __const__: 'const',
  __imag: '__imag__',
  __inline: 'inline',
  __inline__: 'inline',
  __int128__: '__int128',
  __real: '__real__',
  __restrict: 'restrict',
  __restrict__: 'restrict',
  __signed: 'signed',
  __signed__: 'signed',
  __thread: '_Thread_local',
  __typeof: 'typeof',
  __typeof__: 'typeof',
  __volatile: 'volatile',
  __volatile__: 'volatile',
};

const cforallWords = words(`
  basetypeof choose coerce cofor coroutine corun countof disable dtype enable exception fallthrough forall fortran
  ftype generator monitor mutex one_t otype report suspend thread throw throwResume trait try ttype typeid virtual
  vtable waitfor waituntil when with zero_t`);

const cforallSpellings: Readonly<Record<string, string>> = {
  alignas: '_Alignas',
  alignof: '_Alignof',
  static_assert: '_Static_assert',
  thread_local: '_Thread_local',
  float80: '__float80',
  float128: '__float128',
  int128: '__int128',
};

/** The words that Cforall reserves and C does not. As a name, each needs two backquotes before it. */
export const cforallKeywords: ReadonlySet<string> = new Set([...cforallWords, ...Object.keys(cforallSpellings)]);

/** Words with a meaning in some Cforall statements. They remain usable as names of variables and functions. */
export const contextualKeywords: ReadonlySet<string> = new Set(
  words('and or catch catchResume finally fixup recover timeout'),
);

const cTable = new Map([...sharedKeywords.map((word) => [word, word] as const), ...Object.entries(gnuSpellings)]);

/** For each dialect, every spelling of a keyword with its standard spelling. */
export const keywordTables: Readonly<Record<Dialect, ReadonlyMap<string, string>>> = {
  c: cTable,
  cforall: new Map([
    ...cTable,
    ...cforallWords.map((word) => [word, word] as const),
    ...Object.entries(cforallSpellings),
  ]),
};

export function isKeyword(word: string, dialect: Dialect): boolean {
  return keywordTables[dialect].has(word);
}
