// Writes the constructors and the destructor, and the calls of them that stay explicit.
import {
  analysisOf,
  closest,
  code,
  commentsOf,
  findAll,
  functionDeclaratorOf,
  isExpression,
  joinCode,
  pointerUseOf,
  skipParens,
  variableOf,
  withParens,
  writtenAt,
  writtenSpan,
  type CallExpression,
  type ChangeSet,
  type Code,
  type Context,
  type Declaration,
  type Entity,
  type ExpressionStatement,
  type FunctionDefinition,
  type Node,
  type ParameterDeclaration,
  type ProgramAnalysis,
  type Span,
  type Token,
  type Type,
} from 'cfa-migrate';
import { nullAssertionOf, removeCondition, removeNullAssertions } from '../null-checks.js';
import { dropHiddenArrows, modernize, targetOf } from '../pointer-parameters.js';
import { NullFacts } from '../references/non-null.js';
import { contains, startsLine, trailingCommentOf } from '../written-code.js';
import { argumentsInBraces } from './arguments.js';
import { hiddenUsesIn, memberServedBy, nullGuardOf, routinesOf } from './checks.js';
import type { EmptyState } from './empty-state.js';
import { isExtract, type Extract } from './heap.js';
import type { Lifecycle } from './roles.js';
import {
  argumentFor,
  callIn,
  clearsAll,
  guardedBy,
  membersBehind,
  membersOf,
  storesOf,
  structureKey,
  type Routine,
} from './shapes.js';
import { memberStores, type WholeStore } from './whole-stores.js';

const structureOf = ({ type }: Entity): Type => (type.kind === 'pointer' ? type.target : type);

const isOutsideMacroBodies = (token: Token): boolean => writtenAt(token).start === token.start;

const specifiersOf = ({ definition }: Entity): Code => [
  joinCode((definition?.parent as Declaration).specifiers, ' '),
  ' ',
];

/** The statements, in groups that follow one another directly. */
function runsOf(statements: readonly Node[]): Node[][] {
  const runs: Node[][] = [];
  for (const statement of statements) {
    const run = runs.at(-1);
    if (run && run[run.length - 1].last.index + 1 === statement.first.index) run.push(statement);
    else runs.push([statement]);
  }
  return runs;
}

/** Where the comment starts that has the lines directly above a statement to itself, or else the statement. */
function startWithComment(statement: Node): number {
  const { file, start } = writtenSpan(statement);
  const comment = commentsOf(file).findLast(({ end }) => end <= start);
  if (!comment || !/^[ \t]*\r?\n[ \t]*$/.test(file.text.slice(comment.end, start))) return start;
  return startsLine(comment) ? comment.start : start;
}

export class RoutineWriter {
  /** Pointers that have become references. */
  private readonly references = new Map<Entity, readonly Node[]>();
  /** Nodes whose edits another edit has made. */
  private readonly settled = new Set<Node>();

  private readonly analysis: ProgramAnalysis;

  constructor(
    private readonly change: ChangeSet,
    private readonly context: Context,
    private readonly chosen: ReadonlyMap<string, Lifecycle>,
    /** The calls that become a declaration or go. */
    private readonly implicitCalls: Set<Node>,
  ) {
    this.analysis = analysisOf(context);
  }

  write(lifecycles: readonly Lifecycle[], wholeStores: readonly WholeStore[]): void {
    for (const lifecycle of lifecycles) {
      const { inits, destroy, isOnHeap, empty } = lifecycle;
      for (const routine of routinesOf(lifecycle)) {
        const name = inits.includes(routine) ? '?{}' : '^?{}';
        if (isExtract(routine)) this.extract(routine, name);
        else this.convert(routine, name);
      }
      if (destroy && !isOnHeap) this.leaveMembersToScope(lifecycle, destroy);
      if (empty && destroy) this.addDefaultConstructor(empty, empty.init ?? destroy);
    }
    for (const lifecycle of lifecycles.filter(({ isOnHeap }) => !isOnHeap)) {
      for (const init of lifecycle.inits)
        this.callExplicitly(init, (call) => ['', argumentsInBraces(call, init, lifecycle)]);
      if (lifecycle.destroy) this.callExplicitly(lifecycle.destroy, () => ['^', '{}']);
    }
    for (const store of wholeStores) this.storeMembers(store);
    for (const [self, statements] of this.references) this.useAsReference(self, statements);
  }

  private isReferenceAt(pointer: Entity | undefined, place: Node): boolean {
    return (pointer && this.references.get(pointer))?.some((statement) => contains(statement, place)) ?? false;
  }

  private storeMembers({ statement, pointer, members, values }: WholeStore): void {
    for (const use of pointer.uses) if (contains(statement, use)) this.settled.add(use);
    const object = this.isReferenceAt(pointer, statement) ? pointer.name : `*${pointer.name}`;
    this.change.replace(statement, joinCode(memberStores(object, members, values, statement), '\n'));
  }

