// Finds the functions that set up and tear down each structure, by what they do. A wrong guess here costs only
// style: whether a function and an object can be converted is proved elsewhere.
import {
  accessOf,
  analysisOf,
  calleeOf,
  closest,
  findAll,
  isInteger,
  isNullLiteral,
  isVoidPointer,
  pointerUseOf,
  remembered,
  skipCasts,
  variableOf,
  type CallExpression,
  type Context,
  type Entity,
  type Expression,
  type FunctionDefinition,
  type Identifier,
  type ProgramAnalysis,
  type Type,
} from 'cfa-migrate';
import { emptyStateOf, zeroState, type EmptyState } from './empty-state.js';
import { createOf, freeOf, isExtract, type Extract } from './heap.js';
import {
  argumentFor,
  argumentsOf,
  callIn,
  isZero,
  memberNamed,
  membersOf,
  objectBehind,
  overloadKey,
  resultOf,
  setsEveryMember,
  structureKey,
  type Routine,
} from './shapes.js';
import { canClear } from './whole-stores.js';

/** A structure, with the code that would become its constructors and its destructor. */
export interface Lifecycle {
  readonly key: string;
  readonly type: Type;
  /** Whole functions; or on the heap, the statements between allocating and returning, and before freeing. */
  readonly inits: readonly Routine[];
  readonly destroy: Routine | undefined;
  readonly isOnHeap: boolean;
  /** Whether a function allocates objects and sets them up by the inits. */
  readonly isCreated: boolean;
  /** Where no init can be a constructor, what the default one makes. */
  readonly empty: EmptyState | undefined;
}

/** The functions that work on one structure. */
interface Family {
  readonly key: string;
  readonly type: Type;
  readonly routines: Routine[];
  readonly creates: Routine[];
}

const releasingName = /free|close|destroy|release|unmap|dispose|delete|fini|clean|clear|done|unlock/i;
const leavingName = /(?:^|_)(?:leave|exit|unlock|restore)(?:_|$)|[a-z](?:Leave|Exit|Unlock|Restore)$/;

const isVoid = ({ definition }: Routine): boolean => resultOf(definition)?.kind === 'void';

function isRootedIn(expression: Expression, self: Entity): boolean {
  return findAll(expression, 'MemberExpression').some(({ object }) => variableOf(object) === self);
}

/** The members that some function of the family fills with the result of a call. */
function acquiredMembersOf({ routines }: Family): Set<string | undefined> {
  return new Set(
    routines.flatMap(({ definition, self }) =>
      findAll(definition.body, 'AssignmentExpression').flatMap(({ left, right }) =>
        skipCasts(right).kind === 'CallExpression' ? (memberNamed(left, self) ?? []) : [],
      ),
    ),
  );
}

/** Whether the routine hands a member to a function that gives it back: `free`, a hook, another destroy. */
function releasesMember({ definition, self }: Routine, family: Family, analysis: ProgramAnalysis): boolean {
  const isNamedSo = releasingName.test(definition.symbol.name);
  const releases = findAll(definition.body, 'CallExpression').some((call) => {
    const given = argumentsOf(call);
    const callee = calleeOf(call);
    if (given.some((argument) => isRootedIn(argument, self))) {
      if (callee && releasingName.test(callee.name)) return true;
      const { frees, callsIndirectly } = analysis.effectsOfOperation(call);
      if (frees || !callsIndirectly || call.type.kind !== 'void') return frees !== undefined;
      return isNamedSo || given.some((argument) => acquiredMembersOf(family).has(memberNamed(argument, self)));
    }
    return isNamedSo && callee !== undefined && analysis.effectsOfOperation(call).frees !== undefined;
  });
  if (!releases || isNamedSo) return releases;
  // A hook may be any function of its arity, so only a direct call shows that the routine allocates.
  const { allocates, callsIndirectly } = analysis.summaryOf(definition);
  return !allocates || (callsIndirectly !== undefined && !acquires(definition, self));
}

function acquires({ body }: FunctionDefinition, self: Entity): boolean {
  return findAll(body, 'AssignmentExpression').some(
    ({ left, right }) => memberNamed(left, self) !== undefined && !isNullLiteral(right) && left.type.kind === 'pointer',
  );
}

