// Tuple values, selections and assignments.
import type { AssignmentExpression, Expression, MemberTupleExpression, TupleExpression } from '../../syntax/nodes.js';
import { addCosts, zeroCost } from '../../types/costs.js';
import { addQualifiers, decay, tupleOf } from '../../types/intern.js';
import { after, elementOf, hold, named, nothing, referent, temporary } from '../core/build.js';
import type * as core from '../core/index.js';
import { combinations, Spreader, tupleCandidate } from './arguments.js';
import { applyAll, overloadsNamed, resolveCall } from './calls.js';
import { Candidate, cheapest, realize, type Site } from './candidate.js';
import type { CforallContext } from './context.js';
import { interpret } from './expressions.js';
import { copyArgument } from './lifetimes.js';
import { failure, spellTypes } from './messages.js';
import { interpretObject, selectMember } from './names.js';

function tuplesOf(lists: readonly (readonly Candidate[])[], at: Site): Candidate[] {
  const choices = combinations(lists);
  if (!choices) throw failure(at, 'too-ambiguous', 'the elements have too many interpretations; casts can choose some');
  return choices.map((elements) => (elements.length === 1 ? elements[0].wrap() : tupleCandidate(elements, at.first)));
}

export function interpretTuple(cx: CforallContext, node: TupleExpression): Candidate[] {
  return tuplesOf(
    node.elements.map((element) => interpret(cx, element)),
    node,
  );
}

export function selectElement(objects: readonly Candidate[], index: number, at: Site): Candidate[] {
  const candidates = objects.flatMap((object) => {
    if (index === 0 && object.type.alias?.name.startsWith('[')) return [object.wrap()];
    const selected = object.prepare && object.elements?.at(index);
    if (selected) return [memberOfSelection(object, selected)];
    const type = object.type.kind === 'tuple' ? object.type.elements.at(index) : undefined;
    const build = (): core.Expression => referent(elementOf(realize(object), index));
    return type
      ? [new Candidate(addQualifiers(type, object.type.qualifiers), object.isLvalue, object.cost, build)]
      : [];
  });
  if (candidates.length === 0) throw failure(at, 'no-element', `${spellTypes(objects)} has no element ${index}`);
  return candidates;
}

/** An element of a member tuple is the member itself, and so can be assigned. */
function memberOfSelection({ prepare, cost }: Candidate, member: Candidate): Candidate {
  const build = (): core.Expression => {
    const setup: core.Expression[] = [];
    prepare?.(setup);
    return after(setup, realize(member));
  };
  const selected = member.wrap(build, cost);
  selected.prepare = (setup) => [prepare, member.prepare].forEach((each) => each?.(setup));
  return selected;
}

/** Stands for an object that is evaluated once, by whichever of its uses is built first. */
function shared(object: Candidate, setup: core.Expression[]): Candidate {
  let held: core.Expression | undefined;
  return object.wrap(() => (held ??= hold(realize(object), setup)), zeroCost);
}

export function interpretMemberTuple(cx: CforallContext, node: MemberTupleExpression): Candidate[] {
  return selectMembers(cx, interpretObject(cx, node), node);
}

function selectMembers(cx: CforallContext, objects: readonly Candidate[], node: MemberTupleExpression): Candidate[] {
  const aggregates = objects.filter(({ type }) => type.kind === 'record' || type.kind === 'tuple');
  if (aggregates.length === 0) throw failure(node, 'no-member', `${spellTypes(objects)} has no members`);
  return aggregates.flatMap((object) => {
    const setup: core.Expression[] = [];
    const once = [Object.assign(shared(object, setup), object.prepare && object.elements ? { prepare: () => {} } : {})];
    // Whatever is built first evaluates the object, and nothing does so again.
    const prepare = (outer: core.Expression[]): void => {
      if (object.elements && object.prepare) return object.prepare(outer);
      realize(once[0]);
      outer.push(...setup.splice(0));
    };
    return tuplesOf(
      node.members.map((member) => follow(cx, once, member)),
      node,
    ).map((tuple) => {
      const build = (): core.Expression => {
        const first: core.Expression[] = [];
        prepare(first);
        return after(first, realize(tuple));
      };
      return Object.assign(tuple.wrap(build, addCosts(tuple.cost, object.cost)), { prepare });
    });
  });
}

