// Decides which pointer parameters become references.
//
// A parameter that is handed on needs its receiver to become a reference too, and in turn vouches that the receiver's
// argument is not null. So all start out accepted, and each refusal sends its neighbours to be judged again.
import {
  blockedBy,
  calleeOf,
  closest,
  functionDeclaratorOf,
  isCharacter,
  isComplete,
  isFunctionPointer,
  isVolatile,
  mentionBlocker,
  pointerUseOf,
  skipParens,
  variableOf,
  type Blocker,
  type CallExpression,
  type Context,
  type Entity,
  type Expression,
  type FunctionDefinition,
  type Identifier,
  type PointerDeclarator,
  type ProgramAnalysis,
} from 'cfa-migrate';
import { nullAssertionOf } from '../null-checks.js';
import { arrowAfter, functionsOf, isOverloaded, pointerMisuse, spellingBlocker } from '../pointer-parameters.js';
import { innermostPointer, isWritten } from '../written-code.js';
import { NullFacts } from './non-null.js';

export interface Candidate {
  /** The function, the same object for all its parameters. */
  readonly definitions: readonly FunctionDefinition[];
  readonly position: number;
  /** One for each definition. */
  readonly parameters: readonly Entity[];
  readonly calls: readonly CallExpression[];
  readonly dereferences: Expression[];
  /** Where it is handed on, and to which candidate. */
  readonly forwards: { readonly use: Identifier; readonly receiver: Candidate | undefined }[];
  /** Its name in each `assert(p)`. */
  readonly assertions: Identifier[];
  refusal: Blocker | undefined;
}

export class Selection {
  readonly candidates: Candidate[] = [];
  private readonly byParameter = new Map<Entity, Candidate>();
  private readonly nulls: NullFacts;

  constructor(
    private readonly context: Context,
    private readonly analysis: ProgramAnalysis,
  ) {
    this.nulls = new NullFacts(analysis);
    for (const definitions of functionsOf(analysis)) this.collect(definitions);
    for (const candidate of this.candidates)
      candidate.refusal = this.sortUses(candidate) ?? this.signatureBlocker(candidate);
    const pending = new Set(this.candidates);
    for (const candidate of pending) {
      pending.delete(candidate);
      if (candidate.refusal) continue;
      candidate.refusal = this.forwardBlocker(candidate) ?? this.callBlocker(candidate);
      if (!candidate.refusal) continue;
      const sources = this.argumentsOf(candidate).map((argument) => this.acceptedNamedBy(argument));
      for (const other of [...sources, ...candidate.forwards.map(({ receiver }) => receiver)])
        if (other) pending.add(other);
    }
  }

  argumentsOf({ calls, position }: Candidate): Expression[] {
    return calls.flatMap((call) => (call.arguments[position] as Expression | undefined) ?? []);
  }

  /** The candidate that an expression names, if it is to become a reference. */
  acceptedNamedBy(expression: Expression): Candidate | undefined {
    const variable = variableOf(expression);
    const candidate = variable && this.byParameter.get(variable);
    return candidate?.refusal ? undefined : candidate;
  }

  /** The `*` of the parameter in each declaration of the function, or the declaration that has none to edit. */
  starsOf({ definitions, position }: Candidate): (PointerDeclarator | Identifier)[] {
    return this.analysis.declarationsOf(definitions[0].symbol).map((name) => {
      const site = closest(name, 'InitDeclarator', 'FunctionDefinition');
      const declared =
        site?.kind === 'FunctionDefinition'
          ? site.parameters[position]?.definition
          : functionDeclaratorOf(site?.declarator)?.parameters[position];
      const star = declared && 'declarator' in declared ? innermostPointer(declared.declarator) : undefined;
      return star && isWritten(star.first) && star.qualifiers.every(({ kind }) => kind === 'Keyword') ? star : name;
    });
  }

  private collect(definitions: readonly FunctionDefinition[]): void {
    const [{ symbol, parameters: first }] = definitions;
    if (symbol.name.includes('?') || symbol.name === 'main') return;
    let calls: CallExpression[] | undefined;
    first.forEach((_, position) => {
      const parameters = definitions.map((definition) => definition.parameters[position]);
      if (!parameters.every(pointsToOneObject) || parameters.every(({ uses }) => uses.length === 0)) return;
      calls ??= this.analysis.callsOf(symbol);
      const candidate = {
        definitions,
        position,
        parameters,
        calls,
        dereferences: [],
        forwards: [],
        assertions: [],
        refusal: undefined,
      };
      this.candidates.push(candidate);
      for (const parameter of parameters) this.byParameter.set(parameter, candidate);
    });
  }

