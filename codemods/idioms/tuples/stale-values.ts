// Follows a value that a call may have left alone.
//
// A "status plus value" function writes nothing on failure, where its tuple will carry a zero. That is safe if nothing
// reads the old value afterwards. So we search forwards from the call, knowing that it failed.
import type { Expression, Node, Step, VariableFlow } from 'cfa-migrate';
import { knownResultOf, resultsOf, stepsOpenTo, survivorAt, type KnownResult } from '../known-results.js';
import type { Output } from './outputs.js';

/** What happens to the watched object at each step. */
export interface Watch {
  readonly flow: VariableFlow;
  isRead(step: Step): boolean;
  isOverwritten(step: Step): boolean;
  /** The output that a call at this step receives the object as. */
  outputAt(step: Step): Output | undefined;
}

export interface StaleValue {
  /** A read that can see the old value. The search ends at the first. */
  readonly read: Node | undefined;
  /** The ways out of the function that leave it alone, each with the results that it can return. */
  readonly exits: ReadonlyMap<Node, ReadonlySet<bigint> | undefined>;
}

/** Follows the value that the watched object has as control arrives at `start`. */
export function followStaleValue(watch: Watch, start: Step): StaleValue {
  const { graph } = watch.flow;
  const exits = new Map<Node, ReadonlySet<bigint> | undefined>();
  const failures = new Map<Step, KnownResult | undefined>();
  const visited = new Map<KnownResult | undefined, Set<Step>>();
  const pending: [Step, KnownResult | undefined][] = [[start, undefined]];
  for (const [step, earlier] of pending) {
    if (watch.isRead(step)) return { read: step.node, exits };
    const output = watch.outputAt(step);
    if (output ? !output.unwritten : watch.isOverwritten(step)) continue;
    const results = output?.unwritten?.results;
    if (output && !failures.has(step))
      failures.set(step, results && knownResultOf(step.node as Expression, results, watch.flow));
    const failure = output ? failures.get(step) : survivorAt(step, earlier, watch.flow);

    if (step.kind === 'evaluate' && step.node.kind === 'ReturnStatement') {
      const [known, added] = [
        exits.has(step.node) ? exits.get(step.node) : [],
        resultsOf(step.node.value, failure, graph.definition.symbol.type),
      ];
      exits.set(step.node, known && added && new Set([...known, ...added]));
    } else if (step === graph.after(graph.definition.body)) exits.set(step.node, undefined);

    const seen = visited.get(failure) ?? new Set();
    visited.set(failure, seen);
    for (const next of stepsOpenTo(failure, step)) {
      if (!seen.has(next)) pending.push([next, failure]);
      seen.add(next);
    }
  }
  return { read: undefined, exits };
}
