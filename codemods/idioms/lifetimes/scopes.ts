// Decides which locals can be left to their scope.
//
// The flow graph is walked from a local's construction, with the object empty, live or destroyed. Every way out of
// the scope must be taken by an object that is not live. And since the destructor runs only on that way out, it is
// delayed past every step between the old call and there, so each of those steps must be unable to tell.
import {
  calleeOf,
  closest,
  findAll,
  isAutomatic,
  isCall,
  isNullLiteral,
  isVolatile,
  stepsAfter,
  unitOf,
  variableOf,
  writtenSpan,
  type Block,
  type CallExpression,
  type Entity,
  type FunctionDefinition,
  type InitDeclarator,
  type Initializer,
  type Node,
  type ProgramAnalysis,
  type Step,
} from 'cfa-migrate';
import { failureBranchOf, nulledBy } from './fallible.js';
import { argumentFor, type Lifecycle } from './roles.js';
import {
  callIn,
  encloses,
  membersBehind,
  objectBehind,
  setsEveryMember,
  type Obstacle,
  type Routine,
} from './shapes.js';

/** A local whose every path has been checked, except for what depends on the other locals of its function. */
export interface ScopedObject {
  readonly lifecycle: Lifecycle;
  readonly declarator: InitDeclarator;
  readonly variable: Entity;
  readonly owner: FunctionDefinition;
  /** The call that becomes the declaration. None if the init can fail: the declaration then stays where it is. */
  readonly init: { readonly call: CallExpression; readonly routine: Routine } | undefined;
  /** The statement at which it is constructed, and the block at whose end it is destroyed. */
  readonly start: Node;
  readonly block: Block;
  /** The statements that destroy it and can go. */
  readonly destroys: readonly Node[];
  /** The calls that its destructor would now follow. Each must turn out to be the destroy of an older local. */
  readonly overtaken: readonly Node[];
}

const obstacle = (reason: string, message: string, at: Obstacle['at']): Obstacle => ({ reason, message, at });

export function isInScope({ start, block }: Pick<ScopedObject, 'start' | 'block'>, node: Node): boolean {
  return start.first.index <= node.first.index && node.last.index <= block.last.index && node !== block;
}

function callsOn(variable: Entity, routine: Routine, analysis: ProgramAnalysis): CallExpression[] {
  return variable.uses.flatMap((use) => {
    const call = closest(use, 'CallExpression');
    const isIt = call && analysis.sameSymbol(calleeOf(call), routine.definition.symbol);
    return isIt && objectBehind(argumentFor(call, routine)) === use ? [call] : [];
  });
}

