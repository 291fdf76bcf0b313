// A function in a header, or in a file that is built in several configurations, has a tree in each unit. A change that
// was proved on one tree holds for the others only if they are made of the same tokens.
import {
  closest,
  nodesOfKind,
  type Node,
  type NodeKind,
  placeKey,
  remembered,
  unitOf,
  type Context,
  type FunctionDefinition,
  type ProgramAnalysis,
} from 'cfa-migrate';

const verdicts = new WeakMap<ProgramAnalysis, Map<FunctionDefinition, boolean>>();

function copiesOf(definition: FunctionDefinition, analysis: ProgramAnalysis): FunctionDefinition[] {
  const key = placeKey(definition.body.first);
  return analysis.definitionsOf(definition.symbol).filter(({ body }) => placeKey(body.first) === key);
}

function textOf(definition: FunctionDefinition): string {
  const tokens = unitOf(definition).source.tokens.slice(definition.first.index, definition.last.index + 1);
  return tokens.map(({ text, kind }) => (kind === 'string' ? kind : text)).join(' ');
}

export function readsAlikeEverywhere(definition: FunctionDefinition, analysis: ProgramAnalysis): boolean {
  const known = remembered(verdicts, analysis, () => new Map<FunctionDefinition, boolean>());
  return remembered(known, definition, () => {
    const copies = copiesOf(definition, analysis);
    const isAlike = copies.length < 2 || new Set(copies.map(textOf)).size === 1;
    for (const copy of copies) known.set(copy, isAlike);
    return isAlike;
  });
}

/** One tree for each function that holds a node of one of the kinds. A function whose trees differ is refused. */
export function functionsToPlan(
  kinds: readonly NodeKind[],
  context: Context,
  analysis: ProgramAnalysis,
): FunctionDefinition[] {
  const byText = new Map<string, FunctionDefinition>();
  const nodes = context.units.flatMap(({ tree }) => kinds.flatMap((kind): readonly Node[] => nodesOfKind(tree, kind)));
  for (const definition of new Set(nodes.flatMap((node) => closest(node, 'FunctionDefinition') ?? []))) {
    remembered(byText, placeKey(definition.body.first), () => definition);
  }
  return [...byText.values()].filter((definition) => {
    if (!context.isEditable(definition)) return false;
    if (readsAlikeEverywhere(definition, analysis)) return true;
    const message = `'${definition.symbol.name}' is other code in another unit or configuration`;
    context.refuse(definition.declarator, 'differs-by-configuration', message);
    return false;
  });
}
