// Decides which locals can be left to their scope.
//
// The flow graph is walked from a local's construction, with the object empty, live or destroyed. Every way out of
// the scope must be taken by an object that is not live. And since the destructor runs only on that way out, it is
// delayed past every step between the old call and there, so each of those steps must be unable to tell.
import {
  accessOf,
  calleeOf,
  closest,
  findAll,
  isAutomatic,
  isCall,
  isExpression,
  isVolatile,
  placeOf,
  stepsAfter,
  storageOf,
  unitOf,
  variableOf,
  writtenSpan,
  type Block,
  type CallExpression,
  type Entity,
  type FunctionDefinition,
  type InitDeclarator,
  type Node,
  type ProgramAnalysis,
  type Step,
} from 'cfa-migrate';
import { armsOf, type Arm } from '../choose/switch.js';
import { knownResultOf, stepsKnowing, type KnownResult } from '../known-results.js';
import { contains, hasDirective, isPlain } from '../written-code.js';
import { isAllZero, type EmptyState } from './empty-state.js';
import type { Lifecycle } from './roles.js';
import { argumentFor, callIn, isZero, objectBehind, setsEveryMember, type Obstacle, type Routine } from './shapes.js';
import { onlyFrees } from './unseen-destroys.js';

/** A local whose every path has been checked, except for what depends on the other locals of its function. */
export interface ScopedObject {
  readonly lifecycle: Lifecycle;
  readonly declarator: InitDeclarator;
  readonly variable: Entity;
  readonly owner: FunctionDefinition;
  /** The call that becomes the declaration. None if the default constructor is used. */
  readonly init: { readonly call: CallExpression; readonly routine: Routine } | undefined;
  /** The statement at which it is constructed, and the block that holds that. */
  readonly start: Node;
  readonly block: Block;
  /** If that block is a `switch`'s: the arm, which gets braces of its own. */
  readonly arm: Arm | undefined;
  /** The statements that destroy it and can go. */
  readonly destroys: readonly Node[];
  /** The calls that its destructor would now follow. Each must turn out to be the destroy of an older local. */
  readonly overtaken: readonly Node[];
}

const obstacle = (reason: string, message: string, at: Obstacle['at']): Obstacle => ({ reason, message, at });

type Scope = Pick<ScopedObject, 'start' | 'block' | 'arm'>;

export function isInScope({ start, block, arm }: Scope, node: Node): boolean {
  const { last } = arm?.items.at(-1) ?? block;
  return start.first.index <= node.first.index && node.last.index <= last.index && node !== block;
}

/** Whether control has left the scope at this step. A `case` ends with the first statement of its arm. */
function isOutside(scope: Scope, { kind, node }: Step): boolean {
  if (kind === 'after' && node.kind === 'CaseStatement' && scope.arm?.labels.includes(node)) return false;
  return kind !== 'abort' && !isInScope(scope, node);
}

/** The scope that a declaration would have in place of the statement. */
function scopeAt(start: Node): Scope | undefined {
  let { parent } = start;
  while (parent?.kind === 'CaseStatement') parent = parent.parent;
  if (parent?.kind !== 'Block' || parent.parent?.kind === 'StatementExpression') return undefined;
  if (parent.parent?.kind !== 'SwitchStatement')
    return parent === start.parent ? { start, block: parent, arm: undefined } : undefined;
  const arm = armsOf(parent.parent)?.find(({ items }) => items.some((item) => item === start));
  const canBeBraced =
    arm?.items.every(({ kind, last }) => kind !== 'Declaration' && isPlain(last)) &&
    arm.labels.every(({ first }) => isPlain(first));
  return canBeBraced && !hasDirective(writtenSpan(parent)) ? { start, block: parent, arm } : undefined;
}

function callsOn(variable: Entity, routine: Routine, analysis: ProgramAnalysis): CallExpression[] {
  return variable.uses.flatMap((use) => {
    const call = closest(use, 'CallExpression');
    const isIt = call && analysis.sameSymbol(calleeOf(call), routine.definition.symbol);
    return isIt && objectBehind(argumentFor(call, routine)) === use ? [call] : [];
  });
}

/** Whether the same `#if` branches enclose both. */
function sharesBranches(a: Node, b: Node): boolean {
  const [first, second] = [writtenSpan(a), writtenSpan(b)];
  return unitOf(a).source.branches.every(
    ({ file, start, end }) =>
      file !== first.file ||
      (start <= first.start && first.start < end) === (start <= second.start && second.start < end),
  );
}

