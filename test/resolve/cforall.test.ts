import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { preprocess } from '../../src/preprocess/preprocessor.js';
import { resolveCforall } from '../../src/resolve/cforall/resolver.js';
import type { Span } from '../../src/source/file.js';
import { parse } from '../../src/syntax/parser.js';
import { findAll } from '../../src/syntax/traverse.js';
import { spellType } from '../../src/types/spelling.js';
import { storeWith } from '../lower/harness.js';

function resolveText(text: string): ReturnType<typeof resolveCforall> {
  const store = storeWith('unit.cfa', text);
  const { tree, diagnostics } = parse(preprocess(store.find('unit.cfa'), { flags: [] }, store));
  assert.deepEqual(diagnostics, []);
  return resolveCforall(tree);
}

const lineOf = (span: Span): number => span.file.lineAt(span.start);

const declarations = `
enum A { A0, A1 }; enum B { B0 }; enum { Anonymous = 3 }; enum( int ) E { E0 = 1 }; enum() O { O0 };
struct V { int x, y; }; struct M { int id; }; void ?{}( M & ); void ?{}( M &, int ); void ^?{}( M & );
struct W { M m; int n; }; [int, int] two(); void pair( int, int ); void take( void * ); int fn( int );
exception X {}; void summed( int n = 1 + 2 ); void given( int n = 3 );
void change( int & ); const int & fixed(); forall( T & ) T * same( T * ); forall( T ) T make();
void use( int i, long l, _Bool z, A a, B b, E e, O o, V v, M m, int * p, const int * cp, void * raw, char * s, _Atomic int at ) {`.trim();

/** Whether the reference compiler accepts each statement. */
const verdicts: Readonly<Record<string, boolean>> = {
  'a = b;': false,
  'a = Anonymous;': false,
  'a = 2.5;': true,
  'a += 1;': true,
  'i = a == b;': true,
  'i = p == raw;': false,
  'i = cp == p;': true,
  'i = p != 0L;': false,
  'raw = cp;': false,
  'take( cp );': true,
  'take( fn );': false,
  'i = z + z;': false,
  'i = z + i;': true,
  'at += 1;': false,
  'p = (int *)1;': false,
  'i = i ? *p : *s;': false,
  'l = i ? *p : l;': true,
  'i = e + 1;': true,
  'e = e + 1;': false,
  'i = o;': false,
  'i = (int)o;': true,
  'i = e == o;': false,
  'pair( two() );': true,
  'i = two();': false,
  '[i, l] = 0;': true,
  'change( l );': false,
  'change( 0 );': false,
  'change( fixed() );': false,
  'p = same( 0p );': true,
  'v = make();': true,
  'make();': false,
  'v == v;': false,
  'm = 3;': false,
  '{ V copy = 1; }': false,
  '{ V copy = { v }; }': false,
  '{ W w = { m }; }': true,
  '{ W w = { { 1 }, 2 }; }': false,
  '{ M row[2] = { 1, 2 }; }': true,
  '{ int * q = (int *)malloc( sizeof *q ); }': false,
  '{ static const int table[] = { -1 }; }': false,
  '{ static const int table[] @= { -1 }; }': true,
  '{ unsigned char text[] = "a"; }': false,
  '{ goto end; int late; end: ; }': false,
  'switch ( *s ) { case 1: ; }': false,
  'switch ( a ) { case B0: ; }': false,
  'switch ( i ) { case 1: case 1: ; }': false,
  'try { return; } catch ( X * ) {}': false,
  'try { return; } finally {}': true,
  'for ( 3 ) try { break; } catch ( X * ) {}': false,
  'try { for ( 3 ) break; } catch ( X * ) {}': true,
  'try {} catch ( X & ) {}': false,
  'for ( k; p[0] ) {}': false,
  '{ const const int twice = 1; }': false,
  'summed();': false,
  'given();': true,
  '{ void either( int ) {} void either( int & ) {} }': false,
};

describe('as strict as the reference', () => {
  const statements = Object.keys(verdicts);
  const { diagnostics } = resolveText([declarations, ...statements, '}'].join('\n'));
  const rejected = new Set(diagnostics.map(({ span }) => lineOf(span) - declarations.split('\n').length - 1));
  statements.forEach((statement, index) => {
    test(`${verdicts[statement] ? 'accepts' : 'rejects'} ${statement}`, () =>
      assert.equal(!rejected.has(index), verdicts[statement]));
  });
});

