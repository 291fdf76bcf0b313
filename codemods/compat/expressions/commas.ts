import {
  decay,
  isDiscarded,
  isLongCommaChain,
  isScalar,
  skipParens,
  unitOf,
  type ChangeSet,
  type Code,
  type CommaExpression,
  type Expression,
  type ExpressionStatement,
  type Span,
  type Token,
} from 'cfa-migrate';
import { fallback, looksSame, type Comparison } from './comparison.js';
import { makeValue } from './elements.js';

const splitChains = new WeakSet<CommaExpression>();

export function checkComma(comparison: Comparison, node: CommaExpression): void {
  const { views, findings } = comparison;
  const last = node.expressions[node.expressions.length - 1];
  if (views.of(last).reference === 'address') makeValue(comparison, 'elements', last, last.type);
  const view = views.of(last);
  views.set(node, { ...view, type: decay(view.type) });

  const { parent } = node;
  if (isLongCommaChain(node, (inner) => splitChains.has(inner))) splitChain(comparison, node);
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
  splitChains.add(node);
  const { tokens } = unitOf(node).source;
  const commas = expressions.slice(1).map(({ first }) => tokens[first.index - 1]);
  if (parent?.kind === 'ExpressionStatement' && commas.every(({ expansion }) => !expansion)) {
    return comparison.findings.rewrite('commas', node, title, (change) => {
      for (const comma of commas) change.replace(comma, ';');
      braceIfAlone(change, parent);
    });
  }
  const last = expressions[expressions.length - 1];
  const statements = (count: number): Code => [
    '({ ',
    expressions.slice(0, count).map((each, index) => [each, ';', index + 1 < count ? gapAfter(commas[index]) : ' ']),
    '})',
  ];
  // A statement expression cannot yield a structure, so that operand stays outside.
  if (!isScalar(decay(last.type)) && last.type.kind !== 'void') {
    const code = [statements(commas.length), ',', gapAfter(commas[commas.length - 1]), last];
    return comparison.findings.edit(node, { topic: 'commas', title, code, isGeneral: true });
  }
  const { type, reference } = comparison.views.of(last);
  const differs = reference !== undefined || type.bare !== last.type.bare;
  if (differs && (type.kind === 'zero' || !isDiscarded(node))) makeValue(comparison, 'commas', last, last.type);
  comparison.views.set(node, { ...comparison.views.of(last), reference: undefined });
  const code = statements(expressions.length);
  const endsAlike = (other: Expression): boolean => {
    const inner = skipParens(other);
    return (
      inner.kind === 'CommaExpression' &&
      inner.expressions.length === expressions.length &&
      looksSame(inner.type, node.type)
    );
  };
  const isParenthesized = parent?.kind === 'ParenExpression' && parent.first.expansion === commas[0].expansion;
  comparison.findings.edit(isParenthesized ? parent : node, {
    topic: 'commas',
    title,
    code,
    fallbacks: [fallback(code, endsAlike)],
  });
}

/** The white space, line splices and comments after a token, which keep the chain laid out as it was. */
function gapAfter({ file, end }: Token): Span {
  const gap = /(?:\s|\\\r?\n|\/\*[^]*?\*\/|\/\/.*)*/y;
  gap.lastIndex = end;
  return { file, start: end, end: end + (gap.exec(file.text)?.[0].length ?? 0) };
}

function braceIfAlone(change: ChangeSet, statement: ExpressionStatement): void {
  if (statement.parent?.kind !== 'Block') change.wrap(statement, '{ ', ' }');
}
