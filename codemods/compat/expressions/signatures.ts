// Function types as they will be in Cforall, where `f()` takes no arguments and a K&R definition has a prototype.
import {
  functionOf,
  pointerTo,
  Qualifier,
  skipParens,
  type Entity,
  type Expression,
  type FunctionType,
  type ResolvedUnit,
  type Type,
} from 'cfa-migrate';
import { looksSame } from './comparison.js';

export class Signatures {
  private definitions: Map<string, FunctionType> | undefined;

  constructor(private readonly units: readonly ResolvedUnit[]) {}

  /** For a function without a prototype, the one that it gets from its definition, in whichever unit that is. */
  private completedTypeOf(symbol: Entity | undefined): FunctionType | undefined {
    if (symbol?.kind !== 'function' || symbol.type.kind !== 'function' || symbol.type.hasPrototype) return undefined;
    return definedTypeOf(symbol) ?? this.externalDefinitions().get(symbol.name);
  }

  /** The completed type of a function's address, if the expression is one. */
  completedPointerOf(node: Expression): Type | undefined {
    const inner = skipParens(node);
    if (inner.kind === 'UnaryExpression' && inner.operator === '&') return this.completedPointerOf(inner.operand);
    const type = inner.kind === 'Identifier' ? this.completedTypeOf(inner.symbol) : undefined;
    return type && pointerTo(type);
  }

  private externalDefinitions(): ReadonlyMap<string, FunctionType> {
    return (this.definitions ??= new Map(
      this.units.flatMap(({ symbols }) =>
        symbols.flatMap((symbol) => {
          const type = symbol.linkage === 'external' && definedTypeOf(symbol);
          return type ? [[symbol.name, type] as const] : [];
        }),
      ),
    ));
  }
}

function definedTypeOf({ definition, type }: Entity): FunctionType | undefined {
  if (definition?.kind !== 'FunctionDefinition' || type.kind !== 'function') return undefined;
  const parameters = definition.parameters.map((parameter) => parameter.type);
  return functionOf(type.result, parameters, { isVariadic: type.isVariadic });
}

/** Cforall's identity of types. It ignores the qualifiers of the types themselves, and `restrict` anywhere. */
export function isSameInCforall(a: Type, b: Type): boolean {
  if (a.bare === b.bare) return true;
  if (a.kind === 'pointer' && b.kind === 'pointer') return isSameWithQualifiers(a.target, b.target);
  if (a.kind === 'array' && b.kind === 'array') {
    const lengthsAgree = a.length === b.length || a.length === undefined || b.length === undefined;
    return lengthsAgree && isSameWithQualifiers(a.element, b.element);
  }
  if (a.kind !== 'function' || b.kind !== 'function') return a.kind === b.kind && looksSame(a, b);
  return (
    a.isVariadic === b.isVariadic &&
    a.parameters.length === b.parameters.length &&
    isSameInCforall(a.result, b.result) &&
    a.parameters.every((parameter, index) => isSameInCforall(parameter, b.parameters[index]))
  );
}

function isSameWithQualifiers(a: Type, b: Type): boolean {
  return ((a.qualifiers ^ b.qualifiers) & ~Qualifier.restrict) === 0 && isSameInCforall(a, b);
}
