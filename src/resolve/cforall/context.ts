import { diagnosticAt } from '../../preprocess/token.js';
import { DiagnosticError } from '../../source/diagnostic.js';
import type { Expression, Identifier, Node } from '../../syntax/nodes.js';
import { isExpression, walk } from '../../syntax/traverse.js';
import { sizeType } from '../../types/arithmetic.js';
import { freshId, type Entity, type Enumeration, type RecordInfo } from '../../types/entities.js';
import { errorType, referenceTo } from '../../types/intern.js';
import { isScalar } from '../../types/predicates.js';
import type { ArrayType, Type } from '../../types/type.js';
import { integerValue } from '../constants.js';
import { cast, hiddenVariable, named } from '../core/build.js';
import type * as core from '../core/index.js';
import { ResolverContext } from '../declarations/context.js';
import { isSystemCode } from '../declarations/origin.js';
import type { Scope } from '../declarations/scope.js';
import { realize, type Site } from './candidate.js';
import { checkRecord } from './declaration-checks.js';
import { defineEnumTables, type EnumTables } from './enums.js';
import { interpret } from './expressions.js';
import type { Frame } from './functions.js';
import { isLifetimeName, scopeKeyOf, withoutReferences, type OpenedMember } from './lookup.js';
import { FollowUpError } from './messages.js';
import { pickAny } from './select.js';
import { declareExceptionNames } from './virtual.js';

export class CforallContext extends ResolverContext {
  /** The function being resolved. */
  frame: Frame | undefined = undefined;
  /** Where the declarations go that must come before the current statement or file-scope item. */
  output: core.Statement[];
  readonly items: core.Statement[] = [];
  /** File-scope names from this id on are not yet declared: generated functions and system code see no later ones. */
  horizon = Infinity;
  /** The variable whose initializer is being resolved, which cannot see it. */
  initializing: Entity | undefined = undefined;
  /** How many assertions are being satisfied, one inside another. */
  assertionDepth = 0;
  /** Whether any constructor, destructor or assignment is declared for a scalar. Most units need not look for one. */
  hasScalarLifetimes = false;
  readonly horizons: Map<RecordInfo, number> = new Map();
  readonly inlineMembers: Map<RecordInfo, readonly Entity[] | undefined> = new Map();
  readonly opened: Map<Entity, OpenedMember> = new Map();
  readonly enumTables: Map<Enumeration, EnumTables> = new Map();
  readonly lengths: Map<Expression, core.Expression> = new Map();
  readonly deferred: Map<Entity, () => core.FunctionBody | core.Declare> = new Map();
  readonly typeIds: Map<Type, Entity> = new Map();
  /** The names that some assertion asks for. Declaring one can change what satisfies an assertion. */
  private readonly assertedNames = new Set<string>();
  private readonly memos = new WeakMap<Scope, Map<string, unknown>>();
  private lastInType: core.Expression | undefined;

  constructor() {
    super('cforall');
    this.output = this.items;
    this.memos.set(this.fileScope, new Map());
  }

  override keyOf(entity: Entity): string {
    if (entity.kind === 'assertion') this.assertedNames.add(entity.name);
    if (entity.kind === 'function' || this.assertedNames.has(entity.name)) {
      this.memos.set(this.scope, new Map());
      this.memos.set(this.scope.outside('forall'), new Map());
    }
    const { name, kind, type } = entity;
    if (kind === 'function' && isLifetimeName(name) && type.kind === 'function' && type.parameters.length > 0)
      this.hasScalarLifetimes ||= isScalar(withoutReferences(type.parameters[0]));
    return scopeKeyOf(entity);
  }

  /** For answers that hold as long as the same functions are visible. */
  memo<T>(): Map<string, T> {
    return this.scope.search((scope) => this.memos.get(scope)) as Map<string, T>;
  }

  override resolveInType(expression: Expression): void {
    this.typeOfOperand(expression);
  }

  /** As in the reference, the type of `a[i]` or `*p` is a reference. */
  override typeOfOperand(expression: Expression): Type {
    const type = this.attempt(expression, () => {
      const winner = pickAny(interpret(this, expression), expression);
      this.lastInType = realize(winner);
      return winner.depth > 0 ? referenceTo(winner.type) : winner.type;
    });
    return type ?? errorType;
  }

  override arrayLength(size: Expression): ArrayType['length'] {
    const length = super.arrayLength(size);
    const value = this.lastInType;
    if (typeof length === 'number' || !value || size.type.kind === 'error')
      return typeof length === 'number' ? length : 1;
    if (value.kind === 'Measure' && value.operator === 'length' && value.subject.kind === 'variable')
      return value.subject;
    if (size.type.kind === 'enum')
      this.error(size, 'not-constant', 'a typed enumerator is no array size; use a C enumeration');
    if (!this.frame || this.scope.kind === 'prototype') {
      this.lengths.set(size, value);
      return this.scope.kind === 'prototype' ? length : (this.initialValueOf(size) ?? length);
    }
    const symbol = hiddenVariable(sizeType, 'length');
    this.output.push({
      kind: 'Declare',
      symbol,
      initializer: cast(value, sizeType),
      construct: undefined,
      destroy: undefined,
      at: size.first,
    });
    this.lengths.set(size, named(symbol, size.first));
    return length;
  }

  override holderOfLength(size: Expression): Entity | undefined {
    const held = this.lengths.get(size);
    if (held?.kind !== 'Name' || !this.frame) return undefined;
    // An array type finds the length through the holder's first declaration.
    if (held.symbol.declarations.length === 0) held.symbol.declarations.push(size as Identifier);
    return held.symbol;
  }

  /** The value of a `const` variable, which may size an array at file scope. */
  private initialValueOf(size: Expression): number | undefined {
    const definition = size.kind === 'Identifier' && size.type.qualifiers !== 0 ? size.symbol?.definition : undefined;
    const initializer = definition?.kind === 'InitDeclarator' ? definition.initializer : undefined;
    const value = initializer && initializer.kind !== 'InitializerList' ? integerValue(initializer) : undefined;
    return value === undefined ? undefined : Number(value);
  }

  override defined(definition: RecordInfo | Enumeration): void {
    if ('isUnion' in definition) {
      if (definition.isException) declareExceptionNames(this, definition);
      checkRecord(this, definition);
      this.horizons.set(definition, freshId());
      this.inlineMembers.set(
        definition,
        definition.members?.filter(({ isInline }) => isInline),
      );
    } else if (definition.flavour !== 'c') defineEnumTables(this, definition);
  }

  warn(at: Site, id: string, message: string): void {
    if (!isSystemCode(at)) this.diagnostics.push(diagnosticAt(at, 'warning', id, message));
  }

  /** Records the error, if the work ends in one, and leaves every expression of `node` with some type. */
  attempt<T>(node: Node, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof DiagnosticError)) throw error;
      if (!(error instanceof FollowUpError)) this.diagnostics.push(error.diagnostic);
      walk(node, (part) => {
        if (isExpression(part) || part.kind === 'TypeName' || part.kind === 'InitializerList') part.type ??= errorType;
      });
      return undefined;
    }
  }

  /** Does the work with one member of this context changed. */
  with<Key extends 'horizon' | 'output' | 'frame' | 'owner' | 'language' | 'initializing' | 'assertionDepth', T>(
    key: Key,
    value: this[Key],
    work: () => T,
  ): T {
    const saved = this[key];
    this[key] = value;
    try {
      return work();
    } finally {
      this[key] = saved;
    }
  }
}