function isZero(initializer: Initializer): boolean {
  if (initializer.kind !== 'InitializerList') return isNullLiteral(initializer);
  return initializer.items.every((item) => isZero(item.kind === 'DesignatedInitializer' ? item.value : item));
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

/** Whether the destroy only frees memory that the object's members point to. When that happens cannot be seen. */
export function onlyFrees({ destroy }: Lifecycle, analysis: ProgramAnalysis): boolean {
  if (!destroy) return true;
  const { readsGlobal, writesGlobal, allocates, io, exits, jumps, callsIndirectly } = analysis.summaryOf(
    destroy.definition,
  );
  if (readsGlobal ?? writesGlobal ?? allocates ?? io ?? exits ?? jumps ?? callsIndirectly) return false;
  const { body } = destroy.definition;
  const isOwnMember = (node: Node): boolean =>
    node.kind === 'MemberExpression' && (!node.isArrow || variableOf(node.object) === destroy.self);
  return (
    findAll(body, 'CallExpression').every((call) => /^(free|memset)$/.test(calleeOf(call)?.name ?? '')) &&
    findAll(body, 'MemberExpression').every(isOwnMember) &&
    findAll(body, 'SubscriptExpression').length === 0 &&
    findAll(body, 'UnaryExpression').every(
      ({ operator, operand }) => operator !== '*' || variableOf(operand) === destroy.self,
    )
  );
}

/** Whether a step could notice that a destroy has not run yet. Calls are judged by the caller. */
function canObserve(node: Node, variable: Entity, isUnseen: boolean, analysis: ProgramAnalysis): boolean {
  if (node.kind === 'Identifier') {
    const other = variableOf(node);
    if (!other || other === variable) return other === variable;
    // The address of another local is taken for its own destroy.
    if (node.parent?.kind === 'UnaryExpression' && node.parent.operator === '&') return false;
    return (
      !isUnseen &&
      (!isAutomatic(other) || isVolatile(other.type) || other.type.kind === 'reference' || analysis.isExposed(other))
    );
  }
  const dereferences =
    node.kind === 'SubscriptExpression' ||
    (node.kind === 'MemberExpression' && node.isArrow) ||
    (node.kind === 'UnaryExpression' && node.operator === '*');
  return node.kind === 'AsmStatement' || (dereferences && !isUnseen);
}

type Draft = Omit<ScopedObject, 'destroys' | 'overtaken'>;

/** A step at which the object leaves its scope while it may hold something. */
function leakOf(draft: Draft, destroys: ReadonlySet<Node>, analysis: ProgramAnalysis): Node | undefined {
  const { lifecycle, variable, start, owner } = draft;
  const graph = analysis.graphOf(owner);
  const { fallible } = lifecycle;
  const stepsAt = (nodes: readonly Node[]): Step[] => nodes.flatMap((node) => graph.at(node) ?? []);
  const uses = variable.uses.filter((use) => !destroys.has(closest(use, 'ExpressionStatement') as Node));
  const calls = fallible ? callsOn(variable, fallible.init, analysis) : [];
  const failures = new Set(fallible ? calls.map((call) => failureBranchOf(call, fallible)) : []);
  const isOutside = ({ kind, node }: Step): boolean => kind !== 'abort' && !isInScope(draft, node);
  const isSettled = ({ kind, node }: Step): boolean => kind === 'before' && (destroys.has(node) || failures.has(node));
  const live = stepsAfter(
    fallible ? stepsAt(uses) : [graph.after(start) as Step],
    (step) => isOutside(step) || isSettled(step),
  );
  const exit = [...live].find(isOutside);
  return exit && (exit.predecessors.find((step) => live.has(step))?.node ?? start);
}

function checkPaths(draft: Draft, analysis: ProgramAnalysis): ScopedObject | Obstacle {
  const { lifecycle, variable, owner, start } = draft;
  if (!lifecycle.destroy) return { ...draft, destroys: [], overtaken: [] };
  const graph = analysis.graphOf(owner);
  const isOutside = ({ kind, node }: Step): boolean => kind !== 'abort' && !isInScope(draft, node);
  const statements = callsOn(variable, lifecycle.destroy, analysis).map(
    (call) => closest(call, 'ExpressionStatement') as Node,
  );
  const stray = statements.find((statement) => !callIn(statement) || !sharesBranches(statement, start));
  if (stray)
    return obstacle('conditional-destroy', 'it is destroyed only under some configurations or conditions', stray);
  const leak = leakOf(draft, new Set(statements), analysis);
  if (leak) return obstacle('not-always-destroyed', 'it can leave its scope without being destroyed', leak);

  const isUnseen = onlyFrees(lifecycle, analysis) && !analysis.escapeOf(variable);
  const [destroys, overtaken]: Node[][] = [[], []];
  for (const statement of statements) {
    const after = graph.after(statement) as Step;
    const rest = stepsAfter([after], isOutside);
    // Neither `exit` nor `longjmp` runs destructors, so a destroy before them stays.
    if (graph.isReachable(after) && ![...rest].some(isOutside)) continue;
    destroys.push(statement);
    for (const step of rest) {
      const { kind, node } = step;
      if (isOutside(step)) continue;
      const isLoop =
        kind === 'before' && /^(While|Do|For|Range)Statement$/.test(node.kind) && !encloses(node, statement);
      if (isLoop || (kind === 'evaluate' && canObserve(node, variable, isUnseen, analysis)))
        return obstacle('destroyed-early', 'code runs between its destroy and the end of its scope', node);
      if (kind !== 'evaluate' || !isCall(node)) continue;
      const callee = calleeOf(node);
      const isLibrary = callee && /^(pure|io|free)$/.test(analysis.libraryRoleOf(callee) ?? '');
      if (!isUnseen || !isLibrary) overtaken.push(node);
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
  const isPlainBlock = (node: Node | undefined): node is Block =>
    node?.kind === 'Block' && node.parent?.kind !== 'SwitchStatement' && node.parent?.kind !== 'StatementExpression';
  if (!isPlainBlock(declaration.parent) || declarator.attributes.length > 0 || variable.attributes.length > 0)
    return obstacle('unusual-declaration', 'its declaration is not a plain one in a block', declarator);
  if (lifecycle.fallible) {
    const { init, prologue } = lifecycle.fallible;
    const cleared = new Set(prologue.flatMap((statement) => nulledBy(statement, init.self)));
    if (initializer && !(isZero(initializer) && membersBehind(init.self).every(({ name }) => cleared.has(name))))
      return ownInitializer;
    if (callsOn(variable, init, analysis).length === 0)
      return obstacle('no-init', 'no init is called on it here', declarator);
    return { ...base, init: undefined, start: declaration, block: declaration.parent };
  }

  const inits = lifecycle.inits.flatMap((routine) =>
    callsOn(variable, routine, analysis).map((call) => ({ call, routine })),
  );
  if (inits.length === 0) return obstacle('no-init', 'no init is called on it here', declarator);
  if (inits.length > 1) return obstacle('set-up-again', 'it is set up more than once', inits[1].call);
  const [init] = inits;
  const start = closest(init.call, 'ExpressionStatement') as Node;
  const block = start.parent;
  if (
    !isPlainBlock(block) ||
    !sharesBranches(start, declaration) ||
    (block !== declaration.parent && analysis.escapeOf(variable))
  )
    return obstacle('conditional-init', 'it is set up only on some paths', init.call);
  const self = objectBehind(argumentFor(init.call, init.routine));
  const outside = variable.uses.find(
    (use) => use !== self && (!isInScope({ start, block }, use) || encloses(start, use)),
  );
  if (outside) return obstacle('used-outside-lifetime', 'it is used where its init may not have run', outside);
  if (initializer && !(isZero(initializer) && setsEveryMember(init.routine))) return ownInitializer;
  const definesType = findAll(declaration, 'RecordSpecifier').some(({ members }) => members);
  return definesType
    ? obstacle('unusual-declaration', 'its declaration defines a type', declarator)
    : { ...base, init, start, block };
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
