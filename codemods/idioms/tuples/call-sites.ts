// Where a call stands, which decides how its tuple can be taken apart.
import {
  blockedBy,
  calleeOf,
  closest,
  findAll,
  forEachChild,
  isAutomatic,
  isConst,
  isDiscarded,
  isExpression,
  isUnevaluated,
  placeOf,
  skipParens,
  variableOf,
  withParens,
  type AssignmentExpression,
  type Blocker,
  type CallExpression,
  type Declaration,
  type Entity,
  type Expression,
  type LabeledStatement,
  type Node,
} from 'cfa-migrate';
import { isInBlock, isPlain, isWritten } from '../written-code.js';
import { keptOutputs, type Candidates, type Subject } from './outputs.js';
import { isPrivateVariable, isTupleTarget, movementOf, targetsOf, variablesIn, type Target } from './targets.js';

export type Form =
  /** `f(&x);`. `whole` has any cast to `void`. */
  | { readonly kind: 'discarded'; readonly whole: Expression }
  /** `f(NULL)`, which wants the old result alone. */
  | { readonly kind: 'unwanted' }
  /** `rc = f(&x)`. */
  | { readonly kind: 'assigned'; readonly whole: AssignmentExpression }
  /** `int rc = f(&x);`. */
  | { readonly kind: 'declared'; readonly variable: Entity; readonly declaration: Declaration }
  /** `return f(x);`, where the caller returns the very same tuple. */
  | { readonly kind: 'returned' }
  /** The call is the first thing that its statement does, so it can go before it. */
  | { readonly kind: 'hoisted' }
  /** Anywhere else: `([ok, x] = f(), ok)`. */
  | { readonly kind: 'inline' };

export interface CallSite {
  readonly call: CallExpression;
  readonly subject: Subject;
  readonly targets: readonly Target[];
  readonly form: Form;
  /** The statement or declaration that the call is directly part of. */
  readonly statement: Node;
  /** Whether statements can follow the call's own, to copy results to targets that a tuple cannot be assigned to. */
  readonly hasRoom: boolean;
}

export function siteOf(call: CallExpression, subject: Subject, candidates: Candidates): CallSite {
  const targets = targetsOf(call, keptOutputs(subject), candidates);
  let top: Node = call;
  while (top.parent && !/Statement$|^Declaration$/.test(top.parent.kind)) top = top.parent;
  const statement = top.parent ?? top;
  const form = formOf(call, subject, targets, statement, candidates);
  const isOwnStatement =
    'whole' in form && withParens(form.whole).parent?.kind === 'ExpressionStatement' && isDiscarded(form.whole);
  const hasRoom = form.kind === 'declared' || form.kind === 'hoisted' || (isOwnStatement && isPlain(statement.last));
  return { call, subject, targets, form, statement, hasRoom };
}

export function isDirect({ forwarded, object }: Target): boolean {
  return forwarded !== undefined || (object !== undefined && isTupleTarget(object));
}

/** Whether the call yields a single value that matters, which can be assigned to any lvalue. */
export function isLone({ form, targets }: CallSite): boolean {
  return form.kind === 'discarded' && targets.length === 1;
}

function formOf(
  call: CallExpression,
  subject: Subject,
  targets: readonly Target[],
  statement: Node,
  candidates: Candidates,
): Form {
  const outer = withParens(call);
  const parent = outer.parent as Node;
  const isUnwrapped = isPlain(call.last) && isPlain(statement.last);
  if (targets.length === 0) return { kind: 'unwanted' };
  if (isDiscarded(call))
    return { kind: 'discarded', whole: parent.kind === 'CastExpression' && isWritten(parent.first) ? parent : call };
  if (
    parent.kind === 'AssignmentExpression' &&
    parent.operator === '=' &&
    canReceiveResult(parent, call, targets, candidates)
  )
    return { kind: 'assigned', whole: parent };
  if (
    isUnwrapped &&
    parent.kind === 'InitDeclarator' &&
    statement.kind === 'Declaration' &&
    statement.parent?.kind === 'Block'
  ) {
    const { symbol } = parent;
    const isAssignable =
      symbol &&
      isAutomatic(symbol) &&
      symbol.storage !== 'register' &&
      !isConst(symbol.type) &&
      symbol.type.kind !== 'reference';
    if (isAssignable && !candidates.analysis.isManaged(symbol.type) && statement.declarators.at(-1) === parent)
      return { kind: 'declared', variable: symbol, declaration: statement };
  }
  if (isUnwrapped && parent.kind === 'ReturnStatement' && returnsSameTuple(call, subject, targets, candidates))
    return { kind: 'returned' };
  return {
    kind:
      isPlain(call.last) && canPrecede(statement, candidates) && comesFirst(call, statement, candidates)
        ? 'hoisted'
        : 'inline',
  };
}

