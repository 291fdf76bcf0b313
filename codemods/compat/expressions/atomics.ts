// Cforall can read an `_Atomic` variable, but not write one, and the macros of <stdatomic.h> are beyond it. gcc's
// `__atomic` builtins do the same work, given the address as a pointer to the plain type.
import {
  addQualifiers,
  decay,
  findAll,
  isDiscarded,
  isInteger,
  isScalar,
  joinCode,
  pointerTo,
  Qualifier,
  unitOf,
  unqualified,
  type Code,
  type Expansion,
  type Expression,
  type Node,
  type Span,
  type Token,
  type Type,
} from 'cfa-migrate';
import { isValueOnly } from './arithmetic.js';
import { castCode, type Comparison } from './comparison.js';
import { checkConversion } from './conversions.js';
import type { Update } from './updates.js';
import { spellingUseOf, systemMacroOf } from './views.js';

const topic = 'atomics';
const title = 'use the __atomic builtin';
const strongestOrder = '__ATOMIC_SEQ_CST';
const operationNames: Readonly<Record<string, string>> = { '+': 'add', '-': 'sub', '&': 'and', '|': 'or', '^': 'xor' };

function plainPointerTo(type: Type): Type {
  const plain = type.kind === 'record' ? undefined : type.bare;
  return pointerTo(addQualifiers(plain ?? unqualified(type), type.qualifiers & (Qualifier.const | Qualifier.volatile)));
}

function callCode(name: string, ...values: Code[]): Code {
  return [name, '(', joinCode(values), ')'];
}

function refuse({ findings }: Comparison, node: Node): void {
  findings.manual(topic, node, 'atomic-operation', 'Cforall lacks this atomic operation; use an __atomic builtin');
}

const hasBuiltins = (type: Type): boolean => isInteger(type) || type.kind === 'pointer';

export function checkAtomicUpdate(
  comparison: Comparison,
  { node, target, operator, operand, yieldsOld }: Update,
): void {
  const address = castCode(plainPointerTo(target.type), ['&', target]);
  const name = operationNames[operator];
  let code: Code;
  if (operator === '' && operand && hasBuiltins(target.type) && isDiscarded(node)) {
    checkConversion(comparison, operand, target.type.bare);
    code = callCode('__atomic_store_n', address, operand, strongestOrder);
  } else if (
    name &&
    target.type.kind === 'arithmetic' &&
    target.type.rank > 0 &&
    isInteger(operand?.type ?? target.type)
  ) {
    const builtin = yieldsOld || isDiscarded(node) ? `__atomic_fetch_${name}` : `__atomic_${name}_fetch`;
    code = callCode(builtin, address, operand ?? '1', strongestOrder);
  } else return refuse(comparison, node);
  comparison.rewrite(node, target.type.bare, { topic, title, code });
}

/** `*p` or `a[i]`, which unlike a variable cannot be read. */
export function checkAtomicElement(comparison: Comparison, node: Expression): void {
  if (!isValueOnly(node) || !isScalar(node.type)) return;
  if (!hasBuiltins(node.type)) return refuse(comparison, node);
  const code = callCode('__atomic_load_n', castCode(plainPointerTo(node.type), ['&', node]), strongestOrder);
  comparison.rewrite(node, node.type.bare, { topic, title, code });
}

/** The use of a macro of <stdatomic.h> whose body spells the token. */
function atomicMacroOf(token: Token): Expansion | undefined {
  if (!systemMacroOf(token)?.match(/^atomic_(?!.*fence)/)) return undefined;
  let use = spellingUseOf(token);
  while (use && systemMacroOf(use.name)?.startsWith('atomic_')) use = spellingUseOf(use.name);
  return use;
}

export function atomicMacroAround({ first, last }: Node): Expansion | undefined {
  const use = atomicMacroOf(first);
  return use && use === atomicMacroOf(last) ? use : undefined;
}

export function isWholeUse(node: Expression, use: Expansion): boolean {
  const { tokens } = unitOf(node).source;
  return [tokens[node.first.index - 1], tokens[node.last.index + 1]].every((token) => atomicMacroOf(token) !== use);
}

export function checkAtomicMacro(comparison: Comparison, node: Expression, use: Expansion): void {
  const builtin = findAll(node, 'CallExpression').find(({ callee }) => callee.symbol?.name.startsWith('__atomic_'));
  const pointer = builtin?.arguments.map(({ type }) => decay(type)).find(({ kind }) => kind === 'pointer');
  const values = use.arguments.map((tokens) => spanOfTokens(tokens));
  if (pointer?.kind !== 'pointer' || !values.every((value) => value !== undefined)) return refuse(comparison, node);
  const operation = use.macro.name.replace(/^atomic_|_explicit$/g, '');
  const isFlag = operation.startsWith('flag_');
  if (!isFlag && !hasBuiltins(pointer.target)) return refuse(comparison, node);

  const [object, ...rest] = values;
  const isSimple = use.arguments[0].every(
    ({ kind, text }, at) => kind === 'identifier' || /^(->|\.)$/.test(text) || (at === 0 && text === '&'),
  );
  const address = castCode(
    isFlag ? 'unsigned char *' : plainPointerTo(pointer.target),
    isSimple ? object : ['(', object, ')'],
  );
  const order = (index: number): Code => rest[index] ?? strongestOrder;
  let code: Code;
  if (isFlag) code = callCode(`__atomic_${operation.slice('flag_'.length)}`, address, order(0));
  else if (operation === 'load') code = callCode('__atomic_load_n', address, order(0));
  else if (operation === 'init') code = callCode('__atomic_store_n', address, rest[0], '__ATOMIC_RELAXED');
  else if (operation.startsWith('fetch_')) code = callCode(`__atomic_${operation}`, address, rest[0], order(1));
  else if (operation === 'store' || operation === 'exchange')
    code = callCode(`__atomic_${operation}_n`, address, rest[0], order(1));
  else if (operation.startsWith('compare_exchange_')) {
    const isWeak = operation.endsWith('weak') ? '1' : '0';
    code = callCode('__atomic_compare_exchange_n', address, rest[0], rest[1], isWeak, order(2), order(3));
  } else return refuse(comparison, node);
  comparison.rewrite(node, node.type.bare, { topic, title, code });
}

function spanOfTokens(tokens: Expansion['arguments'][number]): Span | undefined {
  const [first, last] = [tokens[0], tokens.at(-1)].map((token) => token?.parameter ?? token);
  return first && last?.file === first.file ? { file: first.file, start: first.start, end: last.end } : undefined;
}
