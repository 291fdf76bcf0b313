// Decides which expressions have the new type. Those of the enumeration's own type do, and so do the indexes of loops
// over the group. An `int` variable, member, parameter or result does if only members of the group are stored in it.
// Those are found optimistically: first everything that a member flows into, then less whatever has another source.
import {
  accessOf,
  calleeOf,
  callThrough,
  closest,
  destinationOf,
  findAll,
  integerValue,
  isExpression,
  objectNamedBy,
  skipParens,
  withParens,
  type BinaryExpression,
  type Destination,
  type Entity,
  type Expression,
  type Identifier,
  type ProgramAnalysis,
  type ProgramSymbol,
} from 'cfa-migrate';
import { usesWithin, type CountedLoop } from '../loops/counted-loop.js';
import { enumKeyOf, expansionSpelling, type Census } from './census.js';
import type { Group } from './groups.js';
import { highestValueOf } from './numbers.js';
import { retypablePlacesOf } from './retyping.js';

export class Carriers {
  /** The `int`s that take the new type. A function stands for its result. */
  readonly promoted = new Set<ProgramSymbol>();
  private readonly indexUses: Set<Expression>;
  private readonly names: Set<string>;

  constructor(
    readonly group: Group,
    readonly loops: readonly CountedLoop[],
    private readonly census: Census,
    readonly analysis: ProgramAnalysis,
  ) {
    this.names = new Set(group.names);
    this.indexUses = new Set(loops.flatMap(({ index, node }) => usesWithin(index, node.body)));
    this.promoteDestinations();
    this.dropMixed();
  }

  /** The largest expressions that have the new type. */
  outermost(): Set<Expression> {
    const leaves = [...this.seeds(), ...[...this.promoted].flatMap(valuesOf)];
    return new Set(leaves.filter((leaf) => this.carries(leaf)).map((leaf) => this.enclosingValue(leaf)));
  }

  /** The uses of the constant that counts the members. */
  counts(): Expression[] {
    const { group, census } = this;
    if (!group.count) return [];
    const numbers = census.macroNumbers.get(group.count)?.map((number) => this.sumAround(number) ?? number);
    const candidates = group.kind === 'enum' ? census.typed.get(group.key) : numbers;
    return (candidates ?? []).filter(
      (each) => each.kind !== 'ParenExpression' && this.constantName(each) === group.count,
    );
  }

  /** Whether the member is ever put into something of the new type. */
  isStored(name: string): boolean {
    return this.seeds().some(
      (use) => this.constantName(use) === name && this.takesNewType(destinationOf(this.enclosingValue(use))),
    );
  }

  carries(whole: Expression): boolean {
    const node = skipParens(whole);
    switch (node.kind) {
      case 'ConditionalExpression':
        return node.consequent !== undefined && this.carries(node.consequent) && this.carries(node.alternate);
      case 'CommaExpression':
        return this.carries(node.expressions[node.expressions.length - 1]);
      case 'AssignmentExpression':
        return this.carries(node.left);
    }
    const constant = this.constantName(node);
    if (constant) return this.names.has(constant);
    return this.hasOwnType(node) || this.indexUses.has(node) || this.isPromoted(calleeOf(node) ?? objectNamedBy(node));
  }

  /** The member of the group, or its count, that the expression is. */
  constantName(whole: Expression): string | undefined {
    const node = skipParens(whole);
    const { group } = this;
    if (group.kind === 'enum') {
      return node.kind === 'Identifier' && node.symbol?.kind === 'enumerator' && this.hasOwnType(node)
        ? node.name
        : undefined;
    }
    if (node.kind === 'BinaryExpression') return this.sumAround(node.right) && group.count;
    const macro = node.kind === 'NumberLiteral' ? expansionSpelling(node.first)?.macro : undefined;
    if (!macro || (!this.names.has(macro.name) && macro.name !== group.count)) return undefined;
    return macro.nameToken.file.realPath === group.place.file.realPath ? macro.name : undefined;
  }

  hasOwnType({ type }: Pick<Expression, 'type'>): boolean {
    return this.group.kind === 'enum' && enumKeyOf(type) === this.group.key;
  }

  takesNewType(destination: Destination | undefined): boolean {
    return destination !== undefined && (this.hasOwnType(destination) || this.isPromoted(this.holderOf(destination)));
  }

  isPromoted(entity: Entity | undefined): boolean {
    return entity !== undefined && this.promoted.size > 0 && this.promoted.has(this.analysis.symbolOf(entity));
  }

  /** Every value that is stored in it; `undefined` stands for a `return` without one. */
  sourcesOf(symbol: ProgramSymbol): (Expression | undefined)[] {
    const { kind, entities, uses, definitions } = symbol;
    if (kind === 'function') {
      const returns = definitions.flatMap((body) =>
        findAll(body, 'ReturnStatement').filter((each) => closest(each, 'FunctionDefinition') === body),
      );
      return returns.map(({ value }) => value);
    }
    const assigned = uses.flatMap((use) => {
      const { at, kind: access } = accessOf(use);
      return access === 'write' && at.kind === 'AssignmentExpression' ? [at.right] : [];
    });
    if (kind === 'member') return [...assigned, ...this.census.initializersOf(symbol)];
    const { owner } = entities[0];
    if (kind === 'parameter' && owner) {
      const position = owner.parameters.indexOf(entities[0]);
      const passed = this.analysis.callsOf(owner.symbol).map((call) => call.arguments[position]);
      return [...assigned, ...passed.map((argument) => (argument?.kind === 'TypeName' ? undefined : argument))];
    }
    const initializers = definitions.flatMap((each) => (each.kind === 'InitDeclarator' && each.initializer) || []);
    return [...assigned, ...initializers.map((each) => (each.kind === 'InitializerList' ? undefined : each))];
  }

