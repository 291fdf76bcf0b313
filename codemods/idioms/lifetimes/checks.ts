// Whether the functions of a lifecycle can become constructors and a destructor.
import {
  analysisOf,
  calleeOf,
  closest,
  findAll,
  functionDeclaratorOf,
  variableOf,
  writtenSpan,
  type CallExpression,
  type Context,
  type Entity,
  type IfStatement,
  type Mention,
  type Node,
  type ProgramAnalysis,
} from 'cfa-migrate';
import { isRemovable, nullAssertionOf } from '../null-checks.js';
import { arrowAfter } from '../pointer-parameters.js';
import { NullFacts } from '../references/non-null.js';
import { contains, isInBlock, isPlain } from '../written-code.js';
import type { Census } from './census.js';
import type { Lifecycle } from './roles.js';
import {
  argumentFor,
  callIn,
  guardedBy,
  isBareReturn,
  memberNamed,
  membersOf,
  needsPointer,
  objectBehind,
  structureKey,
  type Obstacle,
  type Routine,
} from './shapes.js';

export function routinesOf({ inits, destroy }: Lifecycle): Routine[] {
  return destroy ? [...inits, destroy] : [...inits];
}

/** An opening `if (!self) return;`, or an `if (self)` around everything. A reference has no use for either. */
export function nullGuardOf({ self, statements }: Routine, context: Context): IfStatement | undefined {
  const [first, second] = statements.filter(({ kind }) => kind !== 'Declaration');
  if (first?.kind !== 'IfStatement') return undefined;
  if (isBareReturn(guardedBy(first, self, true))) return first;
  return !second && guardedBy(first, self, false) && isRemovable(first, context) ? first : undefined;
}

/** Whether an explicit call can be put under `if (p)`, in place of the routine's own test. */
export function canBeGuarded(call: CallExpression, routine: Routine): boolean {
  const statement = closest(call, 'ExpressionStatement') as Node;
  const isAlone = routine.definition.parameters.length === 1 && isInBlock(statement) && isPlain(statement.first);
  return isAlone && variableOf(argumentFor(call, routine)) !== undefined;
}

/** The uses of `self` in the routine's statements that no tree shows. */
export function hiddenUsesIn({ self, statements }: Routine, isWhole: boolean, analysis: ProgramAnalysis): Mention[] {
  if (isWhole) return analysis.hiddenMentionsOf(self);
  const [from, to] = [writtenSpan(statements[0]).start, writtenSpan(statements[statements.length - 1]).end];
  return analysis.hiddenMentionsOf(self).filter(({ token }) => from <= token.start && token.start < to);
}

function bodyObstacle(routine: Routine, isWhole: boolean, context: Context): Obstacle | undefined {
  const { self, statements, definition } = routine;
  const analysis = analysisOf(context);
  const guard = isWhole ? nullGuardOf(routine, context) : undefined;
  const assertion = self.uses.find((use) => nullAssertionOf(use, context));
  const nulls = new NullFacts(analysis);
  const mayBeNull = (isWhole && (guard ?? assertion) ? analysis.callsOf(definition.symbol) : []).find(
    (call) => !nulls.isNonNull(argumentFor(call, routine)) && (assertion ?? !canBeGuarded(call, routine)),
  );
  if (mayBeNull) return { reason: 'may-be-null', message: `'${self.name}' may be null`, at: mayBeNull };
  for (const use of self.uses) {
    if (!statements.some((statement) => contains(statement, use))) continue;
    if ((guard?.condition && contains(guard.condition, use)) || (isWhole && nullAssertionOf(use, context))) continue;
    if (needsPointer(use))
      return { reason: 'used-as-pointer', message: `'${self.name}' is more than a way to reach one object`, at: use };
  }
  const hidden = hiddenUsesIn(routine, isWhole, analysis).find((use) => !arrowAfter(use, self));
  if (hidden)
    return {
      reason: 'inactive-code',
      message: `'${self.name}' is used in code that is not compiled`,
      at: hidden.token,
    };
  if (isWhole) return undefined;
  const conditional = analysis.hiddenTextIn(definition.body).find(({ kind }) => kind === 'inactive-code');
  return (
    conditional && {
      reason: 'inactive-code',
      message: 'it has code that no configuration compiles',
      at: conditional.token,
    }
  );
}

