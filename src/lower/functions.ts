// Function definitions. A polymorphic function is compiled once: hidden parameters bring the address for
// a boxed result, the measures of its type variables, its adapters and a witness for each assertion.
import type { FunctionBody, Return } from '../resolve/core/index.js';
import type { Entity } from '../types/entities.js';
import { functionOf } from '../types/intern.js';
import type { FunctionType } from '../types/type.js';
import { spellAttributes } from './attributes.js';
import { adaptedTypes, conventionOf, isBoxed, measuresOf, type Convention } from './boxing.js';
import { withoutConst } from './c-types.js';
import { concatenate } from './code.js';
import type { Lowering } from './context.js';
import { lowerExpression, objectAt } from './expressions.js';
import { buildBody } from './frames.js';
import { identifierFor } from './mangle.js';
import { store } from './objects.js';
import { lowerItems } from './statements.js';
import { evaluate, fullStatement } from './temporaries.js';

export const resultAddress = '__result';

export function defineFunction(cx: Lowering, definition: FunctionBody): void {
  const { symbol, at } = definition;
  const name = cx.linkage.nameOf(symbol);
  const { head, body } = buildFunction(cx, definition);
  cx.definitions.push(`${cx.place(at)}${concatenate([cx.linkage.specifiersOf(symbol), head(name), body])}`);
}

/** Lets a nested function be used before its definition. */
export function declareNestedFunction(cx: Lowering, { symbol }: FunctionBody): string {
  const name = cx.fresh(`${identifierFor(symbol.name)}_`);
  cx.bind(symbol, name);
  return `auto ${cx.types.spell(symbol.type, name)};`;
}

export function lowerNestedFunction(cx: Lowering, definition: FunctionBody): string {
  const { symbol, at } = definition;
  const isDeclared = symbol.declarations.length > 1;
  const name = (isDeclared ? cx.bindingOf(symbol)?.text : undefined) ?? cx.fresh(`${identifierFor(symbol.name)}_`);
  // Calling itself does not tie it to the enclosing function.
  cx.bind(symbol, name, cx.frame.depth + 1);
  const { head, body, captures } = buildFunction(cx, definition);
  const text = concatenate([spellAttributes(symbol, { hasHiddenParameters: true }), head(name), body]);
  const staysNested = captures || isDeclared;
  cx.bind(symbol, name, staysNested ? cx.frame.depth : 0);
  if (!staysNested) cx.definitions.push(`${cx.place(at)}static ${text}`);
  return staysNested ? text : '';
}

function buildFunction(
  cx: Lowering,
  { symbol, parameters, result, body }: FunctionBody,
): { head: (name: string) => string; body: string; captures: boolean } {
  const type = symbol.type as FunctionType;
  const convention = conventionOf(type);
  const adapters = new Map(cx.adapters);
  let names: string[] = [];
  cx.types.completeSignature(type);
  const built = buildBody(cx, () => {
    names = bindParameters(cx, type, convention, parameters, (parameter) => cx.localName(parameter));
    cx.frame.returns = { result, address: convention.result ? resultAddress : undefined };
    if (result && convention.result) cx.bind(result, resultAddress);
    return lowerItems(cx, body.items);
  });
  cx.adapters.clear();
  for (const [adapted, binding] of adapters) cx.adapters.set(adapted, binding);
  // The function's type has lost the `volatile` of its parameters.
  const declared = type.parameters.map((each, index) =>
    parameters[index] ? withoutConst(parameters[index].type) : each,
  );
  const defined = functionOf(type.result, declared, type);
  return { ...built, head: (name) => cx.types.spellFunction(defined, name, convention, names) };
}

/** Gives the names of all parameters, the hidden ones first. */
export function bindParameters(
  cx: Lowering,
  type: FunctionType,
  convention: Convention,
  parameters: readonly Entity[],
  nameFor: (parameter: Entity, index: number) => string,
): string[] {
  const { depth } = cx.frame;
  const names = convention.result ? [resultAddress] : [];
  const hidden = (purpose: string): string => names[names.push(cx.fresh(purpose)) - 1];
  if (type.forall) {
    for (const { variable, measure } of measuresOf(type.forall)) {
      const binding = { text: hidden(`${measure}_${variable.name}_`), depth };
      cx.measures.set(variable, { ...cx.measures.get(variable), [measure]: binding });
    }
    for (const adapted of adaptedTypes(type)) cx.adapters.set(adapted, { text: hidden('adapter'), depth });
    for (const assertion of type.forall.assertions)
      cx.bind(assertion, objectAt(cx, hidden(`${identifierFor(assertion.name).replace(/^__/, '')}_`), assertion.type));
  }
  type.parameters.forEach((declared, index) => {
    const parameter = parameters[index] as Entity | undefined;
    const name = parameter ? nameFor(parameter, index) : cx.fresh('unused');
    const isUnboxed = convention.parameters[index] && !isBoxed(declared);
    if (parameter) cx.bind(parameter, isUnboxed ? objectAt(cx, name, withoutConst(declared)) : name);
    names.push(name);
  });
  return names;
}

export function lowerReturn(cx: Lowering, { value, construct }: Return): string {
  const { result, address } = cx.frame.returns ?? cx.unsupported("'return' in a 'finally' or 'catchResume' clause");
  if (construct && result && !address) {
    const name = cx.fresh('result');
    cx.bind(result, name);
    return `{ ${cx.types.declare(withoutConst(result.type), name)}; ${evaluate(cx, construct)} return ${name}; }`;
  }
  if (construct) return `{ ${evaluate(cx, construct)} return; }`;
  if (!value) return 'return;';
  if (!address) return fullStatement(cx, () => `return ${lowerExpression(cx, value)}`);
  return `{ ${fullStatement(cx, () => store(cx, address, result?.type ?? value.type, value))} return; }`;
}
