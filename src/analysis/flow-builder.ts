// Builds a function's flow graph in one pass. `current` is the last step so far, or none after a jump.
import type {
  CaseStatement,
  Expression,
  FunctionDefinition,
  IfStatement,
  LabeledStatement,
  Loop,
  Node,
  NodeOf,
  SwitchStatement,
  TryStatement,
} from '../syntax/nodes.js';
import { findAll, forEachChild, isExpression, skipParens } from '../syntax/traverse.js';
import type { Entity } from '../types/entities.js';
import { isVariablySized, skipCasts } from './access.js';
import { calleeOf, isCall } from './calls.js';
import { remembered } from './collections.js';
import { FlowGraph, type Step, type StepKind } from './flow-graph.js';
import { returnsTwice } from './library.js';

/** A statement that `break`, `continue` or `fallthrough` can name. */
interface JumpScope {
  readonly node: Node;
  readonly onBreak: Step;
  readonly onContinue?: Step;
  /** For a `switch`: the step that chooses, and the `fallthrough`s that wait for the next label or for `default`. */
  readonly cases?: { readonly head: Step | undefined; readonly toDefault: Step; pending: Step[]; hasDefault: boolean };
}

export function buildFlowGraph(definition: FunctionDefinition, neverReturns: (callee: Entity) => boolean): FlowGraph {
  return new FlowBuilder(definition, neverReturns).build();
}

class FlowBuilder {
  private readonly graph: FlowGraph;
  private current: Step | undefined;
  private readonly scopes: JumpScope[] = [];
  private readonly labels = new Map<Entity | string, Step>();
  private readonly calls: Step[] = [];
  private readonly handlers: Step[] = [];
  private computedGoto: Step | undefined;

  constructor(
    private readonly definition: FunctionDefinition,
    private readonly neverReturns: (callee: Entity) => boolean,
  ) {
    this.graph = new FlowGraph(definition);
    this.current = this.graph.entry;
  }

  build(): FlowGraph {
    const { graph, definition } = this;
    for (const object of definition.withObjects) this.expression(object);
    this.statement(definition.body);
    this.jump(graph.exit);
    if (this.computedGoto)
      for (const { label } of findAll(definition.body, 'LabelAddress')) link(this.computedGoto, this.label(label));
    if (graph.setjmpCalls.length > 0) {
      const longjmp = graph.add('join', definition);
      for (const call of this.calls) link(call, longjmp);
      for (const call of graph.setjmpCalls) link(longjmp, graph.at(call) as Step);
    }
    return graph;
  }

  private enter(step: Step): Step {
    link(this.current, step);
    return (this.current = step);
  }

  private emit(kind: StepKind, node: Node): Step {
    return this.enter(this.graph.add(kind, node));
  }

  private jump(target: Step | undefined): void {
    if (target) link(this.current, target);
    this.current = undefined;
  }

  private label(name: NodeOf<'Identifier'>): Step {
    // Only [GNU] local labels can share a name, and those are told apart by their symbols.
    const isLocal = name.symbol?.declarations.some(({ parent }) => parent?.kind === 'LocalLabelDeclaration');
    return remembered(this.labels, (isLocal && name.symbol) || name.name, () => this.graph.add('join', name));
  }

  private statement(node: Node): void {
    if (node.kind === 'IfStatement') return this.ifChain(node);
    if (node.kind === 'CaseStatement' || node.kind === 'LabeledStatement') return this.labelChain(node);
    this.emit('before', node);
    const after = this.graph.add('after', node);
    this.statementBody(node, after);
    this.enter(after);
  }

