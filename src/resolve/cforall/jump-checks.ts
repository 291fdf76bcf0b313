// Jumps that Cforall does not allow, although their targets exist.
import type { Block, Declaration, FunctionDefinition, GotoStatement, Node } from '../../syntax/nodes.js';
import { walk } from '../../syntax/traverse.js';
import type { Entity } from '../../types/entities.js';
import type { CforallContext } from './context.js';

export function checkJumps(cx: CforallContext, node: FunctionDefinition): void {
  walk(node.body, (inner) => {
    if (inner.kind === 'ReturnStatement') checkStaysInside(cx, inner, 'return', node);
    const label = inner.kind === 'GotoStatement' ? inner.label.symbol?.definition : undefined;
    if (inner.kind === 'GotoStatement' && label) {
      checkGoto(cx, inner, label);
      checkStaysInside(cx, inner, 'goto', label);
    }
    return inner.kind !== 'FunctionDefinition';
  });
}

/** The reference makes a function of each such block. Gives the innermost one around the node, with its description. */
function sealedBlockOf(start: Node): { block: Node; what: string } | undefined {
  for (let block = start; block.parent && block.kind !== 'FunctionDefinition'; block = block.parent) {
    const { parent } = block;
    if (parent.kind === 'CatchClause' && parent.isResumption) return { block, what: 'a catchResume clause' };
    if (parent.kind !== 'TryStatement') continue;
    if (block === parent.finalizer) return { block, what: 'a finally clause' };
    if (block === parent.body && parent.handlers.some(({ isResumption }) => !isResumption))
      return { block, what: 'a try block that has a catch clause' };
  }
  return undefined;
}

export function checkStaysInside(cx: CforallContext, jump: Node, keyword: string, target: Node): void {
  const [from, to] = [sealedBlockOf(jump), sealedBlockOf(target)];
  if (from?.block === to?.block) return;
  cx.error(jump, 'misplaced-jump', `this ${keyword} cannot ${from ? `leave ${from.what}` : `enter ${to?.what}`}`);
}

/** A jump may not enter the scope of a variable. */
function checkGoto(cx: CforallContext, jump: GotoStatement, label: Node): void {
  const around = new Map<Node, Node>();
  for (let node: Node = jump; node.parent; node = node.parent) around.set(node.parent, node);
  for (let node = label; node.parent && node.kind !== 'FunctionDefinition'; node = node.parent) {
    const from = around.get(node.parent);
    const skipped = node.parent.kind === 'Block' ? variableBetween(node.parent, from, node) : undefined;
    if (skipped) {
      const notes = [{ message: `'${skipped.name}' is declared here`, span: skipped.declarations[0].first }];
      const message = `this jump enters the scope of '${skipped.name}'; declare it above the jump`;
      return cx.error(jump, 'goto-past-declaration', message, notes);
    }
    if (from) return;
  }
}

const declarationsByBlock = new WeakMap<Block, Declaration[]>();

function variableBetween(block: Block, from: Node | undefined, to: Node): Entity | undefined {
  const declarations = declarationsByBlock.get(block) ?? block.items.filter((item) => item.kind === 'Declaration');
  declarationsByBlock.set(block, declarations);
  return declarations
    .filter(({ first }) => first.index > (from?.first.index ?? -1) && first.index < to.first.index)
    .flatMap(({ declarators }) => declarators.flatMap(({ symbol }) => symbol ?? []))
    .find(({ kind }) => kind === 'variable');
}
