import { diagnosticAt } from '../../preprocess/token.js';
import type { Diagnostic, Note } from '../../source/diagnostic.js';
import type { Dialect } from '../../source/file.js';
import type { Expression, FunctionDefinition, Identifier, Node } from '../../syntax/nodes.js';
import type { Entity, Enumeration, RecordInfo } from '../../types/entities.js';
import type { ArrayType, Forall, Type } from '../../types/type.js';
import '../annotations.js';
import { integerValue } from '../constants.js';
import { Packing } from './packing.js';
import { Scope, type ScopeKind } from './scope.js';
import { isSystemCode } from './origin.js';

/** The state of resolving one unit's declarations. Each dialect extends it with its rules for expressions. */
export abstract class ResolverContext {
  readonly fileScope: Scope = new Scope('file', undefined);
  scope: Scope = this.fileScope;
  /** The function whose body is being resolved. */
  owner: FunctionDefinition | undefined = undefined;
  /** What `extern "C"` and `extern "Cforall"` set. */
  language: Dialect;
  readonly packing: Packing = new Packing();
  readonly symbols: Entity[] = [];
  readonly diagnostics: Diagnostic[] = [];
  /** Names with linkage, whichever scope declared them. */
  readonly linked: Scope = new Scope('file', undefined);
  readonly traits: Map<Entity, Forall> = new Map();
  /** What Cforall nests in a record or an enumeration, for `Outer.Inner`. */
  readonly nestedScopes: Map<RecordInfo | Enumeration, Scope> = new Map();

  constructor(readonly dialect: Dialect) {
    this.language = dialect;
  }

  /** Annotates an expression that is part of a type: an operand of `typeof`, a size, a width or a value. */
  abstract resolveInType(expression: Expression): void;

  /** The type that `typeof` gives an expression. */
  typeOfOperand(expression: Expression): Type {
    this.resolveInType(expression);
    return expression.type;
  }

  /** The length that an array's size expression gives. */
  arrayLength(size: Expression): ArrayType['length'] {
    this.resolveInType(size);
    const value = integerValue(size);
    if (value !== undefined && value < 0n) this.error(size, 'negative-array-size', 'the size of an array is negative');
    return value === undefined ? size : Math.max(0, Number(value));
  }

  /** The variable that keeps the value which a size had when `arrayLength` was given it. */
  holderOfLength?(size: Expression): Entity | undefined;

  /** Called when a record's or an enumeration's definition is complete. */
  defined?(definition: RecordInfo | Enumeration): void;

  /** Called for each new ordinary name. Returns the key to file it under. */
  keyOf(entity: Entity): string {
    return entity.name;
  }

  /** The value of an integer constant expression, or none after an error. */
  constant(expression: Expression, what: string): bigint | undefined {
    const errors = this.diagnostics.length;
    this.resolveInType(expression);
    const value = integerValue(expression);
    if (value === undefined && errors === this.diagnostics.length) {
      this.error(expression, 'not-constant', `${what} must be an integer constant`);
    }
    return value;
  }

  inScope<T>(scope: ScopeKind | Scope, work: () => T): T {
    const outer = this.scope;
    this.scope = typeof scope === 'string' ? new Scope(scope, outer) : scope;
    try {
      return work();
    } finally {
      this.scope = outer;
    }
  }

  /** Records a new entity, and the name that declares it. */
  introduce(entity: Entity, name: Identifier | undefined, definition?: Node): Entity {
    entity.owner = this.owner;
    entity.language = this.language;
    entity.definition = definition;
    if (name) this.redeclare(entity, name);
    else if (definition && !isSystemCode(definition)) this.symbols.push(entity);
    return entity;
  }

  redeclare(entity: Entity, name: Identifier): void {
    if (!isSystemCode(name) && entity.declarations.every(isSystemCode)) {
      this.symbols.push(entity);
    }
    entity.declarations.push(name);
    name.symbol = entity;
    name.type = entity.type;
  }

  use(entity: Entity, name: Identifier): void {
    if (name.symbol !== entity) entity.uses.push(name);
    name.symbol = entity;
    name.type ??= entity.type;
  }

  error(at: Node, id: string, message: string, notes?: readonly Note[]): void {
    this.diagnostics.push(diagnosticAt(at, 'error', id, message, notes));
  }
}
