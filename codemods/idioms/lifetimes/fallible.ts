// An init that returns a status stays a function, since a constructor cannot fail. Its first stores become a default
// constructor. The destructor then also runs on objects that the C never destroyed: those that were never set up, and
// those whose init failed. So the destroy must do nothing while certain members are null, and they must be null then.
import {
  calleeOf,
  closest,
  findAll,
  integerValue,
  isNullLiteral,
  pointerUseOf,
  skipParens,
  stepsAfter,
  variableOf,
  withParens,
  type CallExpression,
  type Entity,
  type Expression,
  type Node,
  type ProgramAnalysis,
  type Step,
} from 'cfa-migrate';
import {
  argumentsOf,
  callIn,
  callsFunction,
  clearsAll,
  encloses,
  isBareReturn,
  memberNamed,
  membersBehind,
  nullTestOf,
  statementsOf,
  storesOf,
  type Obstacle,
  type Routine,
} from './shapes.js';

export interface FallibleInit {
  readonly init: Routine;
  /** The init's opening stores of constants, which make the empty state. */
  readonly prologue: readonly Node[];
  /** What the init may return with an object that is not empty. None stands for any value. */
  readonly liveResults: readonly (bigint | undefined)[];
  readonly obstacle: Obstacle | undefined;
}

function storesConstant(statement: Node, self: Entity): boolean {
  const { members, value } = storesOf(statement, self);
  return members.length > 0 && value !== undefined && (isNullLiteral(value) || integerValue(value) !== undefined);
}

/** The members that a statement sets to null or zero. */
export function nulledBy(statement: Node, self: Entity): string[] {
  if (clearsAll(statement, self)) return membersBehind(self).map(({ name }) => name);
  const { members, value } = storesOf(statement, self);
  return value && isNullLiteral(value) ? members : [];
}

/** The members that, if null, keep the destroy from doing anything; or the statement that always does something. */
function guardsOf({ self, statements }: Routine): string[] | Node {
  const guards: string[] = [];
  for (const statement of statements) {
    if (storesConstant(statement, self) || clearsAll(statement, self)) continue;
    if (statement.kind === 'Declaration' && statement.declarators.every(({ initializer }) => !initializer)) continue;
    const call = callIn(statement);
    const isIf = statement.kind === 'IfStatement' && !statement.alternate;
    const test = isIf && statement.condition ? nullTestOf(statement.condition) : undefined;
    const leaves = isIf && isBareReturn(statementsOf(statement.consequent));
    if (test?.holdsIfNull && leaves && variableOf(test.value) === self) continue;
    const member = memberNamed(callsFunction(call, 'free') ? argumentsOf(call)[0] : test?.value, self);
    if (member === undefined || (test?.holdsIfNull && !leaves)) return statement;
    guards.push(member);
    if (test?.holdsIfNull) break;
  }
  return guards;
}

/** The steps of the init at which `member` may not be null. */
function stepsWithValue(
  { definition, self }: Routine,
  member: string,
  prologue: readonly Node[],
  analysis: ProgramAnalysis,
): Set<Step> {
  const graph = analysis.graphOf(definition);
  const stores = self.uses.flatMap((name) => {
    const use = pointerUseOf(name);
    if (
      prologue.some((statement) => encloses(statement, name)) ||
      use.kind === 'null-test' ||
      use.kind === 'unevaluated'
    )
      return [];
    if (use.kind !== 'dereference') return graph.at(use.at) ?? graph.entry;
    const isOther = use.at.kind === 'MemberExpression' && use.at.member.name !== member;
    const isHarmless = isOther || use.access.kind === 'read' || use.access.kind === 'unevaluated';
    return isHarmless ? [] : (graph.at(use.access.at) ?? graph.entry);
  });
  const isMember = (value: Expression): boolean =>
    memberNamed(value.kind === 'AssignmentExpression' && value.operator === '=' ? value.left : value, self) === member;
  const showsNull = ({ kind, node }: Step): boolean => {
    if (kind === 'after') return nulledBy(node, self).includes(member);
    const { parent } = node;
    if (kind !== 'before' || parent?.kind !== 'IfStatement' || !parent.condition) return false;
    const { value, holdsIfNull } = nullTestOf(parent.condition);
    return isMember(value) && node === (holdsIfNull ? parent.consequent : parent.alternate);
  };
  return stepsAfter(stores, showsNull);
}

