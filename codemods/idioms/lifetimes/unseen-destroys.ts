// A destroy that only frees memory can run later than it did, and nobody can tell.
//
// It may read and write its own object, and any block that it also frees: code that touched such a block after the old
// call was wrong already. It may call `free`, and functions that keep to the same rule.
import {
  accessOf,
  calleeOf,
  closest,
  findAll,
  isExpression,
  placeBehind,
  placeOf,
  remembered,
  skipCasts,
  storageOf,
  variableOf,
  walk,
  type CallExpression,
  type Entity,
  type Expression,
  type FunctionDefinition,
  type ProgramAnalysis,
} from 'cfa-migrate';
import { isSameCode } from '../written-code.js';
import { argumentsOf, callsFunction, nullTestOf, type Routine } from './shapes.js';

const verdicts = new WeakMap<FunctionDefinition, boolean>();

export function onlyFrees(destroy: Routine | undefined, analysis: ProgramAnalysis): boolean {
  if (!destroy) return true;
  const { definition, self } = destroy;
  const { readsGlobal, writesGlobal, allocates, io, exits, jumps, callsIndirectly } = analysis.summaryOf(definition);
  if (readsGlobal ?? writesGlobal ?? allocates ?? io ?? exits ?? jumps ?? callsIndirectly) return false;
  return remembered(verdicts, definition, () => keepsToItself(definition, [self], [], analysis));
}

/** `own` are the parameters that point into the object. */
function keepsToItself(
  definition: FunctionDefinition,
  own: readonly Entity[],
  callers: readonly FunctionDefinition[],
  analysis: ProgramAnalysis,
): boolean {
  const calls = findAll(definition.body, 'CallExpression');
  const freed = calls.flatMap((call) =>
    callsFunction(call, 'free') && isUnconditional(call) ? skipCasts(argumentsOf(call)[0]) : [],
  );
  const isOwn = (pointer: Expression | undefined): boolean =>
    !!pointer && own.some((each) => each === variableOf(pointer));
  let isSound = analysis.hiddenTextIn(definition.body).length === 0;
  isSound &&= own.every(({ uses }) => uses.every((use) => /^(read|unevaluated)$/.test(accessOf(use).kind)));
  isSound &&= findAll(definition.body, 'ReturnStatement').every((exit) => {
    const condition = closest(exit, 'IfStatement')?.condition;
    const test = condition && nullTestOf(condition);
    return test?.holdsIfNull && (isOwn(test.value) || freed.some((block) => isSameCode(block, test.value)));
  });
  walk(definition.body, (node) => {
    if (!isExpression(node) || storageOf(node) !== 'memory') return;
    const { pointer } = placeOf(node);
    isSound &&= isOwn(pointer) || freed.some((block) => pointer && isSameCode(block, pointer));
  });
  return (
    isSound &&
    calls.every((call) => {
      const isInObject = argumentsOf(call).map((argument) => isOwn(placeBehind(skipCasts(argument)).pointer));
      if (callsFunction(call, 'free') || callsFunction(call, 'memset'))
        return calleeOf(call)?.name === 'free' || isInObject[0];
      const callee = calleeOf(call);
      const body = callee && analysis.definitionOf(callee);
      const inner = body?.parameters.filter((_, position) => isInObject[position]) ?? [];
      if (body && [...callers, definition].includes(body)) return inner.length === 0 && own.length === 0;
      return !!body && keepsToItself(body, inner, [...callers, definition], analysis);
    })
  );
}

/** Whether only a test for null of the block itself, or of what holds it, can keep it from being freed. */
function isUnconditional(free: CallExpression): boolean {
  const block = skipCasts(argumentsOf(free)[0]);
  for (
    let test = closest(free, 'IfStatement', 'SwitchStatement');
    test;
    test = closest(test.parent ?? test, 'IfStatement', 'SwitchStatement')
  ) {
    const tested = test.kind === 'IfStatement' && test.condition ? nullTestOf(test.condition).value : undefined;
    if (!tested || ![block, placeOf(block).pointer].some((each) => each && isSameCode(each, tested))) return false;
  }
  return true;
}