  private convert(routine: Routine, name: string): void {
    const { definition, self, statements } = routine;
    const position = definition.parameters.indexOf(self);
    for (const declared of this.analysis.declarationsOf(definition.symbol)) {
      const owner = closest(declared, 'InitDeclarator', 'FunctionDefinition');
      const { parameters = [], oldStyleNames = [] } = functionDeclaratorOf(owner?.declarator) ?? {};
      this.change.replace(declared, name);
      if (oldStyleNames.length > 0) {
        modernize(this.change, definition, [0]);
        this.change.replace(oldStyleNames[0], code`${structureOf(self)} &${self}`);
      } else if (position === 0) this.declareReference(parameters[0], self);
      else
        this.change
          .remove(parameters[position])
          .insertBefore(parameters[0], [this.referenceLike(parameters[position], self), ', ']);
    }
    const guard = nullGuardOf(routine, this.context);
    if (guard && guardedBy(guard, self, true)) this.change.remove(guard);
    else if (guard) removeCondition(this.change, guard);
    const asserted = self.uses.filter((use) => nullAssertionOf(use, this.context));
    removeNullAssertions(this.change, asserted, this.context);
    for (const use of self.uses)
      if (asserted.includes(use) || (guard?.condition && contains(guard.condition, use))) this.settled.add(use);
    this.references.set(self, statements);
    dropHiddenArrows(this.change, hiddenUsesIn(routine, true, this.analysis), self);
    this.change.claim(definition.symbol, definition);
  }

  private referenceLike({ symbol }: ParameterDeclaration, self: Entity): Code {
    return code`${structureOf(self)} &${symbol?.name ? symbol : ''}`;
  }

  private declareReference(parameter: ParameterDeclaration, self: Entity): void {
    const { declarator } = parameter;
    const isPlain =
      declarator?.kind === 'PointerDeclarator' && declarator.qualifiers.length === 0 && !declarator.first.expansion;
    if (isPlain) this.change.replace(declarator.first, '&');
    else this.change.replace(parameter, this.referenceLike(parameter, self));
  }

  /** Declares a new function wherever `model` is declared, with the same linkage, and defines it next to `model`. */
  private defineBeside(model: FunctionDefinition, header: Code, body: Code): void {
    const { symbol } = model;
    const isShared = symbol.linkage === 'external' && !this.analysis.isExported(symbol);
    const isLocal = symbol.linkage === 'external' && !isShared;
    const start = symbol.isInline ? 'static inline void ' : isShared ? 'void ' : 'static void ';
    const prototypes = this.analysis.declarationsOf(symbol).flatMap((name): Declaration[] => {
      const declared = closest(name, 'Declaration', 'FunctionDefinition');
      return declared?.kind === 'Declaration' && !isLocal && !closest(name, 'LinkageBlock') ? [declared] : [];
    });
    for (const prototype of prototypes) this.change.insertBefore(prototype, [start, header, ';']);
    const { file, start: brace } = writtenSpan(model.body);
    const opening = /\n[ \t]*$/.test(file.text.slice(Math.max(0, brace - 40), brace)) ? '\n{' : ' {';
    // A constructor cannot have C linkage.
    const anchor = model.parent?.kind === 'LinkageBlock' ? model.parent : model;
    const definition = [start, header, opening, body, '\n}'];
    this.change.claim(model);
    if (!symbol.uses.some((use) => contains(model, use))) this.change.insertBefore(anchor, [definition, '\n']);
    else {
      // The new function calls `model` in turn.
      this.change.insertAfter(anchor, ['\n', definition]);
      if (prototypes.length === 0) this.change.insertBefore(anchor, [start, header, ';\n']);
    }
  }

