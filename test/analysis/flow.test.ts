import assert from 'node:assert/strict';
import { test } from 'node:test';
import { accessOf, calleeOf } from '../../src/rewrite/api.js';
import { findAll } from '../../src/syntax/traverse.js';
import { analysed } from './harness.js';

const prelude = `void mark(void); void use(int); void keep(int *); _Noreturn void quit(void); int _setjmp(void *);
  static void die(void) { quit(); } static void peek(int *p) { use(*p); }\n`;

/** What is known of `x` at the call of `mark`. */
function factsAtMark(body: string, name = 'a.c'): { isLive: boolean; isAssigned: boolean } {
  const { analysis, entity, definition } = analysed({ [name]: `${prelude}void f(int c) { int x; ${body} }` });
  const flow = analysis.flowOf(definition('f'));
  const call = findAll(definition('f'), 'CallExpression').find((each) => calleeOf(each)?.name === 'mark');
  const step = (call && flow.graph.at(call)) ?? assert.fail('no mark');
  return { isLive: flow.isLiveAt(entity('x'), step), isAssigned: flow.isAssignedAt(entity('x'), step) };
}

const liveness: readonly (readonly [string, boolean, string?])[] = [
  ['mark(); use(x);', true],
  ['mark(); x = 1; use(x);', false],
  ['mark(); c && (x = 1); use(x);', true],
  ['mark(); use(sizeof x);', false],
  ['again: use(x); mark(); if (c) goto again;', true],
  ['mark(); die(); use(x);', false],
  ['switch (c) { case 0: mark(); case 1: use(x); }', true],
  ['switch (c) { case 0: mark(); break; case 1: use(x); }', false],
  ['while (1) { mark(); x = 1; if (c) break; } use(x);', false],
  ['if (_setjmp(0)) { use(x); return; } mark();', true],
  ['void *to = &&there; mark(); goto *to; return; there: use(x);', true],
  ['keep(&x); mark();', true],
  ['peek(&x); mark();', false],
  ['mark(); peek(&x);', true],
  ['choose (c) { case 0: mark(); case 1: use(x); }', false, 'a.cfa'],
  ['choose (c) { case 0: mark(); fallthrough; case 1: use(x); }', true, 'a.cfa'],
  ['out: for (c) { for (c) { mark(); break out; } use(x); }', false, 'a.cfa'],
  ['mark(); [x, c] = [1, 2]; use(x);', false, 'a.cfa'],
  ['int &r = x; mark(); use(r);', true, 'a.cfa'],
];
for (const [body, isLive, name] of liveness)
  test(`x is ${isLive ? 'live' : 'dead'} in: ${body}`, () => assert.equal(factsAtMark(body, name).isLive, isLive));

const assignment: readonly (readonly [string, boolean])[] = [
  ['if (c) x = 1; else x = 2; mark();', true],
  ['if (c) x = 1; mark();', false],
  ['if (c) x = 1; else die(); mark();', true],
  ['if (c && (x = c)) mark();', true],
  ['if (c || (x = c)) mark();', false],
  ['do { x = 1; } while (0); mark();', true],
  ['switch (c) { case 0: x = 1; } mark();', false],
];
for (const [body, isAssigned] of assignment)
  test(`x is ${isAssigned ? 'assigned' : 'in doubt'} in: ${body}`, () =>
    assert.equal(factsAtMark(body).isAssigned, isAssigned));

test('each use is classified by its context', () => {
  const { entity } = analysed(`struct s { int m, a[2]; } x, y; void *p;
    void f(void) { x = y; y = x; x.m++; x.a[0] = 1; p = &x; p = x.a; (void)x; p = (void *)sizeof x; }`);
  assert.deepEqual(
    entity('x')
      .uses.map(accessOf)
      .map(({ kind, isWhole }) => (isWhole ? kind : `${kind} part`)),
    ['write', 'read', 'update part', 'write part', 'address', 'address part', 'discard', 'unevaluated'],
  );
});

test('a chain of 5,000 else-ifs has a graph', () => {
  const chain = Array.from({ length: 5000 }, (_, index) => `if (c == ${index}) x = ${index}; else`).join('\n');
  assert.deepEqual(factsAtMark(`${chain} x = 0; mark();`), { isLive: false, isAssigned: true });
});
