// Writes a counted loop's header as a range. The range means the same three clauses, so only the index's type needs care.
import {
  closest,
  intType,
  isVolatile,
  objectNamedBy,
  Precedence,
  precedenceOf,
  skipParens,
  writtenAt,
  type Code,
  type Context,
  type Entity,
  type Expression,
  type Node,
  type ProgramAnalysis,
} from 'cfa-migrate';
import { generatedNames } from '../enums/generated-names.js';
import { isLibraryFunction } from '../library-headers.js';
import { usesWithin, type CountedLoop } from './counted-loop.js';

export function rangeOf(loop: CountedLoop, context: Context, analysis: ProgramAnalysis): Code {
  const { node, index, start, bound, stride, isDescending, isInclusive } = loop;
  const isCount = !isDescending && !isInclusive && !stride && isWrittenZero(start);
  const [low, high] = isDescending ? [bound, start] : [start, bound];
  const needsType =
    !givesTypeOf(isCount ? high : low, index) || typeWordsOf(index).some(({ first }) => first.expansion);
  const isUnused = usesWithin(index, node.body).length === 0 && analysis.hiddenTextIn(node).length === 0;
  if (isCount && isUnused && !needsType && !namesType(high, analysis)) return operand(high, context);

  const type = needsType ? typeWordsOf(index).map((word) => `${context.textOf(word)} `) : [];
  const operator = `${isDescending ? '-' : ''}~${isInclusive ? '=' : ''}`;
  const range = isCount ? operand(high, context) : [operand(low, context), ` ${operator} `, operand(high, context)];
  return [type, index, '; ', range, stride ? [' ~ ', operand(stride, context)] : []];
}

function isWrittenZero(expression: Expression): boolean {
  return expression.kind === 'NumberLiteral' && expression.text === '0' && !expression.first.expansion;
}

/** A range takes any expression but a comma between its operators. Anything looser than a sum reads badly there. */
function operand(expression: Expression, context: Context): Code {
  const isLoose =
    precedenceOf(expression) < Precedence.additive && context.textOf(expression) !== writtenAt(expression.first).text;
  const text = context.spanOf(expression) ?? expression;
  return isLoose ? ['(', text, ')'] : text;
}

/** The specifiers of the index's declaration that spell its type. */
function typeWordsOf({ declarations: [name] }: Entity): Node[] {
  const declaration = closest(name, 'Declaration', 'ParameterDeclaration');
  const isStorage = (word: string): boolean => word === 'register' || word === 'auto';
  return (declaration?.specifiers ?? []).filter((each) => !(each.kind === 'Keyword' && isStorage(each.word)));
}

/** Whether `typeof` of the expression is the index's type, in this configuration and in any other. */
function givesTypeOf(whole: Expression, index: Entity): boolean {
  const expression = skipParens(whole);
  const { type } = expression;
  if (type.kind === 'zero' || type.kind === 'one') return index.type === intType;
  if (type.bare !== index.type.bare || type.alias !== index.type.alias || isVolatile(type)) return false;
  switch (expression.kind) {
    case 'Identifier':
    case 'MemberExpression': {
      const object = objectNamedBy(expression);
      const isOverloaded =
        expression.kind === 'Identifier' && (generatedNames.has(expression.name) || isLibraryFunction(expression.name));
      return object !== undefined && object.type.kind !== 'reference' && object.bitWidth === undefined && !isOverloaded;
    }
    case 'UnaryExpression':
      return expression.operator === '-';
    case 'NumberLiteral':
    case 'BinaryExpression':
    case 'CallExpression':
    case 'CastExpression':
      return true;
    default:
      // The type of `*p` and `a[i]` is a reference.
      return false;
  }
}

/** Alone in the header, a name that is also a tag could be read as an enumeration to run through. */
function namesType(expression: Expression, analysis: ProgramAnalysis): boolean {
  return (
    expression.kind === 'Identifier' && analysis.unitContaining(expression).lookUpTag(expression.name) !== undefined
  );
}