describe('diagnostics', () => {
  test('an ambiguous call shows each candidate at its place', () => {
    const [{ id, notes }] = resolveText(
      'void f( int, long );\nvoid f( long, int );\nvoid g( int i ) { f( i, i ); }',
    ).diagnostics;
    assert.equal(id, 'ambiguous');
    assert.deepEqual(
      notes.map(({ message, span }) => [lineOf(span), message]),
      [
        [1, 'candidate: void f(int, long)'],
        [2, 'candidate: void f(long, int)'],
      ],
    );
  });

  test('an unmatched call says why each overload lost', () => {
    const text =
      'struct S {}; void f( char * ); void f( S, S );\nforall( T | { int ?<?( T, T ); } ) void f( T );\nvoid g( S s ) { f( s ); }';
    const reasons = resolveText(text).diagnostics[0].notes.map(({ message }) => message.split('does not fit: ')[1]);
    assert.deepEqual(reasons, [
      'it needs int ?<?(struct S, struct S), and no single one is visible here',
      'argument 1 is struct S, which does not convert to char *',
      'it takes 2 arguments, not 1',
    ]);
  });

  test('several errors are reported, without those that follow from them', () => {
    const { diagnostics } = resolveText('void g( int count ) {\ncuont = 1;\ntypeof( none ) x;\nx = 1;\ncount.y;\n}');
    assert.deepEqual(
      diagnostics.map(({ span, message }) => [lineOf(span), message]),
      [
        [2, "'cuont' is not declared; did you mean 'count'?"],
        [3, "'none' is not declared"],
        [5, "int has no member 'y'"],
      ],
    );
  });

  test('an error in a macro shows the expansion', () => {
    const [{ span, notes }] = resolveText('#define BAD( p ) p = missing\nvoid g( int i ) { BAD( i ); }').diagnostics;
    assert.deepEqual([lineOf(span), lineOf(notes[0].span), notes[0].message], [2, 1, "expanded from macro 'BAD'"]);
  });

  test("a name that only the reference's library has is explained", () => {
    const [{ message }] = resolveText('void g( void ) { traceHeapOn(); }').diagnostics;
    assert.equal(message, "'traceHeapOn' is part of the reference library's <heap.hfa>, and is not supported yet");
  });

  test('a known defect of the reference is a warning that names the safe spelling', () => {
    const [{ severity, message }] = resolveText('void f( int n = 7 );\nvoid g( void ) { f( ? ); }').diagnostics;
    assert.equal(severity, 'warning');
    assert.match(message, /write the default value/);
  });

  test('concurrency gets one diagnostic', () => {
    const { diagnostics } = resolveText('generator G {}; monitor M {};\nvoid main( G & ) { suspend; }');
    assert.deepEqual(
      diagnostics.map(({ id }) => id),
      ['concurrency'],
    );
  });
});

describe('annotations', () => {
  const lastStatement = (text: string) => findAll(resolveText(text).tree, 'ExpressionStatement').at(-1).expression;

  test('operators do not promote', () => {
    assert.equal(spellType(lastStatement('void g( char c ) { c + c; }').type), 'char');
  });

  test('an outer variable of a better type wins over an inner one', () => {
    const call = lastStatement('long n; void f( long ); void g( int n ) { f( n ); }');
    assert.equal(call.arguments[0].symbol.kind, 'variable');
  });

  test("a definition that starts with a macro of a system header is still the user's", () => {
    const { core } = resolveText('#include <stdbool.h>\nstatic bool yes( void ) { return true; }');
    assert.deepEqual(
      core.items.map(({ symbol }) => symbol.name),
      ['yes'],
    );
  });

  test('calls nested deeply keep one interpretation for each result type', () => {
    const overloads = ['int', 'long', 'double', 'char'].map((type) => `${type} f( ${type} );`).join(' ');
    const { right } = lastStatement(`${overloads} void g( long l ) { l = ${'f( '.repeat(60)}l${' )'.repeat(60)}; }`);
    assert.equal(spellType(right.type), 'long');
  });
});
