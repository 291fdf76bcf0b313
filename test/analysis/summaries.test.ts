import assert from 'node:assert/strict';
import { test } from 'node:test';
import { placeBehind } from '../../src/rewrite/api.js';
import type { Expression } from '../../src/syntax/nodes.js';
import { findAll } from '../../src/syntax/traverse.js';
import { analysed } from './harness.js';

test('summaries pass through calls, cycles and pointers to functions', () => {
  const { analysis, definition } = analysed(`void exit(int); int g; int odd(int);
    int pure(int n) { int m = n; return m++; }
    int even(int n) { return n ? odd(n - 1) : g; }
    int odd(int n) { if (n < 0) exit(1); return even(n - 1); }
    void store(int *p) { *p = pure(1); }
    int (*hook)(int) = odd;
    int indirect(void) { return hook(1); }`);
  const effects = (name: string): string[] => Object.keys(analysis.summaryOf(definition(name))).sort();
  assert.deepEqual(effects('pure'), []);
  assert.deepEqual(effects('even'), ['exits', 'readsGlobal']);
  assert.deepEqual(effects('odd'), ['exits', 'readsGlobal']);
  assert.deepEqual(effects('store'), ['writesMemory']);
  assert.ok(effects('indirect').includes('exits'));
});

test('an address escapes only where it is kept', () => {
  const { analysis, entity } = analysed(`void *memset(void *, int, unsigned long); void unknown(int *); int *kept;
    void clear(int *p) { int *q = p; memset(q, 0, 4); }
    void retain(int *p) { kept = p + 1; }
    void relay(int *p) { retain(p); }
    int *same(int *p) { return p; }
    void f(void) { int a, b, c, d; clear(&a); relay(&b); unknown(&c); same(&d); }`);
  assert.deepEqual(
    [...'abcd'].map((name) => analysis.escapeOf(entity(name)) !== undefined),
    [false, true, true, true],
  );
});

const overlaps: readonly (readonly [string, boolean])[] = [
  ['&s.x, &s.y', false],
  ['&u.x, &u.y', true],
  ['a, a + 1', false],
  ['a, &a[i]', true],
  ['&p->x, &p->y', false],
  ['q, &p->x', true],
  ['q, &i', false],
  ['q, &seen', true],
];
for (const [pair, expected] of overlaps) {
  test(`${pair} ${expected ? 'may' : 'cannot'} overlap`, () => {
    const { analysis, definition } = analysed(`struct s { int x, y; }; union u { int x, y; }; int *kept;
      void take(int *left, int *right) {}
      void f(struct s *p, int *q) { struct s s; union u u; int a[2], i, seen; kept = &seen; take(${pair}); }`);
    const [left, right] = findAll(definition('f'), 'CallExpression')[0].arguments.map((each) =>
      placeBehind(each as Expression),
    );
    assert.equal(analysis.mayOverlap(left, right), expected);
  });
}

test('a pointer is traced through locals and callers to the objects that it can reach', () => {
  const { analysis, entity } = analysed(`void *malloc(unsigned long); int *kept;
    static void work(int *in, int *out, int *twin, int *fresh, int *loaded) { *in = *out = *twin = *fresh = *loaded; }
    int main(void) {
      int a[2], b, c, *p = a;
      kept = &c;
      work(p + 1, &b, b ? a : &c, malloc(4), kept);
    }`);
  const share = (first: string, second: string): boolean =>
    analysis.mayShareObject(placeBehind(entity(first).uses[0]), placeBehind(entity(second).uses[0]));
  assert.deepEqual([share('in', 'out'), share('in', 'twin'), share('in', 'fresh')], [false, true, false]);
  assert.deepEqual([share('loaded', 'out'), share('loaded', 'twin'), share('loaded', 'fresh')], [false, true, true]);
});
