// Pairs that also allocate and free the object. Both functions stay, with their allocator and their null checks. What
// lies between the allocation and the `return`, and before the freeing, moves into a constructor and a destructor.
import {
  accessOf,
  analysisOf,
  calleeOf,
  findAll,
  integerValue,
  isExpression,
  isNullLiteral,
  isScalar,
  pointerUseOf,
  skipCasts,
  storageOf,
  variableOf,
  walk,
  withParens,
  type Context,
  type Entity,
  type Expression,
  type FunctionDefinition,
  type Node,
  type PointerUse,
  type ProgramAnalysis,
} from 'cfa-migrate';
import { nullAssertionOf } from '../null-checks.js';
import { contains, isPlain } from '../written-code.js';
import {
  alternativesOf,
  argumentsOf,
  callIn,
  expressionIn,
  guardedBy,
  measuresTarget,
  memberNamed,
  needsPointer,
  nullTestOf,
  statementsOf,
  storesOf,
  type Routine,
} from './shapes.js';

/** The statements that become a function of their own, and what they need from the one that they leave. */
export interface Extract extends Routine {
  /** The call goes in its place, or ahead of it if it is not one of the statements. */
  readonly anchor: Node;
  /** Parameters and locals that the new function is given. */
  readonly passed: readonly Entity[];
  /** Locals that only the statements use. */
  readonly moved: readonly Entity[];
  /** Locals that a destructor, which has no parameters, works out again. */
  readonly repeated: readonly Entity[];
}

function allocatesOne(value: Node | undefined, self: Entity): boolean {
  const call = value && isExpression(value) ? skipCasts(value) : undefined;
  if (call?.kind !== 'CallExpression') return false;
  const given = argumentsOf(call);
  const isOne = (count: Expression): boolean => count.kind === 'NumberLiteral' && count.text === '1';
  const isArray = /calloc/i.test(calleeOf(call)?.name ?? '') && given.length > 1 && !given.some(isOne);
  return given.some((size) => measuresTarget(size, self)) && !isArray;
}

/** Whether the statement allocates `self`: by itself, or in the condition of an `if` that tests the result. */
function allocates(statement: Node, self: Entity): boolean {
  if (statement.kind === 'Declaration')
    return allocatesOne(statement.declarators.find(({ symbol }) => symbol === self)?.initializer, self);
  const isTest = statement.kind === 'IfStatement' && !statement.alternate;
  const store = isTest ? statement.condition && nullTestOf(statement.condition).value : expressionIn(statement);
  return store?.kind === 'AssignmentExpression' && variableOf(store.left) === self && allocatesOne(store.right, self);
}

function jumps(statement: Node): boolean {
  let isFound = false;
  walk(statement, ({ kind }) => !(isFound ||= /^(Return|Goto|ComputedGoto|Labeled)Statement$/.test(kind)));
  return isFound;
}

const isWithin = (statements: readonly Node[], node: Node): boolean => statements.some((each) => contains(each, node));
const isOnlyRead = (use: Expression): boolean => /^(read|unevaluated)$/.test(accessOf(use).kind);

/** The items after the opening declarations that must stay: those without a value, and those that `rest` needs. */
function afterDeclarations(items: readonly Node[], isNeeded: (variable: Entity) => boolean): readonly Node[] {
  const stays = (item: Node): boolean =>
    item.kind === 'Declaration' &&
    item.declarators.every(({ initializer, symbol }) => !initializer || (symbol && isNeeded(symbol)));
  const first = items.findIndex((item) => !stays(item));
  return first < 0 ? [] : items.slice(first);
}

/** The items after `if (!p) ...` or `assert(p)`, if that is the first to name the pointer. */
function afterNullCheck(items: readonly Node[], self: Entity, context: Context): readonly Node[] {
  const position = items.findIndex((item) => self.uses.some((use) => contains(item, use)));
  const check = items[position] as Node | undefined;
  const tests =
    check?.kind === 'IfStatement' && check.condition && !check.alternate
      ? alternativesOf(check.condition).map(nullTestOf)
      : [];
  const isCheck =
    tests.some(({ value, holdsIfNull }) => holdsIfNull && variableOf(value) === self) ||
    self.uses.some((use) => check && nullAssertionOf(use, context) === check);
  return isCheck ? items.slice(position + 1) : items;
}

