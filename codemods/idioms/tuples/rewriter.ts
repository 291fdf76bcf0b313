// Rewrites the bodies and the calls of a group of functions, as one change set.
import {
  closest,
  commentsOf,
  isDiscarded,
  joinCode,
  remembered,
  skipParens,
  unitOf,
  unqualified,
  variableOf,
  withParens,
  writtenSpan,
  type ChangeSet,
  type Code,
  type Entity,
  type Expression,
  type FunctionDefinition,
  type Node,
  type ReturnStatement,
  type Span,
  type Type,
} from 'cfa-migrate';
import { removeNullAssertions } from '../null-checks.js';
import { dropDereference, isOverloaded, targetOf } from '../pointer-parameters.js';
import { between, contains, hasDirective, isPlain, isWritten, withOwnParens, zeroOf } from '../written-code.js';
import { gotoLabelOn, isDirect, isLone, siteOf, skippedStatementAround, type CallSite } from './call-sites.js';
import { foldedStores, initializingStore, type FoldedStores } from './folding.js';
import { removeGuard } from './guards.js';
import { declarationsOf, declareAtTop, type Local, type Temporaries } from './locals.js';
import { statusNameOf, withoutPointerMark } from './names.js';
import { keptOutputs, type Candidates, type Output, type OutputUses, type Subject } from './outputs.js';
import { returnsOf } from './selection.js';
import { pointeePrefixOf, rewriteSignature } from './signature.js';
import type { Target } from './targets.js';

const tuple = (elements: readonly Code[]): Code =>
  elements.length === 1 ? elements[0] : ['[', joinCode(elements), ']'];
export class Rewriter {
  private readonly names = new Map<Entity, string>();
  private readonly sites = new Map<Node, CallSite>();
  private readonly splitLabels = new Set<Node>();
  private readonly braced = new Set<Node | undefined>();

  constructor(
    private readonly change: ChangeSet,
    private readonly candidates: Candidates,
    private readonly temporaries: Temporaries,
  ) {}

  rewrite(group: readonly Subject[]): void {
    const { change, candidates } = this;
    for (const subject of group)
      for (const call of subject.calls) this.sites.set(call, siteOf(call, subject, candidates));
    for (const subject of group) {
      change.claim(...candidates.analysis.symbolOf(subject.definitions[0].symbol).entities);
      rewriteSignature(change, subject, candidates);
      subject.definitions.forEach((definition, index) => this.rewriteBody(subject, definition, index));
    }
    for (const site of this.sites.values()) this.rewriteCall(site);
  }

  /** The parameter's name without what marks it as a pointer, unless that is taken or a comment speaks of it. */
  private nameOf(parameter: Entity): string {
    return remembered(this.names, parameter, () => {
      const { body } = parameter.owner as FunctionDefinition;
      const { analysis, context } = this.candidates;
      const bare = withoutPointerMark(parameter.name);
      const { file } = body.first;
      const isCited = (): boolean =>
        commentsOf(file).some(({ start, end }) => file.text.slice(start, end).includes(parameter.name));
      if (
        bare !== parameter.name &&
        parameter.uses.every(({ first }) => isWritten(first)) &&
        !isCited() &&
        context.freshName(bare, body) === bare
      )
        return bare;
      return isOverloaded(parameter, analysis) ? context.freshName(parameter.name, body) : parameter.name;
    });
  }

  private rewriteBody(subject: Subject, definition: FunctionDefinition, index: number): void {
    const { change, candidates } = this;
    const outputs = keptOutputs(subject);
    const exits: Node[] = returnsOf(definition);
    if (candidates.analysis.graphOf(definition).canComplete(definition.body)) exits.push(definition.body);
    const locals: Local[] = [];
    const valuesByOutput = outputs.map((output) => {
      const uses = output.uses[index];
      change.claim(uses.parameter);
      const folded = subject.definitions.length === 1 ? foldedStores(output, exits, candidates) : undefined;
      if (folded) return this.fold(uses, folded);
      locals.push(...this.rewriteUses(output, uses, exits));
      return (): Code => this.nameOf(uses.parameter);
    });
    removeNullAssertions(
      change,
      outputs.flatMap(({ uses }) => uses[index].assertions),
      candidates.context,
    );
    if (locals.length > 0) declareAtTop(change, candidates.context, definition.body, declarationsOf(locals));
    for (const exit of exits) {
      const values = valuesByOutput.map((valueAt) => valueAt(exit));
      if (exit.kind === 'ReturnStatement')
        this.rewriteReturn(
          exit,
          values,
          outputs.map(({ uses }) => uses[index]),
        );
      else this.appendReturn(definition, values);
    }
  }