  private statementBody(node: Node, after: Step): void {
    switch (node.kind) {
      case 'Block':
        return node.items.forEach((item) => this.statement(item));
      case 'WhileStatement':
      case 'DoStatement':
      case 'ForStatement':
      case 'RangeStatement':
        return this.loop(node, after);
      case 'SwitchStatement':
        return this.switchStatement(node, after);
      case 'TryStatement':
        return this.tryStatement(node);
      case 'WithStatement':
        node.objects.forEach((object) => this.expression(object));
        return this.statement(node.body);
      case 'GotoStatement':
        return this.jump(this.label(node.label));
      case 'ComputedGotoStatement':
        this.expression(node.target);
        return this.jump((this.computedGoto ??= this.graph.add('join', node)));
      case 'BreakStatement':
        return this.jump(this.scopeOf(node, ({ onContinue, cases }) => !!(onContinue ?? cases))?.onBreak);
      case 'ContinueStatement':
        return this.jump(this.scopeOf(node, ({ onContinue }) => !!onContinue)?.onContinue);
      case 'FallthroughStatement':
        return this.fallthrough(node);
      case 'ReturnStatement':
        if (node.value) this.expression(node.value);
        this.emit('evaluate', node);
        return this.jump(this.graph.exit);
      case 'ThrowStatement':
        if (node.value) this.expression(node.value);
        link(this.emit('evaluate', node), this.handlers.at(-1) ?? this.graph.abort);
        if (!node.isResumption) this.current = undefined;
        return;
      case 'AsmStatement':
        this.children(node);
        this.emit('evaluate', node);
        return node.labels.forEach((name) => link(this.current, this.label(name)));
      case 'FunctionDefinition':
      case 'StaticAssertion':
      case 'LocalLabelDeclaration':
      case 'TraitDefinition':
        return;
      default:
        return this.children(node);
    }
  }

  private scopeOf(
    jump: NodeOf<'BreakStatement' | 'ContinueStatement'>,
    accepts: (scope: JumpScope) => boolean,
  ): JumpScope | undefined {
    if (!jump.label) return this.scopes.findLast(accepts);
    const { name } = jump.label;
    return this.scopes.findLast(({ node }) => {
      for (let outer = node.parent; outer?.kind === 'LabeledStatement'; outer = outer.parent)
        if (outer.label.name === name) return true;
      return false;
    });
  }

  private fallthrough(node: NodeOf<'FallthroughStatement'>): void {
    if (node.label) return this.jump(this.label(node.label));
    const cases = this.scopes.findLast((scope) => scope.cases)?.cases;
    if (node.isToDefault) return this.jump(cases?.toDefault);
    if (this.current) cases?.pending.push(this.current);
    this.current = undefined;
  }

  /** A loop rather than a recursion, since chains of `else if` can be thousands long. */
  private ifChain(first: IfStatement): void {
    const ends: Step[] = [];
    let node: Node | undefined = first;
    for (; node?.kind === 'IfStatement'; node = node.alternate) {
      this.emit('before', node);
      const [onTrue, onFalse] = [this.graph.add('join', node), this.graph.add('join', node)];
      ends.push(this.graph.add('after', node));
      if (node.declaration) this.statement(node.declaration);
      if (node.condition) this.condition(node.condition, onTrue, onFalse);
      else this.fork(onTrue, onFalse);
      this.current = onTrue;
      this.statement(node.consequent);
      this.jump(ends.at(-1));
      this.current = onFalse;
    }
    if (node) this.statement(node);
    for (const end of ends.reverse()) this.enter(end);
  }

  private labelChain(first: CaseStatement | LabeledStatement): void {
    const ends: Step[] = [];
    let node: Node | undefined = first;
    for (; node?.kind === 'CaseStatement' || node?.kind === 'LabeledStatement'; node = node.body) {
      if (node.kind === 'CaseStatement') this.caseLabel(node);
      else this.enter(this.label(node.label));
      this.emit('before', node);
      ends.push(this.graph.add('after', node));
    }
    if (node) {
      this.scopes.push({ node, onBreak: ends[ends.length - 1] });
      this.statement(node);
      this.scopes.pop();
    }
    for (const end of ends.reverse()) this.enter(end);
  }

