// Finds the pointer parameters that look like outputs, and sorts their uses.
import {
  accessOf,
  calleeOf,
  isAtomic,
  isConst,
  isFunctionPointer,
  isScalar,
  isVolatile,
  mentionBlocker,
  pointerUseOf,
  variableOf,
  type Blocker,
  type CallExpression,
  type Context,
  type Entity,
  type Expression,
  type FunctionDefinition,
  type Identifier,
  type IfStatement,
  type Node,
  type ProgramAnalysis,
  type ProgramSymbol,
  type Type,
} from 'cfa-migrate';
import { nullAssertionOf } from '../null-checks.js';
import { functionsOf, pointerMisuse, spellingBlocker } from '../pointer-parameters.js';
import { guardOf, isInOwnMacro } from './guards.js';

/** A function that has outputs. */
export interface Subject {
  readonly name: string;
  readonly definitions: readonly FunctionDefinition[];
  readonly result: Type;
  readonly calls: readonly CallExpression[];
  /** In the order of the parameters, refused ones too. */
  readonly outputs: Output[];
}

export interface Output {
  readonly subject: Subject;
  readonly position: number;
  /** One for each of the subject's definitions. */
  readonly uses: readonly OutputUses[];
  /** None as long as it is to be converted. */
  refusal: Blocker | undefined;
  /** None if every path writes it. Otherwise, what the function returns when it has not. */
  unwritten: Unwritten | undefined;
}

export interface Unwritten {
  /** None if any result is possible. */
  readonly results: ReadonlySet<bigint> | undefined;
  /** The `return`s that can be reached before a store, or the body for its end. */
  readonly exits: ReadonlySet<Node>;
  /** Whether on some of them a failed call now replaces what the function had written before, with its zero. */
  readonly losesValue: boolean;
}

export interface OutputUses {
  readonly definition: FunctionDefinition;
  readonly parameter: Entity;
  /** Every `*p` and `p->m`. */
  readonly dereferences: Expression[];
  /** The assignments to the whole target. */
  readonly stores: Node[];
  /** Where the target's value matters: a read, an update, or a store to a part of it. */
  readonly reads: Node[];
  readonly forwards: { readonly call: CallExpression; readonly position: number; readonly use: Identifier }[];
  /** The `if (p)` statements of an optional output. */
  readonly guards: IfStatement[];
  /** Its name in each `assert(p)`. */
  readonly assertions: Identifier[];
  misuse: Blocker | undefined;
}

export const isKept = (output: Output | undefined): output is Output => output !== undefined && !output.refusal;

/** The reasons which say that a parameter is no output at all. */
export const isNoOutput = (refusal: Blocker | undefined): boolean => /^(in-out|pointer-\w+)$/.test(refusal?.id ?? '');

export function keptOutputs(subject: Subject): Output[] {
  return subject.outputs.filter(isKept);
}

/** The program's candidates, by function and by parameter. */
export class Candidates {
  private readonly bySymbol = new Map<ProgramSymbol, Subject>();
  private readonly byParameter = new Map<Entity, Output>();

  constructor(
    readonly context: Context,
    readonly analysis: ProgramAnalysis,
  ) {
    const seen = new Set<Entity>();
    const pending = functionsOf(analysis).flatMap((bodies) =>
      bodies.flatMap(({ parameters }) => parameters.filter(isStoredThrough)),
    );
    // A parameter that is only handed on is a candidate because the one that receives it is.
    for (const parameter of pending) {
      if (seen.has(parameter) || !parameter.owner) continue;
      const output = this.add(parameter.owner, parameter.owner.parameters.indexOf(parameter));
      for (const uses of output?.uses ?? []) seen.add(uses.parameter);
      for (const call of output?.subject.calls ?? []) {
        const source = variableOf(call.arguments[output?.position ?? 0] as Expression);
        if (source?.kind === 'parameter' && canBeOutput(source) && !isUsedAsObject(source)) pending.push(source);
      }
    }
    for (const subject of this.subjects) subject.outputs.sort((a, b) => a.position - b.position);
  }

  get subjects(): Subject[] {
    return [...this.bySymbol.values()];
  }

  subjectOf(symbol: Entity | undefined): Subject | undefined {
    return symbol && this.bySymbol.get(this.analysis.symbolOf(symbol));
  }

  /** The candidate that receives an argument of a call. */
  receiverOf(call: Node, position: number | undefined): Output | undefined {
    return this.subjectOf(calleeOf(call))?.outputs.find((output) => output.position === position);
  }

  /** The output that an expression names, if it is to become a variable. */
  keptOutputNamedBy(expression: Expression): Output | undefined {
    const variable = variableOf(expression);
    const output = variable && this.byParameter.get(variable);
    return isKept(output) ? output : undefined;
  }

