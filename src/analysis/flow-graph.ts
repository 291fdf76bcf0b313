// The control-flow graph of one function.
//
// The graph is as fine as the evaluation itself. A statement has a step before it and one after it, an expression has
// one step after those of its operands, and each outcome of a condition has a step of its own. So `&&`, `?:` and
// statement expressions need no special care from a client, and every question is a search from some step. Operands
// appear left to right, which is one of the orders that C allows.
import type { FunctionDefinition, Node } from '../syntax/nodes.js';

/**
 * `evaluate` is where an expression, a declarator or a `return` takes effect. `exit` is the return to the caller, and
 * `abort` is where calls that never return lead.
 */
export type StepKind = 'entry' | 'exit' | 'abort' | 'before' | 'after' | 'evaluate' | 'true' | 'false' | 'join';

export interface Step {
  readonly kind: StepKind;
  readonly node: Node;
  readonly successors: Step[];
  readonly predecessors: Step[];
}

export class FlowGraph {
  readonly steps: Step[] = [];
  readonly entry: Step;
  readonly exit: Step;
  readonly abort: Step;
  /** The calls of `setjmp` and its kin. Every call in the function has an edge back to them. */
  readonly setjmpCalls: Node[] = [];
  private readonly starts = new Map<Node, Step>();
  private readonly ends = new Map<Node, Step>();
  private readonly effects = new Map<Node, Step>();
  private reachable: Set<Step> | undefined;

  constructor(readonly definition: FunctionDefinition) {
    this.entry = this.add('entry', definition);
    this.exit = this.add('exit', definition);
    this.abort = this.add('abort', definition);
  }

  add(kind: StepKind, node: Node): Step {
    const step: Step = { kind, node, successors: [], predecessors: [] };
    this.steps.push(step);
    if (kind === 'before') this.starts.set(node, step);
    else if (kind === 'after') this.ends.set(node, step);
    else if (kind === 'evaluate') this.effects.set(node, step);
    return step;
  }

  /** Where a statement or a declaration starts. Jumps to a label or a `case` arrive here. */
  before(statement: Node): Step | undefined {
    return this.starts.get(statement);
  }

  /** Where a statement completes normally, or by its own `break`; for anything else, the same as `at`. */
  after(node: Node): Step | undefined {
    return this.ends.get(node) ?? this.at(node);
  }

  /** Where an expression, a declarator or a `return` takes effect. None for what is not evaluated. */
  at(node: Node): Step | undefined {
    let inner = node;
    while (inner.kind === 'ParenExpression') inner = inner.expression;
    return this.effects.get(inner);
  }

  isReachable(step: Step | undefined): boolean {
    this.reachable ??= stepsAfter([this.entry]).add(this.entry);
    return step !== undefined && this.reachable.has(step);
  }

  /** Whether control can run off the end of the statement. */
  canComplete(statement: Node): boolean {
    return this.isReachable(this.after(statement));
  }
}

type StepTest = (step: Step) => boolean;

function flood(starts: Iterable<Step>, direction: 'successors' | 'predecessors', stopsAt?: StepTest): Set<Step> {
  const reached = new Set<Step>();
  for (const start of starts) for (const next of start[direction]) reached.add(next);
  for (const step of reached) if (!stopsAt?.(step)) for (const next of step[direction]) reached.add(next);
  return reached;
}

/** The steps that can follow any of `starts`, nearest first. One that `stopsAt` accepts is included but not passed. */
export function stepsAfter(starts: Iterable<Step>, stopsAt?: StepTest): Set<Step> {
  return flood(starts, 'successors', stopsAt);
}

/** The steps that can precede any of `starts`, nearest first. One that `stopsAt` accepts is included but not passed. */
export function stepsBefore(starts: Iterable<Step>, stopsAt?: StepTest): Set<Step> {
  return flood(starts, 'predecessors', stopsAt);
}
