// Matches the types of a polymorphic declaration against actual types. Only the declaration's own variables are open;
// any in the actual types belong to the enclosing function and stand for themselves.
import { intType } from '../../types/arithmetic.js';
import { cheapestOperandTypes } from '../../types/builtin-operators.js';
import type { TypeVariable } from '../../types/entities.js';
import { decay, dimensionType, qualifiersOf, tupleOf, withQualifiers } from '../../types/intern.js';
import type { ArrayType, FunctionType, Type } from '../../types/type.js';
import { valueCost } from './conversions.js';
import { withoutReferences } from './lookup.js';

export const isPack = (type: Type): boolean => type.kind === 'variable' && type.parameter.sort === 'pack';

/** The types that a type is made of. */
export function partsOf(type: Type): readonly Type[] {
  switch (type.kind) {
    case 'pointer':
    case 'reference':
      return [type.target];
    case 'array':
      return typeof type.length === 'object' && type.length.kind === 'variable'
        ? [type.element, type.length]
        : [type.element];
    case 'record':
      return type.typeArguments;
    case 'tuple':
      return type.elements;
    case 'function':
      return [type.result, ...type.parameters];
    default:
      return [];
  }
}

export function flattenTypes(types: readonly Type[]): Type[] {
  return types.flatMap((type) => (type.kind === 'tuple' ? flattenTypes(type.elements) : [type]));
}

export class Unifier {
  constructor(
    private readonly open: readonly TypeVariable[],
    readonly bindings: Map<TypeVariable, Type> = new Map(),
    /** Variables bound only by value arguments, which a later argument may widen. */
    private readonly loose: Set<TypeVariable> = new Set(),
  ) {}

  copy(): Unifier {
    return new Unifier(this.open, new Map(this.bindings), new Set(this.loose));
  }

  get isComplete(): boolean {
    return this.bindings.size === this.open.length;
  }

  mentionsOpen(type: Type): boolean {
    return this.mentions(type, () => true);
  }

  mentionsUnbound(type: Type): boolean {
    return this.mentions(type, (variable) => !this.bindings.has(variable));
  }

  private mentions(type: Type, counts: (variable: TypeVariable) => boolean): boolean {
    if (!type.isPolymorphic) return false;
    if (type.kind === 'variable') return this.open.includes(type.parameter) && counts(type.parameter);
    return partsOf(type).some((part) => this.mentions(part, counts));
  }

  /** Binds what passing an argument decides. Whether the argument then converts is for the caller to ask. */
  matchArgument(parameter: Type, argument: Type): boolean {
    if (!this.mentionsOpen(parameter)) return true;
    if (parameter.kind === 'reference') {
      const [object, actual] = [withoutReferences(parameter), literalAsInt(argument)].map((type) =>
        withQualifiers(type, 0),
      );
      // As in the reference, a variable that a reference binds can still be widened, and the reference then fails to bind.
      const widens =
        object.kind === 'variable' &&
        actual.kind === 'arithmetic' &&
        (this.loose.has(object.parameter) || !this.bindings.has(object.parameter));
      if (widens) return this.widen(object.parameter, actual);
      if (object.kind === 'variable' && this.loose.delete(object.parameter)) this.bindings.delete(object.parameter);
      return this.match(object, actual);
    }
    const value = decay(argument);
    if (parameter.kind === 'variable') return this.widen(parameter.parameter, value);
    if (parameter.kind === 'tuple' && value.kind === 'tuple') {
      return parameter.elements.every(
        (element, index) => index < value.elements.length && this.matchArgument(element, value.elements[index]),
      );
    }
    // A variable never stands for a constant that is pointed to.
    if (parameter.kind === 'pointer' && value.kind === 'pointer' && parameter.target.kind === 'variable')
      return this.match(parameter.target, withQualifiers(value.target, 0));
    return (parameter.kind === 'pointer' && value.kind === 'zero') || this.match(parameter, value);
  }

  private widen(variable: TypeVariable, value: Type): boolean {
    const bound = this.bindings.get(variable);
    if (!bound) {
      this.loose.add(variable);
      return this.bind(variable, value);
    }
    if (!this.loose.has(variable) || bound.bare === value.bare) return true;
    // `0` and `1` take the other argument's type.
    const joins = (literalAsInt(bound) === bound) === (literalAsInt(value) === value);
    const arithmetic = joins ? cheapestOperandTypes('?==?', [bound, value]).types.at(0) : undefined;
    const common = arithmetic ?? (valueCost(bound, value) ? value : bound);
    this.bindings.set(variable, common);
    return true;
  }

