import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import fc from 'fast-check';
import { lexFile } from '../../src/preprocess/lexer.js';
import type { Token } from '../../src/preprocess/token.js';
import { SourceFile } from '../../src/source/file.js';
import { problemsOf, unitOf } from './harness.js';

const textsOf = (tokens: readonly Token[]): string[] =>
  tokens.filter(({ kind }) => kind !== 'end' && kind !== 'pragma').map(({ text }) => text);

/** Returns false if gcc rejects the source, in which case we must too. */
function assertLikeGcc(source: string, flags: readonly string[] = []): boolean {
  const gcc = spawnSync('gcc', [...flags, '-w', '-E', '-P', '-xc', '-'], {
    input: Buffer.from(source, 'latin1'),
    encoding: 'latin1',
    maxBuffer: 1 << 26,
  });
  const unit = unitOf(source, { flags });
  const hasErrors = unit.diagnostics.some(({ severity }) => severity === 'error');
  assert.equal(hasErrors, gcc.status !== 0, `${problemsOf(unit).join()} ${gcc.stderr}`);
  if (hasErrors) return false;
  const output = new SourceFile('out', 'out', gcc.stdout.replace(/^ *#pragma.*/gm, ''), true);
  assert.deepEqual(textsOf(unit.tokens), textsOf(lexFile(output, 'c')));
  return true;
}

const sources: Readonly<Record<string, string>> = {
  'a name is not expanded inside itself': '#define a a b\n#define b a\n#define id(x) x\na b id(a) id(id)(1)',
  'arguments may follow the expansion': '#define f(x) x*g\n#define g(x) f(x)\n#define open f(\nf(2)(9) open 3) f\n;',
  stringizing:
    '#define s(x) #x\n#define t(x) s(x)\n#define E\n#define N 1+ 2\ns( a  "b\\n" /**/ \'"\' ) s() t(N) t(a E+b) s(<: \\n)',
  pasting:
    '#define c(a,b,d) a##b##d\n#define N 1\n#define h # ## #\nc(1,,) c(,,) c(,x,y) c(N,,) c(N,2,e) c(<,<,=) c(L,,"a") c(a b,c d,e) x h',
  'the GNU comma':
    '#define p(f,...) f(0,##__VA_ARGS__)\n#define q(r...) (0,##r)\np(a) p(a,) p(a,1,2) p(a,p(b)) q() q(1)',
  __VA_OPT__:
    '#define E\n#define o(a,...) a __VA_OPT__(,(a) __VA_ARGS__) a##__VA_OPT__(z) #__VA_OPT__(a  a)\no(x) o(x,E) o(x,1,2)',
  'directives among arguments': '#define f(a,b) b a\nf(1,\n#ifdef f\n2\n#else\n3\n#endif\n)',
  arithmetic:
    "#if -1<0u || 1<<63>0 || '\\377'>0 || 0&&1/0 || (1?2:3u)-3<0 || 'ab'!=24930 || 010!=0b1000 || -7/2!=-3\nno\n#elif defined X || !defined(__GNUC__)\nno\n#elifndef X\nyes\n#endif",
  'defined from a macro': '#define D defined(D)\n#if D\nyes\n#endif',
  'feature tests':
    '#define H <stdio.h>\n#if __has_include(<sys/types.h>) && __has_include(H) && !__has_include("none.h")\n__has_attribute(packed) __has_attribute(none) __has_builtin(__builtin_expect)\n#endif',
  push_macro: '#define A 1\n#pragma push_macro("A")\n#undef A\nA\n_Pragma("pop_macro(\\"A\\")") A',
  'lines and counters':
    '#define L(x) __LINE__ x\nL(\n__LINE__) __COUNTER__ __COUNTER__\n#line 40 "x.y"\n__LINE__ __FILE__\n# 7 "z"\n__LINE__',
  'splices, digraphs, a BOM and line ends':
    '\xef\xbb\xbf%:def\\\r\nine A(x) %:x <% \\  \n%>\r\nA(1) in\\\nt "a\\\nb" /\\\n* c *\\\n/ // d \\\n e\rf \f',
  'text that is off need not be tokens': "#if 0\ndon't\n#bogus\n#if (\n#endif\n#else\n1.2e+3x .5 a.b...c\n#endif",
  'the C library':
    'assert ctype errno fcntl inttypes limits math pthread signal stdarg stdio stdlib string tgmath unistd sys/stat'
      .split(' ')
      .map((name) => `#include <${name}.h>\n`)
      .join('') + 'sqrt(INT_MAX) PRId64 errno',
};

for (const [name, source] of Object.entries(sources)) {
  test(`as gcc: ${name}`, () => assert.ok(assertLikeGcc(source)));
}

test('as gcc: flags', () => {
  const flags = ['-DA', '-DB(x)=x+A', '-U__GNUC_MINOR__', '-std=c99', '-O2', '-funsigned-char'];
  assert.ok(assertLikeGcc("B(2) __GNUC_MINOR__ __STDC_VERSION__ __OPTIMIZE__\n#if '\\377' > 0\nu\n#endif", flags));
});

test('as gcc: random macros that use one another', () => {
  const words = fc.constantFrom(
    'A',
    'B',
    'F',
    'G',
    'x',
    'y',
    '1',
    '+',
    'F(A)',
    'G(x,B)',
    'F(y)',
    '(x)',
    'G(,F)',
    'S(x)',
    'T(A)',
    'T(x y)',
    'x##y',
  );
  const text = fc.array(words, { maxLength: 4 }).map((list) => list.join(' '));
  const program = fc
    .tuple(text, text, text, text, text, text)
    .map(
      ([a, b, f, g, first, second]) =>
        `#define S(x) #x\n#define T(x) S(x)\n#define A ${a}\n#define B ${b}\n#define F(x) ${f}\n#define G(x,y) ${g}\n${first} ${second}`,
    );
  fc.assert(
    fc.property(program, (source) => void assertLikeGcc(source)),
    { seed: 1, numRuns: 60 },
  );
});
