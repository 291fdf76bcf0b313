// `_Generic` becomes the arm that it selects. Where the uses of a macro select different arms, each use is written out.
import {
  forEachChild,
  isExpression,
  remembered,
  selectedAssociation,
  skipParens,
  unitOf,
  type Code,
  type GenericSelection,
  type Node,
} from 'cfa-migrate';
import type { Comparison } from './comparison.js';
import { mapHoles } from './findings.js';

const topic = 'generic-selections';
const title = 'write the arm that _Generic selects';

/** Runs after all other rules, since writing a macro's use out has to take their edits along. */
export function checkSelections(comparison: Comparison, selections: readonly GenericSelection[]): void {
  const { context, findings } = comparison;
  const keyOf = ({ first }: Node): string => `${first.file.realPath} ${first.start}`;
  const choices = new Map<string, Set<number>>();
  for (const node of selections) {
    const chosen = selectedAssociation(node);
    remembered(choices, keyOf(node), () => new Set()).add(chosen ? node.associations.indexOf(chosen) : -1);
  }
  const uses = new Set<Node>();
  for (const node of selections) {
    const arm = selectedAssociation(node)?.value;
    if (!arm) continue;
    if (choices.get(keyOf(node))?.size === 1) {
      findings.rewrite(topic, node, title, (change) => change.replace(node, arm));
      continue;
    }
    let use: Node | undefined = node;
    while (use && !context.spanOf(use)) use = use.parent;
    if (use) uses.add(use);
  }
  for (const use of uses)
    findings.rewrite(topic, use, title, (change) => change.replace(use, expansionOf(comparison, use)));
}

/** The tokens that a macro's use expands to, with its arguments as holes and each `_Generic` decided. */
function expansionOf({ context, findings }: Comparison, use: Node): Code {
  const { tokens } = unitOf(use).source;
  const edited = (node: Node): Code => {
    if (node.first.role !== 'body' && context.spanOf(node)) return node;
    const code = findings.codeFor(node);
    return code
      ? ['(', mapHoles(code, (hole) => (hole === node ? ['(', plain(node), ')'] : edited(hole))), ')']
      : plain(node);
  };
  const plain = (node: Node): Code => {
    if (node.kind === 'Identifier') return node.symbol ?? node.name;
    const arm = node.kind === 'GenericSelection' ? selectedAssociation(node)?.value : undefined;
    if (arm) return isSimple(arm) ? edited(arm) : ['(', edited(arm), ')'];
    const pieces: Code[] = [];
    let next = node.first.index;
    const spaceBefore = (index: number): string =>
      index > node.first.index && tokens[index].hasSpaceBefore ? ' ' : '';
    const copyUpTo = (end: number): void => {
      for (; next < end; next++) pieces.push(spaceBefore(next), tokens[next].text);
    };
    forEachChild(node, (child) => {
      copyUpTo(child.first.index);
      pieces.push(spaceBefore(next), edited(child));
      next = child.last.index + 1;
    });
    copyUpTo(node.last.index + 1);
    return pieces;
  };
  return plain(use);
}

function isSimple(node: Node): boolean {
  return isExpression(node) && (skipParens(node) !== node || /^(Identifier|Call)|Literal$/.test(node.kind));
}