/** Whether a step could notice that a destroy has not run yet. Calls are judged by the caller. */
function canObserve(
  node: Node,
  variable: Entity,
  destroy: CallExpression,
  isUnseen: boolean,
  analysis: ProgramAnalysis,
): boolean {
  const other = node.kind === 'Identifier' ? variableOf(node) : undefined;
  if (node.kind === 'AsmStatement' || other === variable) return true;
  // The address of another local is taken for its own destroy.
  if (isUnseen || !isExpression(node) || (other && accessOf(node).kind === 'address')) return false;
  if (storageOf(node) === 'memory') {
    const place = placeOf(node);
    return (
      analysis.effectsOf(destroy).jumps !== undefined ||
      !analysis.isInHiddenLocal(place) ||
      analysis.originsOf(place).variables.has(analysis.symbolOf(variable))
    );
  }
  if (!other) return false;
  const { exits, jumps } = analysis.effectsOf(destroy);
  const isShared =
    !isAutomatic(other) &&
    (analysis.callMayName(destroy, other) || (accessOf(node).kind !== 'read' && (exits ?? jumps)));
  return Boolean(isShared) || isVolatile(other.type) || analysis.isExposed(other);
}

type Draft = Omit<ScopedObject, 'destroys' | 'overtaken'>;

/** A step at which the object leaves its scope while it may hold something. */
function leakOf(draft: Draft, destroys: ReadonlySet<Node>, analysis: ProgramAnalysis): Node | undefined {
  const { lifecycle, variable, start, owner } = draft;
  const flow = analysis.flowOf(owner);
  const { graph } = flow;
  const { init, liveResults } = lifecycle.empty ?? {};
  const calls = init ? callsOn(variable, init, analysis) : [];
  const starts = (init ? variable.uses : []).flatMap((use): [Step, KnownResult | undefined][] => {
    const call = calls.find((each) => contains(each, use));
    const step = graph.at(call ?? use);
    if (!step || destroys.has(closest(use, 'ExpressionStatement') as Node)) return [];
    return [[step, call && liveResults && knownResultOf(call, liveResults, flow)]];
  });
  if (!init || lifecycle.empty?.obstacle) starts.push([graph.after(start) as Step, undefined]);
  for (const { step, from } of stepsKnowing(starts, flow, ({ kind, node }) => kind === 'before' && destroys.has(node)))
    if (isOutside(draft, step)) return from.node;
  return undefined;
}

/** Whether a call may run while memory that used to be freed before it is still held. */
function canHoldMemoryAcross(call: Node, analysis: ProgramAnalysis): boolean {
  const { jumps, callsUnknown, allocates } = analysis.effectsOfOperation(call);
  return !(jumps ?? callsUnknown ?? allocates);
}

function checkPaths(draft: Draft, analysis: ProgramAnalysis): ScopedObject | Obstacle {
  const { lifecycle, variable, owner, start } = draft;
  if (!lifecycle.destroy) return { ...draft, destroys: [], overtaken: [] };
  const graph = analysis.graphOf(owner);
  const leaves = (step: Step): boolean => isOutside(draft, step);
  const statements = callsOn(variable, lifecycle.destroy, analysis).map(
    (call) => closest(call, 'ExpressionStatement') as Node,
  );
  const stray = statements.find((statement) => !callIn(statement) || !sharesBranches(statement, start));
  if (stray)
    return obstacle('conditional-destroy', 'it is destroyed only under some configurations or conditions', stray);
  const leak = leakOf(draft, new Set(statements), analysis);
  if (leak)
    return (
      lifecycle.empty?.obstacle ??
      obstacle('not-always-destroyed', 'it can leave its scope without being destroyed', leak)
    );

  const isUnseen = onlyFrees(lifecycle.destroy, analysis) && !analysis.escapeOf(variable);
  const [destroys, overtaken]: Node[][] = [[], []];
  for (const statement of statements) {
    const after = graph.after(statement) as Step;
    const rest = stepsAfter([after], leaves);
    // Neither `exit` nor `longjmp` runs destructors, so a destroy before them stays.
    if (graph.isReachable(after) && ![...rest].some(leaves)) continue;
    destroys.push(statement);
    for (const step of rest) {
      const { kind, node } = step;
      if (leaves(step)) continue;
      const isLoop =
        kind === 'before' && /^(While|Do|For|Range)Statement$/.test(node.kind) && !contains(node, statement);
      if (
        (isLoop && !isUnseen) ||
        (kind === 'evaluate' && canObserve(node, variable, callIn(statement) as CallExpression, isUnseen, analysis))
      )
        return obstacle('destroyed-early', 'code runs between its destroy and the end of its scope', node);
      if (kind === 'evaluate' && isCall(node) && !(isUnseen && canHoldMemoryAcross(node, analysis)))
        overtaken.push(node);
    }
  }
  if (destroys.length === 0) return obstacle('not-always-destroyed', 'no way out of its scope destroys it', start);
  return { ...draft, destroys, overtaken };
}

/** Code that no configuration compiles may leave the scope, or run after a destroy. */
function hiddenObstacle(
  { variable, start, block, destroys }: ScopedObject,
  analysis: ProgramAnalysis,
): Obstacle | undefined {
  const from = writtenSpan(start).start;
  const follows = (statement: Node, offset: number): boolean =>
    writtenSpan(statement).start < offset && offset < writtenSpan(closest(statement, 'Block') as Block).end;
  const matters = (text: string, offset: number): boolean =>
    offset < from
      ? text === 'goto' || text === variable.name
      : /^(return|goto|break|continue)$/.test(text) || destroys.some((statement) => follows(statement, offset));
  const found = analysis
    .hiddenTextIn(block)
    .find(({ kind, token }) => kind === 'inactive-code' && matters(token.text, token.start));
  return found && obstacle('inactive-code', 'code that no configuration compiles may change its lifetime', found.token);
}

