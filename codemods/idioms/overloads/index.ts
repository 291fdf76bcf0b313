// Every call must resolve to the function that it named. Cforall adds up the conversions of the arguments and of the
// result, so a call is safe if it needs none: each argument is cast to its parameter's type, and where the context
// converts the result, `(return T)` selects the function by its own.
import {
  analysisOf,
  blockedBy,
  cforallKeywords,
  closest,
  code,
  decay,
  defineCodemod,
  intType,
  isBool,
  isKeyword,
  preludeOverloads,
  typeKey,
  unqualified,
  withParens,
} from 'cfa-migrate';
import type { Blocker, CallExpression, ChangeSet, Codemod, Context, Expression, Type } from 'cfa-migrate';
import { familiesOf, parametersKey, type Member } from './families.js';

export const overloads: Codemod = defineCodemod({
  name: 'idioms/overloads',
  description: 'Gives one name to functions whose names differ only in a word for their type.',
  isDefault: false,
  example: {
    before: `static int half_int(int n) { return n / 2; }
static double half_double(double n) { return n / 2; }

int main(void) {
    int people = 7;
    double share = half_double(people);
    int pairs = half_int(people);
    return share < pairs;
}
`,
    after: `static int half(int n) { return n / 2; }
static double half(double n) { return n / 2; }

int main(void) {
    int people = 7;
    double share = half((double)people);
    int pairs = half(people);
    return share < pairs;
}
`,
  },
  plan(context) {
    if (context.dialect !== 'cforall') return;
    const analysis = analysisOf(context);
    for (const { name, members } of familiesOf(analysis)) {
      const place = members[0].entity.declarations[0];
      const blocker = nameBlocker(context, name, members) ?? memberBlocker(context, members);
      if (blocker) {
        context.refuse(place, blocker.id, blocker.message, blocker.span);
        continue;
      }
      const change = context.change(place, `overload '${name}'`).claim(name);
      for (const member of members) {
        for (const entity of analysis.symbolOf(member.entity).entities) change.rename(entity, name).claim(entity);
        for (const call of analysis.callsOf(member.entity)) pinCall(change, call, members);
      }
    }
  },
});

function nameBlocker(context: Context, name: string, members: readonly Member[]): Blocker | undefined {
  const analysis = analysisOf(context);
  const place = members[0].entity.declarations[0];
  const units = members
    .flatMap(({ entity }) => analysis.declarationsOf(entity))
    .map((node) => analysis.unitContaining(node));
  const own = analysis
    .entitiesNamed(name)
    .find(
      ({ kind, declarations: [first] }) =>
        kind !== 'member' && kind !== 'label' && first && units.includes(analysis.unitContaining(first)),
    );
  const isTaken =
    cforallKeywords.has(name) ||
    isKeyword(name, 'c') ||
    preludeOverloads.has(name) ||
    analysis.mentionsOf(name).some(({ isMember }) => !isMember) ||
    units.some((unit) => unit.lookUp(name).length > 0 || unit.lookUpTag(name) || unit.tree.source.macros.has(name));
  return own || isTaken
    ? blockedBy('name-taken', `'${name}' already names something else`, own?.declarations[0] ?? place)
    : undefined;
}

function memberBlocker(context: Context, members: readonly Member[]): Blocker | undefined {
  const analysis = analysisOf(context);
  for (const member of members) {
    const { entity, type } = member;
    const [place] = entity.declarations;
    const blocker = analysis.signatureBlocker(entity);
    if (blocker) return blocker;
    if (entity.language === 'c') return blockedBy('c-linkage', `'${entity.name}' has C linkage`, place);
    if (type.isVariadic || type.forall)
      return blockedBy('variadic', `'${entity.name}' takes arguments of any type`, place);
    if (members.some((other) => other !== member && parametersKey(other) === parametersKey(member))) {
      return blockedBy(
        'same-parameters',
        `'${entity.name}' has the parameters of another function of the family`,
        place,
      );
    }
    const odd = analysis
      .callsOf(entity)
      .find(
        (call) =>
          call.arguments.length !== type.parameters.length ||
          call.arguments.some(
            ({ type: given }) => given.kind === 'tuple' || (given.kind === 'enum' && given.enumeration.flavour !== 'c'),
          ),
      );
    if (odd) return blockedBy('converted-argument', 'a cast would change the value of an argument', odd);
  }
  return undefined;
}

function pinCall(change: ChangeSet, call: CallExpression, members: readonly Member[]): void {
  const called = call.callee.symbol?.type;
  if (called?.kind !== 'function') return;
  const rivals = members.filter(
    ({ type }) => type.parameters.length === called.parameters.length && typeKey(type) !== typeKey(called),
  );
  if (rivals.length === 0) return;
  called.parameters.forEach((parameter, index) => {
    const argument = call.arguments[index];
    const others = rivals
      .map(({ type }) => type.parameters[index])
      .filter((other) => typeKey(other) !== typeKey(parameter));
    if (
      argument.kind === 'TypeName' ||
      others.length === 0 ||
      parameter.kind === 'reference' ||
      selects(argument.type, parameter, others)
    )
      return;
    change.replace(argument, code`(${unqualified(parameter)})${argument}`);
  });
  const hasOtherResults = rivals.some(({ type }) => typeKey(type.result) !== typeKey(called.result));
  if (hasOtherResults && !takesAsItIs(call, called.result))
    change.replace(call, code`(return ${called.result})${call}`);
}

/** Whether an argument fits its parameter better than any of the others, as it is. */
function selects(given: Type, parameter: Type, others: readonly Type[]): boolean {
  if (given.kind === 'zero' || given.kind === 'one') return parameter.bare === intType && !others.some(isBool);
  const value = decay(given);
  if (value.bare === parameter.bare) return true;
  const addsConst =
    value.kind === 'pointer' && parameter.kind === 'pointer' && value.target.bare === parameter.target.bare;
  return addsConst && others.every(({ kind }) => kind !== 'pointer');
}

/** Whether the context of a call asks for no type, or for exactly that of its result. */
function takesAsItIs(call: Expression, result: Type): boolean {
  if (withParens(call).parent?.kind === 'ExpressionStatement') return true;
  const value = withParens(call);
  const { parent } = value;
  let wanted: Type | undefined;
  if (parent?.kind === 'InitDeclarator') wanted = parent.symbol?.type;
  else if (parent?.kind === 'AssignmentExpression' || parent?.kind === 'BinaryExpression')
    wanted = (parent.left === value ? parent.right : parent.left).type;
  else if (parent?.kind === 'ReturnStatement') {
    const owner = closest(parent, 'FunctionDefinition')?.symbol.type;
    wanted = owner?.kind === 'function' ? owner.result : undefined;
  } else if (parent?.kind === 'CallExpression') {
    const callee = parent.callee.symbol?.type;
    wanted = callee?.kind === 'function' ? (callee.parameters[parent.arguments.indexOf(value)] ?? result) : undefined;
  }
  return wanted !== undefined && typeKey(wanted.bare) === typeKey(result.bare);
}