  private caseLabel(node: CaseStatement): void {
    const scope = this.scopes.findLast(({ cases }) => cases);
    if (!scope?.cases) return;
    const { cases } = scope;
    const isStacked = node.parent?.kind === 'CaseStatement';
    if ((scope.node as SwitchStatement).keyword === 'choose' && !isStacked) this.jump(scope.onBreak);
    const start = this.emit('join', node);
    for (const source of [cases.head, ...cases.pending.splice(0)]) link(source, start);
    if (node.values.length > 0) return;
    cases.hasDefault = true;
    link(cases.toDefault, start);
  }

  private switchStatement(node: SwitchStatement, after: Step): void {
    this.expression(node.condition);
    const cases = { head: this.current, toDefault: this.graph.add('join', node), pending: [], hasDefault: false };
    this.current = undefined;
    this.scopes.push({ node, onBreak: after, cases });
    this.statement(node.body);
    this.scopes.pop();
    for (const source of cases.pending) link(source, after);
    if (!cases.hasDefault) link(cases.head, after);
  }

  private loop(node: Loop, after: Step): void {
    const [head, body, next, done] = [0, 1, 2, 3].map(() => this.graph.add('join', node));
    const controls = node.kind === 'RangeStatement' ? node.ranges : [node];
    for (const control of controls) {
      const start = control.kind === 'LoopRange' ? control.low : 'initializer' in control && control.initializer;
      if (start) (isExpression(start) ? this.expression : this.statement).call(this, start as Expression);
      if (control.kind === 'LoopRange') this.emit('evaluate', control);
    }
    this.jump(node.kind === 'DoStatement' ? body : head);

    this.current = head;
    if (node.kind === 'WhileStatement' && node.declaration) this.statement(node.declaration);
    for (const control of controls) {
      const passed = this.graph.add('join', control);
      if (control.kind === 'LoopRange') this.rangeTest(control, passed, done);
      else if (control.condition) this.loopTest(control.condition, passed, done);
      else if (control.kind === 'WhileStatement' && control.declaration) this.fork(passed, done);
      this.enter(passed);
    }
    this.enter(body);
    this.scopes.push({ node, onBreak: after, onContinue: next });
    this.statement(node.body);
    this.scopes.pop();

    this.enter(next);
    for (const control of controls) if ('step' in control && control.step) this.expression(control.step);
    this.jump(head);
    this.current = done;
    if (node.alternate) this.statement(node.alternate);
  }

  private rangeTest({ low, high }: NodeOf<'LoopRange'>, passed: Step, done: Step): void {
    // A descending range tests its low end, so both ends count as read on every trip.
    for (const bound of [low, high]) if (bound && isExpression(bound)) this.expression(bound);
    this.fork(passed, done);
  }

  /** Only loops fold a literal. In an `if`, it is usually a macro that another configuration sets otherwise. */
  private loopTest(condition: Expression, passed: Step, done: Step): void {
    const literal = skipCasts(condition);
    if (literal.kind !== 'NumberLiteral' || !/^[01]$/.test(literal.text))
      return this.condition(condition, passed, done);
    this.expression(condition);
    this.jump(literal.text === '1' ? passed : done);
  }

  private tryStatement(node: TryStatement): void {
    const [raised, finished] = [this.graph.add('join', node), this.graph.add('join', node)];
    const outer = this.handlers.at(-1) ?? this.graph.abort;
    this.handlers.push(raised);
    this.statement(node.body);
    this.handlers.pop();
    this.jump(finished);
    for (const handler of node.handlers) {
      this.current = raised;
      if (handler.condition) this.expression(handler.condition);
      this.statement(handler.body);
      this.jump(finished);
    }
    link(raised, outer);
    this.current = finished;
    if (node.finalizer) this.statement(node.finalizer);
  }

