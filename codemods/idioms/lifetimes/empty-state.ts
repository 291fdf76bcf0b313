// An init that returns a status stays a function, since a constructor cannot fail, and a default constructor makes the
// empty state. The destructor then also runs on objects that the C never destroyed: those that were never set up, and
// those whose init failed. So the destroy must do nothing while certain members are null, and they must be null then.
// A type that has no init at all, but whose objects start as `{ 0 }`, gets such a constructor too.
import {
  calleeOf,
  findAll,
  integerValue,
  isNullLiteral,
  pointerUseOf,
  skipParens,
  stepsAfter,
  variableOf,
  withParens,
  type Entity,
  type Expression,
  type Node,
  type ProgramAnalysis,
  type Step,
} from 'cfa-migrate';
import { evaluate } from '../known-results.js';
import { countedLoopOf } from '../loops/counted-loop.js';
import { contains } from '../written-code.js';
import {
  alternativesOf,
  argumentFor,
  argumentsOf,
  callIn,
  callsFunction,
  clearsAll,
  guardedBy,
  isBareReturn,
  memberNamed,
  membersBehind,
  nullTestOf,
  objectBehind,
  statementsOf,
  storesOf,
  type Obstacle,
  type Routine,
} from './shapes.js';
import { canClear } from './whole-stores.js';

export interface EmptyState {
  /** None for a type whose objects start as `{ 0 }`. */
  readonly init: Routine | undefined;
  /** The init's opening stores of constants, which the constructor repeats. */
  readonly prologue: readonly Node[];
  /** The members that the constructor clears besides. */
  readonly cleared: readonly Entity[];
  /** Whether the init relies on the constructor, so that only an object's first init can fail harmlessly. */
  readonly reliesOnConstructor: boolean;
  /** What the init may return with an object that is not empty. None if it may be anything. */
  readonly liveResults: ReadonlySet<bigint> | undefined;
  /** Why the destroy may act on an empty object. Only objects that are destroyed on every path can then convert. */
  readonly obstacle: Obstacle | undefined;
}

function storesConstant(statement: Node, self: Entity): boolean {
  const { members, value } = storesOf(statement, self);
  return members.length > 0 && value !== undefined && (isNullLiteral(value) || integerValue(value) !== undefined);
}

/** The members that a statement sets to null or zero. */
function nulledBy(statement: Node, self: Entity): string[] {
  if (clearsAll(statement, self)) return membersBehind(self).map(({ name }) => name);
  const { members, value } = storesOf(statement, self);
  return value && (isNullLiteral(value) || integerValue(value) === 0n) ? members : [];
}

/** Whether the constructor leaves every member zero. */
export function isAllZero({ init, prologue, cleared }: EmptyState): boolean {
  if (!init) return true;
  const zeros = new Set([...prologue.flatMap((each) => nulledBy(each, init.self)), ...cleared.map(({ name }) => name)]);
  const isZero = (statement: Node): boolean => nulledBy(statement, init.self).length > 0;
  return prologue.every(isZero) && membersBehind(init.self).every(({ name }) => zeros.has(name));
}

/** The value that, if null, keeps the statement from doing anything. */
function guardOf(statement: Node): Expression | undefined {
  const call = callIn(statement);
  if (callsFunction(call, 'free')) return argumentsOf(call)[0];
  const loop = statement.kind === 'ForStatement' ? countedLoopOf(statement) : undefined;
  if (loop) return isNullLiteral(loop.start) && !loop.isInclusive && !loop.isDescending ? loop.bound : undefined;
  const isGuard = (statement.kind === 'IfStatement' || statement.kind === 'WhileStatement') && !statement.alternate;
  const condition = isGuard && statement.condition ? skipParens(statement.condition) : undefined;
  if (condition?.kind === 'BinaryExpression' && condition.operator === '>' && isNullLiteral(condition.right))
    return condition.left;
  const test = condition && nullTestOf(condition);
  return test?.holdsIfNull ? undefined : test?.value;
}

/** The members that, if null, keep the destroy from doing anything; or the statement that always does something. */
function guardsOf({ self, statements: all }: Routine): string[] | Node {
  const code = all.filter(
    (each) => each.kind !== 'Declaration' || each.declarators.some(({ initializer }) => initializer),
  );
  const guards: string[] = [];
  for (const statement of (code.length === 1 && guardedBy(code[0], self, false)) || code) {
    if (clearsAll(statement, self) || storesConstant(statement, self)) {
      // A later guard would test this value, and not the empty state.
      if (nulledBy(statement, self).length > 0 || statement === code.at(-1)) continue;
      const isTestedLater = findAll(statement.parent as Node, 'MemberExpression').some(
        ({ member, first }) =>
          first.index > statement.last.index && storesOf(statement, self).members.includes(member.name),
      );
      if (isTestedLater) return statement;
      continue;
    }
    const isExit =
      statement.kind === 'IfStatement' && !statement.alternate && isBareReturn(statementsOf(statement.consequent));
    const tests = isExit && statement.condition ? alternativesOf(statement.condition).map(nullTestOf) : [];
    const exits = tests.filter(({ value }) => variableOf(value) !== self);
    if (tests.length > 0 && exits.length === 0 && tests[0].holdsIfNull) continue;
    const member = memberNamed(
      isExit ? (exits[0]?.holdsIfNull ? exits[0].value : undefined) : guardOf(statement),
      self,
    );
    if (member === undefined) return statement;
    guards.push(member);
    if (isExit) break;
  }
  return guards;
}