function canReceiveResult(
  assignment: AssignmentExpression,
  call: CallExpression,
  targets: readonly Target[],
  candidates: Candidates,
): boolean {
  const { left, operatorToken } = assignment;
  const { analysis, context } = candidates;
  if (!isWritten(operatorToken) || !context.spanOf(assignment) || calleeOf(assignment) || !isTupleTarget(left))
    return false;
  if (analysis.isManaged(left.type) || analysis.sideEffectOf(left)) return false;
  if (!variableOf(left) && (!isDiscarded(assignment) || movementOf(left, call, candidates))) return false;
  return targets.every(
    ({ place, argument }) =>
      !analysis.mayOverlap(placeOf(left), place) && !variablesIn(argument).some((each) => each === variableOf(left)),
  );
}

function returnsSameTuple(
  call: CallExpression,
  subject: Subject,
  targets: readonly Target[],
  candidates: Candidates,
): boolean {
  const definition = closest(call, 'FunctionDefinition');
  const caller = candidates.subjectOf(definition?.symbol);
  if (!caller || definition?.symbol.type.kind !== 'function' || definition.symbol.type.result.bare !== call.type.bare)
    return false;
  const outputs = keptOutputs(caller);
  return (
    subject.result.kind !== 'void' &&
    outputs.length === targets.length &&
    targets.length === keptOutputs(subject).length &&
    targets.every(({ forwarded }, index) => forwarded === outputs[index])
  );
}

function canPrecede(statement: Node, { context }: Candidates): boolean {
  if (!context.spanOf(statement) || (statement.kind !== 'ExpressionStatement' && !isPlain(statement.first)))
    return false;
  if (statement.kind === 'ExpressionStatement')
    return isPlain(statement.last) && statement.parent?.parent?.kind !== 'StatementExpression';
  return statement.kind === 'ReturnStatement' || isInBlock(statement);
}

/** Whether the statement always evaluates the call, once, before anything that has a value of its own to lose. */
function comesFirst(call: CallExpression, statement: Node, candidates: Candidates): boolean {
  let inner: Node = call;
  for (let outer = call.parent; outer && outer !== statement; inner = outer, outer = outer.parent) {
    const isFirst =
      outer.kind === 'ParenExpression' ||
      outer.kind === 'CastExpression' ||
      outer.kind === 'UnaryExpression' ||
      (outer.kind === 'ConditionalExpression' && outer.condition === inner) ||
      (outer.kind === 'AssignmentExpression' && outer.right === inner && isUnmoved(outer, call, candidates)) ||
      (outer.kind === 'InitDeclarator' && statement.kind === 'Declaration' && statement.declarators[0] === outer) ||
      (outer.kind === 'BinaryExpression' &&
        (isSequenced(outer) ? outer.left === inner : isConstant(outer.left === inner ? outer.right : outer.left)));
    if (!isFirst) return false;
  }
  if (statement.kind === 'IfStatement') return statement.declaration === undefined;
  return ['ExpressionStatement', 'ReturnStatement', 'SwitchStatement', 'Declaration'].includes(statement.kind);
}

/** Whether the call can change neither which object is assigned nor, for `+=` and its kin, what that holds. */
function isUnmoved({ left, operator }: AssignmentExpression, call: CallExpression, candidates: Candidates): boolean {
  const { analysis } = candidates;
  const variable = variableOf(left);
  if (operator !== '=') return isPrivateVariable(variable, analysis) && !variablesIn(call).includes(variable as Entity);
  return variable !== undefined || (!analysis.sideEffectOf(left) && !movementOf(left, call, candidates));
}

function isConstant(expression: Expression): boolean {
  return variablesIn(expression).length === 0 && findAll(expression, 'CallExpression').length === 0;
}

function isSequenced(node: Node): boolean {
  if (node.kind === 'BinaryExpression') return node.operator === '&&' || node.operator === '||';
  return node.kind === 'CommaExpression' || node.kind === 'ConditionalExpression';
}