  private fork(first: Step, second: Step): void {
    link(this.current, first);
    this.jump(second);
  }

  private condition(whole: Expression, onTrue: Step, onFalse: Step): void {
    const node = skipParens(whole);
    if (node.kind === 'UnaryExpression' && node.operator === '!' && !isCall(node))
      return this.condition(node.operand, onFalse, onTrue);
    if (isLogical(node)) {
      const operands: Expression[] = [];
      let left: Expression = node;
      for (; isLogical(left) && left.operator === node.operator; left = left.left) operands.push(left.right);
      for (let operand = left; operands.length > 0; operand = operands.pop() as Expression) {
        const next = this.graph.add('join', operand);
        if (node.operator === '&&') this.condition(operand, next, onFalse);
        else this.condition(operand, onTrue, next);
        this.current = next;
      }
      return this.condition(node.right, onTrue, onFalse);
    }
    this.expression(node);
    const [isTrue, isFalse] = [this.graph.add('true', node), this.graph.add('false', node)];
    this.fork(isTrue, isFalse);
    link(isTrue, onTrue);
    link(isFalse, onFalse);
  }

  private expression(whole: Expression): void {
    const node = skipParens(whole);
    if (node.kind === 'BinaryExpression' && !isLogical(node)) return this.operatorChain(node);
    const result = this.graph.add('evaluate', node);
    if (isLogical(node)) this.condition(node, result, result);
    else if (node.kind === 'ConditionalExpression') {
      const [onTrue, onFalse] = [this.graph.add('join', node), this.graph.add('join', node)];
      this.condition(node.condition, onTrue, onFalse);
      this.alternative(onTrue, node.consequent, result);
      this.alternative(onFalse, node.alternate, result);
    } else if (node.kind === 'GenericSelection') {
      const start = this.current;
      for (const { value } of node.associations) this.alternative(start, value, result);
    } else if (node.kind === 'StatementExpression') this.statement(node.body);
    else if (node.kind !== 'SizeExpression' || isVariablySized(node.operand.type)) this.children(node);
    this.finish(result);
  }

  private alternative(start: Step | undefined, value: Expression | undefined, result: Step): void {
    this.current = start;
    if (value) this.expression(value);
    this.jump(result);
  }

  private operatorChain(last: NodeOf<'BinaryExpression'>): void {
    const chain: NodeOf<'BinaryExpression'>[] = [];
    let left: Expression = last;
    for (; left.kind === 'BinaryExpression' && !isLogical(left); left = left.left) chain.push(left);
    this.expression(left);
    for (const node of chain.reverse()) {
      this.expression(node.right);
      this.finish(this.graph.add('evaluate', node));
    }
  }

  private finish(step: Step): void {
    this.enter(step);
    if (!isCall(step.node)) return;
    const callee = calleeOf(step.node);
    if (callee && returnsTwice(callee)) this.graph.setjmpCalls.push(step.node);
    else this.calls.push(step);
    if (this.handlers.length > 0) link(step, this.handlers[this.handlers.length - 1]);
    if (callee && this.neverReturns(callee)) this.jump(this.graph.abort);
  }

  private children(parent: Node): void {
    forEachChild(parent, (node) => {
      if (isExpression(node)) this.expression(node);
      else if (node.kind === 'Block') this.statement(node);
      else if (node.kind === 'InitDeclarator') {
        if (node.symbol?.storage !== 'static') this.children(node);
        this.emit('evaluate', node);
      } else if (node.kind !== 'OperandSpecifier' || isVariablySized(node.operand.type)) this.children(node);
    });
  }
}

function isLogical(node: Node): node is NodeOf<'BinaryExpression'> & { readonly operator: '&&' | '||' } {
  return node.kind === 'BinaryExpression' && (node.operator === '&&' || node.operator === '||');
}

function link(from: Step | undefined, to: Step): void {
  from?.successors.push(to);
  if (from) to.predecessors.push(from);
}
