import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { translateFile } from '../../src/verify/driver/translate.js';
import { outputOf, sanitizers, storeWith, translated } from './harness.js';

const path = 'unit.cfa';
const textOf = (source: string): string => translated(path, storeWith(path, source)).text;
const run = (source: string, flags = sanitizers): Promise<string> => outputOf([path], flags, storeWith(path, source));
const symbolIn = (source: string, name: string): string | undefined =>
  new RegExp(`\\b${name}__\\w+`).exec(textOf(source))?.[0];

describe('the translated C', () => {
  it('declares only what it uses', () => {
    const text = textOf('#include <stdio.h>\nint main() { puts( "x" ); }');
    assert.match(text, /int puts\(/);
    assert.doesNotMatch(text, /fopen|_IO_FILE|#include/);
  });

  it('keeps plain C plain, on its own lines', () => {
    const text = textOf(
      'extern "C" int sum( int * a, int n ) {\n  int s = 0;\n  while ( n > 0 ) s += a[--n];\n  return s;\n}',
    );
    assert.match(
      text,
      /#line 1 "unit.cfa"\nint sum\(int \*a, int n\) \{\n {2}int s = 0;\n {2}while .*\n {2}return s; \}/,
    );
  });

  it('names a polymorphic function by its type, not by the names of its variables', () => {
    const first = symbolIn('forall( T | { T ?+?( T, T ); } ) T twice( T x ) { return x + x; }', 'twice');
    assert.ok(first);
    assert.equal(symbolIn('forall( U | { U ?+?( U, U ); } ) U twice( U y ) { return y + y; }', 'twice'), first);
    assert.notEqual(symbolIn('forall( U | { U ?*?( U, U ); } ) U twice( U y ) { return y * y; }', 'twice'), first);
  });

  it('needs an executable stack only for a closure that captures', () => {
    const needsStack = (body: string): boolean => {
      const source = `forall( T | { T next( T ); } ) T step( T x ) { return next( x ); }
        int main() { int by = 2; int next( int n ) { return ${body}; } return step( 5 ); }`;
      return translated(path, storeWith(path, source)).needs.executableStack;
    };
    assert.deepEqual([needsStack('n + 2'), needsStack('n + by')], [false, true]);
  });

  it('says where something cannot be lowered', () => {
    const source = 'forall( T ) void f( T x ) {\nint n;\nstatic T kept; }';
    const { output, diagnostics } = translateFile(path, [], storeWith(path, source));
    assert.equal(output, undefined);
    assert.deepEqual(
      diagnostics.map(({ id, span }) => [id, span?.file.lineAt(span.start)]),
      [['unsupported', 3]],
    );
  });
});

// The reference compiler rejects or miscompiles these, so they are not among the fixtures.
describe('valid code beyond the reference', () => {
  it('destroys the temporaries of a loop condition on every pass', async () => {
    const source = `int live; struct T { int n; };
      void ?{}( T & t ) { t.n = 0; live += 1; } void ?{}( T & t, T u ) { t.n = u.n; live += 1; } void ^?{}( T & ) { live -= 1; }
      int more( T t ) { return t.n < 3; }
      int main() { T t; while ( more( t ) ) { t.n += 1; printf( "%d", live ); } }`;
    assert.equal(await run(source), '111');
  });

  it('passes a function that is written in terms of a type variable', async () => {
    const source = `forall( T ) T twice( T (* f)( T ), T x ) { return f( f( x ) ); }
      forall( T | { T ?*?( T, T ); } ) T cube( T x ) { T times( T y ) { return x * y; } return twice( times, x ); }
      int main() { printf( "%d %g", cube( 3 ), cube( 1.5 ) ); }`;
    assert.equal(await run(source), '27 3.375');
  });

  it('calls a function pointer that a generic structure holds', async () => {
    const source = `forall( T ) struct Step { T state; T (* next)( T ); };
      forall( T ) void advance( Step( T ) & s ) { s.state = s.next( s.state ); }
      double halve( double d ) { return d / 2; }
      int main() { Step( double ) s = { 5.0, halve }; advance( s ); advance( s ); printf( "%g", s.state ); }`;
    assert.equal(await run(source), '1.25');
  });

  it('lays out an array of a dimension at run time', async () => {
    const source = `forall( [N] ) struct Row { short cells[N]; double last; };
      forall( [N] ) void fill( Row( N ) & r ) { for ( i; N ) r.cells[i] = i; r.last = N; }
      int main() { Row( 5 ) r; fill( r ); printf( "%d %g", r.cells[4], r.last ); }`;
    assert.equal(await run(source), '4 5');
  });

  it('lets an exception from a finally clause replace the one under way', async () => {
    const source = `exception E { int n; }; vtable( E ) table;
      void fail( int n ) { throw (E){ &table, n }; }
      int main() {
        try { try { try { fail( 2 ); } finally { fail( 3 ); } } catch ( E * e ; e->n == 2 ) { printf( "lost" ); } }
        catch ( E * e ) { printf( "%d", e->n ); }
      }`;
    assert.equal(await run(source, [...sanitizers, '-O2']), '3');
  });
});
