// What evaluating a piece of code can do beyond its own frame, with everything that it calls.
//
// A call through a pointer may reach any function whose address is taken and that has as many parameters. In a program
// without `main`, or with public headers, it may also reach code that we cannot see.
import type { Expression, FunctionDefinition, Node } from '../syntax/nodes.js';
import { closest, forEachChild, isExpression } from '../syntax/traverse.js';
import type { Entity } from '../types/entities.js';
import { Qualifier, type Type } from '../types/type.js';
import { accessOf, isVariablySized, type Access } from './access.js';
import { calleeOf, calleeTypeOf, isAutomatic, isCall, operandsOf } from './calls.js';
import { Closure, type Description, type Facts } from './closure.js';
import { append, remembered } from './collections.js';
import { typeKey, type ProgramSymbol } from './identity.js';
import { libraryFunction, type LibraryRole } from './library.js';
import type { ProgramIndex } from './program-index.js';

/**
 * `Memory` is whatever is reached through a pointer or a reference, and `Global` a variable with static storage.
 * `io` includes volatile accesses. `jumps` is `longjmp` or a `throw`. `callsUnknown` implies reads, writes and `io`.
 */
type Effect =
  | 'readsGlobal'
  | 'writesGlobal'
  | 'readsMemory'
  | 'writesMemory'
  | 'allocates'
  | 'frees'
  | 'io'
  | 'exits'
  | 'jumps'
  | 'callsIndirectly'
  | 'callsUnknown';
export type Summary = Readonly<Facts<Effect>>;

/** A number stands for all functions with that many parameters that a pointer may hold, and -1 for all of them. */
type Callee = FunctionDefinition | number;
type Direct = Description<Callee, Effect>;

const libraryEffects: Record<LibraryRole, readonly Effect[]> = {
  pure: [],
  io: ['io'],
  allocate: ['allocates'],
  reallocate: ['allocates', 'frees'],
  free: ['frees'],
  exit: ['exits'],
  longjmp: ['jumps'],
  setjmp: ['io'],
  callback: [],
};
const unknownEffects: readonly Effect[] = ['callsUnknown', 'io', 'readsMemory', 'writesMemory'];

export class Effects {
  private readonly closure = new Closure<Callee, Effect>((callee) => {
    const { facts, edges } = this.describe(callee);
    return { facts: { ...facts }, edges };
  });
  private readonly descriptions = new Map<Callee, Direct>();
  private readonly namers = new Map<ProgramSymbol, Set<Callee>>();
  private callers: Map<Callee, Callee[]> | undefined;
  private addressTaken: FunctionDefinition[] | undefined;
  private lifetimeFunctions: Map<string, FunctionDefinition[]> | undefined;

  constructor(private readonly index: ProgramIndex) {}

  ofFunction(definition: FunctionDefinition): Summary {
    return this.closure.factsOf(definition);
  }

  ofCode(node: Node): Summary {
    return this.closure.complete(this.describeCode(node));
  }

  /** The effects of one operation, without those of its operands. */
  ofOperation(node: Node): Summary {
    const direct: Direct = { facts: {}, edges: [] };
    this.noteOperation(node, direct);
    return this.closure.complete(direct);
  }

  /** Whether a call can run code that names a global variable, a member or a function. */
  callMayName(call: Node, entity: Entity): boolean {
    const direct: Direct = { facts: {}, edges: [] };
    this.noteOperation(call, direct);
    const symbol = this.index.symbolOf(entity);
    const namers = remembered(this.namers, symbol, () => {
      const found = new Set<Callee>(symbol.uses.flatMap((use) => closest(use, 'FunctionDefinition') ?? []));
      for (const callee of found) for (const caller of this.callersOf(callee)) found.add(caller);
      return found;
    });
    return direct.edges.some((callee) => namers.has(callee));
  }

  /** The user's constructors and destructors that an object of this type runs, those of its members included. */
  lifetimeFunctionsOf(type: Type): FunctionDefinition[] {
    if (!this.lifetimeFunctions) {
      this.lifetimeFunctions = new Map();
      for (const definition of this.index.functions) {
        const subject = definition.parameters[0]?.type;
        if (definition.symbol.name.endsWith('?{}') && subject?.kind === 'reference')
          append(this.lifetimeFunctions, typeKey(subject.target.bare), definition);
      }
    }
    if (this.lifetimeFunctions.size === 0) return [];
    if (type.kind === 'array') return this.lifetimeFunctionsOf(type.element);
    if (type.kind !== 'record') return [];
    const ofMembers = (type.record.members ?? []).flatMap((member) => this.lifetimeFunctionsOf(member.type));
    return [...(this.lifetimeFunctions.get(typeKey(type.bare)) ?? []), ...ofMembers];
  }

  private callersOf(callee: Callee): readonly Callee[] {
    if (!this.callers) {
      this.callers = new Map();
      const all = new Set<Callee>(this.index.functions);
      for (const caller of all) {
        for (const target of this.describe(caller).edges) {
          all.add(target);
          append(this.callers, target, caller);
        }
      }
    }
    return this.callers.get(callee) ?? [];
  }

