// Decides which outputs become results.
//
// Outputs that are handed on to one another stand or fall together, so they are judged in groups. Every output starts
// out accepted. Each pass refuses those that fail given the others, until a pass refuses none.
import {
  blockedBy,
  calleeOf,
  closest,
  findAll,
  mentionBlocker,
  writtenSpan,
  type Blocker,
  type FunctionDefinition,
  type Node,
  type ReturnStatement,
  type Step,
} from 'cfa-migrate';
import { connectedGroups } from '../pointer-parameters.js';
import { isPlain } from '../written-code.js';
import { labelBlocker, siteBlocker, siteOf } from './call-sites.js';
import { guardBlocker } from './guards.js';
import { findUnwrittenPaths, oldValueBlocker, watchOutput } from './old-values.js';
import { fitsInTuple, isKept, isNoOutput, keptOutputs, type Candidates, type Output, type Subject } from './outputs.js';
import { signatureShapeBlocker } from './signature.js';
import { followStaleValue } from './stale-values.js';
import { targetBlocker } from './targets.js';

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
    for (const output of subject.outputs) {
      const misuse = output.uses.find((uses) => uses.misuse)?.misuse;
      const flaw = misuse && !isNoOutput(misuse) ? flowBlocker(output, candidates) : undefined;
      output.refusal = flaw?.id === 'in-out' ? flaw : misuse;
    }
  }
  // The most telling reason is that a parameter is no output at all, so that is looked for first.
  settle(group, (output) => flowBlocker(output, candidates), candidates);
  for (const subject of group) {
    const blocker = keptOutputs(subject).length > 0 ? functionBlocker(subject, candidates) : undefined;
    for (const output of keptOutputs(subject)) output.refusal = blocker ?? typeBlocker(output, candidates);
  }
  settle(
    group,
    (output) =>
      flowBlocker(output, candidates) ??
      guardBlocker(output, candidates) ??
      callBlocker(output, candidates) ??
      mixtureBlocker(output),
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

/** Beyond this, a tuple beside an output that stays a parameter is harder to follow than the pointers were. */
const mostMixedOutputs = 2;

function mixtureBlocker({ subject }: Output): Blocker | undefined {
  const staying = subject.outputs.find(({ refusal }) => refusal && !isNoOutput(refusal));
  if (!staying || keptOutputs(subject).length <= mostMixedOutputs) return undefined;
  const { name, declarations } = staying.uses[0].parameter;
  return blockedBy('mixed-outputs', `a long tuple would read badly beside '${name}', which stays`, declarations[0]);
}

function typeBlocker({ uses: [{ parameter }] }: Output, { analysis }: Candidates): Blocker | undefined {
  if (parameter.type.kind === 'pointer' && fitsInTuple(parameter.type.target, analysis)) return undefined;
  return blockedBy('element-type', 'the reference compiler cannot put this type in a tuple', parameter.declarations[0]);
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
