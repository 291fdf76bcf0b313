import {
  accessOf,
  closest,
  code,
  integerValue,
  isArithmetic,
  isComplex,
  isFunctionNameString,
  realTypeOf,
  skipParens,
  unqualified,
  withParens,
} from 'cfa-migrate';
import type { CallExpression, Context, Identifier, Keyword, UnaryExpression } from 'cfa-migrate';
import { allNodes, compatCodemod, lineEndAfter, topLevelItemOf } from '../support.js';
import { isCode, wordsSpelled } from '../tokens/source-text.js';
import { keepsCLinkage } from './c-linkage.js';

export const builtins = compatCodemod({
  name: 'compat/builtins',
  description:
    'Rewrites the names and builtins of gcc that the reference lacks or gives another meaning, such as `__func__`.',
  example: {
    before: `#include <stdio.h>

int main(void) {
    __auto_type half = 5 / 2.0;
    printf("%s: %g\\n", __func__, half);
}
`,
    after: `#include <stdio.h>

int main(void) {
    double half = 5 / 2.0;
    printf("%s: %g\\n", "main", half);
}
`,
  },
  plan(context) {
    writeFunctionNames(context);
    for (const keyword of allNodes(context, 'Keyword'))
      if (keyword.word === '__auto_type' && !keyword.first.file.isSystem) writeType(context, keyword);
    for (const call of allNodes(context, 'CallExpression')) evaluateChoice(context, call);
    for (const part of allNodes(context, 'UnaryExpression')) selectComplexPart(context, part);
    for (const call of allNodes(context, 'CallExpression')) callPosixStrerror(context, call);
  },
});

/** In a macro the name stays, and compat/linkage keeps it from being mangled. */
function writeFunctionNames(context: Context): void {
  const replaced = new Set<string>();
  for (const name of allNodes(context, 'Identifier').filter(isFunctionNameString)) {
    const definition = closest(name, 'FunctionDefinition');
    const text = `"${definition?.symbol.name ?? ''}"`;
    if (!name.first.expansion) {
      if (definition && keepsCLinkage(context, definition.symbol) && !isMeasured(name)) continue;
      replaced.add(`${name.first.file.realPath}:${name.first.start}`);
      context.change(name, "write the function's name").replace(name, text);
    } else if (definition?.symbol.name === 'main') {
      // `main` is mangled even with C linkage.
      const span = context.spanOf(definition);
      const macro = name.name === '__FUNCTION__' ? '__func__' : name.name;
      if (!span) continue;
      context
        .change(span, "keep the name of 'main'")
        .insertAfter(lineEndAfter(definition.body.first), `\n#define ${macro} ${text}`)
        .insertAfter(lineEndAfter(span), `\n#undef ${macro}`);
    }
  }
  for (const { token } of wordsSpelled(context, '__FUNCTION__').filter(isCode)) {
    if (!replaced.has(`${token.file.realPath}:${token.start}`))
      context.change(token, "write '__func__'").replace(token, '__func__');
  }
}

const isMeasured = (name: Identifier): boolean => withParens(name).parent?.kind === 'SizeExpression';

function writeType(context: Context, keyword: Keyword): void {
  const declarator = closest(keyword, 'Declaration')?.declarators.at(0);
  if (!declarator?.initializer || declarator.initializer.kind === 'InitializerList') return;
  const value = skipParens(declarator.initializer);
  const type = unqualified(declarator.type);
  const isSuffixed = type.kind === 'pointer' && !type.alias && ['array', 'function'].includes(type.target.kind);
  const general = isArithmetic(type) ? code`typeof(+(${value}))` : code`typeof(${value})`;
  context.change(keyword, 'write the type').replace(keyword, isSuffixed ? code`typeof(${type})` : type, { general });
}

function evaluateChoice(context: Context, call: CallExpression): void {
  const name = call.callee.kind === 'Identifier' && !call.callee.first.file.isSystem ? call.callee.name : '';
  const [condition, ...arms] = call.arguments;
  if (name === '__builtin_choose_expr' && condition?.kind !== 'TypeName' && arms.length === 2) {
    context.change(call, 'write the chosen expression').replace(call, arms[integerValue(condition) === 0n ? 1 : 0]);
  }
  const isChoosing =
    closest(call, 'CallExpression')?.arguments[0] === withParens(call) &&
    closest(call, 'CallExpression')?.callee.symbol?.name === '__builtin_choose_expr';
  if (name === '__builtin_types_compatible_p' && !isChoosing)
    context.change(call, 'write the answer').replace(call, `${integerValue(call) ?? 0}`);
}

function selectComplexPart(context: Context, part: UnaryExpression): void {
  const { operator, operand } = part;
  if (operator !== '__real__' && operator !== '__imag__') return;
  const { type } = operand;
  if (type.kind !== 'arithmetic' || part.first.file.isSystem) return;
  const change = context.change(part, `do without '${operator}'`);
  const real = realTypeOf(type);
  if (!isComplex(type)) change.replace(part, operator === '__real__' ? operand : code`((void)${operand}, (${real})0)`);
  else if (accessOf(part).kind !== 'read')
    change.replace(part, code`((${real} *)(void *)&${operand})[${operator === '__real__' ? '0' : '1'}]`);
  else {
    const suffix = { float: 'f', 'long double': 'l' }[real.name] ?? '';
    change.replace(part, code`__builtin_c${operator.slice(2, -2)}${suffix}(${skipParens(operand)})`);
  }
}

/** Under `_GNU_SOURCE`, `strerror_r` returns a string and may leave the buffer alone. */
function callPosixStrerror(context: Context, { callee }: CallExpression): void {
  const posix = '__xpg_strerror_r';
  if (callee.symbol?.name !== 'strerror_r' || callee.symbol.asmName !== posix) return;
  context
    .change(callee, "call the POSIX 'strerror_r'")
    .replace(callee, posix, { general: true })
    .insertBefore(topLevelItemOf(callee), `extern "C" int ${posix}(int, char *, size_t);`);
}
