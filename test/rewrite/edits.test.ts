import assert from 'node:assert/strict';
import { test } from 'node:test';
import { code, pointerTo, type Codemod } from '../../src/rewrite/api.js';
import { assertRefuses, assertRewrites, compat, each, run } from './harness.js';

const start = 'int a, b, c, max(int, int), min(int, int);\n';
const returning = (text: string): string => `${start}int f(void) { return ${text}; }\n`;
const flip = each('CallExpression', /^max/, (node, context) =>
  context.change(node, 'flip').replace(node, code`min(${node.arguments[1]}, ${node.arguments[0]})`),
);
const cast = (type: string, text: string): Codemod =>
  each(
    'Identifier',
    text,
    (node, context) => node.parent?.kind !== 'InitDeclarator' && context.change(node, 'cast').wrap(node, `(${type})`),
    {
      name: type,
      stage: 'compat',
    },
  );

test('nested matches compose, and a second run changes nothing', () => {
  assertRewrites(returning('max(max(a, b), c)'), [flip], returning('min(c, min(b, a))'));
  assert.deepEqual(run(returning('min(c, min(b, a))'), [flip]).changes, []);
});

test('compat edits of one expression compose in one pass', () => {
  const codemods = [cast('char', 'a'), { ...flip, ...compat }, cast('long', 'a')];
  assertRewrites(returning('max(a, b)'), codemods, returning('min(b, (long)(char)a)'));
});

test('a compat edit that another would undo is reported', () => {
  const copy = each(
    'CallExpression',
    /^max/,
    (node, context) => context.change(node, 'copy').replace(node, 'min(a, b)'),
    compat,
  );
  assert.deepEqual(run(returning('max(a, b)'), [copy, cast('long', 'a')]).reasons, ['edits-overlap']);
});

test('two codemods on one declaration take turns', () => {
  const negate = each('ReturnStatement', /min/, (node, context) =>
    context.change(node, 'negate').wrap(node.value!, '-'),
  );
  assertRewrites(returning('max(a, b)'), [negate, flip], returning('-min(b, a)'));
});

test('a type is spelled with the names that it will have', () => {
  const rename = each(
    'RecordSpecifier',
    /\{/,
    (node, context) => context.change(node, 'rename').rename(node.tag!.symbol!, 'item'),
    compat,
  );
  const convert = each(
    'NumberLiteral',
    '0',
    (node, context) => {
      const type = pointerTo(context.units[0].lookUpTag('s')!.type);
      context.change(node, 'cast').replace(node, code`(${type})${node}`);
    },
    compat,
  );
  assertRewrites('struct s { int v; } *p = 0;', [convert, rename], 'struct item { int v; } *p = (struct item *)0;');
});

test('code is hoisted into a variable whose name nothing else has', () => {
  const hoist = each('CallExpression', /^max/, (node, context) => {
    if (node.parent?.kind !== 'ReturnStatement') return;
    const name = context.freshName('best', node);
    context
      .change(node, 'hoist')
      .insertBefore(node.parent, code`int ${name} = ${node};`)
      .replace(node, name);
  });
  const head = `#define best 1\n${start}int f(int best2) {\n`;
  assertRewrites(`${head}  return max(a, b);\n}\n`, [hoist], `${head}  int best3 = max(a, b);\n  return best3;\n}\n`);
});

test('a set that breaks the program is dropped, and the others stay', () => {
  const rename = each('Identifier', /^[ab]$/, (node, context) => {
    if (node.parent?.kind === 'CallExpression')
      context.change(node, 'swap').replace(node, node.name === 'a' ? 'missing' : 'c');
  });
  const { text, reasons } = run(returning('max(a, b)'), [rename]);
  assert.equal(text, returning('max(a, c)'));
  assert.deepEqual(reasons, ['breaks-resolution']);
});

test('a codemod that throws is named and changes nothing', () => {
  const fickle = each(
    'CallExpression',
    /^m/,
    (node, context) => {
      if (context.textOf(node).startsWith('min')) throw new Error('oops');
      context.change(node, 'flip').replace(node.callee, 'min');
    },
    { name: 'idioms/fickle' },
  );
  const { text, diagnostics, changes } = run(returning('max(a, b)'), [fickle]);
  assert.equal(text, returning('max(a, b)'));
  assert.deepEqual(changes, []);
  assert.match(diagnostics[0].message, /idioms\/fickle failed.*oops/);
});

test('a set keeps its id and its original place when others are excluded', () => {
  const grow = each('InitDeclarator', 'a', (node, context) =>
    context.change(node, 'grow').insertAfter(node.parent!, 'int d;\nint e;'),
  );
  const late = {
    ...flip,
    plan: (context) => context.units[0].lookUp('a').length > 0 && flip.plan(context),
  } satisfies Codemod;
  const negate = each('ReturnStatement', /min/, (node, context) =>
    context.change(node, 'negate').wrap(node.value!, '-'),
  );
  const all = run(returning('max(a, b)'), [grow, late, negate]);
  const rest = run(returning('max(a, b)'), [grow, late, negate], { excluded: new Set([all.changes[0].id]) });
  assert.deepEqual(
    rest.changes.map(({ id }) => id),
    all.changes.slice(1).map(({ id }) => id),
  );
  assert.equal(rest.text, returning('-min(b, a)'));
  const { span } = all.changes[2];
  assert.equal(span.file.text.slice(span.start, span.end), 'return max(a, b);');
  assert.equal(all.changes[1].preview()[0].after, 'int f(void) { return min(b, a); }\n');
});

test('comments switch a codemod off for a line, a function or a file', () => {
  const source = (first: string, inner: string, trailing: string): string =>
    `${start}${first}\nint f(void) { ${inner}\n  a = max(a, b); ${trailing}\n  return max(a, b);\n}\n`;
  const kept = (text: string): number => run(text, [flip]).text.split('max(a, b)').length - 1;
  assert.equal(kept(source('', '', '// cfa-migrate-disable-line')), 1);
  assert.equal(kept(source('', '/* cfa-migrate-disable-next-line test/* */', '')), 1);
  assert.equal(kept(source('// cfa-migrate-disable-function -- hot path', '', '')), 2);
  assert.equal(kept(source('', '', '// cfa-migrate-disable-file')), 2);
  assert.equal(kept(source('// cfa-migrate-disable-file idioms/loops', '', '')), 0);
});

test('a set with one impossible edit makes none', () => {
  const both = each('CallExpression', /^max/, (node, context) =>
    context
      .change(node, 'both')
      .replace(node.callee, 'min')
      .replace(node.arguments[0], 'c')
      .replace(node.arguments[0], 'b'),
  );
  assertRefuses(returning('max(a, b)'), [both], 'edits-disagree');
});