  private extract(routine: Extract, name: '?{}' | '^?{}'): void {
    const { definition, self, statements, anchor, passed, moved, repeated } = routine;
    const { change, context } = this;
    const runs = runsOf(statements);
    const spans = runs.map((run): Span => {
      const last = run[run.length - 1];
      const start = run[0] === anchor ? startWithComment(run[0]) : writtenSpan(run[0]).start;
      return { ...writtenSpan(last), start, end: (trailingCommentOf(last) ?? writtenSpan(last)).end };
    });
    for (const local of moved) change.remove(local.definition as Node);
    const arrow = new RegExp(`\\b${self.name}\\s*->`, 'g');
    const declarations = [
      ...moved.map((local) => [specifiersOf(local), local.definition as Node]),
      ...repeated.map((local) => [
        specifiersOf(local),
        context.textOf(local.definition as Node).replace(arrow, `${self.name}.`),
      ]),
    ].map((declaration) => ['\n\t', declaration, ';']);
    const parameters = passed.map((entity): Code => {
      const site = entity.definition as Node;
      return site.kind === 'InitDeclarator' ? [specifiersOf(entity), site.declarator as Node] : site;
    });
    this.defineBeside(
      definition,
      [name, '(', joinCode([code`${structureOf(self)} &${self}`, ...parameters]), ')'],
      [
        declarations,
        declarations.length > 0 ? '\n' : '',
        spans.map((span, index) => ['\n\t', span, isExpression(runs[index][0]) ? ';' : '']),
      ],
    );
    const braces = passed.length === 0 ? '{}' : code`{ ${joinCode(passed)} }`;
    const call = code`${name === '?{}' ? '' : '^'}(*${self})${braces};`;
    if (statements[0] !== anchor) change.insertBefore(anchor, call);
    runs.forEach(([first], index) => {
      if (first.kind === 'AssignmentExpression')
        change.replace(writtenSpan(withParens(first)), context.textOf(first.left));
      else change.replace(spans[index], first === anchor ? call : '');
    });
    this.references.set(self, statements);
    dropHiddenArrows(change, hiddenUsesIn(routine, false, this.analysis), self);
  }

  private addDefaultConstructor({ prologue, cleared }: EmptyState, { definition, self }: Routine): void {
    const values = new Map<Entity, Code>();
    const members = membersBehind(self);
    const zeros = new Set(cleared);
    for (const statement of prologue) {
      const { members: names, value } = storesOf(statement, self);
      if (clearsAll(statement, self)) values.clear();
      for (const member of members) {
        if (clearsAll(statement, self)) zeros.add(member);
        else if (value && names.includes(member.name)) values.set(member, value);
      }
    }
    const stored = members.filter((member) => zeros.has(member) || values.has(member));
    const lines = memberStores(self.name, stored, values, definition);
    this.defineBeside(
      definition,
      code`?{}(${structureOf(self)} &${self})`,
      lines.map((line) => ['\n\t', line]),
    );
  }

  /** A destructor destroys the members after its body, last first. A body that ends in just that need not say so. */
  private leaveMembersToScope({ type }: Lifecycle, { definition, self, statements }: Routine): void {
    const members = membersOf(type).flatMap(({ name, type: memberType }) => {
      const destroy = this.chosen.get(structureKey(memberType) ?? '')?.destroy;
      return destroy ? [{ name, destroy }] : [];
    });
    const guard = nullGuardOf({ definition, self, statements }, this.context);
    const isGuard = (exit: Node): boolean =>
      guard !== undefined && !!guardedBy(guard, self, true) && contains(guard, exit);
    if (
      !findAll(definition.body, 'ReturnStatement').every(isGuard) ||
      this.analysis.hiddenTextIn(definition.body).length > 0
    )
      return;
    const calls = findAll(definition.body, 'CallExpression');
    for (const [index, { name, destroy }] of members.entries()) {
      const statement = statements[statements.length - 1 - index];
      const serving = calls.filter((call) => memberServedBy(call, self, [destroy], this.analysis) === name);
      if (serving.length !== 1 || serving[0] !== callIn(statement)) return;
      this.change.remove(statement);
      this.implicitCalls.add(serving[0]);
    }
  }

  private callExplicitly(routine: Routine, partsOf: (call: CallExpression) => [Code, Code]): void {
    for (const call of this.analysis.callsOf(routine.definition.symbol)) {
      if (this.implicitCalls.has(call)) continue;
      const pointer = argumentFor(call, routine);
      const [mark, braces] = partsOf(call);
      const isReference = this.isReferenceAt(variableOf(pointer), call);
      if (isReference) this.settled.add(skipParens(pointer));
      const object = isReference ? variableOf(pointer) : targetOf(pointer, this.context);
      const statement = closest(call, 'ExpressionStatement') as ExpressionStatement;
      this.change.replace(statement.expression, code`${mark}(${object as Code})${braces}`);
      if (!isReference && nullGuardOf(routine, this.context) && !new NullFacts(this.analysis).isNonNull(pointer))
        this.change.wrap(statement, `if (${this.context.textOf(pointer)}) `);
    }
  }

  private useAsReference(self: Entity, statements: readonly Node[]): void {
    for (const use of self.uses) {
      if (this.settled.has(use) || !statements.some((statement) => contains(statement, use))) continue;
      const { kind, at } = pointerUseOf(use);
      const isWrittenTogether = kind === 'dereference' && [at.first, at.last].every(isOutsideMacroBodies);
      if (isWrittenTogether && at.kind === 'MemberExpression') this.change.replace(at, code`${use}.${at.member}`);
      else if (isWrittenTogether) this.change.replace(at, use);
      else this.change.wrap(use, '&');
    }
  }
}