/** The steps of the init at which `member` may not be null. */
function stepsWithValue(
  init: Routine,
  destroy: Routine,
  member: string,
  prologue: readonly Node[],
  analysis: ProgramAnalysis,
): Set<Step> {
  const { definition, self } = init;
  const graph = analysis.graphOf(definition);
  const stores = self.uses.flatMap((name) => {
    const use = pointerUseOf(name);
    const isInert = use.kind === 'null-test' || use.kind === 'unevaluated';
    if (isInert || prologue.some((statement) => contains(statement, name))) return [];
    if (use.kind !== 'dereference') return graph.at(use.at) ?? graph.entry;
    const isOther = use.at.kind === 'MemberExpression' && use.at.member.name !== member;
    const isHarmless = isOther || use.access.kind === 'read' || use.access.kind === 'unevaluated';
    return isHarmless ? [] : (graph.at(use.access.at) ?? graph.entry);
  });
  const isClearedByDestroy =
    findAll(destroy.definition.body, 'ReturnStatement').every(({ parent }) =>
      guardedBy(parent?.kind === 'Block' ? parent.parent : parent, destroy.self, true),
    ) && destroy.statements.some((statement) => nulledBy(statement, destroy.self).includes(member));
  const showsNull = ({ kind, node }: Step): boolean => {
    if (kind === 'true' || kind === 'false') {
      const { value, holdsIfNull } = nullTestOf(node as Expression);
      return memberNamed(targetOf(value), self) === member && holdsIfNull === (kind === 'true');
    }
    const call = kind === 'after' ? callIn(node) : undefined;
    if (call && analysis.sameSymbol(calleeOf(call), destroy.definition.symbol))
      return isClearedByDestroy && variableOf(argumentFor(call, destroy)) === self;
    return kind === 'after' && nulledBy(node, self).includes(member);
  };
  return stepsAfter(stores, showsNull);
}

const targetOf = (value: Expression): Expression =>
  value.kind === 'AssignmentExpression' && value.operator === '=' ? value.left : value;

/** What the init returns where one of the members is not null. */
function liveResultsOf(
  init: Routine,
  live: ReadonlyMap<string, Set<Step>>,
  analysis: ProgramAnalysis,
): Set<bigint> | undefined {
  const { definition, self } = init;
  const graph = analysis.graphOf(definition);
  const results = findAll(definition.body, 'ReturnStatement').flatMap((statement) =>
    [...live].flatMap(([member, steps]) => {
      if (!steps.has(graph.at(statement) as Step)) return [];
      const truthOf = (node: Expression): bigint | undefined => {
        const { value, holdsIfNull } = nullTestOf(node);
        const { parent } = withParens(node);
        const isTest =
          value !== node || (parent?.kind === 'ConditionalExpression' && parent.condition === withParens(node));
        return isTest && memberNamed(value, self) === member ? BigInt(!holdsIfNull) : undefined;
      };
      return [statement.value && evaluate(statement.value, truthOf)];
    }),
  );
  return results.every((result) => result !== undefined) ? new Set(results) : undefined;
}

export function emptyStateOf(init: Routine, destroy: Routine, analysis: ProgramAnalysis): EmptyState {
  const { definition, self } = init;
  const code = init.statements.filter(({ kind }) => kind !== 'Declaration');
  const end = code.findIndex((statement) => !storesConstant(statement, self) && !clearsAll(statement, self));
  const prologue = code.slice(0, Math.max(end, 0));
  const refused = (message: string, at: Node): EmptyState => ({
    init,
    prologue: [],
    cleared: canClear(membersBehind(self), definition) ? membersBehind(self) : [],
    reliesOnConstructor: false,
    liveResults: undefined,
    obstacle: { reason: 'failed-init-not-empty', message, at },
  });
  const guards = guardsOf(destroy);
  if (!Array.isArray(guards)) return refused('the destroy does something even to an object whose init failed', guards);
  const hidden = analysis.hiddenTextIn(definition.body).find(({ kind }) => kind === 'inactive-code');
  if (hidden) return refused('the init has code that no configuration compiles', definition.declarator);
  const nonZero = prologue.find(
    (each) => nulledBy(each, self).length === 0 && storesOf(each, self).members.some((name) => guards.includes(name)),
  );
  if (nonZero) return refused('the init starts with a state that the destroy acts on', nonZero);

  const stored = new Set(prologue.flatMap((each) => [...nulledBy(each, self), ...storesOf(each, self).members]));
  const unset = membersBehind(self).filter(({ name }) => !stored.has(name));
  const needed = unset.filter(({ name }) => guards.includes(name));
  const hasInitializer = analysis.callsOf(definition.symbol).some((call) => {
    const site = variableOf(objectBehind(argumentFor(call, init)) ?? call)?.definition;
    return site?.kind === 'InitDeclarator' && site.initializer;
  });
  const cleared = (hasInitializer || prologue.length === 0) && canClear(unset, definition) ? unset : needed;
  const live = new Map(guards.map((member) => [member, stepsWithValue(init, destroy, member, prologue, analysis)]));
  const liveResults = liveResultsOf(init, live, analysis);
  return { init, prologue, cleared, reliesOnConstructor: needed.length > 0, liveResults, obstacle: undefined };
}

export function zeroState({ self }: Routine): EmptyState {
  const cleared = membersBehind(self);
  return {
    init: undefined,
    prologue: [],
    cleared,
    reliesOnConstructor: true,
    liveResults: undefined,
    obstacle: undefined,
  };
}