  private add({ symbol }: FunctionDefinition, position: number): Output | undefined {
    const definitions = this.analysis.definitionsOf(symbol);
    const { type, name } = symbol;
    if (type.kind !== 'function' || type.result.kind === 'tuple' || name.includes('?')) return undefined;
    if (!definitions.every(({ parameters }) => parameters[position] && canBeOutput(parameters[position])))
      return undefined;
    let subject = this.subjectOf(symbol);
    if (!subject) {
      const calls = this.analysis.callsOf(symbol).filter((call) => call.arguments.length >= type.parameters.length);
      subject = { name, definitions, result: type.result, calls, outputs: [] };
      this.bySymbol.set(this.analysis.symbolOf(symbol), subject);
    }
    const uses = definitions.map((definition) => this.sortUses(definition, definition.parameters[position]));
    const output: Output = { subject, position, uses, refusal: undefined, unwritten: undefined };
    subject.outputs.push(output);
    for (const { parameter } of uses) this.byParameter.set(parameter, output);
    return output;
  }

  private sortUses(definition: FunctionDefinition, parameter: Entity): OutputUses {
    const uses: OutputUses = {
      definition,
      parameter,
      dereferences: [],
      stores: [],
      reads: [],
      forwards: [],
      guards: [],
      assertions: [],
      misuse: undefined,
    };
    for (const name of parameter.uses) {
      if (nullAssertionOf(name, this.context)) {
        uses.assertions.push(name);
        continue;
      }
      const use = pointerUseOf(name);
      const isInBody = use.at.kind === 'UnaryExpression' && isInOwnMacro(name, use.at, this.context);
      const misuse = isInBody ? undefined : spellingBlocker(name, use, this.context);
      const guard = guardOf(name, use, this.context);
      if (guard) uses.guards.push(guard);
      else if (use.kind === 'argument' && use.at.kind === 'CallExpression' && use.position !== undefined) {
        uses.forwards.push({ call: use.at, position: use.position, use: name });
      } else if (use.kind === 'dereference' && use.access.kind !== 'address' && use.access.kind !== 'bind') {
        const { kind, isWhole, at } = use.access;
        uses.dereferences.push(use.at);
        if (kind === 'write' && isWhole && use.at.kind === 'UnaryExpression') uses.stores.push(at);
        else if (kind !== 'unevaluated') uses.reads.push(kind === 'read' || kind === 'discard' ? use.at : at);
      } else uses.misuse ??= pointerMisuse(name, use);
      uses.misuse ??= misuse;
    }
    const mention = this.analysis.hiddenMentionOf(parameter);
    uses.misuse ??= mention && mentionBlocker(parameter.name, mention);
    return uses;
  }
}

function canBeOutput({ type }: Entity): boolean {
  return (
    type.kind === 'pointer' &&
    !isConst(type.target) &&
    (isScalar(type.target) || type.target.kind === 'record' || type.target.kind === 'enum')
  );
}

/** A structure whose members the function works on is its subject, though some callee may overwrite it. */
function isUsedAsObject({ uses }: Entity): boolean {
  return uses.some((name) => pointerUseOf(name).at.kind === 'MemberExpression');
}

function isStoredThrough(parameter: Entity): boolean {
  return (
    canBeOutput(parameter) &&
    parameter.uses.some((name) => {
      const { parent } = name;
      const use =
        parent?.kind === 'UnaryExpression' || parent?.kind === 'ParenExpression' ? pointerUseOf(name) : undefined;
      if (use?.kind !== 'dereference' || use.at.kind !== 'UnaryExpression') return false;
      const { kind, isWhole } = accessOf(use.at);
      return kind === 'write' && isWhole;
    })
  );
}

/** Whether the reference compiler copies values of this type correctly inside a tuple. */
export function fitsInTuple(type: Type, analysis: ProgramAnalysis): boolean {
  if (isVolatile(type) || isAtomic(type)) return false;
  if (type.kind === 'enum') return type.enumeration.flavour !== 'typed';
  if (type.kind === 'pointer')
    return type.alias !== undefined || !(isFunctionPointer(type) || type.target.kind === 'array');
  if (type.kind !== 'record') return type.kind === 'arithmetic';
  const isCopied = (member: Type): boolean =>
    member.kind === 'array'
      ? typeof member.length === 'number' && member.element.kind !== 'array' && isCopied(member.element)
      : !isConst(member) && (member.kind === 'pointer' || fitsInTuple(member, analysis));
  return !analysis.isManaged(type) && (type.record.members?.every((member) => isCopied(member.type)) ?? false);
}
