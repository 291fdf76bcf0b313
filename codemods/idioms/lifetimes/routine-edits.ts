// Writes the constructors and the destructor, and the calls of them that stay explicit.
import {
  closest,
  code,
  commentsOf,
  decay,
  findAll,
  functionDeclaratorOf,
  isArithmetic,
  isNullLiteral,
  isVoidPointer,
  joinCode,
  pointerUseOf,
  typeKey,
  writtenAt,
  writtenSpan,
  type CallExpression,
  type ChangeSet,
  type Code,
  type Declaration,
  type Entity,
  type Expression,
  type FunctionDefinition,
  type Node,
  type ParameterDeclaration,
  type ProgramAnalysis,
  type Span,
  type Token,
  type Type,
} from 'cfa-migrate';
import { arrowAfter, hiddenUsesIn, memberServedBy, nullGuardOf } from './checks.js';
import { borrowedLocals } from './heap.js';
import { argumentFor, type Lifecycle } from './roles.js';
import {
  argumentsOf,
  callIn,
  encloses,
  membersOf,
  objectBehind,
  storesOf,
  structureKey,
  type Routine,
} from './shapes.js';

const targetOf = ({ type }: Entity): Type => (type.kind === 'pointer' ? type.target : type);

const isOutsideMacroBodies = (token: Token): boolean => writtenAt(token).start === token.start;

/** The comment that ends the line on which the node ends. */
export function trailingCommentOf(node: Node): Span | undefined {
  const { file, end } = writtenSpan(node);
  const start = end + (/^[ \t]*/.exec(file.text.slice(end, end + 200))?.[0].length ?? 0);
  return file.text[start] === '/' ? commentsOf(file).find((comment) => comment.start === start) : undefined;
}

/**
 * The arguments of a constructor, in braces. The hidden member-wise constructor still competes, so where it could take
 * them too, each is cast to its parameter's type.
 */
export function constructorArguments(given: readonly Expression[], parameters: readonly Entity[], type: Type): Code {
  const members = membersOf(type).map((member) => decay(member.type));
  const sameKey = (a: Type, b: Type): boolean => typeKey(a.bare) === typeKey(b.bare);
  const couldTake = (member: Type | undefined, argument: Expression): boolean => {
    const own = decay(argument.type);
    if (member?.kind !== 'pointer')
      return member !== undefined && (isArithmetic(member) ? own.kind !== 'pointer' : sameKey(member, own));
    return own.kind === 'pointer'
      ? isVoidPointer(member) || sameKey(member.target, own.target)
      : isNullLiteral(argument);
  };
  const isRivalled =
    given.every((argument, index) => couldTake(members[index], argument)) &&
    parameters.some((parameter, index) => !sameKey(parameter.type, members[index]));
  const items = given.map((argument, index) => {
    const wanted = parameters[index].type;
    const needsCast = isRivalled && (argument.kind === 'StringLiteral' || !sameKey(decay(argument.type), wanted));
    return needsCast ? code`(${wanted.alias ? wanted : wanted.bare})${argument}` : argument;
  });
  return items.length === 0 ? '{}' : code`{ ${joinCode(items)} }`;
}

/** The braces for a call of an init. */
export function argumentsInBraces(call: CallExpression, routine: Routine): Code {
  const { definition, self } = routine;
  const others = argumentsOf(call).filter((argument) => argument !== argumentFor(call, routine));
  return constructorArguments(
    others,
    definition.parameters.filter((parameter) => parameter !== self),
    targetOf(self),
  );
}

export class RoutineWriter {
  /** Pointers that have become references. */
  private readonly references = new Map<Entity, readonly Node[]>();
  /** Nodes whose edits another edit has made. */
  private readonly settled = new Set<Node>();

  constructor(
    private readonly change: ChangeSet,
    private readonly analysis: ProgramAnalysis,
    private readonly chosen: ReadonlyMap<string, Lifecycle>,
    /** The calls that become a declaration or go. */
    private readonly implicitCalls: Set<Node>,
  ) {}

  write(lifecycles: readonly Lifecycle[]): void {
    const wholes = lifecycles.filter(({ isOnHeap }) => !isOnHeap);
    for (const lifecycle of lifecycles) {
      const { inits, destroy, isOnHeap, fallible } = lifecycle;
      for (const init of inits)
        if (isOnHeap) this.extract(init, '?{}');
        else this.convert(init, '?{}');
      if (destroy && isOnHeap) this.extract(destroy, '^?{}');
      else if (destroy) this.convert(destroy, '^?{}');
      if (destroy && !isOnHeap) this.leaveMembersToScope(lifecycle, destroy);
      if (fallible) this.addDefaultConstructor(fallible.init, fallible.prologue);
    }
    for (const { inits, destroy } of wholes) {
      for (const init of inits) this.callExplicitly(init, (call) => ['', argumentsInBraces(call, init)]);
      if (destroy) this.callExplicitly(destroy, () => ['^', '{}']);
    }
    for (const [self, statements] of this.references) this.useAsReference(self, statements);
  }

