// Writes the declarations: of locals that are left to their scope, and of objects that stay manual.
import { code, joinCode, type ChangeSet, type Declaration, type InitDeclarator, type Node } from 'cfa-migrate';
import type { ExitLabel, Frame } from './frames.js';
import { argumentsInBraces, trailingCommentOf } from './routine-edits.js';
import type { ScopedObject } from './scopes.js';

/** `@=` keeps C's initialization, and no destructor runs. */
export function keepManual(change: ChangeSet, node: InitDeclarator): void {
  const { form, initializer, declarator } = node;
  if (form === '@=') return;
  if (!initializer) change.insertAfter(node, ' @= {}');
  else change.replace(node, [declarator ?? '', node.attributes.map((each) => [' ', each]), ' @= ', initializer]);
}

function declareAtInit(change: ChangeSet, { declarator, init, start }: ScopedObject): void {
  const name = declarator.declarator as Node;
  if (!init) {
    if (declarator.initializer) change.replace(declarator, name);
    return;
  }
  const declaration = declarator.parent as Declaration;
  const initializer = init.call.arguments.length > 1 ? [' = ', argumentsInBraces(init.call, init.routine)] : '';
  const comment = declaration.declarators.length === 1 && !trailingCommentOf(start) && trailingCommentOf(declaration);
  if (comment) change.remove(comment);
  change.remove(declarator);
  change.replace(
    start,
    code`${joinCode(declaration.specifiers, ' ')} ${name}${initializer};${comment ? [' ', comment] : ''}`,
  );
}

function removeLabel(change: ChangeSet, { statement, gotos, exit }: ExitLabel): void {
  const { file, start, end } = statement.first;
  change.remove({ file, start, end: file.text.indexOf(':', end) + 1 });
  if (statement.body?.kind === 'EmptyStatement') change.replace(statement.body, '');
  for (const jump of gotos) change.replace(jump, exit?.value ? code`return ${exit.value};` : 'return;');
}

export function leaveToScope(change: ChangeSet, { objects, exitLabels }: Frame): void {
  const unlabeled = new Set<Node | undefined>(exitLabels.map(({ statement }) => statement));
  for (const label of exitLabels) removeLabel(change, label);
  for (const object of objects) {
    declareAtInit(change, object);
    change.claim(object.owner);
    for (const statement of object.destroys) {
      if (unlabeled.has(statement.parent)) change.replace(statement, '');
      else change.remove(statement);
    }
  }
}
