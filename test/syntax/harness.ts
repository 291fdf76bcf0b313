import assert from 'node:assert/strict';
import type { Node } from '../../src/syntax/nodes.js';
import { parse, type ParsedUnit } from '../../src/syntax/parser.js';
import { findAll, forEachChild } from '../../src/syntax/traverse.js';
import { unitOf } from '../preprocess/harness.js';

export function parseText(text: string, name = 'a.c', flags: readonly string[] = []): ParsedUnit {
  return parse(unitOf({ [name]: text }, { flags }));
}

export function errorsOf(text: string, name = 'a.c'): string[] {
  return parseText(text, name).diagnostics.map(({ span, message }) => {
    const position = span?.file.positionAt(span.start);
    return `${position?.line}:${position?.column} ${message}`;
  });
}

/** A tree on one line: a leaf is its text, and any other node is its operator or kind before its children. */
export function outline(node: Node): string {
  const children: string[] = [];
  forEachChild(node, (child) => children.push(outline(child)));
  if (children.length === 0 && node.first === node.last) return node.first.text;
  const label =
    'operator' in node ? node.operator : node.kind.replace(/(Expression|Statement|Specifier|Declarator)$/, '');
  return `(${[label, ...children].join(' ')})`;
}

/** The outline of what a function's body holds, after some declarations. */
export function outlineOfBody(body: string, name = 'a.c', declarations = 'typedef int T;'): string {
  const { tree, diagnostics } = parseText(`${declarations} void f(void) { ${body} }`, name);
  assert.deepEqual(
    diagnostics.map(({ message }) => message),
    [],
  );
  const { items } = findAll(tree.items[tree.items.length - 1], 'Block')[0];
  return items.map((item) => outline(item.kind === 'ExpressionStatement' ? item.expression : item)).join(' ');
}
