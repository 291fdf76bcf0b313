import assert from 'node:assert/strict';
import { test } from 'node:test';
import { analysed } from './harness.js';

const main = 'int main(void) { return 0; }\n';

test('the linker and shared headers join entities, and nothing else does', () => {
  const { analysis } = analysed({
    'u.h': 'struct s { int m; }; int shared(void); static int inlined(int p) { return p; }\n',
    'a.c': '#include "u.h"\nstatic int own; int shared(void) { return own; }\n',
    'b.c': '#include "u.h"\nstatic int own; int main(void) { return shared() + own; }\n',
    'c.c': 'extern int shared(void); int other(void) { return shared(); }\n',
  });
  const symbolCount = (name: string): number =>
    new Set(analysis.entitiesNamed(name).map((each) => analysis.symbolOf(each))).size;
  assert.deepEqual(['s', 'm', 'shared', 'inlined', 'p', 'own'].map(symbolCount), [1, 1, 1, 1, 1, 2]);
  assert.equal(analysis.callsOf(analysis.entitiesNamed('shared')[0]).length, 2);
});

test('overloads are different symbols', () => {
  const { analysis } = analysed({
    'a.cfa': 'int f(int x) { return x; } double f(double x) { return x; }\n',
    'b.cfa': 'double f(double); int main() { return (int)f(1.5); }\n',
  });
  assert.deepEqual(
    analysis.entitiesNamed('f').map((each) => analysis.callsOf(each).length),
    [0, 1, 1],
  );
});

const signatures: readonly (readonly [string, string | undefined])[] = [
  ['int g(void) { return f(0); }', undefined],
  ['#define CALL f(0)\nint g(void) { return CALL; }', undefined],
  ['#if 0\nint g(struct s *p) { return p->f; }\n#endif', undefined],
  ['#define ID(f) f\nint n = ID(1);', undefined],
  ['int (*hook)(int *) = f;', 'address-taken'],
  ['#ifdef DEBUG\nint g(void) { return f(0); }\n#endif', 'inactive-code'],
  ['#define CALL f(0)', 'unused-macro'],
  ['#define CALL f(0)\n#define OUTER CALL\nint g(void) { return OUTER; }\n#if 0\nOUTER\n#endif', 'inactive-code'],
  ['#define CHECK(x) 0\nint g(void) { return CHECK(f(0)); }', 'dropped-argument'],
  ['#define SHOW(x) (#x, x)\nint g(void) { return SHOW(f(0)); }', 'stringized'],
  ['int f(int *p) __attribute__((nonnull(1)));', 'attribute'],
];
for (const [rest, reason] of signatures) {
  test(`a signature is ${reason ?? 'free'} with ${JSON.stringify(rest)}`, () => {
    const { analysis, entity } = analysed(`int f(int *p) { return !p; }\n${rest}\n${main}`);
    assert.equal(analysis.signatureBlocker(entity('f'))?.id, reason);
  });
}

test('public headers and a missing main keep signatures', () => {
  const library = {
    'u.h': 'int f(int *p);\n',
    'a.c': '#include "u.h"\nstatic int g(void) { return 1; }\nint f(int *p) { return g(); }\n',
  };
  const reasons = (sources: Record<string, string>, headers: string[] = []): unknown[] => {
    const { analysis, entity } = analysed(sources, headers);
    return ['f', 'g'].map((name) => analysis.signatureBlocker(entity(name))?.id);
  };
  assert.deepEqual(reasons(library), ['public-interface', undefined]);
  assert.deepEqual(reasons({ ...library, 'main.c': main }), [undefined, undefined]);
  assert.deepEqual(reasons({ ...library, 'main.c': main }, ['u.h']), ['public-interface', undefined]);
});