/** Whether the routine also frees the block itself, or may. */
function givesUpBlock({ definition, self }: Routine, analysis: ProgramAnalysis): boolean {
  const isSelf = (argument: Expression): boolean => variableOf(skipCasts(argument)) === self;
  const isHookCall = (call: CallExpression): boolean =>
    argumentsOf(call).some((argument, position) => {
      const callee = calleeOf(call);
      const receiver = callee && analysis.definitionOf(callee)?.parameters[position];
      return isSelf(argument) && (!callee || (receiver !== undefined && isVoidPointer(receiver.type)));
    });
  return (
    analysis.pointerFactsOf(self).frees !== undefined || findAll(definition.body, 'CallExpression').some(isHookCall)
  );
}

/** Whether the first thing that the function does to each member is to give it a value. */
function setsUpWithoutReading(self: Entity, analysis: ProgramAnalysis, callers: readonly Entity[] = []): boolean {
  const written = new Set<string>();
  for (const name of self.uses.toSorted((a, b) => a.first.index - b.first.index)) {
    const use = pointerUseOf(name);
    if (use.kind === 'argument' && written.size === 0) {
      const callee = calleeOf(use.at);
      const receiver = callee && analysis.definitionOf(callee)?.parameters[use.position ?? -1];
      if (receiver && (callers.includes(receiver) || !setsUpWithoutReading(receiver, analysis, [...callers, self])))
        return false;
    }
    if (use.kind === 'argument' || use.kind === 'cast') written.add('*');
    if (use.kind !== 'dereference' || use.access.kind === 'unevaluated') continue;
    const member = use.at.kind === 'MemberExpression' ? use.at.member.name : '*';
    const isRead = use.access.kind === 'read' || use.access.kind === 'update';
    if (isRead && !written.has(member) && !written.has('*')) return false;
    written.add(member);
  }
  return written.size > 0;
}

/** The calls that are the first, or the last, to mention the object that they are given. */
function callsAtEnd(routine: Routine, end: 0 | -1, analysis: ProgramAnalysis): CallExpression[] {
  return analysis.callsOf(routine.definition.symbol).filter((call) => {
    const argument = argumentFor(call, routine) as Expression | undefined;
    const object = argument && objectBehind(argument);
    const name = object?.kind === 'MemberExpression' ? object.member : object;
    if (name?.kind !== 'Identifier' || !name.symbol) return false;
    const caller = closest(call, 'FunctionDefinition');
    const isInCaller = (use: Identifier): boolean =>
      closest(use, 'FunctionDefinition') === caller && accessOf(use).kind !== 'unevaluated';
    return name.symbol.uses.filter(isInCaller).at(end) === name;
  });
}

function isCalledByCreate(routine: Routine, { creates }: Family, analysis: ProgramAnalysis): boolean {
  return creates.some(({ self, statements }) =>
    statements.some((statement) => {
      const call = callIn(statement);
      if (!call || !analysis.sameSymbol(calleeOf(call), routine.definition.symbol)) return false;
      return variableOf(argumentFor(call, routine)) === self;
    }),
  );
}

function startsAsZero(destroy: Routine, analysis: ProgramAnalysis): boolean {
  return callsAtEnd(destroy, -1, analysis).some((call) => {
    const site = variableOf(objectBehind(argumentFor(call, destroy)) ?? call)?.definition;
    return site?.kind === 'InitDeclarator' && site.initializer !== undefined && isZero(site.initializer);
  });
}

function routinesOf(definition: FunctionDefinition): Routine[] {
  const { type } = definition.symbol;
  if (type.kind !== 'function' || type.isVariadic || type.forall || !/^\w+$/.test(definition.symbol.name)) return [];
  return definition.parameters
    .filter(({ type }) => type.kind === 'pointer' && type.target.kind === 'record' && !type.target.qualifiers)
    .map((self) => ({ definition, self, statements: definition.body.items }));
}

/** Of inits that take the same types, only the first can be a constructor. */
function distinguishable(routines: readonly Routine[]): Routine[] {
  const keys = routines.map(({ definition, self }) =>
    overloadKey(definition.parameters.filter((each) => each !== self)),
  );
  return routines.filter((_, index) => keys.indexOf(keys[index]) === index);
}

