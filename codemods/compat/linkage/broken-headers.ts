import { directivesOf, doubleType, isComplex, realTypeOf } from 'cfa-migrate';
import type { CallExpression, Context, Directive, Type } from 'cfa-migrate';
import { allNodes, compatCodemod } from '../support.js';
import { cFilesOf, isCode, isCondition, wordsSpelled } from '../tokens/source-text.js';

export const brokenHeaders = compatCodemod({
  name: 'compat/broken-headers',
  description:
    'Does without `<iso646.h>` and `<tgmath.h>`, which the reference cannot read, and reports what else it lacks.',
  example: {
    before: `#include <iso646.h>
#include <tgmath.h>

float side(float area) { return area > 0 and area < 100 ? sqrt(area) : 0; }
`,
    after: `#include <math.h>

float side(float area) { return area > 0 && area < 100 ? sqrtf(area) : 0; }
`,
  },
  plan(context) {
    replaceOperatorWords(context);
    replaceGenericMath(context);
    reportVectorIntrinsics(context);
    reportThreadLocals(context);
  },
});

function reportThreadLocals(context: Context): void {
  const variables = allNodes(context, 'InitDeclarator').filter(({ symbol }) => symbol?.isThreadLocal);
  const start =
    variables.length > 0 &&
    allNodes(context, 'CallExpression').find(({ callee }) => callee.symbol?.name === 'pthread_create');
  const message =
    "the reference runs 'pthread_create' as threads of its own, which share this variable; use 'pthread_key_create'";
  if (start) for (const variable of variables) context.needsManualEdit(variable, 'shared-thread-local', message, start);
}

function reportVectorIntrinsics(context: Context): void {
  for (const { directive, name, target } of context.units.flatMap(({ tree }) => tree.source.inclusions)) {
    if (!target.isSystem || !/^([a-z]mm|imm|x86)intrin\.h$/.test(name)) continue;
    const message = `the reference cannot read <${name}>; keep the code that needs it in a C file`;
    context.needsManualEdit(directive, 'unreadable-header', message);
  }
}

function inclusionsOf(context: Context, header: string): Directive[] {
  return cFilesOf(context)
    .flatMap(directivesOf)
    .filter(({ name, tokens }) => name === 'include' && tokens[0]?.text === header);
}

const operatorWords = {
  and: '&&',
  and_eq: '&=',
  bitand: '&',
  bitor: '|',
  compl: '~',
  not: '!',
  not_eq: '!=',
  or: '||',
  or_eq: '|=',
  xor: '^',
  xor_eq: '^=',
};

function replaceOperatorWords(context: Context): void {
  const inclusions = inclusionsOf(context, '<iso646.h>');
  if (inclusions.length === 0) return;
  const change = context.change(inclusions[0], 'write the operators of <iso646.h>');
  for (const inclusion of inclusions) change.remove(inclusion);
  const readers = context.units.filter(({ tree }) => tree.source.macros.has('and_eq'));
  const files = new Set(readers.flatMap(({ tree }) => tree.source.files));
  for (const [word, operator] of Object.entries(operatorWords)) {
    for (const use of wordsSpelled(context, word)) {
      if (files.has(use.token.file) && (isCode(use) || isCondition(use.directive))) change.replace(use.token, operator);
    }
  }
}

function replaceGenericMath(context: Context): void {
  const inclusions = inclusionsOf(context, '<tgmath.h>');
  if (inclusions.length === 0) return;
  const calls = allNodes(context, 'CallExpression').filter(
    ({ callee }) => callee.kind === 'Identifier' && callee.name === '__builtin_tgmath',
  );
  const needsComplex =
    allNodes(context, 'Keyword').some(({ word }) => word === '_Complex') || wordsSpelled(context, 'I').length > 0;
  for (const inclusion of inclusions) {
    context
      .change(inclusion, 'include the typed functions')
      .replace(inclusion.tokens[0], needsComplex ? '<math.h>\n#include <complex.h>' : '<math.h>');
  }
  const chosen = new Map<string, string>();
  for (const call of calls) {
    let use = call.first.expansion;
    while (use?.name.file.isSystem) use = use.name.expansion;
    const name = use && typedFunctionFor(call);
    if (!use || !name) continue;
    const key = `${use.name.file.realPath}:${use.name.start}`;
    if ((chosen.get(key) ?? name) !== name) {
      context.needsManualEdit(
        call,
        'generic-math-in-macro',
        `this macro calls '${use.name.text}' with several types; call the typed functions`,
      );
    } else if (name !== use.name.text) context.change(call, `call '${name}'`).replace(use.name, name);
    chosen.set(key, name);
  }
}

/** [GNU] `__builtin_tgmath` lists the typed functions first, and the arguments after them. */
function typedFunctionFor({ arguments: parts }: CallExpression): string | undefined {
  const functions = parts.filter((part) => part.kind === 'Identifier' && part.type.kind === 'function');
  const operands = parts.slice(functions.length);
  const parametersOf = ({ type }: { readonly type: Type }): readonly Type[] =>
    type.kind === 'function' ? type.parameters : [];
  const generic = operands.filter(
    (_, index) => new Set(functions.map((each) => parametersOf(each)[index]?.bare)).size > 1,
  );
  const rankOf = (type: Type): number =>
    type.kind === 'arithmetic' && type.family !== 'integer' ? realTypeOf(type).rank : doubleType.rank;
  const rank = Math.max(...generic.map(({ type }) => rankOf(type)));
  const index = operands.indexOf(generic[0]);
  const fitting = functions.filter((each) => index >= 0 && rankOf(parametersOf(each)[index]) === rank);
  const wantsComplex = generic.some(({ type }) => isComplex(type));
  const match = fitting.find((each) => isComplex(parametersOf(each)[index]) === wantsComplex) ?? fitting.at(0);
  return match?.kind === 'Identifier' ? match.name : undefined;
}
