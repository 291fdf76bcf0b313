import { code, findDefects, losesLabel, unitOf } from 'cfa-migrate';
import type { CaseStatement, ChangeSet, Code, Expression, LabeledStatement, Node, Statement, Token } from 'cfa-migrate';
import { allNodes, compatCodemod, defectiveNodes, itemOf, tokenBefore } from '../support.js';
import { clausesOf } from './switch-clauses.js';

export const labels = compatCodemod({
  name: 'compat/labels',
  description:
    'Gives a label an empty statement where it has none, or where the reference would move or lose it, and braces the temporaries that a jump skips.',
  example: {
    before: `int clip(int n) {
    if (n < 50) goto done;
    n = 50;
done:
    return n;
}
`,
    after: `int clip(int n) {
    if (n < 50) goto done;
    n = 50;
done: ;
    return n;
}
`,
  },
  plan(context) {
    for (const label of allNodes(context, 'LabeledStatement')) {
      if (label.body?.kind === 'CaseStatement' || (label.body && !losesLabel(label.body))) continue;
      const change = context.change(label, `put '${label.label.name}' on an empty statement`);
      change.insertAfter(colonOf(label), ' ;');
      if (label.body) braceIfBare(change, label);
    }
    for (const { node } of context.units.flatMap(({ tree }) => findDefects(tree, 'jump-over-temporaries')))
      context.change(node, 'keep the temporaries of a condition from a jump').wrap(node, '{ ', ' }', { general: true });
    for (const jump of defectiveNodes(context, 'type-in-computed-goto', 'ComputedGotoStatement')) {
      const name = context.freshName('target', jump);
      context
        .change(jump, 'jump through a variable')
        .replace(jump, code`{ void *${name} = ${voidPointerFrom(jump.target)}; goto *${name}; }`, { general: true });
    }
    for (const clause of allNodes(context, 'SwitchStatement').flatMap(clausesOf)) {
      const last = clause.labels.at(-1);
      if (last?.kind !== 'CaseStatement' || last.body || clause.items.length > 1) continue;
      context.change(last, 'give the last case a statement').insertAfter(last.last, ' ;');
    }
  },
});

function voidPointerFrom(target: Expression): Code {
  return target.type.kind === 'pointer' && target.type.target.qualifiers !== 0 ? code`(void *)${target}` : target;
}

export function colonOf(label: LabeledStatement | CaseStatement): Token {
  if (label.kind === 'LabeledStatement') return unitOf(label).source.tokens[label.label.last.index + 1];
  return label.body ? tokenBefore(label.body) : label.last;
}

/** A labelled statement that becomes two needs braces where it is the whole body of an `if` or a loop. */
export function braceIfBare(change: ChangeSet, statement: Statement): void {
  let outermost: Node = statement;
  while (outermost.parent?.kind === 'LabeledStatement' || outermost.parent?.kind === 'CaseStatement')
    outermost = outermost.parent;
  if (itemOf(outermost) !== outermost) change.wrap(outermost, '{ ', ' }', { general: true });
}
