// Fits arguments to parameters. Tuples among the arguments are flattened, and regrouped for tuple parameters and packs.
import type { Token } from '../../preprocess/token.js';
import { addCosts, zeroCost } from '../../types/costs.js';
import { decay, referenceTo, tupleOf } from '../../types/intern.js';
import type { Type } from '../../types/type.js';
import { elementOf, hold, referent } from '../core/build.js';
import type * as core from '../core/index.js';
import { annotate, Candidate, realize } from './candidate.js';
import { convert } from './conversions.js';
import { withoutReferences } from './lookup.js';
import { isPack } from './unify.js';

/** Evaluates the tuples that were taken apart, once each. It must run before their parts are built. */
export class Spreader {
  private readonly tuples: ((setup: core.Expression[]) => void)[] = [];

  /** The elements of a tuple. Their costs are nothing: the caller has counted the whole. */
  open(whole: Candidate): readonly Candidate[] {
    if (whole.elements) {
      this.tuples.push((setup) => {
        annotate(whole);
        whole.prepare?.(setup);
      });
      return whole.elements;
    }
    let held: core.Expression;
    this.tuples.push((setup) => (held = hold(realize(whole), setup)));
    return (whole.type.kind === 'tuple' ? whole.type.elements : []).map((type, index) => {
      const element = new Candidate(type, whole.isLvalue, zeroCost, () => referent(elementOf(held, index)));
      element.isMoved = whole.isMoved && type.kind !== 'reference';
      return element;
    });
  }

  leaves(candidates: readonly Candidate[]): Candidate[] {
    return candidates.flatMap((candidate) =>
      candidate.type.kind === 'tuple' ? this.leaves(this.open(candidate)) : [candidate],
    );
  }

  prepare(): core.Expression[] {
    const setup: core.Expression[] = [];
    for (const evaluate of this.tuples) evaluate(setup);
    return setup;
  }
}

export function tupleCandidate(
  elements: readonly Candidate[],
  at: Token,
  types: readonly Type[] = elements.map(({ type }) => decay(type)),
): Candidate {
  const type = tupleOf(types);
  const cost = elements.reduce((sum, element) => addCosts(sum, element.cost), zeroCost);
  const tuple = new Candidate(type, false, cost, () => ({
    kind: 'Tuple',
    elements: elements.map((element, index) => convert(element, types[index])),
    type,
    at,
  }));
  tuple.elements = elements;
  return tuple;
}

/**
 * One candidate for each parameter, as far as the arguments go, and then the flattened rest. None if a tuple parameter
 * is left half filled.
 */
export function arrange(
  parameters: readonly Type[],
  given: readonly Candidate[],
  spreader: Spreader,
  at: Token,
): Candidate[] | undefined {
  const queue = [...given];
  const take = (parameter: Type): Candidate | undefined => {
    if (isPack(parameter)) return pack(spreader.leaves(queue.splice(0)), at);
    const wanted = withoutReferences(parameter);
    const takesWhole = (head: Candidate): boolean =>
      parameter.kind === 'reference'
        ? wanted.kind === 'tuple' || wanted.kind === 'variable'
        : head.type.bare === wanted.bare && !head.elements;
    while (queue[0]?.type.kind === 'tuple' && !takesWhole(queue[0])) queue.splice(0, 1, ...spreader.open(queue[0]));
    if (parameter.kind !== 'tuple' || queue[0]?.type.kind === 'tuple') return queue.shift();
    const elements = parameter.elements.map(take);
    return elements.every((element) => element !== undefined) ? tupleCandidate(elements, at) : undefined;
  };
  const arranged: Candidate[] = [];
  for (const parameter of parameters) {
    const hadMore = queue.length > 0;
    const argument = take(parameter);
    if (!argument) return hadMore && parameter.kind === 'tuple' ? undefined : arranged;
    arranged.push(argument);
  }
  return [...arranged, ...spreader.leaves(queue)];
}

/** An argument that was declared as a reference stays one inside a pack. */
function pack(rest: readonly Candidate[], at: Token): Candidate {
  if (rest.length === 1 && isPack(rest[0].type)) return rest[0];
  const staysReference = ({ depth, node }: Candidate): boolean => depth > 0 && (!node || node.kind === 'Identifier');
  return tupleCandidate(
    rest,
    at,
    rest.map((element) => (staysReference(element) ? referenceTo(element.type) : decay(element.type))),
  );
}

const mostCombinations = 20_000;

/** Every way to take one from each list, up to a limit that only contrived code reaches. */
export function combinations<T>(lists: readonly (readonly T[])[]): T[][] | undefined {
  if (lists.reduce((count, list) => count * list.length, 1) > mostCombinations) return undefined;
  let all: T[][] = [[]];
  for (const list of lists) {
    if (list.length === 1) for (const prefix of all) prefix.push(list[0]);
    else all = all.flatMap((prefix) => list.map((item) => [...prefix, item]));
  }
  return all;
}