  private sortUses({ parameters, dereferences, forwards, assertions }: Candidate): Blocker | undefined {
    for (const parameter of parameters) {
      for (const name of parameter.uses) {
        if (nullAssertionOf(name, this.context)) {
          assertions.push(name);
          continue;
        }
        const use = pointerUseOf(name);
        if (use.kind === 'dereference' && (use.at.kind === 'UnaryExpression' || use.at.kind === 'MemberExpression'))
          dereferences.push(use.at);
        else if (use.kind === 'argument' && use.at.kind === 'CallExpression') {
          const callee = calleeOf(use.at);
          const receiving = callee && this.analysis.definitionsOf(callee)[0]?.parameters[use.position ?? -1];
          forwards.push({ use: name, receiver: receiving && this.byParameter.get(receiving) });
        } else return pointerMisuse(name, use);
        const blocker = spellingBlocker(name, use, this.context);
        if (blocker) return blocker;
      }
      const mention = this.analysis
        .hiddenMentionsOf(parameter)
        .find((each) => each.kind === 'unused-macro' || !arrowAfter(each, parameter));
      if (mention) return mentionBlocker(parameter.name, mention);
      if (isOverloaded(parameter, this.analysis))
        return blockedBy('name-overloaded', `'${parameter.name}' also names something else`, parameter.declarations[0]);
    }
    return undefined;
  }

  private signatureBlocker(candidate: Candidate): Blocker | undefined {
    const [{ symbol }] = candidate.definitions;
    const fixed = this.analysis.signatureBlocker(symbol);
    if (fixed) return fixed;
    const odd = this.starsOf(candidate).find(({ kind }) => kind === 'Identifier');
    return (
      odd &&
      blockedBy('signature-in-macro', `this declaration of '${symbol.name}' has no '*' of its own to replace`, odd)
    );
  }

  private forwardBlocker({ forwards }: Candidate): Blocker | undefined {
    const stuck = forwards.find(({ receiver }) => !receiver || receiver.refusal)?.use;
    return stuck && blockedBy('handed-on', `'${stuck.name}' is handed to a parameter that stays a pointer`, stuck);
  }

  private callBlocker(candidate: Candidate): Blocker | undefined {
    if (candidate.calls.length === 0)
      return blockedBy(
        'never-called',
        'nothing here calls the function, so its callers may be elsewhere',
        candidate.definitions[0].declarator,
      );
    const spread = candidate.calls.find((call) => call.arguments.some(({ type }) => type.kind === 'tuple'));
    if (spread) return blockedBy('unusual-call', 'a tuple spreads over the parameters', spread);
    const all = this.argumentsOf(candidate);
    const edited = all.filter((argument) => !this.acceptedNamedBy(argument));
    for (const argument of edited) {
      const blocker = this.argumentBlocker(argument, candidate);
      if (blocker) return blocker;
    }
    // Each `*q` at a call is a step back, so they must not outnumber the calls that gain and each `*p` that goes.
    const starred = edited.filter((argument) => isBarePointer(skipParens(argument)));
    const dropped = candidate.dereferences.filter(({ kind }) => kind === 'UnaryExpression');
    if (starred.length * 2 > all.length + dropped.length)
      return blockedBy('callers-hold-pointers', 'most callers have a pointer, not the object', starred[0]);
    return undefined;
  }

  private argumentBlocker(argument: Expression, { parameters, assertions }: Candidate): Blocker | undefined {
    const call = argument.parent as CallExpression;
    const { type } = argument;
    if (!isWritten(call.last) || !this.context.spanOf(argument))
      return blockedBy('call-in-macro', "a macro's body supplies the argument", argument);
    const isSafe =
      this.nulls.isNonNull(argument) ||
      (assertions.length === 0 && parameters.every((parameter) => this.nulls.isAlwaysDereferenced(parameter)));
    if (!isSafe || (type.kind !== 'pointer' && type.kind !== 'array'))
      return blockedBy('may-be-null', 'a caller may pass a null pointer', argument);
    const target = type.kind === 'pointer' ? type.target : type.element;
    const inner = skipParens(argument);
    if (isCharacter(target) && !(inner.kind === 'UnaryExpression' && inner.operator === '&'))
      return blockedBy('pointer-indexed', 'a caller passes a string', argument);
    return isComplete(target)
      ? undefined
      : blockedBy('opaque-type', 'a caller cannot see the type that it points to', argument);
  }
}

function isBarePointer(argument: Expression): boolean {
  if (argument.kind === 'UnaryExpression') return argument.operator !== '&';
  return argument.kind !== 'BinaryExpression';
}

/** A pointer written with a `*`, to something that a reference can stand for. */
function pointsToOneObject(parameter: Entity | undefined): boolean {
  const declared = parameter?.definition;
  if (
    parameter?.type.kind !== 'pointer' ||
    !declared ||
    !('declarator' in declared) ||
    !innermostPointer(declared.declarator)
  )
    return false;
  const { target } = parameter.type;
  const isObject = ['arithmetic', 'pointer', 'enum', 'record'].includes(target.kind) && isComplete(target);
  return isObject && !isVolatile(target) && !isFunctionPointer(target) && !target.isPolymorphic;
}