  /** The `LAST + 1` that the count is defined as, if the number is a part of that. */
  private sumAround(number: Expression): Expression | undefined {
    const { parent } = withParens(number);
    const macro = parent?.kind === 'BinaryExpression' ? expansionSpelling(parent.operatorToken)?.macro : undefined;
    return macro && macro.name === this.group.count ? (parent as Expression) : undefined;
  }

  private seeds(): Expression[] {
    const { group, census } = this;
    const own =
      group.kind === 'enum'
        ? census.typed.get(group.key)
        : group.names.flatMap((name) => census.macroNumbers.get(name)?.filter((each) => !this.sumAround(each)) ?? []);
    return [...(own ?? []), ...this.indexUses];
  }

  /** The expression that passes this one's value on: parentheses, a conditional or a comma around it. */
  private enclosingValue(leaf: Expression, isOptimistic = false): Expression {
    let value = withParens(leaf);
    for (let { parent } = value; parent; { parent } = value) {
      const isArm = parent.kind === 'ConditionalExpression' && parent.condition !== value;
      const isLast = parent.kind === 'CommaExpression' && parent.expressions.at(-1) === value;
      const isTarget = parent.kind === 'AssignmentExpression' && parent.left === value && parent.operator === '=';
      const isStep = isOptimistic && parent.kind === 'BinaryExpression' && parent.left === value && isWrapped(parent);
      if (!(isArm || isLast || isTarget || isStep) || !isExpression(parent) || !(isOptimistic || this.carries(parent)))
        break;
      value = withParens(parent);
    }
    return value;
  }

  private holderOf({ entity, position }: Destination): Entity | undefined {
    if (!entity || position === undefined) return entity;
    return this.analysis.definitionOf(entity)?.parameters[position];
  }

  private promoteDestinations(): void {
    const pending = this.seeds().filter((seed) => this.carries(seed));
    const considered = new Set<ProgramSymbol>();
    for (const value of pending) {
      const destination = destinationOf(this.enclosingValue(value, true));
      const holder = destination && this.holderOf(destination);
      const symbol = holder && this.analysis.symbolOf(holder);
      if (!symbol || considered.has(symbol)) continue;
      considered.add(symbol);
      if (!this.isPromotable(symbol)) continue;
      this.promoted.add(symbol);
      for (const each of valuesOf(symbol)) pending.push(each);
    }
  }

  private isPromotable(symbol: ProgramSymbol): boolean {
    const { analysis } = this;
    const [entity] = symbol.entities;
    if (!retypablePlacesOf(symbol, analysis) || this.loops.some(({ index }) => index === entity)) return false;
    if (analysis.hiddenMentionOf(entity) || analysis.isExported(entity)) return false;
    const signature =
      symbol.kind === 'function' ? entity : symbol.kind === 'parameter' ? entity.owner?.symbol : undefined;
    if (signature && analysis.signatureBlocker(signature)) return false;
    if (symbol.kind === 'function') {
      return analysis
        .definitionsOf(entity)
        .every((body) => !analysis.hiddenTextIn(body).some(({ token }) => token.text === 'return'));
    }
    return symbol.uses.every((use) => isDesignator(use) || isPlainAccess(use));
  }

  /** Whether the value is a remainder such as `(e + 1) % COUNT`. */
  private wrapsAround(whole: Expression): boolean {
    const value = skipParens(whole);
    if (value.kind !== 'BinaryExpression' || value.operator !== '%') return false;
    return highestValueOf(value, this) === this.group.names.length - 1;
  }

  private dropMixed(): void {
    const sources = new Map([...this.promoted].map((symbol) => [symbol, this.sourcesOf(symbol)]));
    const isMember = (value: Expression | undefined): boolean =>
      value !== undefined && (this.carries(value) || isClearing(value) || this.wrapsAround(value));
    for (let size = -1; size !== this.promoted.size;) {
      size = this.promoted.size;
      for (const symbol of this.promoted) if (!sources.get(symbol)?.every(isMember)) this.promoted.delete(symbol);
    }
  }
}

/** Whether it is the remainder or the sum of `(e + 1) % COUNT`. */
function isWrapped(node: BinaryExpression): boolean {
  const { parent } = withParens(node);
  return (
    node.operator === '%' || (node.operator === '+' && parent?.kind === 'BinaryExpression' && parent.operator === '%')
  );
}

function isDesignator(use: Identifier): boolean {
  return use.parent?.kind === 'MemberDesignator';
}

function isPlainAccess(use: Identifier): boolean {
  const { kind, at } = accessOf(use);
  return (
    kind === 'read' ||
    kind === 'discard' ||
    (kind === 'write' && at.kind === 'AssignmentExpression' && at.left.kind !== 'TupleExpression')
  );
}

/** The zero of `{ 0 }`. */
function isClearing(value: Expression): boolean {
  return value.parent?.kind === 'InitializerList' && value.parent.items.length === 1 && integerValue(value) === 0n;
}

/** The expressions that yield what a variable, a member or a function holds. */
function valuesOf({ kind, uses }: ProgramSymbol): Expression[] {
  return uses.flatMap((use): Expression | [] => {
    if (kind === 'function') return callThrough(use) ?? [];
    if (use.parent?.kind === 'MemberExpression' && use.parent.member === use) return use.parent;
    return isDesignator(use) ? [] : use;
  });
}
