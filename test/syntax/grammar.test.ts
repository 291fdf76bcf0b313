import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { findAll } from '../../src/syntax/traverse.js';
import { errorsOf, outlineOfBody, parseText } from './harness.js';

describe('C', () => {
  const shapes = {
    'a = b += c ? d : e ?: g;': '(= a (+= b (Conditional c d (Conditional e g))))',
    'a - b - c * d << 1 < 2;': '(< (<< (- (- a b) (* c d)) 1) 2)',
    'T * x; a * x;': '(Declaration (NamedType T) (Init (Pointer x))) (* a x)',
    'int T; T * x;': '(Declaration int (Init T)) (* T x)',
    '{ int T; } T (x);': '(Block (Declaration int (Init T))) (Declaration (NamedType T) (Init (Paren x)))',
    'enum { T }; T * x;': '(Declaration (Enum (Enumerator T))) (* T x)',
    '(T) - 1; (a) - 1;': '(Cast (TypeName (NamedType T)) (- 1)) (- (Paren a) 1)',
    'sizeof (T){ 1 }.m;': '(sizeof (Member (CompoundLiteral (TypeName (NamedType T)) (InitializerList 1)) m))',
    'T: goto T;': '(Labeled T (Goto T))',
    'int (*a[2])(T);':
      '(Declaration int (Init (Function (Paren (Pointer (Array a 2))) (ParameterDeclaration (NamedType T)))))',
    'if (a) while (b) c; else d;': '(If a (While b (Expression c)) (Expression d))',
    'a[1, 2];': '(Subscript a (Comma 1 2))',
  };
  for (const [text, shape] of Object.entries(shapes)) it(text, () => assert.equal(outlineOfBody(text), shape));

  const accepted = [
    'main(argc, argv) char **argv; { return 0; } static n; (*table[2])();',
    'struct s { int : 3, a : 2; ; union { int b; } __attribute__((packed)) };',
    'int a[] = { [1 ... 2] = 1, [3] 4, }, __attribute__((unused)) b asm("c");',
    'void f(void) { __label__ x; void *p = &&x; goto *p; x: int n = ({ 1; }); switch (n) { default: } }',
    'void f(int n, int a[static n], int b[*], int (int)) { [[fallthrough]]; asm goto ("" :::: out); out: ; }',
    'typedef int T; void f(int T) { T++; } T x; int with, forall;',
    'int a[] = {\n#pragma one\n1,\n#pragma two\n2 };',
    '#include <stdio.h>\n#include <signal.h>\n#include <pthread.h>\n#include <stdatomic.h>\n#include <tgmath.h>',
  ];
  for (const text of accepted) it(`accepts ${JSON.stringify(text)}`, () => assert.deepEqual(errorsOf(text), []));

  it('gives up keywords under an old standard', () => {
    assert.deepEqual(parseText('int inline, restrict, asm;', 'a.c', ['-std=c89']).diagnostics, []);
  });
});

describe('Cforall', () => {
  const declarations = 'typedef int T; forall( U ) struct Box { U u; }; enum() Colour { Red };';
  const shapes = {
    '2 * -a \\ 3;': '(* 2 (\\ (- a) 3))',
    '[a, b] = t.0.1;': '(= (Tuple a b) (TupleIndex (TupleIndex t)))',
    '[T, int] t;': '(Declaration (Tuple (ParameterDeclaration (NamedType T)) (ParameterDeclaration int)) (Init t))',
    '[2] * T a; * p;':
      '(Declaration (PrefixArray 2 (TypeName (PrefixPointer (TypeName (NamedType T))))) (Init a)) (* p)',
    'Box( T ) b{ 1 };': '(Declaration (NamedType Box (TypeName (NamedType T))) (Init b (InitializerList 1)))',
    'Colour.Red; ^b{}; 3`s;': '(QualifiedName (TypeName (NamedType Colour)) Red) (^?{} b) (PostfixCall 3 s)',
    'a[1, 2];': '(Subscript a 1 2)',
    'if (a) while (b) c; else d;': '(If a (While b (Expression c) (Expression d)))',
    'for ( i; 1 ~ @ ~ 2 : 5 ) {}': '(Range (LoopRange i 1 @ 2) (LoopRange 5) (Block))',
    'for ( i; a; b ) {}': '(For i a b (Block))',
    'try {} catch ( T * ; a ) {} finally {}':
      '(Try (Block) (CatchClause (ParameterDeclaration (NamedType T) *) a (Block)) (Block))',
    'when ( a ) waitfor( g : m ); or else; or = 1;': '(Concurrency a g m ; ;) (= or 1)',
  };
  for (const [text, shape] of Object.entries(shapes))
    it(text, () => assert.equal(outlineOfBody(text, 'a.cfa', declarations), shape));

  it('reads the direction and the bounds of a range', () => {
    const { tree } = parseText('void f() { for ( i; 1 -~= 9 : j; 0 ~!= 3 ) {} }', 'a.cfa');
    const ranges = findAll(tree.items[tree.items.length - 1], 'LoopRange');
    assert.deepEqual(
      ranges.map(({ isDescending, isInclusive, equality }) => [isDescending, isInclusive, equality]),
      [
        [true, true, undefined],
        [false, false, '!='],
      ],
    );
  });

  const rejected = {
    'int with;': /'with' is a keyword in Cforall/,
    'forall( otype T ) void f( T );': /no longer Cforall/,
    'void f() { done: }': /needs a statement/,
    'void f( int n ) { switch ( n ) { case 1: ; int m; } }': /needs braces/,
    'void f( int n ) { switch ( n ) { n++; case 1: ; } }': /before the first case/,
    'void f( int n ) { switch ( n ) { case 0: do { case 1: ; } while ( n ); } }': /top level/,
    'struct node; void f( struct node * node ) { return node; }': /names a type/,
    'typedef int T; struct S { T T; }; T x;': /unknown type name 'T'/,
    'typedef int T; void f() { { int T; } T x; }': /unknown type name 'T'/,
    'const typedef int T;': /must come first/,
  };
  for (const [text, message] of Object.entries(rejected)) {
    it(`rejects ${text}`, () => assert.match(errorsOf(text, 'a.cfa')[0], message));
  }
});
