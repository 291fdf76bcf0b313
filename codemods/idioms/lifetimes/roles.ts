// Finds the functions that set up and tear down each structure, by what they do. A wrong guess here costs only
// style: whether a function and an object can be converted is proved elsewhere.
import {
  accessOf,
  analysisOf,
  calleeOf,
  closest,
  findAll,
  isInteger,
  pointerUseOf,
  remembered,
  skipCasts,
  variableOf,
  walk,
  type CallExpression,
  type Context,
  type Entity,
  type Expression,
  type FunctionDefinition,
  type Identifier,
  type ProgramAnalysis,
  type Type,
} from 'cfa-migrate';
import { findEmptyState, type FallibleInit } from './fallible.js';
import { createOf, freeOf } from './heap.js';
import {
  argumentsOf,
  membersOf,
  objectBehind,
  resultOf,
  setsEveryMember,
  structureKey,
  type Routine,
} from './shapes.js';

/** A structure, with the code that would become its constructors and its destructor. */
export interface Lifecycle {
  readonly key: string;
  readonly type: Type;
  /** Whole functions; or on the heap, the statements between allocating and returning, and before freeing. */
  readonly inits: readonly Routine[];
  readonly destroy: Routine | undefined;
  readonly isOnHeap: boolean;
  /** An init that returns a status, where there is no other. */
  readonly fallible: FallibleInit | undefined;
}

const releasingName = /free|close|destroy|release|unmap|dispose|delete|fini|clean|clear|done|unlock/i;

export function argumentFor(call: CallExpression, { definition, self }: Routine): Expression {
  return argumentsOf(call)[definition.parameters.indexOf(self)];
}

function isRootedIn(expression: Expression, self: Entity): boolean {
  return findAll(expression, 'MemberExpression').some(({ object }) => variableOf(object) === self);
}

/** Whether the routine hands a member to a function that gives it back: `free`, a hook, another destroy. */
function releasesMember({ definition, self }: Routine, analysis: ProgramAnalysis): boolean {
  const summary = analysis.summaryOf(definition);
  if (summary.allocates && !releasingName.test(definition.symbol.name)) return false;
  return findAll(definition.body, 'CallExpression').some((call) => {
    if (!argumentsOf(call).some((argument) => isRootedIn(argument, self))) return false;
    const callee = calleeOf(call);
    if (!callee) return call.type.kind === 'void' && releasingName.test(definition.symbol.name);
    return analysis.effectsOfOperation(call).frees !== undefined || releasingName.test(callee.name);
  });
}

/** Whether the routine also frees the block itself, or may. */
function givesUpBlock({ definition, self }: Routine, analysis: ProgramAnalysis): boolean {
  const isSelf = (argument: Expression): boolean => variableOf(skipCasts(argument)) === self;
  const isHookCall = (call: CallExpression): boolean => !calleeOf(call) && argumentsOf(call).some(isSelf);
  return (
    analysis.pointerFactsOf(self).frees !== undefined || findAll(definition.body, 'CallExpression').some(isHookCall)
  );
}

/** Whether the first thing that the routine does to each member is to give it a value. */
function setsUpWithoutReading({ definition, self }: Routine): boolean {
  const written = new Set<string>();
  let isSound = true;
  walk(definition.body, (node) => {
    if (node.kind !== 'Identifier' || node.symbol !== self) return;
    const use = pointerUseOf(node);
    if (use.kind === 'argument' || use.kind === 'cast') written.add('*');
    if (use.kind !== 'dereference') return;
    const member = use.at.kind === 'MemberExpression' ? use.at.member.name : '*';
    const { kind } = use.access;
    if (kind === 'read' || kind === 'update') isSound &&= written.has(member) || written.has('*');
    else if (kind !== 'unevaluated') written.add(member);
  });
  return isSound && written.size > 0;
}

/** How many calls are the first, or the last, to mention the object that they are given. */
function callsAtEnd(routine: Routine, end: 0 | -1, analysis: ProgramAnalysis): number {
  return analysis.callsOf(routine.definition.symbol).filter((call) => {
    const object = objectBehind(argumentFor(call, routine));
    const name = object?.kind === 'MemberExpression' ? object.member : object;
    if (name?.kind !== 'Identifier' || !name.symbol) return false;
    const caller = closest(call, 'FunctionDefinition');
    const isInCaller = (use: Identifier): boolean =>
      closest(use, 'FunctionDefinition') === caller && accessOf(use).kind !== 'unevaluated';
    return name.symbol.uses.filter(isInCaller).at(end) === name;
  }).length;
}

