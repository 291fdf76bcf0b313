// Whether the functions of a lifecycle can become constructors and a destructor.
import {
  calleeOf,
  closest,
  findAll,
  functionDeclaratorOf,
  pointerUseOf,
  withParens,
  writtenSpan,
  type Entity,
  type Mention,
  type Node,
  type ProgramAnalysis,
} from 'cfa-migrate';
import type { Census } from './census.js';
import { argumentFor, type Lifecycle } from './roles.js';
import {
  encloses,
  guardedBy,
  isBareReturn,
  memberNamed,
  membersOf,
  objectBehind,
  structureKey,
  type Obstacle,
  type Routine,
} from './shapes.js';

export function routinesOf({ inits, destroy }: Lifecycle): Routine[] {
  return destroy ? [...inits, destroy] : [...inits];
}

/** An opening `if (!self) return;`, which a reference has no use for. */
export function nullGuardOf({ self, statements }: Routine): Node | undefined {
  const first = statements.find(({ kind }) => kind !== 'Declaration');
  return isBareReturn(guardedBy(first, self, true)) ? first : undefined;
}

/** The uses of `self` in the routine's statements that no tree shows. */
export function hiddenUsesIn({ self, statements }: Routine, isWhole: boolean, analysis: ProgramAnalysis): Mention[] {
  if (isWhole) return analysis.hiddenMentionsOf(self);
  const [from, to] = [writtenSpan(statements[0]).start, writtenSpan(statements[statements.length - 1]).end];
  return analysis.hiddenMentionsOf(self).filter(({ token }) => from <= token.start && token.start < to);
}

/** The `->` that directly follows a hidden use. */
export function arrowAfter({ token: { file, end } }: Mention): number | undefined {
  return file.text.startsWith('->', end) ? end : undefined;
}

function bodyObstacle(routine: Routine, isWhole: boolean, analysis: ProgramAnalysis): Obstacle | undefined {
  const { self, statements, definition } = routine;
  const guard = nullGuardOf(routine);
  const mayBeNull =
    isWhole && analysis.callsOf(definition.symbol).find((call) => !objectBehind(argumentFor(call, routine)));
  if (guard && mayBeNull) return { reason: 'may-be-null', message: `'${self.name}' may be null`, at: mayBeNull };
  for (const use of self.uses) {
    if (!statements.some((statement) => statement !== guard && encloses(statement, use))) continue;
    const { kind } = pointerUseOf(use);
    if (/^(assign|step|address|index|arithmetic|null-test)$/.test(kind))
      return { reason: 'used-as-pointer', message: `'${self.name}' is more than a way to reach one object`, at: use };
  }
  const hidden = hiddenUsesIn(routine, isWhole, analysis).find(
    (use) => use.token.text !== self.name || arrowAfter(use) === undefined,
  );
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

function signatureObstacle({ definition }: Routine, analysis: ProgramAnalysis): Obstacle | undefined {
  const { symbol } = definition;
  const blocker = analysis.signatureBlocker(symbol);
  if (blocker) return { reason: blocker.id, message: blocker.message, at: blocker.span };
  const inExpression = analysis.callsOf(symbol).find((call) => withParens(call).parent?.kind !== 'ExpressionStatement');
  if (inExpression)
    return {
      reason: 'call-in-expression',
      message: `'${symbol.name}' is called inside an expression`,
      at: inExpression,
    };
  const isPlain = (name: Node): boolean => {
    const declared = closest(name, 'InitDeclarator', 'FunctionDefinition');
    const parameters = functionDeclaratorOf(declared?.declarator)?.parameters;
    return parameters?.length === definition.parameters.length && !closest(name, 'LinkageBlock');
  };
  const odd = analysis.declarationsOf(symbol).find((name) => !isPlain(name));
  return (
    odd && {
      reason: 'unusual-declaration',
      message: `a declaration of '${symbol.name}' is not a plain prototype`,
      at: odd,
    }
  );
}

/** What stands in the way whichever other types are converted. */
export function ownObstacleOf(lifecycle: Lifecycle, census: Census, analysis: ProgramAnalysis): Obstacle | undefined {
  const { key, fallible, isOnHeap } = lifecycle;
  const inRoutine = (routine: Routine): Obstacle | undefined =>
    (isOnHeap ? undefined : signatureObstacle(routine, analysis)) ?? bodyObstacle(routine, !isOnHeap, analysis);
  const initBlocker = fallible && analysis.exportOf(fallible.init.definition.symbol);
  return (
    census.obstacleFor(key) ??
    fallible?.obstacle ??
    (initBlocker && { reason: 'public-interface', message: 'its init must stay callable from C', at: initBlocker }) ??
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
    return !inner.fallible && !lifecycle.inits.every((init) => serves(init, member, inner.inits));
  };
  const member = membersOf(lifecycle.type).find(isNeglected);
  const message = `its pair does not set up and destroy the member '${member?.name}'`;
  return member && { reason: 'unmanaged-member', message, at: member.declarations[0] };
}
