import type { Codemod } from 'cfa-migrate';
import { findingsOf } from './compare.js';
import type { Topic } from './findings.js';

function codemodFor(topic: Topic, description: string, before: string, after: string): Codemod {
  return {
    name: `compat/${topic}`,
    stage: 'compat',
    description,
    example: { before, after },
    plan(context) {
      const { rewrites, manualEdits } = findingsOf(context);
      for (const found of rewrites) if (found.topic === topic) found.apply(context.change(found.node, found.title));
      for (const found of manualEdits)
        if (found.topic === topic) context.needsManualEdit(found.node, found.reason, found.message);
    },
  };
}

/** The codemods that make expressions mean in Cforall what they mean in C. */
export const expressionCodemods: readonly Codemod[] = [
  codemodFor(
    'void-pointers',
    'Casts a void pointer where C converts it, compares it or steps it by bytes.',
    'int first(void *data) {\n    int *items = data;\n    return items[0];\n}\n',
    'int first(void *data) {\n    int *items = (int *)data;\n    return items[0];\n}\n',
  ),
  codemodFor(
    'pointer-conversions',
    'Writes out the conversions of pointers that gcc only warns about.',
    'char *text(unsigned char *bytes) { return bytes; }\n',
    'char *text(unsigned char *bytes) { return (char *)bytes; }\n',
  ),
  codemodFor(
    'null-pointers',
    'Writes 0 for the other spellings of a null pointer.',
    'char *nothing(void) { return (void *)0; }\n',
    'char *nothing(void) { return 0; }\n',
  ),
  codemodFor(
    'arithmetic',
    'Casts an operand where Cforall, which has no integer promotion, would compute another value.',
    'int same(char c, unsigned char byte) { return c == byte; }\n',
    'int same(char c, unsigned char byte) { return (int)c == byte; }\n',
  ),
  codemodFor(
    'compound-assignments',
    'Writes out a compound assignment whose right side Cforall would convert first.',
    'void mark_up(int *price) { *price *= 1.5; }\n',
    'void mark_up(int *price) { *price = *price * 1.5; }\n',
  ),
  codemodFor(
    'enum-conversions',
    'Casts between enumerations, and keeps enumerators above INT_MAX positive.',
    'enum a { A };\nenum b { B };\nenum b convert(enum a value) { return value; }\n',
    'enum a { A };\nenum b { B };\nenum b convert(enum a value) { return (enum b)value; }\n',
  ),
  codemodFor(
    'atomics',
    "Turns operations on atomic objects into gcc's builtins.",
    'void count(_Atomic int *hits) { *hits += 2; }\n',
    'void count(_Atomic int *hits) { __atomic_fetch_add((int *)&*hits, 2, __ATOMIC_SEQ_CST); }\n',
  ),
  codemodFor(
    'elements',
    'Takes the value of *p and a[i] where Cforall would use the reference.',
    "int opens(char *p) {\n    switch (*p) { case '(': return 1; }\n    return 0;\n}\n",
    "int opens(char *p) {\n    switch ((int)*p) { case '(': return 1; }\n    return 0;\n}\n",
  ),
  codemodFor(
    'conditionals',
    'Gives the arms of ?: the type that they have in C, and evaluates each operand once.',
    'int peek(char *text, int more) { return more ? text[0] : -1; }\n',
    'int peek(char *text, int more) { return more ? (int)text[0] : -1; }\n',
  ),
  codemodFor(
    'commas',
    'Puts a comma in a subscript in parentheses, and splits long chains of commas.',
    'int next(int *a, int i) { return a[i++, i]; }\n',
    'int next(int *a, int i) { return a[(i++, i)]; }\n',
  ),
  codemodFor(
    'function-pointers',
    'Converts function pointers to other types and back in the ways that Cforall accepts.',
    'void *address(int (*f)(int)) { return (void *)f; }\n',
    'void *address(int (*f)(int)) { return (void *)(uintptr_t)f; }\n',
  ),
  codemodFor(
    'indirect-calls',
    'Puts a computed function pointer in a variable before it is called.',
    'int run(int (**table)(int)) { return table[1](2); }\n',
    'int run(int (**table)(int)) { return ({ int (*callee)(int) = table[1]; callee(2); }); }\n',
  ),
  codemodFor(
    'variadic-arguments',
    'Includes a small header that gives Cforall va_arg.',
    '#include <stdarg.h>\nint next(va_list list) { return va_arg(list, int); }\n',
    '#include <stdarg.h>\n#include "cfa-va-arg.hfa"\nint next(va_list list) { return va_arg(list, int); }\n',
  ),
  codemodFor(
    'transparent-unions',
    'Includes a small header through which the socket functions take a pointer, and fills other transparent unions.',
    '#include <sys/socket.h>\nint next(int server) { return accept(server, 0, 0); }\n',
    '#include <sys/socket.h>\n#include "cfa-sockets.hfa"\nint next(int server) { return accept(server, 0, 0); }\n',
  ),
  codemodFor(
    'generic-selections',
    'Replaces _Generic by the arm that it selects.',
    'int width(long n) { return _Generic(n, long: 8, default: 4); }\n',
    'int width(long n) { return 8; }\n',
  ),
];
