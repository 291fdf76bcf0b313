// The one object through which codemods ask about a program. Every answer is computed on demand and then kept.
import type { ResolvedUnit } from '../resolve/annotations.js';
import type { SourceFile } from '../source/file.js';
import type { Expression, FunctionDefinition, Node } from '../syntax/nodes.js';
import { findAll, isExpression, skipParens } from '../syntax/traverse.js';
import type { Entity } from '../types/entities.js';
import { isVolatile } from '../types/predicates.js';
import type { Type } from '../types/type.js';
import { accessOf, type Access } from './access.js';
import { mayOverlap, type MemoryPlace } from './aliasing.js';
import { calleeOf, isAutomatic, isCall, variableOf } from './calls.js';
import { remembered } from './collections.js';
import { Effects, forEachEvaluated, type Summary } from './effects.js';
import { Escapes, type PointerFacts } from './escapes.js';
import { buildFlowGraph } from './flow-builder.js';
import type { FlowGraph } from './flow-graph.js';
import type { ProgramSymbol } from './identity.js';
import { isDeclaredNoReturn, libraryFunction, type LibraryRole } from './library.js';
import { findOrigins, type Origins } from './origins.js';
import { ProgramIndex } from './program-index.js';
import { borrowerOf, VariableFlow } from './variable-flow.js';

/** The parts of a codemod's context that the analysis reads. */
export interface AnalyzedProgram {
  readonly units: readonly ResolvedUnit[];
  readonly files: readonly SourceFile[];
  readonly publicHeaders: ReadonlySet<SourceFile>;
  readonly isClosed?: boolean;
}

const analyses = new WeakMap<readonly ResolvedUnit[], ProgramAnalysis>();

/** The analysis of a program. All who ask about the same list of units share it. */
export function analysisOf({ units, files, publicHeaders, isClosed }: AnalyzedProgram): ProgramAnalysis {
  return remembered(analyses, units, () => {
    const read = new Set(units.flatMap((unit) => unit.tree.source.files.map(({ realPath }) => realPath)));
    const own = new Set(files.map(({ realPath }) => realPath));
    const published = new Set([...publicHeaders].map(({ realPath }) => realPath));
    return new ProgramAnalysis(units, {
      isClosed,
      // A header that may not be edited fixes what it declares, as a public one does.
      isPublic: ({ realPath }) => published.has(realPath) || !own.has(realPath),
      unreadFiles: files.filter(({ realPath }) => !read.has(realPath)),
    });
  });
}

export class ProgramAnalysis extends ProgramIndex {
  private readonly escapes = new Escapes(this);
  private readonly effects = new Effects(this);
  private readonly flows = new Map<FunctionDefinition, VariableFlow>();
  private readonly noReturn = new Map<Entity, boolean>();
  private readonly origins = new Map<Entity | Node | undefined, Origins>();
  private readonly exposed = new Map<Entity, boolean>();

  /** A function's flow graph, with the liveness and definite assignment of its variables. */
  flowOf(definition: FunctionDefinition): VariableFlow {
    return remembered(this.flows, definition, () => {
      const graph = buildFlowGraph(definition, (callee) => this.neverReturns(callee));
      return new VariableFlow(graph, this.escapes, ({ type }) => this.isManaged(type));
    });
  }

  graphOf(definition: FunctionDefinition): FlowGraph {
    return this.flowOf(definition).graph;
  }

  /** Whether the function is declared not to return, or has no `return` and ends in a call that does not. */
  neverReturns(callee: Entity): boolean {
    return remembered(this.noReturn, callee, () => {
      if (isDeclaredNoReturn(callee)) return true;
      this.noReturn.set(callee, false);
      const body = this.definitionOf(callee)?.body;
      const last = body?.items.at(-1);
      const next = last?.kind === 'ExpressionStatement' ? calleeOf(skipParens(last.expression)) : undefined;
      if (!body || !next || findAll(body, 'ReturnStatement').length > 0) return false;
      return this.neverReturns(next) && !this.hiddenTextIn(body).some(({ token }) => token.text === 'return');
    });
  }

  /** What kind of library function this is, unless the program defines it or we do not know it. */
  libraryRoleOf(callee: Entity): LibraryRole | undefined {
    return this.definitionsOf(callee).length === 0 ? libraryFunction(callee)?.role : undefined;
  }

  /** What a function can do outside its frame, with everything that it calls. */
  summaryOf(definition: FunctionDefinition): Summary {
    return this.effects.ofFunction(definition);
  }