function routinesOf(definition: FunctionDefinition): Routine[] {
  const { type } = definition.symbol;
  if (type.kind !== 'function' || type.isVariadic || type.forall || !/^\w+$/.test(definition.symbol.name)) return [];
  return definition.parameters
    .filter(({ type }) => type.kind === 'pointer' && type.target.kind === 'record' && !type.target.qualifiers)
    .map((self) => ({ definition, self, statements: definition.body.items }));
}

/** Of routines with as many parameters, none could be told from another as a constructor. */
function withDistinctArities(routines: readonly Routine[]): Routine[] {
  const arityOf = ({ definition }: Routine): number => definition.parameters.length;
  return routines.filter((routine) => routines.find((other) => arityOf(other) === arityOf(routine)) === routine);
}

function lifecycleOf(
  key: string,
  type: Type,
  routines: readonly Routine[],
  creates: readonly Routine[],
  context: Context,
): Lifecycle | undefined {
  const analysis = analysisOf(context);
  const pairs = context.hints.lifetimePairs ?? [];
  const isHinted = ({ definition }: Routine, role: 'init' | 'destroy'): boolean =>
    pairs.some((pair) => pair[role] === definition.symbol.name);
  const byEvidence = (list: readonly Routine[], role: 'init' | 'destroy'): [Routine, number][] =>
    list
      .map((each): [Routine, number] => [
        each,
        isHinted(each, role) ? Number.MAX_VALUE : callsAtEnd(each, role === 'init' ? 0 : -1, analysis),
      ])
      .sort((a, b) => b[1] - a[1]);
  const isVoid = ({ definition }: Routine): boolean => resultOf(definition)?.kind === 'void';

  const finishers = routines.filter((routine) => routine.definition.parameters.length === 1 && isVoid(routine));
  const destroys = finishers.filter(
    (routine) =>
      isHinted(routine, 'destroy') || (releasesMember(routine, analysis) && !givesUpBlock(routine, analysis)),
  );
  const destroy = byEvidence(destroys, 'destroy').at(0)?.[0];
  const starters = routines.filter(
    (routine) => !destroys.includes(routine) && (isHinted(routine, 'init') || setsUpWithoutReading(routine)),
  );
  const inits = byEvidence(starters, 'init').flatMap(([routine, calls]) => (calls > 0 ? [routine] : []));
  const base = { key, type, destroy, isOnHeap: false, fallible: undefined };
  if (destroy && inits.some(isVoid)) return { ...base, inits: withDistinctArities(inits.filter(isVoid)) };
  const withStatus = inits.find(({ definition }) => isInteger(resultOf(definition) as Type));
  if (destroy && withStatus) return { ...base, inits: [], fallible: findEmptyState(withStatus, destroy, analysis) };

  const free = finishers.flatMap((routine) => freeOf(routine, analysis) ?? []).at(0);
  if (free && creates.length > 0) {
    const isAlone = (create: Routine): boolean =>
      creates.every(
        (other) => other === create || other.definition.parameters.length !== create.definition.parameters.length,
      );
    return { ...base, inits: creates.filter(isAlone), destroy: free, isOnHeap: true };
  }
  // Without a destroy, a function that fills a structure may as well be computing a result, so the name must agree.
  const binders = inits.filter(
    (init) => isVoid(init) && /init/i.test(init.definition.symbol.name) && setsEveryMember(init),
  );
  const refersToSomething = membersOf(type).some((member) => member.type.kind === 'pointer');
  return binders.length > 0 && refersToSomething && !destroy
    ? { ...base, inits: withDistinctArities(binders) }
    : undefined;
}

export function findLifecycles(context: Context): Lifecycle[] {
  const analysis = analysisOf(context);
  const groups = new Map<string, { type: Type; routines: Routine[]; creates: Routine[] }>();
  const add = (routine: Routine, list: 'routines' | 'creates'): void => {
    const type = routine.self.type.kind === 'pointer' ? routine.self.type.target : undefined;
    const key = structureKey(type);
    if (type?.kind !== 'record' || !key || type.record.isUnion || !type.record.definition) return;
    if (!context.isEditable(type.record.definition) || analysis.isManaged(type)) return;
    remembered(groups, key, () => ({ type, routines: [], creates: [] }))[list].push(routine);
  };
  for (const definition of analysis.functions) {
    if (definition.symbol.owner || analysis.definitionsOf(definition.symbol)[0] !== definition) continue;
    for (const routine of routinesOf(definition)) add(routine, 'routines');
    const create = createOf(definition);
    if (create) add(create, 'creates');
  }
  return [...groups].flatMap(
    ([key, { type, routines, creates }]) => lifecycleOf(key, type, routines, creates, context) ?? [],
  );
}
