// What can happen to an object through a pointer or a reference to it.
//
// A pointer is followed through casts and arithmetic, into the local variables that it is stored in, and into the
// parameters that it is passed to. Anywhere else, it escapes: after that, any code may reach the object. The order of
// statements plays no part.
import type { Expression, Node } from '../syntax/nodes.js';
import type { Entity } from '../types/entities.js';
import { Qualifier } from '../types/type.js';
import { accessOf, pointerUseOf, type Access } from './access.js';
import { calleeOf, calleeTypeOf, isAutomatic, isCall, parameterPositionOf, variableOf } from './calls.js';
import { Closure, type Description, type Facts } from './closure.js';
import { remembered } from './collections.js';
import type { ProgramSymbol } from './identity.js';
import { libraryFunction } from './library.js';
import type { ProgramIndex } from './program-index.js';

type Fact = 'reads' | 'writes' | 'frees' | 'escapes';
export type PointerFacts = Readonly<Facts<Fact>>;
type Trace = Description<Entity, Fact>;

export class Escapes {
  private readonly closure = new Closure<Entity, Fact>((holder) => this.describe(holder));
  private readonly escapes = new Map<ProgramSymbol, Node | undefined>();

  constructor(private readonly index: ProgramIndex) {}

  /** What happens to the target of a local pointer, a pointer parameter or a reference. */
  factsOfHolder(holder: Entity): PointerFacts {
    return this.closure.factsOf(holder);
  }

  /** What happens to an object by way of one access to it. */
  factsOfAccess(access: Access): PointerFacts {
    const trace: Trace = { facts: {}, edges: [] };
    this.followAccess(access, trace);
    return this.closure.complete(trace);
  }

  /** Where the address of a variable or a member gets beyond what we can follow. */
  escapeOf(entity: Entity): Node | undefined {
    const symbol = this.index.symbolOf(entity);
    return remembered(this.escapes, symbol, () => {
      for (const use of symbol.uses) {
        const access = accessOf(use);
        if ((access.kind === 'address' || access.kind === 'bind') && this.factsOfAccess(access).escapes)
          return access.at;
      }
      return undefined;
    });
  }

  private describe(holder: Entity): Trace {
    const trace: Trace = { facts: {}, edges: [] };
    for (const use of holder.uses) {
      if (holder.type.kind === 'reference') this.followAccess(accessOf(use), trace);
      else this.followPointer(use, trace);
    }
    if (this.index.hiddenMentionsOf(holder).some(({ kind }) => kind === 'inactive-code'))
      giveUp(holder.declarations[0], trace);
    return trace;
  }

  private followAccess({ kind, object, at }: Access, trace: Trace): void {
    if (kind === 'read' || kind === 'update' || kind === 'call') trace.facts.reads ??= at;
    if (kind === 'write' || kind === 'update') trace.facts.writes ??= at;
    if (kind === 'address') this.followPointer(at as Expression, trace);
    if (kind !== 'bind') return;
    if (isCall(at)) this.followArgument(at as Expression, parameterPositionOf(at, object), trace);
    else this.followStore(at.kind === 'InitDeclarator' ? at.symbol : undefined, at, trace);
  }

  private followPointer(pointer: Expression, trace: Trace): void {
    const use = pointerUseOf(pointer);
    switch (use.kind) {
      case 'dereference':
      case 'index':
        return this.followAccess(use.access, trace);
      case 'argument':
        return this.followArgument(use.at, use.position, trace);
      case 'cast':
        if (use.at.type?.kind !== 'pointer') return giveUp(use.at, trace);
        return this.followPointer(use.at, trace);
      case 'arithmetic':
      case 'yield':
      case 'step':
        return use.at.kind === 'AsmOperand' ? giveUp(use.at, trace) : this.followPointer(use.at as Expression, trace);
      case 'store':
        if (use.at.kind === 'InitDeclarator') return this.followStore(use.at.symbol, use.at, trace);
        if (use.at.kind !== 'AssignmentExpression') return giveUp(use.at, trace);
        this.followStore(variableOf(use.at.left), use.at, trace);
        return this.followPointer(use.at, trace);
      case 'address':
      case 'return':
      case 'other':
        return giveUp(use.at, trace);
    }
  }

  private followStore(holder: Entity | undefined, at: Node, trace: Trace): void {
    const kind = holder?.type.kind;
    const holdsIt =
      kind === 'pointer' ||
      (kind === 'reference' &&
        at.kind === 'InitDeclarator' &&
        holder?.type.kind === 'reference' &&
        holder.type.target.kind !== 'pointer');
    if (holder && holdsIt && isAutomatic(holder)) trace.edges.push(holder);
    else giveUp(at, trace);
  }

  private followArgument(call: Expression, position: number | undefined, trace: Trace): void {
    const callee = calleeOf(call);
    if (!callee || position === undefined) return giveUp(call, trace);
    const definitions = this.index.definitionsOf(callee);
    for (const { parameters } of definitions) {
      const kind = parameters[position]?.type.kind;
      if (kind === 'pointer' || kind === 'reference') trace.edges.push(parameters[position]);
      else giveUp(call, trace);
    }
    if (definitions.length > 0) return;

    const known = libraryFunction(callee);
    // `strtol` stores a pointer into its first argument through its second.
    if (!known || (position === 0 && callee.name.startsWith('strto'))) return giveUp(call, trace);
    const type = calleeTypeOf(call)?.parameters[position];
    trace.facts.reads ??= call;
    if (type?.kind !== 'pointer' || !(type.target.qualifiers & Qualifier.const)) trace.facts.writes ??= call;
    if (known.role === 'free' || known.role === 'reallocate') trace.facts.frees ??= call;
    if (known.returnsArgument) this.followPointer(call, trace);
  }
}

function giveUp(at: Node, { facts }: Trace): void {
  facts.escapes ??= at;
  facts.reads ??= at;
  facts.writes ??= at;
}
