// Closures: the witnesses of assertions, and polymorphic functions that are used at one type. Equal assertions share a
// closure, and for a recursive type a closure is among its own witnesses, so each is known by name while it is written.
import type { Closure } from '../resolve/core/index.js';
import type { FunctionType } from '../types/type.js';
import { sameConvention, type Convention } from './boxing.js';
import { withoutConst } from './c-types.js';
import type { Lowering } from './context.js';
import { lowerExpression, objectAt } from './expressions.js';
import { buildBody, helperAddress } from './frames.js';
import { bindParameters, resultAddress } from './functions.js';
import { store } from './objects.js';
import { evaluate, fullStatement } from './temporaries.js';

/** The address of a function that has this convention and does what the closure does. */
export function lowerClosure(cx: Lowering, closure: Closure, convention: Convention): string {
  const forms = cx.closures.get(closure) ?? [];
  const known = forms.find((form) => sameConvention(form.convention, convention));
  if (known) return cx.use(known);

  const type = closure.type as FunctionType;
  const name = cx.fresh('closure');
  const depth = cx.frame.depth + 1;
  const outerBindings = closure.parameters.map((parameter) => cx.bindingOf(parameter));
  let names: string[] = [];
  cx.closures.set(closure, [...forms, { convention, text: name, depth }]);
  cx.types.completeSignature(type);
  const built = buildBody(cx, () => {
    names = bindParameters(cx, type, convention, closure.parameters, (_, index) => `__argument${depth}_${index}`);
    return lowerValue(cx, closure, convention);
  });
  outerBindings.forEach((binding, index) => binding && cx.bind(closure.parameters[index], binding.text, binding.depth));

  const text = helperAddress(cx, name, (own) => cx.types.spellFunction(type, own, convention, names), built);
  cx.closures.set(closure, built.captures ? forms : [...forms, { convention, text, depth: 0 }]);
  return text;
}

function lowerValue(cx: Lowering, { type, value }: Closure, convention: Convention): string {
  const result = withoutConst((type as FunctionType).result);
  if (result.kind === 'void') return evaluate(cx, value);
  if (!convention.result) return fullStatement(cx, () => `return ${lowerExpression(cx, value)}`);
  return fullStatement(cx, () => store(cx, objectAt(cx, resultAddress, result), result, value));
}
