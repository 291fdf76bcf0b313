// The braces that call a constructor.
import {
  code,
  decay,
  isArithmetic,
  isNullLiteral,
  isVoidPointer,
  joinCode,
  typeKey,
  type CallExpression,
  type Code,
  type Entity,
  type Expression,
  type Type,
} from 'cfa-migrate';
import type { Lifecycle } from './roles.js';
import { argumentFor, argumentsOf, membersOf, type Routine } from './shapes.js';
/**
 * The arguments of a constructor, in braces. The hidden member-wise constructor still competes, so where it could take
 * them too, or another constructor could, each is cast to its parameter's type.
 */
function constructorArguments(
  given: readonly Expression[],
  parameters: readonly Entity[],
  { type, inits }: Lifecycle,
): Code {
  const members = membersOf(type).map((member) => decay(member.type));
  const sameKey = (a: Type, b: Type): boolean => typeKey(a.bare) === typeKey(b.bare);
  const couldTake = (member: Type | undefined, argument: Expression): boolean => {
    const own = decay(argument.type);
    if (member?.kind !== 'pointer')
      return member !== undefined && (isArithmetic(member) ? own.kind !== 'pointer' : sameKey(member, own));
    return own.kind === 'pointer'
      ? isVoidPointer(member) || sameKey(member.target, own.target)
      : isNullLiteral(argument);
  };
  const isRivalled =
    inits.filter(({ definition }) => definition.parameters.length === given.length + 1).length > 1 ||
    (given.every((argument, index) => couldTake(members[index], argument)) &&
      parameters.some((parameter, index) => !sameKey(parameter.type, members[index])));
  const items = given.map((argument, index) => {
    const wanted = parameters[index].type;
    const needsCast = isRivalled && (argument.kind === 'StringLiteral' || !sameKey(decay(argument.type), wanted));
    return needsCast ? code`(${wanted.alias ? wanted : wanted.bare})${argument}` : argument;
  });
  return items.length === 0 ? '{}' : code`{ ${joinCode(items)} }`;
}

/** The braces for a call of an init. */
export function argumentsInBraces(call: CallExpression, routine: Routine, lifecycle: Lifecycle): Code {
  const { definition, self } = routine;
  const others = argumentsOf(call).filter((argument) => argument !== argumentFor(call, routine));
  return constructorArguments(
    others,
    definition.parameters.filter((parameter) => parameter !== self),
    lifecycle,
  );
}