/** The scope of an object that starts empty. Its declaration moves into the block of its init, if nothing else needs it. */
function emptyScopeOf(
  { init, reliesOnConstructor, obstacle: isActedOn }: EmptyState,
  declarator: InitDeclarator,
  own: Scope,
  analysis: ProgramAnalysis,
): Scope | Obstacle {
  const variable = declarator.symbol as Entity;
  const calls = init ? callsOn(variable, init, analysis) : [];
  if (init ? calls.length === 0 : !declarator.initializer)
    return obstacle('no-init', 'no init is called on it here', declarator);
  const site = calls.length === 1 ? closest(calls[0], 'IfStatement', 'ExpressionStatement', 'Declaration') : undefined;
  const inner = site && scopeAt(site);
  const moves =
    inner &&
    !inner.arm &&
    (inner.block !== own.block || isActedOn) &&
    !declarator.initializer &&
    sharesBranches(inner.start, own.start) &&
    !analysis.escapeOf(variable) &&
    variable.uses.every((use) => isInScope(inner, use));
  const scope = moves ? inner : own;
  if (!reliesOnConstructor || calls.length === 0) return scope;
  const graph = analysis.graphOf(variable.owner as FunctionDefinition);
  const stepsAt = (nodes: readonly Node[]): Step[] => nodes.flatMap((node) => graph.at(node) ?? []);
  const uses = variable.uses.map((use) => calls.find((call) => contains(call, use)) ?? use);
  const used = stepsAfter(stepsAt(uses), (step) => isOutside(scope, step));
  const again = stepsAt(calls).find((step) => used.has(step));
  return again ? obstacle('set-up-again', 'it is set up after it has been used', again.node) : scope;
}

function draftOf(
  lifecycle: Lifecycle,
  declarator: InitDeclarator,
  variable: Entity,
  analysis: ProgramAnalysis,
): Draft | Obstacle {
  const declaration = declarator.parent as Node;
  const owner = variable.owner as FunctionDefinition;
  const base = { lifecycle, declarator, variable, owner };
  const { initializer } = declarator;
  const ownInitializer = obstacle('has-initializer', 'it has an initializer of its own', initializer ?? declarator);
  const own = scopeAt(declaration);
  if (!own || declarator.attributes.length > 0 || variable.attributes.length > 0)
    return obstacle('unusual-declaration', 'its declaration is not a plain one in a block', declarator);
  if (findAll(declaration, 'RecordSpecifier').some(({ members }) => members))
    return obstacle('unusual-declaration', 'its declaration defines a type', declarator);
  if (lifecycle.empty) {
    if (initializer && !(isZero(initializer) && isAllZero(lifecycle.empty))) return ownInitializer;
    const scope = emptyScopeOf(lifecycle.empty, declarator, own, analysis);
    return 'reason' in scope ? scope : { ...base, ...scope, init: undefined };
  }

  const inits = lifecycle.inits.flatMap((routine) =>
    callsOn(variable, routine, analysis).map((call) => ({ call, routine })),
  );
  if (inits.length === 0) return obstacle('no-init', 'no init is called on it here', declarator);
  if (inits.length > 1) return obstacle('set-up-again', 'it is set up more than once', inits[1].call);
  const [init] = inits;
  const start = closest(init.call, 'ExpressionStatement') as Node;
  const scope = scopeAt(start);
  if (!scope || !sharesBranches(start, declaration) || (scope.block !== own.block && analysis.escapeOf(variable)))
    return obstacle('conditional-init', 'it is set up only on some paths', init.call);
  const self = objectBehind(argumentFor(init.call, init.routine));
  const outside = variable.uses.find((use) => use !== self && (!isInScope(scope, use) || contains(start, use)));
  if (outside) return obstacle('used-outside-lifetime', 'it is used where its init may not have run', outside);
  if (initializer && !(isZero(initializer) && setsEveryMember(init.routine))) return ownInitializer;
  return { ...base, ...scope, init };
}

export function scopedObjectOf(
  lifecycle: Lifecycle,
  declarator: InitDeclarator,
  analysis: ProgramAnalysis,
): ScopedObject | Obstacle {
  const variable = declarator.symbol as Entity;
  if (!isAutomatic(variable))
    return obstacle('static-instance', 'it has static storage, and outlives every scope', declarator);
  const draft = draftOf(lifecycle, declarator, variable, analysis);
  if ('reason' in draft) return draft;
  const [setjmp] = analysis.graphOf(draft.owner).setjmpCalls;
  if (setjmp) return obstacle('setjmp', 'a longjmp may come back into its function', setjmp);
  const object = checkPaths(draft, analysis);
  return 'reason' in object ? object : (hiddenObstacle(object, analysis) ?? object);
}
