// Init and destroy functions become constructors and destructors.
//
// A type is converted as a whole: its pair, and every object that holds one. A local whose calls follow its scope
// loses them. Any other object is declared with `@=` and keeps its calls, spelled as Cforall's. A type is converted
// only if something gains by it. Types that meet in one object or one function depend on each other, and share a set.
import {
  analysisOf,
  append,
  defineCodemod,
  remembered,
  spellType,
  type Codemod,
  type Context,
  type FunctionDefinition,
  type InitDeclarator,
  type Node,
} from 'cfa-migrate';
import { Census } from './census.js';
import { memberObstacleOf, ownObstacleOf, routinesOf } from './checks.js';
import { frameOf, type Frame } from './frames.js';
import { keepManual, leaveToScope } from './object-edits.js';
import { findLifecycles, type Lifecycle } from './roles.js';
import { RoutineWriter } from './routine-edits.js';
import { scopedObjectOf, type ScopedObject } from './scopes.js';
import { callIn, structureKey, type Obstacle } from './shapes.js';

interface Choice {
  readonly lifecycles: ReadonlyMap<string, Lifecycle>;
  readonly frames: readonly Frame[];
  /** The objects of those types that stay manual. */
  readonly manual: ReadonlyMap<InitDeclarator, Obstacle>;
}

const placeOf = (lifecycle: Lifecycle): Node => routinesOf(lifecycle)[0].definition.declarator;

function chooseObjects(lifecycles: ReadonlyMap<string, Lifecycle>, census: Census, context: Context): Choice {
  const analysis = analysisOf(context);
  const manual = new Map<InitDeclarator, Obstacle>();
  const byFunction = new Map<FunctionDefinition, ScopedObject[]>();
  for (const lifecycle of lifecycles.values()) {
    for (const declarator of lifecycle.isOnHeap ? [] : census.objectsOf(lifecycle.key)) {
      if (structureKey(declarator.type) !== lifecycle.key) continue;
      const object = scopedObjectOf(lifecycle, declarator, analysis);
      if ('reason' in object) manual.set(declarator, object);
      else append(byFunction, object.owner, object);
    }
  }
  const frames = [...byFunction.values()].map((objects) => frameOf(objects, analysis));
  for (const { refused } of frames) for (const [{ declarator }, obstacle] of refused) manual.set(declarator, obstacle);
  return { lifecycles, frames, manual };
}

/** Drops the types that cannot be converted or would gain nothing, one at a time, since each can free or block others. */
function choose(candidates: readonly (readonly Lifecycle[])[], census: Census, context: Context): Choice {
  const analysis = analysisOf(context);
  const lifecycles = new Map<string, Lifecycle>();
  const untried = new Map(candidates.map((ways) => [ways[0].key, [...ways]]));
  const firstFailures = new Map<string, readonly [Lifecycle, Obstacle]>();
  const tryNext = (key: string): void => {
    const lifecycle = untried.get(key)?.shift();
    const obstacle = lifecycle && ownObstacleOf(lifecycle, census, context);
    if (lifecycle) lifecycles.set(key, lifecycle);
    if (lifecycle && obstacle) drop(lifecycle, obstacle);
  };
  const drop = (lifecycle: Lifecycle, obstacle: Obstacle): void => {
    const { key, type } = lifecycle;
    const [best, { reason, message, at }] = remembered(firstFailures, key, () => [lifecycle, obstacle] as const);
    lifecycles.delete(key);
    if (untried.get(key)?.length) tryNext(key);
    else context.refuse(placeOf(best), reason, `${spellType(type)} keeps its functions: ${message}`, at);
  };
  for (const key of untried.keys()) tryNext(key);
  for (;;) {
    const choice = chooseObjects(lifecycles, census, context);
    const scoped = new Set(choice.frames.flatMap(({ objects }) => objects.map(({ lifecycle }) => lifecycle)));
    const gainers = [...lifecycles.values()].filter((lifecycle) => lifecycle.isCreated || scoped.has(lifecycle));
    const neglect = (lifecycle: Lifecycle): Obstacle | undefined =>
      memberObstacleOf(lifecycle, lifecycles, census, analysis);
    const served = new Set(gainers.flatMap((gainer) => (neglect(gainer) ? [gainer.key] : census.heldBy(gainer.type))));
    const idle = [...lifecycles.values()].find(({ key }) => !served.has(key));
    const loser = idle ?? [...lifecycles.values()].find(neglect);
    if (!loser) return choice;
    const inObject = census
      .objectsOf(loser.key)
      .flatMap((declarator) => choice.manual.get(declarator) ?? [])
      .at(0);
    const noLocal = {
      reason: 'no-scoped-object',
      message: 'no local of the type is set up and destroyed',
      at: placeOf(loser),
    };
    drop(
      loser,
      (idle ? inObject && { ...inObject, message: `of its objects, ${inObject.message}` } : neglect(loser)) ?? noLocal,
    );
  }
}

