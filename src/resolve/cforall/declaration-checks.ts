// Declarations that parse and have a type, but that Cforall does not allow.
import type { Declaration, Declarator, FunctionDefinition, Node, Specifier } from '../../syntax/nodes.js';
import { functionDeclaratorOf } from '../../syntax/declarators.js';
import { walk } from '../../syntax/traverse.js';
import type { Entity, RecordInfo } from '../../types/entities.js';
import type { Type } from '../../types/type.js';
import type { Specified } from '../declarations/specifiers.js';
import type { CforallContext } from './context.js';
import { isLifetimeName } from './lookup.js';

const storageWords = /^(typedef|extern|static|auto|register)$/;
const qualifierWords = /^(const|volatile|restrict|_Atomic)$/;
const otherWords = /^(inline|_Noreturn|_Thread_local|__extension__)$/;

function namesType(specifiers: readonly Specifier[]): boolean {
  return specifiers.some((specifier) =>
    specifier.kind === 'Keyword'
      ? ![storageWords, qualifierWords, otherWords].some((words) => words.test(specifier.word))
      : specifier.kind !== 'AttributeSpecifier' && specifier.kind !== 'ForallSpecifier',
  );
}

/** `specifiers` include those that a block around the declaration distributes. */
export function checkDeclaration(
  cx: CforallContext,
  node: Declaration,
  specifiers: readonly Specifier[],
  specified: Specified,
): void {
  if (specified.isAutoType) cx.error(node, 'auto-type', 'Cforall has no __auto_type; write the type');
  else if (!namesType(specifiers)) cx.error(node, 'implicit-int', 'Cforall does not imply int; write the type');
  checkSpecifiers(cx, node);
}

export function checkSpecifiers(cx: CforallContext, { specifiers }: Declaration | FunctionDefinition): void {
  const seen: string[] = [];
  for (const specifier of specifiers) {
    if (specifier.kind !== 'Keyword') continue;
    const { word } = specifier;
    const isStorage = storageWords.test(word);
    if (!isStorage && !qualifierWords.test(word)) continue;
    const rival = seen.find((other) => other === word || (isStorage && storageWords.test(other)));
    if (rival)
      cx.error(
        specifier,
        'repeated-specifier',
        rival === word ? `'${word}' is repeated` : `'${word}' conflicts with '${rival}'`,
      );
    seen.push(word);
  }
}

/** What any declared function or variable must obey. */
export function checkDeclarator(cx: CforallContext, { name, type }: Entity, declarator: Declarator): void {
  if (type.kind === 'function') {
    if (isLifetimeName(name) && type.parameters[0]?.kind !== 'reference' && type.parameters[0]?.kind !== 'error')
      cx.error(declarator, 'lifetime-parameter', `the first parameter of ${name} must be a reference`);
    checkAssertions(cx, type.forall?.assertions ?? [], declarator);
  }
  const own = type.kind === 'function' ? functionDeclaratorOf(declarator) : undefined;
  walk(declarator, (node) => {
    if (node.kind === 'ParameterDeclaration' && node.defaultValue && node.parent !== own)
      cx.error(
        node.defaultValue,
        'default-argument',
        'only a function has default arguments, and a pointer to one has none',
      );
    if (node.kind === 'ArrayDeclarator' && !node.size && node.inner?.kind === 'ArrayDeclarator' && !isStarred(node))
      cx.error(node, 'incomplete-type', 'only the first dimension of an array can be left out');
  });
}

const isStarred = ({ last }: Node): boolean =>
  /\*\s*$/.test(last.file.text.slice(Math.max(0, last.start - 8), last.start));

/** A value of a type variable is passed through an adapter, which could not pass on the arguments for `...`. */
export function checkAssertions(cx: CforallContext, assertions: readonly Entity[], at: Node): void {
  const isValue = (type: Type): boolean => type.kind === 'variable';
  for (const { name, type } of assertions) {
    if (type.kind === 'function' && type.isVariadic && [type.result, ...type.parameters].some(isValue))
      cx.error(
        at,
        'variadic-assertion',
        `the assertion '${name}' has both '...' and a polymorphic value; take a va_list`,
      );
  }
}

export function checkRecord(cx: CforallContext, { forall, members = [] }: RecordInfo): void {
  if (!forall?.parameters.some(({ isSized }) => isSized)) return;
  for (const { bitWidth, definition } of members) {
    if (bitWidth !== undefined && definition)
      cx.error(definition, 'generic-bit-field', 'a structure with a sized type parameter cannot have a bit-field');
  }
}