/** The ways to give the structure a lifecycle, the best first. */
function lifecyclesOf(family: Family, context: Context): Lifecycle[] {
  const { key, type, routines, creates } = family;
  const analysis = analysisOf(context);
  const pairs = context.hints.lifetimePairs ?? [];
  const isHinted = ({ definition }: Routine, role: 'init' | 'destroy'): boolean =>
    pairs.some((pair) => pair[role] === definition.symbol.name);
  const evidenceFor = (routine: Routine, role: 'init' | 'destroy'): number => {
    if (isHinted(routine, role)) return Number.MAX_VALUE;
    const calls = callsAtEnd(routine, role === 'init' ? 0 : -1, analysis).length;
    return calls + Number(role === 'init' && isCalledByCreate(routine, family, analysis));
  };
  const ranked = (list: readonly Routine[], role: 'init' | 'destroy', least: number): Routine[] =>
    list
      .map((routine) => ({ routine, evidence: evidenceFor(routine, role) }))
      .sort((a, b) => b.evidence - a.evidence)
      .flatMap(({ routine, evidence }) => (evidence >= least ? [routine] : []));

  const finishers = routines.filter((routine) => routine.definition.parameters.length === 1 && isVoid(routine));
  const isDestroy = (routine: Routine): boolean =>
    (leavingName.test(routine.definition.symbol.name)
      ? evidenceFor(routine, 'destroy') > 0
      : releasesMember(routine, family, analysis)) && !givesUpBlock(routine, analysis);
  const destroys = finishers.filter((routine) => isHinted(routine, 'destroy') || isDestroy(routine));
  const destroy = ranked(destroys, 'destroy', 0).at(0);
  // Without a destroy, a function that fills a structure may as well be computing a result, so the name must agree.
  const isBinder = (init: Routine): boolean =>
    isVoid(init) && /init/i.test(init.definition.symbol.name) && setsEveryMember(init);
  const starters = routines.filter((routine) => {
    if (destroys.includes(routine) || !(destroy ?? isBinder(routine))) return false;
    return isHinted(routine, 'init') || setsUpWithoutReading(routine.self, analysis);
  });
  const inits = ranked(starters, 'init', 1);
  const constructors = distinguishable(inits.filter(isVoid));
  const withStatus = inits.find(({ definition }) => isInteger(resultOf(definition) as Type));
  const isCreated = constructors.some((init) => isCalledByCreate(init, family, analysis));
  const base = { key, type, destroy, inits: [], isOnHeap: false, isCreated: false, empty: undefined };

  const found: Lifecycle[] = [];
  if (destroy && constructors.length > 0) found.push({ ...base, inits: constructors, isCreated });
  if (destroy && withStatus) found.push({ ...base, empty: emptyStateOf(withStatus, destroy, analysis) });
  else if (destroy && startsAsZero(destroy, analysis) && canClear(membersOf(type), destroy.definition))
    found.push({ ...base, empty: zeroState(destroy) });
  const free = creates.length > 0 ? finishers.flatMap((routine) => freeOf(routine, context) ?? []).at(0) : undefined;
  if (free) {
    const fills = creates.filter(isExtract);
    const isAlone = (fill: Extract): boolean =>
      fills.every((other) => other === fill || overloadKey(other.passed) !== overloadKey(fill.passed));
    found.push({ ...base, inits: fills.filter(isAlone), destroy: free, isOnHeap: true, isCreated: true });
  }
  const refersToSomething = membersOf(type).some((member) => member.type.kind === 'pointer');
  if (!destroy && !free && constructors.length > 0 && refersToSomething) found.push({ ...base, inits: constructors });
  return found;
}

/** For each structure that has any, the ways to give it a lifecycle. */
export function findLifecycles(context: Context): Lifecycle[][] {
  const analysis = analysisOf(context);
  const families = new Map<string, Family>();
  const add = (routine: Routine, list: 'routines' | 'creates'): void => {
    const type = routine.self.type.kind === 'pointer' ? routine.self.type.target : undefined;
    const key = structureKey(type);
    if (type?.kind !== 'record' || !key || type.record.isUnion || !type.record.definition) return;
    if (!families.has(key) && (!context.isEditable(type.record.definition) || analysis.isManaged(type))) return;
    remembered(families, key, () => ({ key, type, routines: [], creates: [] }))[list].push(routine);
  };
  for (const definition of analysis.functions) {
    if (definition.symbol.owner || analysis.definitionsOf(definition.symbol)[0] !== definition) continue;
    for (const routine of routinesOf(definition)) add(routine, 'routines');
    const create = createOf(definition, context);
    if (create) add(create, 'creates');
  }
  return [...families.values()].map((family) => lifecyclesOf(family, context)).filter(({ length }) => length > 0);
}
