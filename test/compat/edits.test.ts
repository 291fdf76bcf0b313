// Our own compiler takes much that the reference fails on, so running a result would not show that these were rewritten.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compatCodemods } from '../../codemods/compat/index.js';
import { migrated, outputOfC, outputOfMigrated } from '../idioms/harness.js';
import { run } from '../rewrite/harness.js';

const textOf = (source: string): string => migrated({ 'a.c': source }, compatCodemods).text;

/** What each is about, the C, and what its result must hold. */
const rewrites = [
  [
    "a program's own errno",
    '#include <errno.h>\nint *place;\n#undef errno\n#define errno (*place)\nint main(void) { place = __errno_location(); return errno; }',
    '{ *__errno_location() = 0; place',
  ],
  [
    'errno before its header',
    'int f(void);\nint main(void) { return f(); }\n#include <errno.h>\nint f(void) { return errno; }',
    /^#include <errno.h>\n[^]*errno = 0/,
  ],
  [
    'a qualified bit-field',
    'struct a { volatile int x : 2; const int y : 3; }; int main(void) { return 0; }',
    '{ int x : 2; int y : 3; }',
  ],
  [
    'a type that a cast defines',
    'int f(float x) { return ((union { float a; int b; } *)&x)->b; }',
    '{ union view { float a; int b; }; return ((union view *)&x)->b',
  ],
  [
    'a store to a volatile element',
    'struct a { int n; }; void f(volatile struct a *p, struct a v) { p[1] = v; }',
    '(*(struct a *)&p[1]) = v',
  ],
  [
    'a test of errno that nothing has set',
    '#include <errno.h>\nint main(void) { return errno != 0; }',
    '{ errno = 0; return',
  ],
  [
    'a typedef in a computed goto',
    'typedef int I; void f(void **t, long i) { goto *t[(I)i]; }',
    '{ void *target = t[(I)i]; goto *target; }',
  ],
  [
    'a member that a later tag turns into a type',
    'struct a { int item; }; struct item { int n; }; int f(struct a *p) { return p->item; }',
    'struct item2 {',
  ],
  ['a null pointer for a sized array', 'void f(int a[2]); void g(void) { f(0); }', 'f((int *)0)'],
  ['adding const for a sized array', 'void f(const char k[16]); void g(char *k) { f(k); }', 'f((const char *)k)'],
  [
    'a const that an array typedef loses',
    'typedef char id[4]; void f(const id k); void g(const char *k) { f(k); }',
    'f((char *)k)',
  ],
  ['the size of an array parameter', 'int f(int a[3]) { return sizeof(a); }', 'sizeof((int *)a)'],
  [
    'a cast in the function of a call',
    'struct s { int (*f)(int); }; int g(void *p) { return ((struct s *)p)->f(1); }',
    '= ((struct s *)p)->f; callee(1); })',
  ],
  [
    'a cast that is added there',
    'struct s { int (*f)(int); }; struct s *id(struct s *); int g(void *p) { return id(p)->f(1); }',
    '= id((struct s *)p)->f; callee(1); })',
  ],
  ['a label on a bare block', 'void f(int c) { if (c) in: { c++; } else goto in; }', 'if (c) { in: ; { c++; } }'],
  [
    'a jump over the temporaries of a condition',
    'struct r { int a; }; struct r make(void); void f(int c) { if (c) goto out; if (make().a) c++; out: ; }',
    '{ if (make().a) c++; }',
  ],
  ['a member designator in a static object', 'struct p { int a; } x = { .a = 1 };', 'x @= {'],
  [
    'a const member of a nested structure',
    'struct a { const int id; }; struct b { struct a in; };',
    'struct a { int id; }',
  ],
  [
    'a computed index in a macro',
    'enum { A = 5, B };\n#define AT(k, v) [k - A] = v\nint t[2] = { AT(A, 1), AT(B, 2) };',
    /\[0\b.*\] = 1, \[1\b.*\] = 2/,
  ],
  [
    'a short but costly chain of commas',
    'void f(char *a, char *b) { *a++ = *b++, *a++ = *b++, *a++ = *b++, *a++ = *b++, *a++ = *b++, *a++ = *b++; }',
    '*a++ = *b++; *a++',
  ],
  ['a switch on a literal', 'void f(void) { switch (0) { case 0: case 2: ; } }', 'switch ((int)0)'],
  ['a repeated qualifier', '#define CONST const\nconst CONST int n = 1;', '" CONST int n'],
  ['a prototype of main', 'int main(void);\nint main(void) { return 0; }', /^int main\(void\) \{/],
  ["main's environment", 'int main(int n, char **v, char **e) { return !e; }', 'char **v) { char **e = v + n + 1;'],
  [
    'a socket address',
    '#include <sys/socket.h>\nint f(struct sockaddr *a) { return bind(1, a, 2); }',
    '#include "cfa-sockets.hfa"',
  ],
  [
    'an argument that only a debug build uses',
    'void show(int *);\n#ifdef DEBUG\n#define SHOW(p) show(p)\n#else\n#define SHOW(p)\n#endif\nvoid f(void *v) { SHOW(v); }',
    'SHOW((int *)v)',
  ],
  [
    'a branch beside a faulty one',
    'void show(int *);\nvoid f(void *v) {\n#ifdef OLD\nv->gone;\n#endif\n#ifdef NEW\nshow(v);\n#endif\n}',
    'show((int *)v)',
  ],
] as const;

for (const [title, source, expected] of rewrites) {
  test(`${title} is rewritten`, () => {
    const text = textOf(source);
    assert.ok(typeof expected === 'string' ? text.includes(expected) : expected.test(text), text);
  });
}

const harmless = [
  ['a number that is set before main runs', 'static int last = -1;'],
  [
    'a member that hides its tag',
    'struct node; struct a { struct node *node; }; void *f(struct a *p) { return p->node; }',
  ],
  ['a cheap chain of commas', 'void f(int i, int j, int *p) { for (i = 0, j = *p; i < j; i++, j--, p++) ; }'],
  [
    'a macro that the program defines as the reference does',
    '#define HAVE_UNISTD_H 1\n#ifdef HAVE_UNISTD_H\nstatic int n;\n#endif\n',
  ],
  [
    'a prototype that only an old compiler sees without parameters',
    '#define STDC\n#ifdef STDC\n#define OF(a) a\n#else\n#define OF(a) ()\n#endif\n#ifndef STDC\nstatic int old;\n#endif\n#ifdef DEBUG\nstatic void f OF((const char *));\nstatic void f(s) const char *s; {}\n#endif\n',
  ],
] as const;

for (const [title, source] of harmless) {
  test(`${title} is left alone`, () => {
    const program = `${source}\nint main(void) { return 0; }\n`;
    assert.equal(textOf(program), program);
  });
}

test('a long else-if chain is split, and takes the same arms', async () => {
  const arms = Array.from({ length: 100 }, (_, n) => `if (c == ${n}) { n = ${n * n}; break; }\n`).join('else ');
  const program = {
    'a.c': `int printf(const char *, ...);
static int f(int c) { int n = -1; for (;;) { if (c >= 0) ${arms} else break; else n = -2; break; } return n; }
int main(void) { for (int c = -1; c < 102; c++) printf("%d ", f(c)); }`,
  };
  const outcome = migrated(program, compatCodemods);
  const parts = outcome.text.split(/if \(0\) next_test\d*:/);
  assert.ok(parts.every((part) => part.split('else if').length < 28));
  assert.equal(await outputOfMigrated(outcome), await outputOfC(program));
});

test('a renaming that only a branch needs leaves the real build alone', () => {
  const source = `#include <time.h>
#if 1
#include <utime.h>
#else
struct utimbuf { time_t actime, modtime; };
#endif
int main(void) { struct utimbuf times = { 0, 0 }; return times.actime; }
`;
  assert.match(textOf(source), /struct utimbuf times/);
});

test('a program stays open if its header declares what no input defines', () => {
  const program = {
    'a.c': '#include "a.h"\nint token(void) { return 1; }\nint main(void) { return parse(); }\n',
    'a.h': 'int token(void);\nint parse(void);\n',
  };
  assert.match(migrated(program, compatCodemods).text, /extern "C" int token/);
});

for (const [reason, source] of [
  ['qualified-bit-field', 'struct r { volatile int on : 1; }; int main(void) { return ((struct r *)4096)->on; }'],
  ['unreadable-header', '#include <xmmintrin.h>\n'],
  [
    'shared-thread-local',
    '#include <pthread.h>\n__thread int n;\nvoid f(pthread_t *t) { pthread_create(t, 0, 0, 0); }\n',
  ],
]) {
  test(`${reason} needs a manual edit`, () => assert.ok(run(source, compatCodemods).reasons.includes(reason)));
}
