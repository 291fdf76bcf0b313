// Whether a pointer is known not to be null where it is passed.
import {
  accessOf,
  isNullLiteral,
  pointerUseOf,
  remembered,
  skipCasts,
  stepsAfter,
  variableOf,
  type Entity,
  type Expression,
  type FlowGraph,
  type ProgramAnalysis,
  type Step,
} from 'cfa-migrate';

export class NullFacts {
  private readonly doubts = new Map<Entity, Set<Step>>();

  constructor(private readonly analysis: ProgramAnalysis) {}

  isNonNull(pointer: Expression): boolean {
    const node = skipCasts(pointer);
    if (isAddress(node)) return true;
    const variable = variableOf(node);
    const flow = variable?.owner && this.analysis.flowOf(variable.owner);
    const step = flow?.graph.at(node);
    if (!variable || !flow || !step || flow.pinOf(variable)) return false;
    return !remembered(this.doubts, variable, () => {
      const proofs = proofsOf(variable, flow.graph);
      const sources = [flow.graph.entry, ...flow.changesOf(variable)].filter((source) => !proofs.has(source));
      return stepsAfter(sources, (each) => proofs.has(each));
    }).has(step);
  }

  /** Whether every way through the function dereferences its parameter, so that no working caller passes null. */
  isAlwaysDereferenced(parameter: Entity): boolean {
    if (!parameter.owner) return false;
    const graph = this.analysis.graphOf(parameter.owner);
    const proofs = proofsOf(parameter, graph);
    const reached = stepsAfter([graph.entry], (step) => proofs.has(step));
    return !reached.has(graph.exit) && !reached.has(graph.abort);
  }
}

/** An address, an array or a sum: C lets none of them be null. */
function isAddress(node: Expression): boolean {
  if (node.kind === 'UnaryExpression' && node.operator === '&') return true;
  return node.type.kind === 'array' || (node.kind === 'BinaryExpression' && node.type.kind === 'pointer');
}

/** The steps after which the variable is not null: a dereference, a test that it passed, or the store of an address. */
function proofsOf({ uses, definition }: Entity, graph: FlowGraph): Set<Step> {
  const proofs: (Step | undefined)[] = [];
  if (
    definition?.kind === 'InitDeclarator' &&
    definition.initializer &&
    definition.initializer.kind !== 'InitializerList'
  )
    proofs.push(isAddress(skipCasts(definition.initializer)) ? graph.at(definition) : undefined);
  for (const name of uses) {
    const use = pointerUseOf(name);
    if (use.kind === 'dereference' && ['read', 'write', 'update'].includes(accessOf(use.at).kind))
      proofs.push(graph.at(use.at));
    if (use.kind === 'assign' && use.at.kind === 'AssignmentExpression' && isAddress(skipCasts(use.at.right)))
      proofs.push(graph.at(use.at));
    if (use.kind !== 'null-test') continue;
    const comparison =
      use.at.kind === 'BinaryExpression' && [use.at.left, use.at.right].some(isNullLiteral) ? use.at : undefined;
    if (comparison && comparison.operator !== '==' && comparison.operator !== '!=') continue;
    const outcome = comparison?.operator === '==' ? 'false' : 'true';
    proofs.push(graph.at(comparison ?? name)?.successors.find(({ kind }) => kind === outcome));
  }
  return new Set(proofs.filter((step) => step !== undefined));
}