  /** The same for a statement or an expression. Accesses to the frame's own variables are left out. */
  effectsOf(node: Node): Summary {
    return this.effects.ofCode(node);
  }

  /** The same for the one operation at a step of the flow graph, without its operands. */
  effectsOfOperation(node: Node): Summary {
    return this.effects.ofOperation(node);
  }

  /** An operation that keeps the code from being dropped or repeated: a store, a volatile access, a call with effects. */
  sideEffectOf(root: Node): Node | undefined {
    let found: Node | undefined;
    forEachEvaluated(root, (node) => {
      if (!found && this.hasOwnSideEffect(node)) found = node;
    });
    return found;
  }

  private hasOwnSideEffect(node: Node): boolean {
    if (/^(Return|Goto|ComputedGoto|Break|Continue)Statement$|^AssignmentExpression$/.test(node.kind)) return true;
    if ('operator' in node && (node.operator === '++' || node.operator === '--')) return true;
    if (isExpression(node) && !isCall(node))
      return node.isLvalue && isVolatile(node.type) && accessOf(node).kind !== 'address';
    const { writesGlobal, writesMemory, allocates, frees, io, exits, jumps } = this.effects.ofOperation(node);
    return (writesGlobal ?? writesMemory ?? allocates ?? frees ?? io ?? exits ?? jumps) !== undefined;
  }

  /** Whether a call can run code that names the global variable, member or function. */
  callMayName(call: Expression, entity: Entity): boolean {
    return isCall(call) && this.effects.callMayName(call, entity);
  }

  /** What is done to the target of a pointer or reference that is a parameter or a local, in callees too. */
  pointerFactsOf(holder: Entity): PointerFacts {
    return this.escapes.factsOfHolder(holder);
  }

  /** What is done to an object by way of one access, such as the `&x` in a call. */
  factsOfAccess(access: Access): PointerFacts {
    return this.escapes.factsOfAccess(access);
  }

  /** Where the address of a variable or a member is stored, returned, or given to code that we cannot see. */
  escapeOf(entity: Entity): Node | undefined {
    return this.escapes.escapeOf(entity);
  }

  /** Whether a pointer can point into the variable at a time when no call has borrowed it from the code at hand. */
  isExposed(variable: Entity): boolean {
    return remembered(this.exposed, variable, () => {
      if (this.escapeOf(variable) || this.isExported(variable)) return true;
      return this.usesOf(variable).some((use) => {
        const access = accessOf(use);
        return (access.kind === 'address' || access.kind === 'bind') && !(isAutomatic(variable) && borrowerOf(access));
      });
    });
  }

  /** Whether two places of one evaluation can share a byte. See `placeOf` and `placeBehind`. */
  mayOverlap(a: MemoryPlace, b: MemoryPlace): boolean {
    return mayOverlap(a, b, this);
  }

  /** The objects that a place may lie in, in any call of its function. */
  originsOf(place: MemoryPlace): Origins {
    const start = place.variable ?? (place.pointer && (variableOf(place.pointer) ?? place.pointer));
    return remembered(this.origins, start, () => findOrigins(place, this));
  }

  /** Whether a pointer whose own trail is lost could lead to one of the objects. */
  private mayHaveEscaped({ variables, allocations, isOpen }: Origins): boolean {
    // A caller that we do not see, such as an implicit call of a constructor, can name any global.
    const escapes = ({ entities: [variable] }: ProgramSymbol): unknown =>
      !isAutomatic(variable) || this.escapeOf(variable);
    return isOpen || allocations.size > 0 || [...variables].some(escapes);
  }

  /** Whether the place lies in a local that only the pointers handed down from it can reach. */
  isInHiddenLocal(place: MemoryPlace): boolean {
    return !this.mayHaveEscaped(this.originsOf(place));
  }

  /** Whether two places, which may be in different functions, can lie in one object. */
  mayShareObject(a: MemoryPlace, b: MemoryPlace): boolean {
    const [first, second] = [this.originsOf(a), this.originsOf(b)];
    if ((first.isOpen && this.mayHaveEscaped(second)) || (second.isOpen && this.mayHaveEscaped(first))) return true;
    return (
      [...first.variables].some((variable) => second.variables.has(variable)) ||
      [...first.allocations].some((allocation) => second.allocations.has(allocation))
    );
  }

  /** Whether an object of this type runs a constructor or a destructor that the program defines. */
  isManaged(type: Type): boolean {
    return this.effects.lifetimeFunctionsOf(type).length > 0;
  }
}