  private describe(callee: Callee): Direct {
    return remembered(this.descriptions, callee, () => {
      if (typeof callee !== 'number') return this.describeCode(callee.body);
      this.addressTaken ??= this.index.functions.filter(({ symbol }) => this.index.addressUseOf(symbol));
      return {
        facts: {},
        edges: this.addressTaken.filter(({ parameters }) => callee < 0 || parameters.length === callee),
      };
    });
  }

  private describeCode(root: Node): Direct {
    const direct: Direct = { facts: {}, edges: [] };
    forEachEvaluated(root, (node) => this.noteOperation(node, direct));
    return { facts: direct.facts, edges: [...new Set(direct.edges)] };
  }

  private noteOperation(node: Node, direct: Direct): void {
    const note = (effects: readonly Effect[]): void => effects.forEach((effect) => (direct.facts[effect] ??= node));
    if (node.kind === 'AsmStatement' || node.kind === 'ConcurrencyStatement') return note(unknownEffects);
    if (node.kind === 'ThrowStatement') return note(['jumps']);
    if (node.kind === 'InitDeclarator' && node.symbol && isAutomatic(node.symbol))
      direct.edges.push(...this.lifetimeFunctionsOf(node.symbol.type));
    if (!isExpression(node)) return;
    if (isCall(node)) return note(this.followCall(node, direct.edges));

    const storage = storageOf(node);
    if (!storage) return;
    const access = accessOf(node);
    if (isRead(access)) note([storage === 'global' ? 'readsGlobal' : 'readsMemory']);
    if (isWrite(access)) note([storage === 'global' ? 'writesGlobal' : 'writesMemory']);
    if (access.kind !== 'address' && access.object.type?.qualifiers & Qualifier.volatile) note(['io']);
  }

  /** Adds the functions that a call may run to `edges`, and returns what else it does. */
  private followCall(call: Expression, edges: Callee[]): readonly Effect[] {
    const callee = calleeOf(call);
    if (call.kind === 'LifetimeCallExpression') {
      edges.push(...(callee ? this.index.definitionsOf(callee) : this.lifetimeFunctionsOf(call.object.type)));
      return ['readsMemory', 'writesMemory'];
    }
    if (!callee) {
      edges.push(calleeTypeOf(call)?.isVariadic ? -1 : operandsOf(call).length);
      // The pointer may hold a function of the library, as an allocator hook does.
      return ['callsIndirectly', ...unknownEffects];
    }
    const definitions = this.index.definitionsOf(callee);
    edges.push(...definitions);
    if (definitions.length > 0) return [];

    const types = operandsOf(call).map((operand) => (operand as Expression).type);
    const known = libraryFunction(callee);
    if (types.some((type) => (type?.kind === 'pointer' ? type.target : type)?.kind === 'function')) edges.push(-1);
    if (!known) return callee.isNoReturn ? ['exits', ...unknownEffects] : unknownEffects;
    if (!types.some((type) => type?.kind === 'pointer' || type?.kind === 'array')) return libraryEffects[known.role];
    const signature = calleeTypeOf(call);
    const isReadOnly =
      signature?.hasPrototype && !signature.isVariadic && !signature.parameters.some(isWritablePointer);
    return [...libraryEffects[known.role], 'readsMemory', ...(isReadOnly ? [] : ['writesMemory' as const])];
  }
}

const isWritablePointer = (type: Type): boolean =>
  type.kind === 'pointer' && !(type.target.qualifiers & Qualifier.const);
const isRead = ({ kind }: Access): boolean => kind === 'read' || kind === 'update';
const isWrite = ({ kind }: Access): boolean => kind === 'write' || kind === 'update';

/** For an expression at which an lvalue starts: whether it lies outside the frame, and how it is reached. */
export function storageOf(node: Expression): 'global' | 'memory' | undefined {
  switch (node.kind) {
    case 'Identifier': {
      const { symbol, parent } = node;
      // A member's name on its own is one that `with` has opened.
      if (symbol?.kind === 'member')
        return parent && /Member|Offsetof|Declarator/.test(parent.kind) ? undefined : 'memory';
      if ((symbol?.kind !== 'variable' && symbol?.kind !== 'parameter') || symbol.declarations.includes(node))
        return undefined;
      return symbol.type.kind === 'reference' ? 'memory' : isAutomatic(symbol) ? undefined : 'global';
    }
    case 'UnaryExpression':
      return node.operator === '*' && node.operand.type?.kind !== 'array' && node.type?.kind !== 'function'
        ? 'memory'
        : undefined;
    case 'SubscriptExpression':
      return node.object.type?.kind === 'array' ? undefined : 'memory';
    case 'MemberExpression':
    case 'TupleIndexExpression':
    case 'MemberTupleExpression':
      return node.isArrow && node.object.type?.kind !== 'array' ? 'memory' : undefined;
    default:
      return undefined;
  }
}

/** Visits the nodes that running `root` can evaluate, in no particular order. */
export function forEachEvaluated(root: Node, visit: (node: Node) => void): void {
  const pending = [root];
  const push = (child: Node): void => void pending.push(child);
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.kind === 'FunctionDefinition') continue;
    if ((node.kind === 'SizeExpression' || node.kind === 'OperandSpecifier') && !isVariablySized(node.operand.type))
      continue;
    visit(node);
    forEachChild(node, push);
  }
}