function extractOf(
  routine: Routine,
  anchor: Node,
  takesParameters: boolean,
  analysis: ProgramAnalysis,
): Extract | undefined {
  const { definition, self, statements } = routine;
  const names = statements.flatMap((statement) => findAll(statement, 'Identifier'));
  const isOwnName = (name: string): boolean => name === '__func__' || name === '__FUNCTION__';
  if (statements.length === 0 || statements.some(jumps) || names.some(({ name }) => isOwnName(name))) return undefined;
  if (self.uses.some((use) => isWithin(statements, use) && needsPointer(use))) return undefined;
  const [passed, moved, repeated]: Entity[][] = [[], [], []];
  for (const entity of new Set(names.flatMap(({ symbol }) => symbol ?? []))) {
    if (entity === self || entity.owner !== definition) continue;
    const { kind, storage, uses, type, declarations } = entity;
    const isShared = uses.some((use) => !isWithin(statements, use));
    const isKept = uses.every((use) => !isWithin(statements, use) || isOnlyRead(use));
    const value = entity.definition?.kind === 'InitDeclarator' ? entity.definition.initializer : undefined;
    const isConstant = !value || (isExpression(value) && (isNullLiteral(value) || integerValue(value) !== undefined));
    if (isWithin(statements, declarations[0])) {
      if (isShared) return undefined;
    } else if ((kind !== 'variable' && kind !== 'parameter') || storage === 'static') return undefined;
    else if (kind === 'variable' && !isShared && isConstant && type.kind !== 'array') moved.push(entity);
    else if (
      takesParameters &&
      (isKept || !isShared) &&
      (isScalar(type) || kind === 'parameter') &&
      !analysis.escapeOf(entity)
    )
      passed.push(entity);
    else if (!takesParameters && value && uses.every(isOnlyRead) && canRepeat(value, routine, analysis))
      repeated.push(entity);
    else return undefined;
  }
  passed.sort((a, b) => a.declarations[0].first.index - b.declarations[0].first.index);
  return { ...routine, anchor, passed, moved, repeated };
}

/** Whether the value is a plain member of the object, or of something that it points to. */
function canRepeat(value: Node, { self, definition }: Routine, analysis: ProgramAnalysis): boolean {
  return (
    !analysis.sideEffectOf(value) &&
    findAll(value, 'Identifier').every(({ symbol, first, parent }) =>
      symbol === self ? isPlain(first) && parent?.kind === 'MemberExpression' : symbol?.owner !== definition,
    )
  );
}

/**
 * The later stores of plain values that can join the constructor, though a check for failure comes between. Nothing
 * else in the function may touch that member, or do more with the object than `free` it.
 */
function hoistable(later: readonly Node[], { definition, self }: Routine, check: Node): Node[] {
  const uses = self.uses.map(pointerUseOf);
  const isHarmless = ({ kind, at }: PointerUse): boolean => {
    const use = kind === 'cast' ? pointerUseOf(at as Expression) : { kind, at };
    const isEarly = at.first.index < check.first.index;
    if (use.kind === 'argument')
      return calleeOf(use.at)?.name === 'free' || (isEarly && calleeOf(use.at)?.name === 'memset');
    if (use.kind === 'dereference')
      return use.at.kind === 'MemberExpression' || accessOf(use.at as Expression).kind === 'unevaluated';
    return /^(return|unevaluated|null-test)$/.test(use.kind) || (isEarly && use.kind === 'assign');
  };
  if (!uses.every(isHarmless)) return [];
  const usesAfter = uses.filter(
    (use) => use.at.first.index >= check.first.index || (use.kind === 'dereference' && use.access.kind === 'address'),
  );
  const isPlainValue = (value: Expression): boolean => {
    let isSimple = true;
    walk(value, (node) => {
      const variable = node.kind === 'Identifier' ? variableOf(node) : undefined;
      if (variable)
        isSimple &&= variable.kind === 'parameter' && variable.owner === definition && variable.uses.every(isOnlyRead);
      else if (isExpression(node))
        isSimple &&= !storageOf(node) && /Literal|Identifier|Paren|Cast|Unary/.test(node.kind);
    });
    return isSimple;
  };
  return later.filter((statement) => {
    const { members, value } = storesOf(statement, self);
    const isTouched = ({ at }: PointerUse): boolean =>
      at.kind === 'MemberExpression' && members.includes(at.member.name) && !contains(statement, at);
    return members.length > 0 && value && isPlainValue(value) && isPlain(statement.last) && !usesAfter.some(isTouched);
  });
}