/** The parts of the call's statement that C may evaluate before or after it, as the compiler likes. */
export function unorderedWith({ call, statement, form }: CallSite): Node[] {
  const others: Node[] = [];
  for (
    let inner: Node = form.kind === 'assigned' ? form.whole : call;
    inner.parent && inner.parent !== statement;
    inner = inner.parent
  ) {
    const { parent } = inner;
    if (isSequenced(parent) || !(isExpression(parent) || parent.kind === 'InitializerList')) continue;
    const isStore = parent.kind === 'AssignmentExpression' && parent.operator === '=' && variableOf(parent.left);
    const current = inner;
    if (!isStore) forEachChild(parent, (child) => void (child !== current && others.push(child)));
  }
  return others;
}

/** The label directly on a statement, if a `goto` leads there. The reference compiler loses such a label. */
export function gotoLabelOn(statement: Node): LabeledStatement | undefined {
  const { parent } = statement;
  if (parent?.kind !== 'LabeledStatement') return undefined;
  const isLoopName = parent.label.symbol?.uses.every((use) => /^(Break|Continue)/.test(use.parent?.kind ?? ''));
  return isLoopName && parent.parent?.kind !== 'LabeledStatement' ? undefined : parent;
}

/** The statement whose condition holds the node, if a `goto` can jump over it. The reference compiler wants it in braces. */
export function skippedStatementAround(node: Node): Node | undefined {
  let statement = node;
  while (statement.parent && !/Statement$|^Declaration$/.test(statement.kind)) statement = statement.parent;
  const block = statement.parent;
  if (block?.kind !== 'Block' || !/^(If|While|Do|For|Switch)Statement$/.test(statement.kind)) return undefined;
  const isSkipped = findAll(block, 'LabeledStatement').some(
    ({ label, first }) =>
      first.index > statement.last.index && label.symbol?.uses.some((use) => use.first.index < statement.first.index),
  );
  return isSkipped ? statement : undefined;
}

export function labelBlocker(statement: Node): Blocker | undefined {
  const labeled = gotoLabelOn(statement);
  if (!labeled) return undefined;
  const isLoopName = labeled.label.symbol?.uses.some((use) => /^(Break|Continue)/.test(use.parent?.kind ?? ''));
  const isSplittable = !isLoopName && isPlain(labeled.first) && isInBlock(labeled);
  return isSplittable
    ? undefined
    : blockedBy('reference-defect', 'the reference compiler would lose this label', labeled.label);
}

export function siteBlocker(site: CallSite, candidates: Candidates): Blocker | undefined {
  const { call, form, targets, subject, statement } = site;
  const { context, analysis } = candidates;
  const isEditable = form.kind === 'unwanted' ? context.spellingOf(call) : isWritten(call.last) && context.spanOf(call);
  if (!isEditable || !targets.every(({ argument }) => context.spanOf(argument)))
    return blockedBy('call-in-macro', `a macro's body calls '${subject.name}'`, call);
  if (isUnevaluated(call) || call.arguments.some((argument) => argument.type.kind === 'tuple'))
    return blockedBy('unusual-call', `the type or the arguments of this call of '${subject.name}' would change`, call);
  if (subject.result.kind === 'void' && !isDiscarded(call))
    return blockedBy('unusual-call', `this call of '${subject.name}' stands where a value would matter`, call);
  const indirect = targets.find((target) => !isDirect(target));
  if (indirect && !site.hasRoom && !isLone(site) && form.kind === 'discarded' && !isPlain(call.last))
    return blockedBy(
      'reference-defect',
      'the reference compiler cannot assign part of a tuple to this target',
      indirect.argument,
    );
  const stepped = targets.find((target) => isDirect(target) && analysis.sideEffectOf(target.argument));
  if (stepped) return blockedBy('target-moves', 'the target has a side effect', stepped.argument);
  if (form.kind === 'inline' || form.kind === 'assigned') {
    const changed = targets.map(({ place, argument }) => place.variable ?? variableOf(skipParens(argument)));
    const rival = unorderedWith(site).find(
      (other) =>
        analysis.sideEffectOf(other) ||
        variablesIn(other).some((variable) => changed.includes(variable)) ||
        (Object.keys(analysis.effectsOf(other)).length > 0 &&
          (targets.some(({ isPrivate }) => !isPrivate) || writesGlobals(site, candidates))),
    );
    if (rival) return blockedBy('evaluation-order', 'the order of the call and this operand could change', rival);
  }
  return labelBlocker(statement);
}

function writesGlobals({ call }: CallSite, { analysis }: Candidates): boolean {
  const { writesGlobal, callsUnknown } = analysis.effectsOf(call);
  return (writesGlobal ?? callsUnknown) !== undefined;
}