  private fold({ parameter }: OutputUses, folded: FoldedStores): (exit: Node) => Code {
    for (const { statement } of folded.values()) this.change.remove(statement);
    return (exit) => folded.get(exit)?.value ?? zeroBehind(parameter);
  }

  /** Returns the variable that is still to be declared, if any. */
  private rewriteUses(output: Output, uses: OutputUses, exits: readonly Node[]): Local[] {
    const { change } = this;
    const { context } = this.candidates;
    const { parameter, dereferences, forwards } = uses;
    const name = this.nameOf(parameter);
    for (const guard of uses.guards) removeGuard(change, guard);
    const isReturnedCall = (node: Node): boolean => this.sites.get(node)?.form.kind === 'returned';
    const isPassedThrough = (exit: Node): boolean =>
      exit.kind === 'ReturnStatement' && !!exit.value && isReturnedCall(skipParens(exit.value));
    if (dereferences.length === 0 && forwards.every(({ call }) => isReturnedCall(call)) && exits.every(isPassedThrough))
      return [];

    const prefix = pointeePrefixOf(parameter, context);
    const initialized = output.uses.length === 1 ? initializingStore(uses) : undefined;
    for (const node of dereferences) {
      if (node === initialized) change.replace(writtenSpan(node), [prefix, name]);
      else dropDereference(change, context, node, name);
    }
    return initialized ? [] : [{ prefix, name, value: output.unwritten && zeroBehind(parameter) }];
  }

  private rewriteReturn(node: ReturnStatement, values: readonly Code[], uses: readonly OutputUses[]): void {
    const { change } = this;
    const { value } = node;
    this.splitLabel(node);
    if (!value) return void change.replace(node, ['return ', tuple(values), ';']);
    if (this.sites.get(skipParens(value))?.form.kind === 'returned') return;
    const changes = uses.flatMap(({ stores, reads, forwards }) => [
      ...stores,
      ...reads.filter((read) => this.candidates.analysis.sideEffectOf(read)),
      ...forwards.map(({ call }) => call).filter((call) => this.sites.get(call)?.form.kind !== 'hoisted'),
    ]);
    const isBare =
      value.kind === 'ParenExpression' &&
      isPlain(value.first) &&
      value.expression.kind !== 'CommaExpression' &&
      this.candidates.context.spanOf(value.expression);
    const result = isBare ? value.expression : value;
    if (!changes.some((each) => contains(value, each))) {
      const gap = value.first.expansion || value.first.hasSpaceBefore ? '' : ' ';
      return void change.replace(value, [gap, tuple([result, ...values])]);
    }
    // The elements of a tuple are evaluated in no fixed order, and this result changes the others.
    const owner = uses[0].definition;
    const name = this.temporaries.named(change, owner, 'result', resultTypeOf(owner.symbol.type));
    change.replace(node, [name, ' = ', result, ';']).insertAfter(node, ['return ', tuple([name, ...values]), ';']);
  }

  private appendReturn({ body }: FunctionDefinition, values: readonly Code[]): void {
    const { context } = this.candidates;
    const statement = ['return ', tuple(values), ';'];
    const last = body.items.at(-1);
    const span = last && context.spanOf(last);
    if (last && span && !hasDirective(between(span, body.last))) this.change.insertAfter(last, statement);
    else this.change.insertBefore(body.last, [context.styleOf(body.last.file).indentation, statement, '\n']);
  }

  private splitLabel(statement: Node): void {
    const labeled = gotoLabelOn(statement);
    if (!labeled || this.splitLabels.has(labeled)) return;
    this.splitLabels.add(labeled);
    this.change.insertAfter(unitOf(labeled).source.tokens[labeled.label.last.index + 1], ' ;');
  }

  private lvalueOf({ forwarded, argument }: Target): Code {
    return forwarded ? this.nameOf(variableOf(argument) as Entity) : targetOf(argument, this.candidates.context);
  }

