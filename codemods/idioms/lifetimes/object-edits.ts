// Writes the declarations: of locals that are left to their scope, and of objects that stay manual.
import {
  code,
  findAll,
  isAutomatic,
  joinCode,
  unitOf,
  variableOf,
  writtenSpan,
  type ChangeSet,
  type Declaration,
  type Expression,
  type InitDeclarator,
  type Node,
  type ProgramAnalysis,
} from 'cfa-migrate';
import type { Arm } from '../choose/switch.js';
import { hasComment, hasDirective, isInBlock, isPlain, startsLine, trailingCommentOf } from '../written-code.js';
import { argumentsInBraces } from './arguments.js';
import type { ExitLabel, Frame } from './frames.js';
import type { ScopedObject } from './scopes.js';
import { expressionIn, resultOf, statementsOf } from './shapes.js';

/** `@=` keeps C's initialization, and no destructor runs. */
export function keepManual(change: ChangeSet, node: InitDeclarator): void {
  const { form, initializer, declarator } = node;
  if (form === '@=') return;
  if (!initializer) change.insertAfter(node, ' @= {}');
  else change.replace(node, [declarator ?? '', node.attributes.map((each) => [' ', each]), ' @= ', initializer]);
}

function declareAtInit(change: ChangeSet, { declarator, init, start, lifecycle }: ScopedObject): void {
  const name = declarator.declarator as Node;
  const declaration = declarator.parent as Declaration;
  if (start === declaration) {
    if (declarator.initializer) change.replace(declarator, name);
    return;
  }
  const initializer =
    init && init.call.arguments.length > 1 ? [' = ', argumentsInBraces(init.call, init.routine, lifecycle)] : '';
  const comment =
    declaration.declarators.length === 1 && !(init && trailingCommentOf(start)) && trailingCommentOf(declaration);
  if (comment) change.remove(comment);
  change.remove(declarator);
  const text = code`${joinCode(declaration.specifiers, ' ')} ${name}${initializer};${comment ? [' ', comment] : ''}`;
  if (init) change.replace(start, text);
  else change.insertBefore(start, text);
}

/** A `case` cannot be followed by a declaration, and the next one may not jump past it. */
function putInBraces(change: ChangeSet, { items }: Arm, block: Node): void {
  const { tokens } = unitOf(block).source;
  const [colon, next] = [tokens[items[0].first.index - 1], tokens[items[items.length - 1].last.index + 1]];
  change.insertAfter(colon, ' {').insertBefore(next, startsLine(next) ? '}\n' : '} ');
}

/** The `value` of a statement `variable = value;` just before the jump, where the function returns that variable. */
function resultStoredBefore(
  jump: Node,
  { exit }: ExitLabel,
  analysis: ProgramAnalysis,
): [Node, Expression] | undefined {
  const variable = exit?.value && variableOf(exit.value);
  const items: readonly Node[] = jump.parent?.kind === 'Block' ? jump.parent.items : [];
  const previous = items[items.indexOf(jump) - 1] as Node | undefined;
  const store = expressionIn(previous);
  if (!previous || !variable?.owner || store?.kind !== 'AssignmentExpression' || store.operator !== '=')
    return undefined;
  const isOwnResult =
    variable.type.bare === resultOf(variable.owner)?.bare && !analysis.flowOf(variable.owner).pinOf(variable);
  const text = writtenSpan({ first: previous.first, last: jump.last });
  const isBare = [previous.first, previous.last, jump.first].every(isPlain) && !hasComment(text) && !hasDirective(text);
  return isOwnResult &&
    isBare &&
    variableOf(store.left) === variable &&
    isAutomatic(variable) &&
    !analysis.isExposed(variable)
    ? [previous, store.right]
    : undefined;
}

function removeLabel(change: ChangeSet, label: ExitLabel, analysis: ProgramAnalysis): void {
  const { statement, gotos, exit } = label;
  const { file, start, end } = statement.first;
  change.remove({ file, start, end: file.text.indexOf(':', end) + 1 });
  if (statement.body?.kind === 'EmptyStatement') change.replace(statement.body, '');
  for (const jump of gotos) {
    const [store, value = exit?.value] = resultStoredBefore(jump, label, analysis) ?? [];
    if (store) change.remove(store);
    change.replace(jump, value ? code`return ${value};` : 'return;');
  }
}

/** The `return` at the foot of a ladder, if only the jumps that are gone led to it. */
function deadExitOf({ statement, exit }: ExitLabel, unlabeled: ReadonlySet<Node | undefined>): Node | undefined {
  const items: readonly Node[] = statement.parent?.kind === 'Block' ? statement.parent.items : [];
  const above = items[items.indexOf(statement) - 1] as Node | undefined;
  if (!exit || above?.kind !== 'ReturnStatement' || hasDirective(writtenSpan({ first: above.first, last: exit.last })))
    return undefined;
  const labels = findAll(statement.parent as Node, 'LabeledStatement');
  const isBetween = ({ first }: Node): boolean => above.last.index < first.index && first.index <= exit.first.index;
  return labels.filter(isBetween).every((label) => unlabeled.has(label)) ? exit : undefined;
}

/** Removes a destroy, with any branch of an `if` that it leaves with nothing to do. */
function removeDestroy(
  change: ChangeSet,
  statement: Node,
  removed: ReadonlySet<Node>,
  analysis: ProgramAnalysis,
): void {
  const isIdle = (branch: Node | undefined): boolean =>
    !branch || statementsOf(branch).every((each) => removed.has(each));
  const branch = statement.parent?.kind === 'Block' ? statement.parent : statement;
  const test = branch.parent;
  if (
    test?.kind !== 'IfStatement' ||
    !test.condition ||
    !isIdle(branch) ||
    !isPlain(test.first) ||
    hasDirective(writtenSpan(test))
  )
    return void change.remove(statement);
  const { condition, consequent, alternate } = test;
  if (isIdle(consequent) && isIdle(alternate) && !analysis.sideEffectOf(condition)) change.remove(test);
  else if (branch === alternate && !isIdle(consequent)) change.remove(branch);
  else if (alternate && !isIdle(alternate) && isInBlock(test)) {
    const negated =
      condition.kind === 'UnaryExpression' && condition.operator === '!' ? condition.operand : code`!${condition}`;
    const { tokens } = unitOf(test).source;
    const [close, otherwise] = [tokens[consequent.first.index - 1], tokens[consequent.last.index + 1]];
    change.replace(condition, negated).remove({ file: close.file, start: close.end, end: otherwise.end });
  } else change.remove(statement);
}

export function leaveToScope(change: ChangeSet, { objects, exitLabels }: Frame, analysis: ProgramAnalysis): void {
  const unlabeled = new Set<Node | undefined>(exitLabels.map(({ statement }) => statement));
  const remove = (statement: Node): unknown =>
    unlabeled.has(statement.parent) ? change.replace(statement, '') : change.remove(statement);
  for (const label of exitLabels) {
    removeLabel(change, label, analysis);
    const dead = deadExitOf(label, unlabeled);
    if (dead) remove(dead);
  }
  const destroys = new Set(objects.flatMap((object) => object.destroys));
  for (const object of objects) {
    declareAtInit(change, object);
    if (object.arm) putInBraces(change, object.arm, object.block);
    change.claim(object.owner);
    for (const statement of object.destroys)
      if (unlabeled.has(statement.parent)) remove(statement);
      else removeDestroy(change, statement, destroys, analysis);
  }
}