/** The store in `if (!(p->m = allocate(n))) ...`, which can be made before the test. */
function storeTestedBy(check: Node, self: Entity): Node[] {
  const store = check.kind === 'IfStatement' && check.condition ? nullTestOf(check.condition).value : undefined;
  const isStore = store?.kind === 'AssignmentExpression' && store.operator === '=' && memberNamed(store.left, self);
  return isStore && [store.first, withParens(store).last].every(isPlain) && store.parent?.kind === 'ParenExpression'
    ? [store]
    : [];
}

/** `T *p = allocate(sizeof(T)); if (!p) ...; statements; return p;` The statements may be none that can move. */
export function createOf(definition: FunctionDefinition, context: Context): Routine | Extract | undefined {
  const { items } = definition.body;
  const { type } = definition.symbol;
  const end = items.findIndex(({ kind }) => kind === 'ReturnStatement' || kind === 'LabeledStatement');
  const last = items[end];
  const self = last?.kind === 'ReturnStatement' && last.value ? variableOf(skipCasts(last.value)) : undefined;
  if (self?.kind !== 'variable' || self.owner !== definition || type.kind !== 'function' || type.isVariadic)
    return undefined;
  const allocation = items.findIndex((item) => allocates(item, self));
  if (allocation < 0 || allocation > end) return undefined;
  const site = items[allocation];
  const fillsInside = site.kind === 'IfStatement' && site.condition && !nullTestOf(site.condition).holdsIfNull;
  let rest = fillsInside
    ? statementsOf(site.consequent)
    : afterDeclarations(items.slice(allocation + 1, end), () => false);
  rest = afterNullCheck(rest, self, context);
  rest = (rest.length === 1 && guardedBy(rest[0], self, false)) || rest;

  const routine = { definition, self, statements: rest };
  const check = rest.findIndex(jumps);
  const statements =
    check < 0
      ? rest
      : [
          ...rest.slice(0, check),
          ...storeTestedBy(rest[check], self),
          ...hoistable(rest.slice(check + 1), routine, rest[check]),
        ];
  const fills = self.uses.some((use) => isWithin(statements, use));
  return (fills && extractOf({ ...routine, statements }, rest[0], true, analysisOf(context))) || routine;
}

/** `if (!p) return; statements; release(p);` */
export function freeOf({ definition, self }: Routine, context: Context): Extract | undefined {
  const analysis = analysisOf(context);
  const isConstant = ({ definition: site }: Entity): boolean => !site || findAll(site, 'MemberExpression').length === 0;
  let items = afterDeclarations(definition.body.items, isConstant);
  items = afterNullCheck(items, self, context);
  if (items.length === 1) items = guardedBy(items[0], self, false) ?? items;
  const end = items.findLastIndex((item) => self.uses.some((use) => contains(item, use)));
  const release = callIn(items[end]);
  if (!release || !argumentsOf(release).some((argument) => variableOf(skipCasts(argument)) === self)) return undefined;
  const { frees, callsIndirectly } = analysis.effectsOfOperation(release);
  const statements = afterDeclarations(items.slice(0, end), ({ uses }) =>
    uses.some((use) => isWithin(items.slice(end), use)),
  );
  const empties = self.uses.some((use) => isWithin(statements, use));
  return (frees ?? callsIndirectly) && empties
    ? extractOf({ definition, self, statements }, statements[0], false, analysis)
    : undefined;
}

export const isExtract = (routine: Routine): routine is Extract => 'anchor' in routine;
