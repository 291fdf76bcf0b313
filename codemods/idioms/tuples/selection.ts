// Decides which outputs become results.
//
// Outputs that are handed on to one another stand or fall together, so they are judged in groups. Every output starts
// out accepted. Each pass refuses those that fail given the others, until a pass refuses none.
import {
  accessOf,
  blockedBy,
  calleeOf,
  closest,
  findAll,
  isExpression,
  isNullLiteral,
  mentionBlocker,
  pointerUseOf,
  stepsAfter,
  stepsBefore,
  writtenSpan,
  type Blocker,
  type Entity,
  type Expression,
  type FunctionDefinition,
  type Node,
  type ReturnStatement,
  type Step,
  type VariableFlow,
} from 'cfa-migrate';
import { connectedGroups } from '../pointer-parameters.js';
import { isPlain } from '../written-code.js';
import { labelBlocker, siteBlocker, siteOf, type CallSite } from './call-sites.js';
import { guardBlocker, nullStepOf } from './guards.js';
import {
  fitsInTuple,
  isKept,
  isNoOutput,
  keptOutputs,
  type Candidates,
  type Output,
  type OutputUses,
  type Subject,
} from './outputs.js';
import { signatureShapeBlocker } from './signature.js';
import { followStaleValue, type Watch } from './stale-values.js';
import { targetBlocker, type Target } from './targets.js';

/** The subjects, in groups that forwarding connects. */
export function groupsOf(
  subjects: readonly Subject[],
  candidates: Candidates,
  counts: (output: Output) => boolean,
): Subject[][] {
  const links = subjects.flatMap((subject) =>
    subject.outputs
      .filter(counts)
      .flatMap(({ uses }) => uses.flatMap(({ forwards }) => forwards))
      .map(({ call, position }) => [subject, candidates.receiverOf(call, position)?.subject] as const),
  );
  return connectedGroups(subjects, links);
}

/** Leaves a refusal on every output of the group that cannot be converted. */
export function select(group: readonly Subject[], candidates: Candidates): void {
  for (const subject of group) {
    for (const output of subject.outputs) output.refusal = output.uses.find(({ misuse }) => misuse)?.misuse;
  }
  // The most telling reason is that a parameter is no output at all, so that is looked for first.
  settle(group, (output) => flowBlocker(output, candidates), candidates);
  for (const subject of group) {
    const blocker = keptOutputs(subject).length > 0 ? functionBlocker(subject, candidates) : undefined;
    for (const output of keptOutputs(subject)) output.refusal = blocker ?? typeBlocker(output, candidates);
  }
  settle(
    group,
    (output) => flowBlocker(output, candidates) ?? guardBlocker(output, candidates) ?? callBlocker(output, candidates),
    candidates,
  );
}

function settle(
  group: readonly Subject[],
  judge: (output: Output) => Blocker | undefined,
  candidates: Candidates,
): void {
  for (let isSettled = false; !isSettled;) {
    const outputs = group.flatMap(keptOutputs);
    findUnwrittenPaths(outputs, candidates);
    const verdicts = outputs.map(judge);
    outputs.forEach((output, index) => (output.refusal = verdicts[index]));
    isSettled = !verdicts.some(Boolean);
  }
}

export function returnsOf(definition: FunctionDefinition): ReturnStatement[] {
  return findAll(definition.body, 'ReturnStatement').filter(
    (node) => closest(node, 'FunctionDefinition') === definition,
  );
}

function functionBlocker(subject: Subject, candidates: Candidates): Blocker | undefined {
  const { analysis, context } = candidates;
  const [{ symbol, declarator }] = subject.definitions;
  const fixed = analysis.signatureBlocker(symbol) ?? signatureShapeBlocker(subject, candidates);
  if (fixed) return fixed;
  if (
    subject.calls.length !== analysis.callsOf(symbol).length ||
    (symbol.type.kind === 'function' && (symbol.type.isVariadic || symbol.type.forall))
  )
    return blockedBy('variadic', `'${subject.name}' takes a varying list of arguments`, declarator);
  if (subject.result.kind !== 'void' && !fitsInTuple(subject.result, analysis))
    return blockedBy('element-type', 'the reference compiler cannot put this result in a tuple', declarator);

  for (const definition of subject.definitions) {
    const { file, start, end } = writtenSpan(definition.body);
    const hidden = [...analysis.mentionsOf('return'), ...analysis.mentionsOf('goto')].find(
      ({ token }) => token.file === file && token.start > start && token.start < end,
    );
    if (hidden) return mentionBlocker(hidden.token.text, hidden);
    if (!isPlain(definition.body.first) || !isPlain(definition.body.last))
      return blockedBy('signature-in-macro', `a macro defines '${subject.name}'`, definition.body);
    if (subject.result.kind !== 'void' && analysis.graphOf(definition).canComplete(definition.body))
      return blockedBy('missing-return', `'${subject.name}' can end without a result`, definition.body.last);
    for (const node of returnsOf(definition)) {
      if (!isPlain(node.first) || !isPlain(node.last) || (node.value && !context.spanOf(node.value)))
        return blockedBy('return-in-macro', `a macro returns from '${subject.name}'`, node);
      if ((subject.result.kind === 'void') === (node.value !== undefined))
        return blockedBy('missing-return', `this does not match the result type of '${subject.name}'`, node);
      const blocker = labelBlocker(node);
      if (blocker) return blocker;
    }
  }
  return undefined;
}

