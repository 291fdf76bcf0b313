import {
  decay,
  isDiscarded,
  joinCode,
  unitOf,
  type ChangeSet,
  type CommaExpression,
  type ExpressionStatement,
} from 'cfa-migrate';
import type { Comparison } from './comparison.js';
import { makeValue } from './elements.js';

/** The time that the reference compiler takes doubles with each further operand. */
const longestChain = 14;

export function checkComma(comparison: Comparison, node: CommaExpression): void {
  const { views, findings } = comparison;
  const last = node.expressions[node.expressions.length - 1];
  if (views.of(last).reference === 'address') makeValue(comparison, 'elements', last, last.type);
  const view = views.of(last);
  views.set(node, { ...view, type: decay(view.type) });

  const { parent } = node;
  if (node.expressions.length > longestChain) splitChain(comparison, node);
  else if (parent?.kind === 'SubscriptExpression')
    findings.edit(node, {
      topic: 'commas',
      title: 'put the index in parentheses',
      code: ['(', node, ')'],
      isGeneral: true,
    });
}

function splitChain(comparison: Comparison, node: CommaExpression): void {
  const { parent, expressions } = node;
  const title = 'split the chain of commas';
  const { tokens } = unitOf(node).source;
  const commas = expressions.slice(1).map(({ first }) => tokens[first.index - 1]);
  if (parent?.kind === 'ExpressionStatement' && commas.every(({ expansion }) => !expansion)) {
    return comparison.findings.rewrite('commas', node, title, (change) => {
      for (const comma of commas) change.replace(comma, ';');
      braceIfAlone(change, parent);
    });
  }
  const last = expressions[expressions.length - 1];
  const { type, reference } = comparison.views.of(last);
  const differs = reference !== undefined || type.bare !== last.type.bare;
  if (differs && (type.kind === 'zero' || !isDiscarded(node))) makeValue(comparison, 'commas', last, last.type);
  comparison.views.set(node, { ...comparison.views.of(last), reference: undefined });
  comparison.findings.edit(node, { topic: 'commas', title, code: ['({ ', joinCode(expressions, '; '), '; })'] });
}

function braceIfAlone(change: ChangeSet, statement: ExpressionStatement): void {
  if (statement.parent?.kind !== 'Block') change.wrap(statement, '{ ', ' }');
}
