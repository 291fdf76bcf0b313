// A function may return without writing its output. This finds when it does, and whether a caller could tell.
import {
  accessOf,
  blockedBy,
  closest,
  isExpression,
  isNullLiteral,
  mentionBlocker,
  pointerUseOf,
  stepsBefore,
  type Blocker,
  type Entity,
  type Expression,
  type FunctionDefinition,
  type Node,
  type Step,
  type VariableFlow,
} from 'cfa-migrate';
import { knownResultOf, resultsOf, stepsKnowing, type KnownResult } from '../known-results.js';
import type { CallSite } from './call-sites.js';
import { nullStepOf } from './guards.js';
import { Candidates, isKept, type Output, type OutputUses } from './outputs.js';
import { followStaleValue, type Watch } from './stale-values.js';
import type { Target } from './targets.js';

export function watchOutput(
  { definition, stores, reads, forwards, guards }: OutputUses,
  candidates: Candidates,
): Watch {
  const flow = candidates.analysis.flowOf(definition);
  const [storeSteps, readSteps] = [stores, reads].map((nodes) => new Set(nodes.map((node) => flow.graph.at(node))));
  // No old value is left on a path that only a null pointer takes.
  for (const guard of guards) storeSteps.add(nullStepOf(guard, flow.graph));
  const receivers = new Map(
    forwards.map(({ call, position }) => [flow.graph.at(call), candidates.receiverOf(call, position)]),
  );
  return {
    flow,
    isRead: (step) => readSteps.has(step),
    isOverwritten: (step) => storeSteps.has(step),
    outputAt: (step) => receivers.get(step),
  };
}

/** A least fixed point: through a recursion, an output is unwritten only if some path that ends leaves it so. */
export function findUnwrittenPaths(outputs: readonly Output[], candidates: Candidates): void {
  for (const output of outputs) output.unwritten = undefined;
  const sizeOf = ({ unwritten }: Output): string =>
    `${unwritten?.exits.size} ${unwritten?.results?.size} ${unwritten?.losesValue}`;
  for (let isGrowing = true; isGrowing;) {
    isGrowing = false;
    for (const output of outputs) {
      const before = sizeOf(output);
      const exitsFrom = (uses: OutputUses, start: Step): [Node, ReadonlySet<bigint> | undefined][] => [
        ...followStaleValue({ ...watchOutput(uses, candidates), isRead: () => false }, start).exits,
      ];
      const losing = output.uses.flatMap((uses) =>
        overwritingCallsOf(output, uses, candidates).flatMap((step) => exitsFrom(uses, step)),
      );
      const exits = [
        ...losing,
        ...output.uses.flatMap((uses) => exitsFrom(uses, candidates.analysis.graphOf(uses.definition).entry)),
      ];
      if (exits.length === 0) continue;
      const known = output.unwritten ?? { results: new Set<bigint>(), exits: [] };
      const isKnown = known.results && exits.every(([, results]) => results);
      output.unwritten = {
        losesValue: losing.length > 0,
        exits: new Set([...known.exits, ...exits.map(([node]) => node)]),
        results: isKnown
          ? new Set([...(known.results ?? []), ...exits.flatMap(([, results]) => [...(results ?? [])])])
          : undefined,
      };
      isGrowing ||= sizeOf(output) !== before;
    }
  }
}

/** The calls that are handed the output, and can fail when it has a value. */
function overwritingCallsOf(output: Output, uses: OutputUses, candidates: Candidates): Step[] {
  const graph = candidates.analysis.graphOf(uses.definition);
  return uses.forwards.flatMap(({ call, position }) => {
    const [step, unwritten] = [graph.at(call), candidates.receiverOf(call, position)?.unwritten];
    if (!step || !unwritten) return [];
    return unwritten.losesValue || stepsAfterWriting(uses, candidates, [output]).some((each) => each.step === step)
      ? [step]
      : [];
  });
}

/** The steps at which the function may have written its output. `open` are the outputs that are being asked about. */
function stepsAfterWriting(
  { definition, stores, forwards }: OutputUses,
  candidates: Candidates,
  open: readonly Output[],
): { step: Step; known: KnownResult | undefined }[] {
  const flow = candidates.analysis.flowOf(definition);
  const starts = [
    ...stores.map((store) => [flow.graph.at(store), undefined] as const),
    ...forwards.map(({ call, position }) => {
      const receiver = candidates.receiverOf(call, position);
      const results =
        receiver && !open.includes(receiver) ? writtenResultsOf(receiver, candidates, [...open, receiver]) : undefined;
      return [flow.graph.at(call), results && knownResultOf(call, results, flow)] as const;
    }),
  ];
  return [
    ...stepsKnowing(
      starts.flatMap(([step, known]) => (step ? [[step, known] as const] : [])),
      flow,
    ),
  ];
}