function signatureObstacle({ definition, self }: Routine, analysis: ProgramAnalysis): Obstacle | undefined {
  const isFirst = definition.parameters[0] === self;
  const { symbol } = definition;
  const blocker = analysis.signatureBlocker(symbol);
  if (blocker) return { reason: blocker.id, message: blocker.message, at: blocker.span };
  const inExpression = analysis.callsOf(symbol).find((call) => callIn(closest(call, 'ExpressionStatement')) !== call);
  if (inExpression)
    return {
      reason: 'call-in-expression',
      message: `'${symbol.name}' is called inside an expression`,
      at: inExpression,
    };
  const isPrototype = (name: Node): boolean => {
    const declared = closest(name, 'InitDeclarator', 'FunctionDefinition');
    const head = functionDeclaratorOf(declared?.declarator);
    const count = head && head.parameters.length + head.oldStyleNames.length;
    const isOldStyle = head !== undefined && head.oldStyleNames.length > 0;
    return count === definition.parameters.length && !closest(name, 'LinkageBlock') && (!isOldStyle || isFirst);
  };
  const odd = analysis.declarationsOf(symbol).find((name) => !isPrototype(name));
  return (
    odd && {
      reason: 'unusual-declaration',
      message: `a declaration of '${symbol.name}' is not a plain prototype`,
      at: odd,
    }
  );
}

/** Each variable of a heap type needs `@=`, and with more than these the type reads worse than it did. */
const mostBystanders = 2;

/** What stands in the way whichever other types are converted. */
export function ownObstacleOf(lifecycle: Lifecycle, census: Census, context: Context): Obstacle | undefined {
  const { key, empty, isOnHeap, destroy } = lifecycle;
  const analysis = analysisOf(context);
  const inRoutine = (routine: Routine): Obstacle | undefined =>
    (isOnHeap ? undefined : signatureObstacle(routine, analysis)) ?? bodyObstacle(routine, !isOnHeap, context);
  const exported = empty?.init && analysis.exportOf(empty.init.definition.symbol);
  const bystander = isOnHeap && destroy ? census.objectsOf(key).at(mostBystanders) : undefined;
  return (
    census.obstacleFor(key) ??
    (exported && { reason: 'public-interface', message: 'its init must stay callable from C', at: exported }) ??
    (bystander && { reason: 'mostly-manual', message: 'many of its objects are not on the heap', at: bystander }) ??
    routinesOf(lifecycle).map(inRoutine).find(Boolean)
  );
}

/** The member that a call of one of `callees` is made on, as in `vec_init(&self->member)`. */
export function memberServedBy(
  node: Node,
  self: Entity,
  callees: readonly Routine[],
  analysis: ProgramAnalysis,
): string | undefined {
  if (node.kind !== 'CallExpression') return undefined;
  const callee = callees.find(({ definition }) => analysis.sameSymbol(calleeOf(node), definition.symbol));
  return callee && memberNamed(objectBehind(argumentFor(node, callee)), self);
}

/** A member that Cforall would construct or destroy by itself, because the pair does not mention it. */
export function memberObstacleOf(
  lifecycle: Lifecycle,
  chosen: ReadonlyMap<string, Lifecycle>,
  census: Census,
  analysis: ProgramAnalysis,
): Obstacle | undefined {
  const serves = (routine: Routine | undefined, member: Entity, callees: readonly Routine[]): boolean =>
    routine?.statements
      .flatMap((statement) => findAll(statement, 'CallExpression'))
      .some((call) => memberServedBy(call, routine.self, callees, analysis) === member.name) ?? false;
  const isNeglected = (member: Entity): boolean => {
    if (!census.heldBy(member.type).some((key) => chosen.has(key))) return false;
    const inner = chosen.get(structureKey(member.type) ?? '');
    if (!inner || inner.isOnHeap || lifecycle.inits.length === 0) return true;
    if (inner.destroy && !serves(lifecycle.destroy, member, [inner.destroy])) return true;
    return !inner.empty && !lifecycle.inits.every((init) => serves(init, member, inner.inits));
  };
  const member = membersOf(lifecycle.type).find(isNeglected);
  const message = `its pair does not set up and destroy the member '${member?.name}'`;
  return member && { reason: 'unmanaged-member', message, at: member.declarations[0] };
}