/** The types that must change together. */
function groupsOf({ lifecycles, frames }: Choice, census: Census): Lifecycle[][] {
  const groups = new Map([...lifecycles.values()].map((lifecycle) => [lifecycle.key, [lifecycle]]));
  const join = (keys: readonly string[]): void => {
    const joined = [...new Set(keys.flatMap((key) => groups.get(key) ?? []))];
    for (const { key } of joined) groups.set(key, joined);
  };
  for (const { key, type } of lifecycles.values()) {
    join(census.heldBy(type));
    for (const declarator of census.objectsOf(key)) join(census.heldBy(declarator.type));
  }
  for (const { objects } of frames) join(objects.map(({ lifecycle }) => lifecycle.key));
  return [...new Set(groups.values())];
}

function propose(group: readonly Lifecycle[], choice: Choice, census: Census, context: Context): void {
  const names = group.map(({ type }) => spellType(type)).join(' and ');
  const gains = group.some(({ destroy }) => destroy)
    ? group.some(({ inits, empty }) => empty ?? inits[0])
      ? 'a constructor and a destructor'
      : 'a destructor'
    : 'a constructor';
  const change = context.change(placeOf(group[0]), `Give ${names} ${gains}`);
  const frames = choice.frames.filter(({ objects }) => objects.some(({ lifecycle }) => group.includes(lifecycle)));
  const scoped = frames.flatMap(({ objects }) => objects);
  const implicitCalls = new Set<Node>(
    scoped.flatMap(({ init, destroys }) => [init?.call ?? [], destroys.flatMap((each) => callIn(each) ?? [])].flat()),
  );
  const wholeStores = group.flatMap(({ key }) => census.wholeStoresOf(key));
  new RoutineWriter(change, context, choice.lifecycles, implicitCalls).write(group, wholeStores);
  for (const frame of frames) leaveToScope(change, frame, analysisOf(context));
  const isScoped = new Set(scoped.map(({ declarator }) => declarator));
  for (const declarator of new Set(group.flatMap(({ key }) => census.objectsOf(key)))) {
    if (isScoped.has(declarator)) continue;
    keepManual(change, declarator);
    const obstacle = choice.manual.get(declarator);
    if (obstacle)
      change.refuse(
        declarator,
        obstacle.reason,
        `'${declarator.symbol?.name}' stays manual: ${obstacle.message}`,
        obstacle.at,
      );
  }
}

export const lifetimes: Codemod = defineCodemod({
  name: 'idioms/lifetimes',
  description: 'Turns init and destroy functions into constructors and destructors, and removes the cleanup calls.',
  example: {
    before: `#include <stdlib.h>

struct buffer { char *bytes; };

static void buffer_init(struct buffer *b, int room) {
    b->bytes = (char *)calloc(room, 1);
}

static void buffer_free(struct buffer *b) {
    free(b->bytes);
}

int main(void) {
    struct buffer line;

    buffer_init(&line, 64);
    if (line.bytes[0]) {
        buffer_free(&line);
        return 1;
    }
    buffer_free(&line);
    return 0;
}
`,
    after: `#include <stdlib.h>

struct buffer { char *bytes; };

static void ?{}(struct buffer &b, int room) {
    b.bytes = (char *)calloc(room, 1);
}

static void ^?{}(struct buffer &b) {
    free(b.bytes);
}

int main(void) {
    struct buffer line = { 64 };
    if (line.bytes[0]) {
        return 1;
    }
    return 0;
}
`,
  },
  plan(context) {
    const candidates = findLifecycles(context);
    if (candidates.length === 0) return;
    const census = new Census(context, new Set(candidates.map(([{ key }]) => key)));
    const choice = choose(candidates, census, context);
    for (const group of groupsOf(choice, census)) propose(group, choice, census, context);
  },
});
