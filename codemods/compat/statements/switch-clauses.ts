// A `switch` as Cforall's grammar has it: declarations, and then clauses, each of `case` labels and statements.
import { closest, nodesOfKind, remembered, unitOf } from 'cfa-migrate';
import type { BlockItem, CaseStatement, LabeledStatement, Node, SwitchStatement, TranslationUnit } from 'cfa-migrate';

export interface Clause {
  /** The run of labels that opens it, outermost first. At least one is a `case`. */
  readonly labels: readonly (CaseStatement | LabeledStatement)[];
  /** The first is the outermost label. */
  readonly items: readonly BlockItem[];
}

export function itemsOfBody({ body }: SwitchStatement): readonly BlockItem[] {
  return body.kind === 'Block' ? body.items : [body];
}

function labelsOn(item: BlockItem): (CaseStatement | LabeledStatement)[] {
  const labels = [];
  for (
    let node: Node | undefined = item;
    node?.kind === 'CaseStatement' || node?.kind === 'LabeledStatement';
    node = node.body
  )
    labels.push(node);
  return labels;
}

export function clausesOf(statement: SwitchStatement): Clause[] {
  const clauses: { labels: Clause['labels']; items: BlockItem[] }[] = [];
  for (const item of itemsOfBody(statement)) {
    const labels = labelsOn(item);
    if (labels.some((label) => label.kind === 'CaseStatement' && !isJumpedTo(label)))
      clauses.push({ labels, items: [item] });
    else clauses.at(-1)?.items.push(item);
  }
  return clauses;
}

const casesByTree = new WeakMap<TranslationUnit, Map<Node | undefined, CaseStatement[]>>();

/** All `case` labels of the statement, at any depth. */
export function casesOf(statement: SwitchStatement): readonly CaseStatement[] {
  const tree = unitOf(statement);
  const cases = remembered(casesByTree, tree, () => {
    const bySwitch = new Map<Node | undefined, CaseStatement[]>();
    for (const label of nodesOfKind(tree, 'CaseStatement'))
      remembered(bySwitch, closest(label, 'SwitchStatement'), () => []).push(label);
    return bySwitch;
  });
  return cases.get(statement) ?? [];
}

/** Whether a `case` stands inside a nested statement, as in Duff's device. */
function isNested(label: CaseStatement): boolean {
  let { parent } = label;
  while (parent?.kind === 'CaseStatement' || parent?.kind === 'LabeledStatement') parent = parent.parent;
  return (parent?.kind === 'Block' ? parent.parent : parent)?.kind !== 'SwitchStatement';
}

const nestedSpellings = new WeakMap<TranslationUnit, Set<string>>();
const spellingOf = ({ first }: Node): string => `${first.file.realPath}:${first.start}`;

/** Whether a `case` must become a plain label: it is nested, or the macro that spells it is nested at another use. */
export function isJumpedTo(label: CaseStatement): boolean {
  if (!label.first.expansion) return isNested(label);
  const tree = unitOf(label);
  const spellings = remembered(
    nestedSpellings,
    tree,
    () => new Set(nodesOfKind(tree, 'CaseStatement').filter(isNested).map(spellingOf)),
  );
  return spellings.has(spellingOf(label));
}

export function nestedCasesOf(statement: SwitchStatement): CaseStatement[] {
  return casesOf(statement).filter(isJumpedTo);
}

export function isDeclaration({ kind }: Node): boolean {
  return kind === 'Declaration' || kind === 'StaticAssertion' || kind === 'FunctionDefinition';
}
