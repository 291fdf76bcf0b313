// Liveness and definite assignment of a function's own variables.
//
// Both are found for one variable at a time, when first asked for, by a search that covers only the steps at which the
// answer is yes. An address that is only lent to a call counts as an access at that call. A variable that can be
// reached in any other way is pinned: it is always live, and may hold a value everywhere.
import type { Identifier, Node } from '../syntax/nodes.js';
import { closest } from '../syntax/traverse.js';
import type { Entity } from '../types/entities.js';
import { Qualifier } from '../types/type.js';
import { accessOf, pointerUseOf, type Access } from './access.js';
import { isAutomatic, isCall } from './calls.js';
import { remembered } from './collections.js';
import type { Escapes } from './escapes.js';
import { stepsAfter, stepsBefore, type FlowGraph, type Step } from './flow-graph.js';

interface Events {
  readonly reads: Set<Step>;
  /** Stores to the whole variable. */
  readonly writes: Set<Step>;
  /** Every step that may change some of it. */
  readonly changes: Set<Step>;
  /** Where it comes into being without a value. */
  birth: Step | undefined;
  pin: Node | undefined;
}

/** The call that an access lends the object's address to, if the address goes nowhere else first. */
export function borrowerOf({ kind, at }: Access): Node | undefined {
  if (kind === 'bind') return isCall(at) ? at : undefined;
  if (kind !== 'address') return undefined;
  let use = pointerUseOf(at as Identifier);
  while (use.kind === 'cast' || use.kind === 'arithmetic') use = pointerUseOf(use.at);
  return use.kind === 'argument' ? use.at : undefined;
}

export class VariableFlow {
  private readonly events = new Map<Entity, Events>();
  private readonly live = new Map<Entity, Set<Step>>();
  private readonly unset = new Map<Entity, Set<Step>>();
  private readonly set = new Map<Entity, Set<Step>>();

  constructor(
    readonly graph: FlowGraph,
    private readonly escapes: Escapes,
    private readonly isManaged: (variable: Entity) => boolean,
  ) {}

  /** What keeps us from seeing every access to the variable: an escape, a nested function, a destructor. */
  pinOf(variable: Entity): Node | undefined {
    return this.eventsOf(variable).pin;
  }

  /** Whether the value that the variable has just after `step` can still be read. */
  isLiveAt(variable: Entity, step: Step | undefined): boolean {
    const { reads, writes, birth, pin } = this.eventsOf(variable);
    if (pin || !step) return true;
    return remembered(this.live, variable, () => stepsBefore(reads, (each) => writes.has(each) || each === birth)).has(
      step,
    );
  }

  /** Whether the variable's value can be read after a statement completes, or an expression has been evaluated. */
  isLiveAfter(variable: Entity, node: Node): boolean {
    return this.isLiveAt(variable, this.graph.after(node));
  }

  /** A read that can see the value that the variable has just after `step`. It is for messages. */
  nextReadOf(variable: Entity, step: Step): Node | undefined {
    const { reads, writes, birth, pin } = this.eventsOf(variable);
    return (
      pin ?? [...stepsAfter([step], (each) => writes.has(each) || each === birth)].find((each) => reads.has(each))?.node
    );
  }

  /** Whether every path to the start of `step` has stored to the whole variable. */
  isAssignedAt(variable: Entity, step: Step): boolean {
    const { writes, birth } = this.eventsOf(variable);
    const starts = variable.kind === 'parameter' ? [] : [this.graph.entry, ...(birth ? [birth] : [])];
    return !remembered(this.unset, variable, () => stepsAfter(starts, (each) => writes.has(each))).has(step);
  }

  /** Whether any path to the start of `step` may have given the variable, or a part of it, a value. */
  mayHoldValueAt(variable: Entity, step: Step): boolean {
    const { changes, birth, pin } = this.eventsOf(variable);
    if (pin || variable.kind === 'parameter') return true;
    return remembered(this.set, variable, () => stepsAfter(changes, (each) => each === birth)).has(step);
  }

  /** The steps that may read the variable. */
  readsOf(variable: Entity): ReadonlySet<Step> {
    return this.eventsOf(variable).reads;
  }

  /** The steps that may change the variable or a part of it, its initializer included. */
  changesOf(variable: Entity): ReadonlySet<Step> {
    return this.eventsOf(variable).changes;
  }

  private eventsOf(variable: Entity): Events {
    return remembered(this.events, variable, () => {
      const events: Events = {
        reads: new Set(),
        writes: new Set(),
        changes: new Set(),
        birth: undefined,
        pin: undefined,
      };
      if (this.isReachedUnseen(variable)) events.pin = variable.declarations[0] ?? this.graph.definition;
      this.noteDefinition(variable, events);
      for (const use of variable.uses) this.noteUse(use, events);
      return events;
    });
  }

  private isReachedUnseen(variable: Entity): boolean {
    return (
      !isAutomatic(variable) ||
      variable.type.kind === 'reference' ||
      (variable.type.qualifiers & Qualifier.volatile) !== 0 ||
      variable.attributes.some(({ name }) => name === 'cleanup') ||
      this.isManaged(variable)
    );
  }

  private noteDefinition({ definition, kind }: Entity, events: Events): void {
    if (kind === 'parameter' || !definition) return;
    const range = [definition, definition.parent?.parent].find((node) => node?.kind === 'LoopRange');
    const step = this.graph.at(range ?? definition);
    if (!step) return;
    const hasValue = range ?? (definition.kind === 'InitDeclarator' && definition.initializer);
    if (hasValue) for (const steps of [events.writes, events.changes]) steps.add(step);
    else events.birth = step;
  }

  private noteUse(use: Identifier, events: Events): void {
    const access = accessOf(use);
    const { kind, isWhole } = access;
    if (kind === 'unevaluated' || kind === 'discard') return;
    const isLent = kind === 'address' || kind === 'bind';
    const at = isLent ? borrowerOf(access) : kind === 'read' ? use : access.at;
    const step = at && this.graph.at(at.kind === 'AsmOperand' ? (at.parent as Node) : at);
    const facts = isLent ? this.escapes.factsOfAccess(access) : undefined;
    if (!step || facts?.escapes || (this.hasHandlers() && closest(use, 'TryStatement'))) {
      events.pin ??= access.at;
      return;
    }
    if (facts ? facts.reads : kind !== 'write') events.reads.add(step);
    if (facts ? facts.writes : kind !== 'read') events.changes.add(step);
    if (kind === 'write' && isWhole) events.writes.add(step);
  }

  private foundHandlers: boolean | undefined;

  /** The graph does not show every way into a `finally` or out of a resumption handler. */
  private hasHandlers(): boolean {
    return (this.foundHandlers ??= this.graph.steps.some(({ node }) => node.kind === 'TryStatement'));
  }
}