export function findEmptyState(init: Routine, destroy: Routine, analysis: ProgramAnalysis): FallibleInit {
  const { definition, self } = init;
  const code = init.statements.filter(({ kind }) => kind !== 'Declaration');
  const end = code.findIndex((statement) => !storesConstant(statement, self) && !clearsAll(statement, self));
  const prologue = code.slice(0, Math.max(end, 0));
  const refused = (message: string, at: Node): FallibleInit => ({
    init,
    prologue,
    liveResults: [undefined],
    obstacle: { reason: 'failed-init-not-empty', message, at },
  });
  const guards = guardsOf(destroy);
  if (!Array.isArray(guards)) return refused('the destroy does something even to an object whose init failed', guards);
  const empty = new Set(prologue.flatMap((statement) => nulledBy(statement, self)));
  const unset = guards.find((member) => !empty.has(member));
  if (unset) return refused(`the init does not start by clearing '${unset}'`, definition.declarator);
  const hidden = analysis.hiddenTextIn(definition.body).find(({ kind }) => kind === 'inactive-code');
  if (hidden) return refused('the init has code that no configuration compiles', definition.declarator);

  const graph = analysis.graphOf(definition);
  const live = guards.map((member) => stepsWithValue(init, member, prologue, analysis));
  const liveResults = findAll(definition.body, 'ReturnStatement')
    .filter((statement) => live.some((steps) => steps.has(graph.at(statement) as Step)))
    .map(({ value }) => value && integerValue(value));
  return { init, prologue, liveResults, obstacle: undefined };
}

/** Whether `condition` holds when `isResult` has the value `result`, if that can be told. */
function holdsFor(
  condition: Expression,
  isResult: (value: Expression) => boolean,
  result: bigint,
): boolean | undefined {
  const test = skipParens(condition);
  if (isResult(test)) return result !== 0n;
  if (test.kind === 'UnaryExpression' && test.operator === '!') {
    const inner = holdsFor(test.operand, isResult, result);
    return inner === undefined ? undefined : !inner;
  }
  const bound =
    test.kind === 'BinaryExpression' && isResult(skipParens(test.left)) ? integerValue(test.right) : undefined;
  if (test.kind !== 'BinaryExpression' || bound === undefined) return undefined;
  const outcomes: Partial<Record<string, boolean>> = {
    '==': result === bound,
    '!=': result !== bound,
    '<': result < bound,
    '>': result > bound,
    '<=': result <= bound,
    '>=': result >= bound,
  };
  return outcomes[test.operator];
}

/** The branch that only a failure of this call leads to: `if (init(&x) != 0) ...`, or the same by way of a variable. */
export function failureBranchOf(call: CallExpression, { liveResults }: FallibleInit): Node | undefined {
  const { parent } = withParens(call);
  const isStore = parent?.kind === 'AssignmentExpression' && parent.operator === '=';
  const holder = isStore ? variableOf(parent.left) : parent?.kind === 'InitDeclarator' ? parent.symbol : undefined;
  const own = closest(call, 'IfStatement', 'ExpressionStatement', 'Declaration');
  const siblings: readonly Node[] = own?.parent?.kind === 'Block' ? own.parent.items : [];
  const test = own && own.kind !== 'IfStatement' ? siblings[siblings.indexOf(own) + 1] : own;
  if (test?.kind !== 'IfStatement' || !test.condition) return undefined;
  const type = calleeOf(call)?.type;
  // A conversion on the way could turn a success into what looks like a failure.
  if (holder && (type?.kind !== 'function' || holder.type.bare !== type.result.bare)) return undefined;
  const isResult = (value: Expression): boolean =>
    value === call ||
    (isStore && value === parent) ||
    (test !== own && holder !== undefined && variableOf(value) === holder);
  const { condition } = test;
  const outcomes = liveResults.map((result) =>
    result === undefined ? undefined : holdsFor(condition, isResult, result),
  );
  if (outcomes.every((holds) => holds === false)) return test.consequent;
  return outcomes.every((holds) => holds === true) ? test.alternate : undefined;
}
