// Finds the declarations that a jump enters the scope of, and the place above the jump where each can stand.
//
// A scope is a range of tokens. A jump enters it if the label lies inside and the jump outside. Moving the declaration
// above that jump widens the range, which may take in further labels, so the search repeats until no jump enters.
import { append, closest, hasKeyword, nodesOfKind, remembered, unitOf } from 'cfa-migrate';
import type { Declaration, FunctionDefinition, Node, TranslationUnit } from 'cfa-migrate';
import { isWithin, itemOf } from '../support.js';
import { clausesOf, nestedCasesOf } from './switch-clauses.js';

interface Jump {
  readonly from: Node;
  readonly to: Node;
}

const hoistings = new WeakMap<TranslationUnit, Map<Node, Node>>();

/** For each declaration that must move, the statement that it goes before. */
export function hoistingsOf(tree: TranslationUnit): ReadonlyMap<Node, Node> {
  return remembered(hoistings, tree, () => findHoistings(tree));
}

export function hoistingOf(declaration: Node): Node | undefined {
  return hoistingsOf(unitOf(declaration)).get(declaration);
}

/** The item before which to declare something that this node needs. */
export function anchorOf(node: Node): Node {
  const item = itemOf(node);
  return hoistingOf(item) ?? item;
}

/** The item before which a new variable for this node can stand, so that no jump enters its scope. */
export function variableAnchorOf(node: Node): Node {
  const anchor = anchorOf(node);
  const jumps = jumpsByFunction(unitOf(node)).get(closest(node, 'FunctionDefinition')) ?? [];
  return outsideSwitch(aboveJumps(anchor, jumps));
}

/** Whether a jump passes over the statement or declaration that this expression is part of, to a place in its block. */
export function isJumpedOver(expression: Node): boolean {
  const item = itemOf(expression);
  const jumps = jumpsByFunction(unitOf(item)).get(closest(item, 'FunctionDefinition'));
  const body = closest(expression, 'IfStatement', 'WhileStatement', 'DoStatement', 'ForStatement');
  const isInBody = body && isWithin(body, item) && body.condition && !isWithin(expression, body.condition);
  return jumps !== undefined && !isInBody && aboveJumps(item, jumps) !== item;
}

function findHoistings(tree: TranslationUnit): Map<Node, Node> {
  const jumps = jumpsByFunction(tree);
  const starts = sharedCaseDeclarations(tree);
  for (const declaration of jumps.size > 0 ? nodesOfKind(tree, 'Declaration') : []) {
    const isInScope = declaration.parent?.kind === 'Block' || declaration.parent?.kind === 'ForStatement';
    const candidates =
      isInScope && declaresObject(declaration) && jumps.get(closest(declaration, 'FunctionDefinition'));
    if (!candidates) continue;
    const start = aboveJumps(starts.get(declaration) ?? declaration, candidates);
    if (start !== declaration) starts.set(declaration, start);
  }
  return starts;
}

function declaresObject({ specifiers, declarators }: Declaration): boolean {
  return (
    !hasKeyword(specifiers, 'typedef') &&
    declarators.some(({ symbol }) => symbol?.kind === 'variable' && symbol.linkage === 'none')
  );
}

const jumpsByTree = new WeakMap<TranslationUnit, Map<FunctionDefinition | undefined, Jump[]>>();

function jumpsByFunction(tree: TranslationUnit): Map<FunctionDefinition | undefined, Jump[]> {
  return remembered(jumpsByTree, tree, () => findJumps(tree));
}

function findJumps(tree: TranslationUnit): Map<FunctionDefinition | undefined, Jump[]> {
  const jumps = new Map<FunctionDefinition | undefined, Jump[]>();
  const add = (from: Node, to: Node): void => append(jumps, closest(from, 'FunctionDefinition'), { from, to });
  for (const jump of nodesOfKind(tree, 'GotoStatement')) {
    if (jump.label.symbol?.definition) add(jump, jump.label.symbol.definition);
  }
  for (const statement of nodesOfKind(tree, 'SwitchStatement')) {
    for (const label of nestedCasesOf(statement)) add(statement.condition, label);
  }
  return jumps;
}

/** Declarations in one case whose names a later case uses, so that braces around the case will not do. */
function sharedCaseDeclarations(tree: TranslationUnit): Map<Node, Node> {
  const starts = new Map<Node, Node>();
  for (const statement of nodesOfKind(tree, 'SwitchStatement')) {
    for (const { items } of clausesOf(statement)) {
      const end = items[items.length - 1].last.index;
      for (const item of items.filter((each) => each.kind === 'Declaration')) {
        const isShared = item.declarators.some(
          ({ symbol }) => symbol?.linkage === 'none' && symbol.uses.some(({ first }) => first.index > end),
        );
        if (isShared) starts.set(item, outsideSwitch(itemOf(statement)));
      }
    }
  }
  return starts;
}

/** No declaration can stand among the clauses of a `switch`. */
function outsideSwitch(item: Node): Node {
  let current = item;
  while (current.parent?.parent?.kind === 'SwitchStatement') current = itemOf(current.parent.parent);
  return current;
}

function aboveJumps(declaration: Node, jumps: readonly Jump[]): Node {
  for (let start = declaration; ;) {
    const end = (start.parent ?? start).last.index;
    const isInside = ({ first }: Node): boolean => first.index >= start.first.index && first.index <= end;
    const entering = jumps.find(({ from, to }) => isInside(to) && !isInside(from));
    if (!entering) return start;
    let item = itemOf(start);
    while (item.parent && !isWithin(entering.from, item.parent)) item = itemOf(item.parent);
    const sibling =
      item.parent?.kind === 'Block' ? item.parent.items.find((each) => isWithin(entering.from, each)) : undefined;
    start = outsideSwitch(sibling && sibling.first.index < item.first.index ? sibling : item);
  }
}