  /** The bindings if a result of this type is to become the target. None if that changes nothing. */
  widenedBy(result: Type, target: Type): Unifier | undefined {
    const wanted = new Unifier(this.open);
    if (this.loose.size === 0 || result.kind === 'reference' || !wanted.match(result, target)) return undefined;
    const [wider, same] = [this.copy(), this.copy()];
    for (const [variable, type] of wanted.bindings) wider.widen(variable, type);
    wider.settle();
    same.settle();
    return this.open.some((variable) => wider.bindings.get(variable)?.bare !== same.bindings.get(variable)?.bare)
      ? wider
      : undefined;
  }

  /** `0` and `1` bind a variable to `int`, unless another argument has said more. */
  settle(): void {
    for (const variable of this.loose)
      this.bindings.set(variable, literalAsInt(this.bindings.get(variable) ?? intType));
    this.loose.clear();
  }

  /** Structural matching. Qualifiers that the pattern adds are left to the conversion. */
  match(pattern: Type, actual: Type): boolean {
    if (!this.mentionsOpen(pattern)) return pattern.bare === actual.bare;
    if (pattern.kind === 'variable') {
      const type = withQualifiers(actual, qualifiersOf(actual) & ~pattern.qualifiers);
      const bound = this.bindings.get(pattern.parameter);
      const isLiteral = this.loose.delete(pattern.parameter) && bound && literalAsInt(bound) !== bound;
      if (bound && !isLiteral) return withQualifiers(bound, 0).bare === withQualifiers(type, 0).bare;
      return this.bind(pattern.parameter, type);
    }
    if (pattern.kind === 'array' && actual.kind === 'array')
      return this.match(pattern.element, actual.element) && this.matchLength(pattern, actual);
    if (pattern.kind === 'function' && actual.kind === 'function') return this.matchFunction(pattern, actual);
    if (pattern.kind !== actual.kind) return false;
    if (pattern.kind === 'record' && actual.kind === 'record' && pattern.record !== actual.record) return false;
    return pattern.kind === 'tuple'
      ? this.matchList(partsOf(pattern), partsOf(actual))
      : this.matchEach(partsOf(pattern), partsOf(actual));
  }

  private matchLength({ length: pattern }: ArrayType, { length }: ArrayType): boolean {
    if (typeof pattern !== 'object' || pattern.kind !== 'variable') return true;
    if (typeof length === 'number') return this.match(pattern, dimensionType(length));
    if (length?.kind === 'variable') return this.match(pattern, length);
    return (
      length?.kind === 'Identifier' && length.symbol !== undefined && this.match(pattern, dimensionType(length.symbol))
    );
  }

  matchFunction(pattern: FunctionType, actual: FunctionType): boolean {
    return this.matchList(pattern.parameters, actual.parameters) && this.match(pattern.result, actual.result);
  }

  private matchEach(patterns: readonly Type[], actuals: readonly Type[]): boolean {
    return (
      patterns.length === actuals.length && patterns.every((pattern, index) => this.match(pattern, actuals[index]))
    );
  }

  /** A final pack takes all the types that remain. */
  private matchList(patterns: readonly Type[], actuals: readonly Type[]): boolean {
    const last = patterns.length - 1;
    if (last < 0 || !isPack(patterns[last]) || !this.mentionsOpen(patterns[last]))
      return this.matchEach(patterns, actuals);
    const rest = flattenTypes(actuals.slice(last));
    return this.matchEach(patterns, [
      ...actuals.slice(0, last),
      rest.length === 1 && isPack(rest[0]) ? rest[0] : tupleOf(rest),
    ]);
  }

  private bind(variable: TypeVariable, type: Type): boolean {
    const isFunction = type.kind === 'function' || (type.kind === 'variable' && type.parameter.sort === 'function');
    if (isFunction !== (variable.sort === 'function') || (isPack(type) && variable.sort !== 'pack')) return false;
    this.bindings.set(variable, variable.sort === 'object' ? withQualifiers(type, 0) : type);
    return true;
  }
}

function literalAsInt(type: Type): Type {
  return type.kind === 'zero' || type.kind === 'one' ? intType : type;
}
