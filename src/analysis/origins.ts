// Which objects a pointer may point into, found by following its value backwards: through arithmetic, through local
// variables, and from a parameter to the arguments of every call. The order of statements plays no part.
import type { Expression, Node } from '../syntax/nodes.js';
import type { Entity } from '../types/entities.js';
import { accessOf, isNullLiteral, skipCasts } from './access.js';
import { placeOf, type MemoryPlace } from './aliasing.js';
import { calleeOf, isAutomatic, variableOf } from './calls.js';
import type { ProgramSymbol } from './identity.js';
import { libraryFunction } from './library.js';
import type { ProgramIndex } from './program-index.js';

export interface Origins {
  readonly variables: ReadonlySet<ProgramSymbol>;
  /** Calls of `malloc` and its kin, and compound literals. */
  readonly allocations: ReadonlySet<Node>;
  /** Whether the trail is lost somewhere. The pointer may then lead to any object whose address escapes. */
  readonly isOpen: boolean;
}

class Trail implements Origins {
  readonly variables = new Set<ProgramSymbol>();
  readonly allocations = new Set<Node>();
  isOpen = false;
  readonly holders = new Set<Entity>();

  constructor(private readonly index: ProgramIndex) {}

  followPlace({ variable, pointer }: MemoryPlace): void {
    if (variable) this.variables.add(this.index.symbolOf(variable));
    else if (pointer) this.followPointer(pointer);
    else this.isOpen = true;
  }

  followHolder(holder: Entity): void {
    const { index } = this;
    const isReference = holder.type.kind === 'reference';
    const follow = (source: Node | undefined): void => {
      if (!source || source.kind === 'InitializerList' || source.kind === 'TypeName') this.isOpen = true;
      else if (isReference) this.followPlace(placeOf(source as Expression));
      else this.followPointer(source as Expression);
    };
    // The name of a reference to a pointer also stands for the pointer that it refers to.
    const isAmbiguous = holder.type.kind === 'reference' && holder.type.target.kind === 'pointer';
    this.isOpen ||= isAmbiguous || !isAutomatic(holder) || index.hiddenMentionOf(holder) !== undefined;
    for (const use of isReference ? [] : holder.uses) {
      const { kind, at } = accessOf(use);
      if (kind === 'address' || kind === 'bind') this.isOpen = true;
      if (kind === 'write') follow(at.kind === 'AssignmentExpression' && variableOf(at.left) ? at.right : undefined);
    }
    if (holder.definition?.kind === 'InitDeclarator' && holder.definition.initializer)
      follow(holder.definition.initializer);
    if (holder.kind !== 'parameter' || !holder.owner) return;
    const { symbol, parameters } = holder.owner;
    this.isOpen ||= symbol.name.includes('?') || index.signatureBlocker(symbol) !== undefined;
    for (const call of index.callsOf(symbol))
      follow(
        call.arguments.some(({ type }) => type.kind === 'tuple')
          ? undefined
          : call.arguments[parameters.indexOf(holder)],
      );
  }

  private followPointer(whole: Expression): void {
    const node = skipCasts(whole);
    const variable = variableOf(node);
    if (node.kind === 'StringLiteral' || isNullLiteral(node)) return;
    if (node.kind === 'CompoundLiteral') this.allocations.add(node);
    else if (variable && (variable.type.kind === 'pointer' || variable.type.kind === 'reference'))
      this.holders.add(variable);
    else if (node.type.kind === 'array') this.followPlace(placeOf(node));
    else if (node.kind === 'UnaryExpression' && node.operator === '&') this.followPlace(placeOf(node.operand));
    else if (node.type.kind !== 'pointer') this.isOpen = true;
    else for (const source of this.sourcesOf(node)) this.followPointer(source);
  }

  private sourcesOf(node: Expression): readonly Expression[] {
    const isPointer = (operand: Node): operand is Expression =>
      operand.kind !== 'TypeName' && /^(pointer|array)$/.test((operand as Expression).type.kind);
    switch (node.kind) {
      case 'BinaryExpression':
        return [node.left, node.right].filter(isPointer);
      case 'AssignmentExpression':
        return [node.operator === '=' ? node.right : node.left];
      case 'ConditionalExpression':
        return [node.consequent ?? node.condition, node.alternate];
      case 'CommaExpression':
        return node.expressions.slice(-1);
      case 'UnaryExpression':
      case 'PostfixExpression':
        if (node.operator === '++' || node.operator === '--') return [node.operand];
        break;
      case 'CallExpression': {
        const callee = calleeOf(node);
        const known = callee && this.index.definitionsOf(callee).length === 0 ? libraryFunction(callee) : undefined;
        const allocates = known?.role === 'allocate' || known?.role === 'reallocate';
        if (allocates) this.allocations.add(node);
        if (known?.returnsArgument) return node.arguments.filter(isPointer);
        if (allocates) return [];
      }
    }
    this.isOpen = true;
    return [];
  }
}

export function findOrigins(place: MemoryPlace, index: ProgramIndex): Origins {
  const trail = new Trail(index);
  trail.followPlace(place);
  for (const holder of trail.holders) trail.followHolder(holder);
  return trail;
}
