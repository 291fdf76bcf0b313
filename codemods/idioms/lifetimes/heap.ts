// Pairs that also allocate and free the object. Both functions stay, with their allocator and their null checks. What
// lies between the allocation and the `return`, and before the freeing, moves into a constructor and a destructor.
import {
  calleeOf,
  findAll,
  skipCasts,
  variableOf,
  walk,
  type Entity,
  type Expression,
  type FunctionDefinition,
  type Node,
  type ProgramAnalysis,
} from 'cfa-migrate';
import {
  argumentsOf,
  callIn,
  encloses,
  expressionIn,
  guardedBy,
  isBareReturn,
  measuresTarget,
  type Routine,
} from './shapes.js';

function valueGivenTo(self: Entity, statement: Node): Expression | undefined {
  if (statement.kind === 'Declaration') {
    const initializer = statement.declarators.find(({ symbol }) => symbol === self)?.initializer;
    return initializer?.kind === 'InitializerList' ? undefined : initializer;
  }
  const assignment = expressionIn(statement);
  return assignment?.kind === 'AssignmentExpression' && variableOf(assignment.left) === self
    ? assignment.right
    : undefined;
}

function allocatesOne(value: Expression | undefined, self: Entity): boolean {
  const call = value && skipCasts(value);
  if (call?.kind !== 'CallExpression') return false;
  const given = argumentsOf(call);
  const isOne = (count: Expression): boolean => count.kind === 'NumberLiteral' && count.text === '1';
  return given.some((size) => measuresTarget(size, self)) && (calleeOf(call)?.name !== 'calloc' || given.some(isOne));
}

/** The locals of the function that the statements use and do not declare themselves. */
export function borrowedLocals({ definition, self, statements }: Routine): Entity[] {
  const used = statements
    .flatMap((statement) => findAll(statement, 'Identifier'))
    .flatMap(({ symbol }) => symbol ?? []);
  return [...new Set(used)].filter(
    (entity) =>
      entity !== self &&
      entity.owner === definition &&
      entity.kind !== 'parameter' &&
      !statements.some((statement) => encloses(statement, entity.declarations[0])),
  );
}

/** Whether the statements can become a function of their own, and take along the plain locals that only they use. */
function canBeExtracted(routine: Routine): boolean {
  const { statements } = routine;
  let jumps = false;
  for (const statement of statements)
    walk(statement, ({ kind }) => void (jumps ||= /^(Return|Goto|ComputedGoto|Labeled)Statement$/.test(kind)));
  const isTheirs = ({ kind, storage, definition, uses }: Entity): boolean =>
    kind === 'variable' &&
    storage !== 'static' &&
    definition?.kind === 'InitDeclarator' &&
    !definition.initializer &&
    definition.type.kind !== 'array' &&
    uses.every((use) => statements.some((statement) => encloses(statement, use)));
  return statements.length > 0 && !jumps && borrowedLocals(routine).every(isTheirs);
}

/** `T *p = allocate(sizeof(T)); if (!p) ...; statements; return p;` */
export function createOf(definition: FunctionDefinition): Routine | undefined {
  const { items } = definition.body;
  const last = items.at(-1);
  const self = last?.kind === 'ReturnStatement' && last.value ? variableOf(last.value) : undefined;
  const { type } = definition.symbol;
  if (self?.kind !== 'variable' || self.owner !== definition || type.kind !== 'function' || type.isVariadic)
    return undefined;
  const allocation = items.findIndex((item) => allocatesOne(valueGivenTo(self, item), self));
  if (allocation < 0) return undefined;
  let rest: readonly Node[] = items.slice(allocation + 1, -1);
  while (rest[0]?.kind === 'Declaration' && rest[0].declarators.every(({ initializer }) => !initializer))
    rest = rest.slice(1);
  if (guardedBy(rest[0], self, true)) rest = rest.slice(1);
  const routine = { definition, self, statements: (rest.length === 1 && guardedBy(rest[0], self, false)) || rest };
  return canBeExtracted(routine) ? routine : undefined;
}

/** `if (!p) return; statements; release(p);` */
export function freeOf({ definition, self }: Routine, analysis: ProgramAnalysis): Routine | undefined {
  let items: readonly Node[] = definition.body.items;
  while (items[0]?.kind === 'Declaration' && items[0].declarators.every(({ initializer }) => !initializer))
    items = items.slice(1);
  if (isBareReturn(guardedBy(items[0], self, true))) items = items.slice(1);
  if (items.length === 1) items = guardedBy(items[0], self, false) ?? items;
  const release = callIn(items.at(-1));
  if (!release || !argumentsOf(release).some((argument) => variableOf(skipCasts(argument)) === self)) return undefined;
  // A hook that lives in the object would be read after the destructor.
  if (findAll(release, 'MemberExpression').some(({ object }) => variableOf(object) === self)) return undefined;
  const routine = { definition, self, statements: items.slice(0, -1) };
  const mayFree =
    !calleeOf(release) ||
    analysis.effectsOfOperation(release).frees ||
    analysis.effectsOfOperation(release).callsIndirectly;
  return mayFree && canBeExtracted(routine) ? routine : undefined;
}
