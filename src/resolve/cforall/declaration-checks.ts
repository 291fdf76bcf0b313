// Declarations that parse and have a type, but that Cforall does not allow.
import type { Declaration, Declarator, FunctionDefinition, Node, Specifier } from '../../syntax/nodes.js';
import { functionDeclaratorOf } from '../../syntax/declarators.js';
import { closest, walk } from '../../syntax/traverse.js';
import type { Entity, RecordInfo } from '../../types/entities.js';
import { functionOf, voidType } from '../../types/intern.js';
import { isComplete } from '../../types/predicates.js';
import { spellType } from '../../types/spelling.js';
import { bindingsOf } from '../../types/substitute.js';
import type { Type } from '../../types/type.js';
import { isSystemCode } from '../declarations/origin.js';
import { notePrevious } from '../declarations/records.js';
import { signatureOf } from '../declarations/signature.js';
import type { Specified } from '../declarations/specifiers.js';
import { satisfyAll } from './assertions.js';
import type { CforallContext } from './context.js';
import { isCustomized } from './lifetimes.js';
import { isLifetimeName, lookUpFor, scopeKeyOf, withoutReferences } from './lookup.js';
import { failure } from './messages.js';
import { Unifier } from './unify.js';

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
    if (node.kind === 'ArrayDeclarator' && !node.size && isStarred(node) && !closest(node, 'ParameterDeclaration'))
      cx.error(node, 'incomplete-type', "only a parameter's length can be '*'");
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

/** References leave no trace in a function's name, so `f( int )` and `f( int & )` are one function. */
export function checkDistinct(cx: CforallContext, symbol: Entity, node: FunctionDefinition): void {
  const erased = (type: Type): string | number =>
    signatureOf(
      type.kind === 'function'
        ? functionOf(withoutReferences(type.result), type.parameters.map(withoutReferences), type)
        : type,
    );
  const rivals = cx.scope.outside('forall').own(scopeKeyOf(symbol)) ?? [];
  const rival = rivals.find(
    (other) =>
      other !== symbol &&
      other.definition?.kind === 'FunctionDefinition' &&
      !isSystemCode(other.definition) &&
      erased(other.type) === erased(symbol.type),
  );
  if (rival)
    cx.error(
      node.declarator,
      'redefinition',
      `'${symbol.name}' is already defined, as references do not tell overloads apart`,
      notePrevious(rival),
    );
}

/** An object needs the constructors of its type variable, and a generic record what its `forall` asks for. */
export function checkObjectType(cx: CforallContext, type: Type, at: Node): void {
  if (type.kind === 'array') return checkObjectType(cx, type.element, at);
  if (
    type.kind === 'variable' &&
    type.parameter.sort !== 'pack' &&
    !(isCustomized(cx, '?{}', type) && isCustomized(cx, '^?{}', type))
  )
    throw failure(at, 'no-match', `nothing asserts that ${spellType(type)} has a constructor and a destructor`);
  if (type.kind !== 'record' || !type.record.forall || lookUpFor(cx, '^?{}', type).length > 0) return;
  const { forall } = type.record;
  const unmet = satisfyAll(
    cx,
    functionOf(voidType, [], { forall }),
    new Unifier(forall.parameters, new Map(bindingsOf(type))),
    at,
  );
  if (typeof unmet === 'function') throw failure(at, 'no-match', `there can be no ${spellType(type)}: ${unmet()}`);
}

export function checkRecord(cx: CforallContext, { forall, members = [] }: RecordInfo): void {
  for (const { type, name, definition } of members) {
    const isFlexible = type.kind === 'array' && type.length === undefined;
    if (!isFlexible && type.kind !== 'function' && !isComplete(type) && definition && !isSystemCode(definition))
      cx.error(definition, 'incomplete-type', `'${name}' has the type ${spellType(type)}, whose size is not known`);
  }
  if (!forall?.parameters.some(({ isSized }) => isSized)) return;
  for (const { bitWidth, definition } of members) {
    if (bitWidth !== undefined && definition)
      cx.error(definition, 'generic-bit-field', 'a structure with a sized type parameter cannot have a bit-field');
  }
}