/** One member of a member tuple: a chain of selections from the object. */
function follow(cx: CforallContext, objects: readonly Candidate[], path: Expression): Candidate[] {
  const inner = (node: { object: Expression; isArrow: boolean }): Candidate[] => {
    const found = follow(cx, objects, node.object);
    return node.isArrow ? resolveCall(cx, '*?', [found], path) : found;
  };
  switch (path.kind) {
    case 'Identifier':
      return selectMember(objects, path);
    case 'NumberLiteral':
      // The lexer reads the path `1.0` as one number.
      return path.text.split('.').reduce((found, index) => selectElement(found, Number(index), path), [...objects]);
    case 'MemberExpression':
      return selectMember(inner(path), path.member);
    case 'TupleIndexExpression':
      return selectElement(inner(path), path.index, path);
    case 'MemberTupleExpression':
      return selectMembers(cx, inner(path), path);
    default:
      throw failure(path, 'no-member', 'this is not a member');
  }
}

/** Multiple and mass assignment: every source is read, and every target found, before any target is written. */
export function assignTuples(
  cx: CforallContext,
  node: AssignmentExpression,
  lefts: readonly Candidate[],
  rights: readonly Candidate[],
): Candidate[] {
  const candidates = lefts.flatMap((left) =>
    left.type.kind === 'tuple' ? rights.flatMap((right) => assignTuple(cx, node, left, right) ?? []) : [],
  );
  if (candidates.length > 0) return candidates;
  throw failure(
    node,
    'no-match',
    `${spellTypes(rights)} cannot be assigned to ${spellTypes(lefts)}, element by element`,
  );
}

function assignTuple(
  cx: CforallContext,
  node: AssignmentExpression,
  left: Candidate,
  right: Candidate,
): Candidate | undefined {
  const spreader = new Spreader();
  const [targets, sources] = [spreader.leaves([left]), spreader.leaves([right])];
  if (right.type.kind === 'tuple' && sources.length !== targets.length) return undefined;
  const setup: core.Expression[] = [];
  const places = targets.map((target) => shared(target, setup));
  const values = sources.map((source) => (source.specialize ? source : snapshot(cx, source, setup)));
  const name = `?${node.operator}?`;
  const assignments = places.flatMap((place, index) => {
    const operands = [[place], [values[index] ?? values[0]]];
    const best = place.isLvalue
      ? cheapest(applyAll(cx, overloadsNamed(cx, name, operands, node), operands, node).candidates)
      : undefined;
    return best && !best.rivals ? [best] : [];
  });
  if (assignments.length < places.length) return undefined;
  const type = tupleOf(places.map((place) => decay(place.type)));
  const cost = assignments.reduce((sum, each) => addCosts(sum, each.cost), addCosts(left.cost, right.cost));
  return new Candidate(type, false, cost, () => {
    setup.push(...spreader.prepare());
    const elements = places.map(realize);
    for (const value of values) if (!value.specialize) realize(value);
    const stores = assignments.map(realize);
    const isUsed = node.parent?.kind !== 'ExpressionStatement';
    return after(
      [...setup, ...stores],
      isUsed ? { kind: 'Tuple', elements, type, at: node.first } : nothing(node.first),
    );
  });
}

/** The value as it is now, whatever is assigned afterwards. */
function snapshot(cx: CforallContext, source: Candidate, setup: core.Expression[]): Candidate {
  let kept: core.Expression | undefined;
  const type = decay(source.type);
  const keep = (value: core.Expression): core.Expression => {
    if (value.kind === 'Constant') return value;
    const copy = source.type.kind === 'array' ? value : copyArgument(cx, value);
    const held = copy.kind === 'Temporary' ? copy : temporary(copy, type);
    setup.push(held);
    return named(held.symbol, value.at);
  };
  return new Candidate(type, false, zeroCost, () => (kept ??= keep(realize(source))));
}