/** What the function can return once it has written the output. None if that may be anything. */
function writtenResultsOf(
  { uses: all, subject }: Output,
  candidates: Candidates,
  open: readonly Output[],
): Set<bigint> | undefined {
  const results = all.flatMap((uses) =>
    stepsAfterWriting(uses, candidates, open).flatMap(({ step: { kind, node }, known }) =>
      kind === 'evaluate' && node.kind === 'ReturnStatement'
        ? (resultsOf(node.value, known, uses.definition.symbol.type) ?? [undefined])
        : [],
    ),
  );
  return subject.result.kind !== 'void' && results.every((result) => result !== undefined)
    ? new Set(results)
    : undefined;
}

/** Where the function may leave its output alone: what shows that this caller relies on the old value. */
export function oldValueBlocker(
  { call }: CallSite,
  { output, forwarded, place, argument }: Target,
  candidates: Candidates,
): Blocker | undefined {
  const caller = closest(call, 'FunctionDefinition');
  if (!output.unwritten || !caller) return undefined;
  const { analysis } = candidates;
  const flow = analysis.flowOf(caller);
  const step = flow.graph.at(call) as Step;
  const relied = (place: Node): Blocker =>
    blockedBy(
      'unwritten-output',
      `'${output.subject.name}' can return without writing it, and a caller relies on the old value`,
      place,
    );

  if (forwarded) {
    const uses = forwarded.uses.find(({ definition }) => definition === caller) as OutputUses;
    // What is left at the caller's own exits is judged at its calls.
    const { read } = followStaleValue(watchOutput(uses, candidates), step);
    return read && overwritingCallsOf(forwarded, uses, candidates).includes(step) ? relied(read) : undefined;
  }

  const variable = place.variable as Entity;
  const mention = analysis.hiddenMentionsOf(variable).find(({ kind }) => kind === 'inactive-code');
  if (mention) return mentionBlocker(variable.name, mention);
  const isBlank = !flow.mayHoldValueAt(variable, step) || (place.path.length === 0 && isZeroAt(variable, step, flow));
  if (isBlank && !output.unwritten.losesValue) return undefined;
  const { read } = followStaleValue(watchVariable(variable, caller, candidates), step);
  return read && relied(read === call ? argument : read);
}

/** Whether the variable can hold nothing but zero, which is also what an unwritten output returns. */
function isZeroAt(variable: Entity, step: Step, flow: VariableFlow): boolean {
  if (variable.kind !== 'variable' || (variable.type.kind !== 'arithmetic' && variable.type.kind !== 'pointer'))
    return false;
  const changes = flow.changesOf(variable);
  return [...stepsBefore([step], (each) => changes.has(each))].every((earlier) => {
    const { node } = earlier;
    const value =
      node.kind === 'InitDeclarator'
        ? node.initializer
        : node.kind === 'AssignmentExpression' && node.operator === '=' && node.right;
    return !changes.has(earlier) || (!!value && isExpression(value) && isNullLiteral(value));
  });
}

function watchVariable(variable: Entity, caller: FunctionDefinition, candidates: Candidates): Watch {
  const flow = candidates.analysis.flowOf(caller);
  const receivers = new Map<Step | undefined, Output>();
  const overwrites = new Set([
    variable.definition && variable.kind === 'variable' ? flow.graph.at(variable.definition) : undefined,
  ]);
  const lent = new Set<Step | undefined>();
  for (const name of variable.uses) {
    const { kind, isWhole, at } = accessOf(name);
    if (kind === 'write' && isWhole) overwrites.add(flow.graph.at(at));
    const use = kind === 'address' ? pointerUseOf(at as Expression) : undefined;
    if (use?.kind !== 'argument') continue;
    const receiver = isWhole ? candidates.receiverOf(use.at, use.position) : undefined;
    const step = flow.graph.at(use.at);
    if (isKept(receiver) && !receivers.has(step)) receivers.set(step, receiver);
    else lent.add(step);
  }
  return {
    flow,
    isRead: (step) => lent.has(step) || (flow.readsOf(variable).has(step) && !receivers.has(step)),
    isOverwritten: (step) => overwrites.has(step),
    outputAt: (step) => receivers.get(step),
  };
}