  private rewriteCall(site: CallSite): void {
    const { change } = this;
    const { call, subject, targets, form, statement } = site;
    const caller = closest(call, 'FunctionDefinition') as FunctionDefinition;
    const outputs = keptOutputs(subject);
    const hasStatus = subject.result.kind !== 'void';
    for (const { position } of outputs) change.remove(call.arguments[position]);
    if (form.kind === 'returned') return;
    this.splitLabel(statement);
    if (form.kind === 'unwanted') {
      // In a macro's body, some other expansion may want the result.
      if (hasStatus && !(isDiscarded(call) && isPlain(call.last))) change.insertAfter(call.last, '.0');
      return;
    }

    const copies: Code[] = [];
    const receivers = targets.map((target) => {
      if (isDirect(target) || isLone(site)) return this.lvalueOf(target);
      const { type } = target.argument;
      const pointee = type.kind === 'pointer' ? type.target : type.kind === 'array' ? type.element : type;
      const name = this.temporaries.named(
        change,
        caller,
        withoutPointerMark(target.output.uses[0].parameter.name),
        pointee,
      );
      copies.push([this.lvalueOf(target), ' = ', name]);
      return name;
    });
    // The call is copied in two parts, so that the copy is not the node that gets replaced.
    const whole = this.candidates.context.spanOf(call) as Span;
    const split = (this.candidates.context.spanOf(call.callee) ?? writtenSpan(call.callee)).end;
    const invocation = [
      { ...whole, end: split },
      { ...whole, start: split },
    ];
    const indexes = targets.map(({ output }) => String(outputs.indexOf(output) + Number(hasStatus)));
    const assignment = (...status: Code[]): Code => {
      const wanted = [...status.map(() => '0'), ...indexes];
      const selection = wanted.length < outputs.length + Number(hasStatus) ? ['.', tuple(wanted)] : '';
      return [tuple([...status, ...receivers]), ' = ', invocation, selection];
    };
    const following = (...lines: Code[]): void =>
      [...lines, ...copies].forEach((line) => change.insertAfter(statement, [line, ';']));
    const sequence = (...status: Code[]): Code => joinCode([assignment(...status), ...copies]);

    switch (form.kind) {
      case 'discarded':
        change.replace(form.whole, shielded(call, site.hasRoom ? assignment() : sequence()));
        return site.hasRoom ? following() : undefined;
      case 'assigned': {
        const { left } = form.whole;
        if (!site.hasRoom) return this.replaceByComma(form.whole, sequence(left), left);
        change.replace(form.whole, shielded(call, assignment(left)));
        return following();
      }
      case 'declared': {
        const declarator = withParens(call).parent as Node;
        change.replace(
          { ...whole, start: writtenSpan(form.variable.declarations[0]).end, end: writtenSpan(declarator).end },
          '',
        );
        return following(assignment(form.variable));
      }
      default: {
        const name = this.temporaries.named(change, caller, statusNameOf(subject), unqualified(call.type));
        if (form.kind === 'inline') return this.replaceByComma(call, sequence(name), name);
        for (const line of [assignment(name), ...copies]) change.insertBefore(statement, [line, ';']);
        change.replace(withOwnParens(this.candidates.context, call), name);
      }
    }
  }

  private replaceByComma(node: Expression, assignment: Code, value: Code): void {
    const skipped = skippedStatementAround(node);
    if (skipped && !this.braced.has(skipped)) this.change.wrap(skipped, '{\n\t', '\n}');
    this.braced.add(skipped);
    const outer = withOwnParens(this.candidates.context, node);
    const isCondition = /^(If|While|Do|For)Statement$/.test(outer.parent?.kind ?? '') && isPlain(outer.last);
    this.change.replace(outer, isCondition ? [assignment, ', ', value] : ['(', assignment, ', ', value, ')']);
  }
}

/** Square brackets do not keep a comma from splitting a macro's argument. */
function shielded(call: Node, code: Code): Code {
  return isPlain(call.last) ? code : ['(', code, ')'];
}

function resultTypeOf(type: Type): Type {
  return unqualified(type.kind === 'function' ? type.result : type);
}

function zeroBehind({ type, declarations }: Entity): string {
  return zeroOf(type.kind === 'pointer' ? type.target : type, declarations[0]);
}