function typeBlocker({ uses: [{ parameter }] }: Output, { analysis }: Candidates): Blocker | undefined {
  if (parameter.type.kind === 'pointer' && fitsInTuple(parameter.type.target, analysis)) return undefined;
  return blockedBy('element-type', 'the reference compiler cannot put this type in a tuple', parameter.declarations[0]);
}

function watchOutput({ definition, stores, reads, forwards, guards }: OutputUses, candidates: Candidates): Watch {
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
function findUnwrittenPaths(outputs: readonly Output[], candidates: Candidates): void {
  for (const output of outputs) output.unwritten = undefined;
  const sizeOf = ({ unwritten }: Output): string => `${unwritten?.exits.size} ${unwritten?.results?.size}`;
  for (let isGrowing = true; isGrowing;) {
    isGrowing = false;
    for (const output of outputs) {
      const before = sizeOf(output);
      const exits = output.uses.flatMap((uses) => {
        const watch = { ...watchOutput(uses, candidates), isRead: () => false };
        return [...followStaleValue(watch, watch.flow.graph.entry).exits];
      });
      if (exits.length === 0) continue;
      const known = output.unwritten ?? { results: new Set<bigint>(), exits: [] };
      const isKnown = known.results && exits.every(([, results]) => results);
      output.unwritten = {
        exits: new Set([...known.exits, ...exits.map(([node]) => node)]),
        results: isKnown
          ? new Set([...(known.results ?? []), ...exits.flatMap(([, results]) => [...(results ?? [])])])
          : undefined,
      };
      isGrowing ||= sizeOf(output) !== before;
    }
  }
}

/** Whether the callee is one of ours that looks at what it is given. */
function mayReadArgument(call: Node, position: number, candidates: Candidates): boolean {
  const receiver = candidates.receiverOf(call, position);
  if (receiver) return receiver.refusal?.id === 'in-out';
  const callee = calleeOf(call);
  const parameter = callee && candidates.analysis.definitionOf(callee)?.parameters[position];
  return parameter !== undefined && candidates.analysis.pointerFactsOf(parameter).reads !== undefined;
}

function flowBlocker(output: Output, candidates: Candidates): Blocker | undefined {
  for (const uses of output.uses) {
    const { name } = uses.parameter;
    const watch = watchOutput(uses, candidates);
    const lent = new Set(
      uses.forwards.flatMap(({ call, position }) =>
        mayReadArgument(call, position, candidates) ? watch.flow.graph.at(call) : [],
      ),
    );
    const isRead = (step: Step): boolean => lent.has(step) || watch.isRead(step);
    const { read } = followStaleValue({ ...watch, isRead }, watch.flow.graph.entry);
    if (read) return blockedBy('in-out', `the target of '${name}' is read before it is written`, read);
    for (const { call, position, use } of uses.forwards) {
      const receiver: Output | undefined = candidates.receiverOf(call, position);
      const isInherited = uses.stores.length === 0 && (!receiver || isNoOutput(receiver.refusal));
      if (!isKept(receiver))
        return blockedBy(
          isInherited ? 'pointer-escapes' : 'handed-on',
          `'${name}' is handed to a parameter that stays a pointer`,
          use,
        );
    }
    const { setjmpCalls } = watch.flow.graph;
    if (setjmpCalls.length > 0)
      return blockedBy('setjmp', `after a 'longjmp', a local '${name}' would have no value`, setjmpCalls[0]);
  }
  return undefined;
}

function callBlocker(output: Output, candidates: Candidates): Blocker | undefined {
  for (const call of output.subject.calls) {
    const site = siteOf(call, output.subject, candidates);
    const target = site.targets.find((each) => each.output === output);
    const blocker =
      (target && (targetBlocker(call, target, candidates) ?? oldValueBlocker(site, target, candidates))) ??
      siteBlocker(site, candidates);
    if (blocker) return blocker;
  }
  return undefined;
}

/** Where the function may leave its output alone: what shows that this caller relies on the old value. */
function oldValueBlocker(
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
    const others = [...uses.stores, ...uses.forwards.map((forward) => forward.call)];
    if (!stepsAfter(others.flatMap((node) => flow.graph.at(node) ?? [])).has(step)) return undefined;
    const { read, exits } = followStaleValue(watchOutput(uses, candidates), step);
    const reader = read ?? [...exits.keys()][0];
    return reader && relied(reader);
  }

  const variable = place.variable as Entity;
  const mention = analysis.hiddenMentionsOf(variable).find(({ kind }) => kind === 'inactive-code');
  if (mention) return mentionBlocker(variable.name, mention);
  if (!flow.mayHoldValueAt(variable, step) || (place.path.length === 0 && isZeroAt(variable, step, flow)))
    return undefined;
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
