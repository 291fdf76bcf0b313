import type * as Core from '../resolve/core/index.js';
import { isBoxed } from './boxing.js';
import { declareCleanup } from './cleanups.js';
import { concatenate, directive, integerLiteral } from './code.js';
import type { Lowering } from './context.js';
import { lowerThrow, lowerTry } from './exceptions.js';
import { lowerExpression } from './expressions.js';
import { declareNestedFunction, lowerNestedFunction, lowerReturn } from './functions.js';
import { lowerBreakable, lowerGoto, lowerJump, lowerLoop, lowerSwitch } from './jumps.js';
import { lowerLvalue, store } from './objects.js';
import { declareScratch, evaluate, fullStatement, fullValue } from './temporaries.js';
import { lowerLocal } from './variables.js';

/** Packing is already part of each record, and the rest concern only the preprocessor or warnings. */
const spentPragma =
  /^\s*(pack|once|push_macro|pop_macro|message|GCC\s+(diagnostic|poison|system_header|warning|error))\b/;

/** The contents of a block, without braces. */
export function lowerItems(cx: Lowering, items: readonly Core.Statement[]): string {
  const declared = items.flatMap((item) =>
    item.kind === 'Function' && item.symbol.declarations.length > 1 ? declareNestedFunction(cx, item) : [],
  );
  return concatenate([...declared, ...items.map((item) => lowerStatement(cx, item))]);
}

export function lowerBraced(cx: Lowering, statement: Core.Statement): string {
  return `{ ${lowerItems(cx, statement.kind === 'Block' ? statement.items : [statement])} }`;
}

function lowerStatement(cx: Lowering, statement: Core.Statement): string {
  return cx.place(statement.at) + lowerUnplaced(cx, statement);
}

function lowerUnplaced(cx: Lowering, statement: Core.Statement): string {
  switch (statement.kind) {
    case 'Block':
      return lowerBraced(cx, statement);
    case 'Declare':
      return lowerLocal(cx, statement);
    case 'Defer':
      return declareCleanup(cx, () => evaluate(cx, statement.action));
    case 'Function':
      return lowerNestedFunction(cx, statement);
    case 'Evaluate':
      return evaluate(cx, statement.expression);
    case 'If':
      return lowerIf(cx, statement);
    case 'Loop':
      return lowerLoop(cx, statement);
    case 'Switch':
      return lowerSwitch(cx, statement);
    case 'Case':
      return lowerCase(statement);
    case 'Label':
      cx.frame.labels.add(statement.label);
      return `${cx.labelName(statement.label)}:;`;
    case 'Breakable':
      return lowerBreakable(cx, statement);
    case 'Jump':
      return lowerJump(cx, statement);
    case 'Goto':
      return lowerGoto(cx, statement);
    case 'Return':
      return lowerReturn(cx, statement);
    case 'Throw':
      return lowerThrow(cx, statement);
    case 'Try':
      return lowerTry(cx, statement);
    case 'Asm':
      return lowerAsm(cx, statement);
    case 'Pragma':
      return lowerPragma(statement);
  }
}

function lowerIf(cx: Lowering, { condition, consequent, alternate }: Core.If): string {
  const first = `if (${fullValue(cx, condition)}) ${lowerBraced(cx, consequent)}`;
  if (!alternate) return first;
  return `${first} else ${alternate.kind === 'If' ? lowerStatement(cx, alternate) : lowerBraced(cx, alternate)}`;
}

function lowerCase({ ranges }: Core.Case): string {
  if (ranges.length === 0) return 'default:;';
  const labels = ranges.map(({ low, high }) =>
    low === high ? `case ${integerLiteral(low)}:` : `case ${integerLiteral(low)} ... ${integerLiteral(high)}:`,
  );
  return `${labels.join(' ')};`;
}

export function lowerStatementValue(cx: Lowering, { body: { items }, type }: Core.StatementValue): string {
  const last = items.at(-1);
  if (type.kind === 'void' || last?.kind !== 'Evaluate') return `({ ${lowerItems(cx, items)} (void)0; })`;
  const result = isBoxed(type) ? declareScratch(cx, type) : undefined;
  const before = lowerItems(cx, items.slice(0, -1));
  if (result === undefined) return `({ ${before} ${fullValue(cx, last.expression)}; })`;
  return `({ ${before} ${fullStatement(cx, () => store(cx, result, type, last.expression))} ${result}; })`;
}

export function lowerAsm(cx: Lowering, asm: Core.Asm): string {
  const operands = (list: readonly Core.AsmOperand[], lower: typeof lowerExpression): string =>
    list
      .map(({ name, constraint, value }) => `${name ? `[${name}] ` : ''}${constraint}(${lower(cx, value)})`)
      .join(', ');
  return fullStatement(cx, () => {
    const sections = [asm.template];
    if (asm.isExtended)
      sections.push(operands(asm.outputs, lowerLvalue), operands(asm.inputs, lowerExpression), asm.clobbers.join(', '));
    if (asm.labels.length > 0) sections.push(asm.labels.map((label) => cx.labelName(label)).join(', '));
    return `${concatenate(['__asm__', ...asm.qualifiers])}(${sections.join(' : ')})`;
  });
}

export function lowerPragma({ text }: Core.Pragma): string {
  return spentPragma.test(text) ? '' : directive(`pragma ${text.trim()}`);
}