  private convert(routine: Routine, name: string): void {
    const { definition, self, statements } = routine;
    const position = definition.parameters.indexOf(self);
    for (const declared of this.analysis.declarationsOf(definition.symbol)) {
      const owner = closest(declared, 'InitDeclarator', 'FunctionDefinition');
      const parameters = functionDeclaratorOf(owner?.declarator)?.parameters ?? [];
      this.change.replace(declared, name);
      if (position === 0) this.declareReference(parameters[0], self);
      else
        this.change
          .remove(parameters[position])
          .insertBefore(parameters[0], [this.referenceLike(parameters[position], self), ', ']);
    }
    const guard = nullGuardOf(routine);
    if (guard) this.change.remove(guard);
    this.references.set(
      self,
      statements.filter((statement) => statement !== guard),
    );
    for (const use of hiddenUsesIn(routine, true, this.analysis)) this.replaceArrow(use.token, arrowAfter(use));
    this.change.claim(definition.symbol, definition);
  }

  private replaceArrow({ file }: Span, start: number | undefined): void {
    if (start !== undefined) this.change.replace({ file, start, end: start + 2 }, '.');
  }

  private referenceLike({ symbol }: ParameterDeclaration, self: Entity): Code {
    return code`${targetOf(self)} &${symbol?.name ? symbol : ''}`;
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
    if (!symbol.uses.some((use) => encloses(model, use))) this.change.insertBefore(anchor, [definition, '\n']);
    else {
      // The new function calls `model` in turn.
      this.change.insertAfter(anchor, ['\n', definition]);
      if (prototypes.length === 0) this.change.insertBefore(anchor, [start, header, ';\n']);
    }
  }

  private extract(routine: Routine, name: '?{}' | '^?{}'): void {
    const { definition, self, statements } = routine;
    const { file, start } = writtenSpan(statements[0]);
    const last = statements[statements.length - 1];
    const moved = { file, start, end: (trailingCommentOf(last) ?? writtenSpan(last)).end };
    const passed = definition.parameters.filter(
      (parameter) =>
        parameter !== self && parameter.uses.some((use) => statements.some((statement) => encloses(statement, use))),
    );
    const locals = borrowedLocals(routine).map(({ definition: declarator }) => declarator as Node);
    const declarations = locals.map((local) => [
      '\n\t',
      joinCode((local.parent as Declaration).specifiers, ' '),
      ' ',
      local,
      ';',
    ]);
    for (const local of locals) this.change.remove(local);
    const parameters = [
      code`${targetOf(self)} &${self}`,
      ...passed.map(({ definition: parameter }) => parameter as Node),
    ];
    this.defineBeside(
      definition,
      [name, '(', joinCode(parameters), ')'],
      [declarations, locals.length > 0 ? '\n' : '', '\n\t', moved],
    );
    const braces = passed.length === 0 ? '{}' : code`{ ${joinCode(passed)} }`;
    this.change.replace(moved, code`${name === '?{}' ? '' : '^'}(*${self})${braces};`);
    this.references.set(self, statements);
    for (const use of hiddenUsesIn(routine, false, this.analysis)) this.replaceArrow(use.token, arrowAfter(use));
  }

  private addDefaultConstructor({ definition, self }: Routine, prologue: readonly Node[]): void {
    const lines = prologue.map((statement): Code => {
      const { members, value } = storesOf(statement, self);
      if (members.length === 0 || !value) return code`\n\tmemset(&${self}, 0, sizeof(${targetOf(self)}));`;
      const targets = findAll(statement, 'MemberExpression').map(({ member }) => code`${self}.${member} = `);
      return code`\n\t${targets}${value};`;
    });
    this.defineBeside(definition, code`?{}(${targetOf(self)} &${self})`, lines);
  }

  /** A destructor destroys the members after its body, last first. A body that ends in just that need not say so. */
  private leaveMembersToScope({ type }: Lifecycle, { definition, self, statements }: Routine): void {
    const members = membersOf(type).flatMap(({ name, type: memberType }) => {
      const destroy = this.chosen.get(structureKey(memberType) ?? '')?.destroy;
      return destroy ? [{ name, destroy }] : [];
    });
    const isGuard = (statement: Node): boolean =>
      encloses(nullGuardOf({ definition, self, statements }) ?? definition.declarator, statement);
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
      const isReference = (this.references.get((pointer.kind === 'Identifier' && pointer.symbol) as Entity) ?? []).some(
        (each) => encloses(each, call),
      );
      if (isReference) this.settled.add(pointer);
      const object = isReference ? pointer : (objectBehind(pointer) ?? code`*${pointer}`);
      this.change.replace(call, code`${mark}(${object})${braces}`);
    }
  }

  private useAsReference(self: Entity, statements: readonly Node[]): void {
    for (const use of self.uses) {
      if (this.settled.has(use) || !statements.some((statement) => encloses(statement, use))) continue;
      const { kind, at } = pointerUseOf(use);
      const isWrittenTogether = kind === 'dereference' && [at.first, at.last].every(isOutsideMacroBodies);
      if (isWrittenTogether && at.kind === 'MemberExpression') this.change.replace(at, code`${use}.${at.member}`);
      else if (isWrittenTogether) this.change.replace(at, use);
      else this.change.wrap(use, '&');
    }
  }
}
