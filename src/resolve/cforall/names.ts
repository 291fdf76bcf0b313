// Names and members.
import type { Identifier, MemberExpression, QualifiedName } from '../../syntax/nodes.js';
import { charType, sizeType } from '../../types/arithmetic.js';
import { addCosts, makeCost, unsafeCost, zeroCost } from '../../types/costs.js';
import type { Entity } from '../../types/entities.js';
import { addQualifiers, arrayOf, errorType, unqualified } from '../../types/intern.js';
import { findMemberPath } from '../../types/members.js';
import { calledType } from '../../types/predicates.js';
import { memberType } from '../../types/substitute.js';
import { Qualifier, type FunctionType } from '../../types/type.js';
import { nearestName } from '../../source/nearest.js';
import { constant, memberOf, named, referent } from '../core/build.js';
import type * as core from '../core/index.js';
import { resolveTypeName } from '../declarations/declarators.js';
import { nestedScopeOf } from '../declarations/named-types.js';
import { satisfy } from './assertions.js';
import { resolveCall } from './calls.js';
import { Candidate, realize, type Site } from './candidate.js';
import type { CforallContext } from './context.js';
import { enumeratorConstant, enumFunctionsNamed, isCforallEnum, valueOfPosition } from './enums.js';
import { interpret } from './expressions.js';
import { explainLackingName } from './library-gaps.js';
import { isDimension, lookUp, withoutReferences } from './lookup.js';
import { failure, FollowUpError, spellTypes } from './messages.js';

const implicitCost = makeCost({ implicit: 1 });
const polymorphicCost = makeCost({ poly: 1 });
const functionNames = new Set(['__func__', '__FUNCTION__', '__PRETTY_FUNCTION__']);

export function entityCandidate(cx: CforallContext, entity: Entity, { first: at }: Site, node?: Identifier): Candidate {
  const opened = entity.kind === 'member' ? cx.opened.get(entity) : undefined;
  const symbol = opened?.member ?? entity;
  const type = isDimension(entity) ? sizeType : entity.type;
  const candidate = new Candidate(
    type,
    entity.kind !== 'enumerator' && entity.kind !== 'typedef',
    zeroCost,
    (): core.Expression => {
      if (node) cx.use(symbol, node);
      if (isDimension(entity)) return { kind: 'Measure', operator: 'length', subject: entity.type, type, at };
      if (entity.kind === 'enumerator' && isCforallEnum(type)) return enumeratorConstant(entity, at);
      return referent(opened ? memberOf({ ...opened.object, at }, symbol) : named(entity, at));
    },
  );
  candidate.symbol = symbol;
  candidate.node = node;
  return candidate;
}

export function interpretName(cx: CforallContext, node: Identifier): Candidate[] {
  const { name } = node;
  const entities = lookUp(cx, name);
  const candidates: Candidate[] = [];
  let needsTarget = name.includes('?');
  for (const entity of entities) {
    if (withoutReferences(entity.type).kind === 'error') throw new FollowUpError(node);
    if (entity.type.kind === 'function' && (entity.type.forall ?? entity.kind === 'assertion')) needsTarget = true;
    if (entity.type.kind !== 'function' || entity.kind !== 'assertion')
      candidates.push(entityCandidate(cx, entity, node, node));
  }
  for (const { type } of enumFunctionsNamed(cx, name)) candidates.push(...closureCandidate(cx, node, type));
  if (needsTarget) {
    const open = new Candidate(errorType, false, polymorphicCost, () => {
      throw failure(node, 'unknown-result', `nothing here decides which '${name}' is meant; a cast can`);
    });
    open.specialize = (target) => {
      const type = calledType(target);
      return type && closureCandidate(cx, node, type)[0]?.wrap(undefined, polymorphicCost);
    };
    candidates.push(open);
    for (const { type, kind } of entities)
      if (kind === 'assertion' && type.kind === 'function') candidates.push(...closureCandidate(cx, node, type));
  }
  if (candidates.length > 0) return candidates;
  if (functionNames.has(name)) return [functionNameCandidate(cx, node)];
  throw undeclared(cx, node);
}

function closureCandidate(cx: CforallContext, node: Identifier, type: FunctionType): Candidate[] {
  const closure = satisfy(cx, node.name, type, node);
  return closure ? [new Candidate(type, false, zeroCost, () => closure)] : [];
}

function functionNameCandidate(cx: CforallContext, node: Identifier): Candidate {
  const name = cx.frame?.symbol.name ?? '';
  const type = arrayOf(addQualifiers(charType, Qualifier.const), name.length + 1);
  return new Candidate(type, true, zeroCost, () => constant(JSON.stringify(name), node.first, type));
}

export function undeclared(cx: CforallContext, node: Identifier): Error {
  if (cx.initializing?.name === node.name) {
    return failure(node, 'undeclared', `'${node.name}' is not yet visible in its own initializer`);
  }
  const lack = explainLackingName(node.name);
  if (lack) return failure(node, 'unsupported-name', lack);
  const visible: string[] = [];
  cx.scope.search((scope) => void scope.names?.forEach((_, name) => visible.push(name)));
  const nearest = nearestName(node.name, visible);
  return failure(
    node,
    'undeclared',
    `'${node.name}' is not declared${nearest && nearest !== node.name ? `; did you mean '${nearest}'?` : ''}`,
  );
}

export function interpretQualifiedName(cx: CforallContext, node: QualifiedName): Candidate[] {
  const found = nestedScopeOf(cx, resolveTypeName(cx, node.qualifier))?.own(node.name.name) ?? [];
  if (found.length === 0) throw failure(node.name, 'undeclared', `this type has no enumerator '${node.name.name}'`);
  return found.map((entity) => entityCandidate(cx, entity, node, node.name).wrap());
}

export function memberCandidate(object: Candidate, member: Entity, node?: Identifier): Candidate {
  const type = object.type.kind === 'record' ? memberType(object.type, member) : member.type;
  const candidate = new Candidate(type, object.isLvalue, object.cost, () => {
    if (node && node.symbol !== member) member.uses.push(node);
    if (node) [node.symbol, node.type] = [member, candidate.type];
    return referent(memberOf(realize(object), member));
  });
  candidate.symbol = member;
  return candidate;
}

/** The interpretations of `object.name`, for those of the object that have such a member. */
export function selectMember(objects: readonly Candidate[], name: Identifier): Candidate[] {
  const candidates = objects.flatMap((object) => {
    const path = object.type.kind === 'record' ? findMemberPath(object.type.record, name.name) : undefined;
    const member = path?.pop();
    if (!path || !member) return [];
    const owner = path.reduce((outer, step) => memberCandidate(outer, step), object);
    return (overloadedMembers(member) ?? [member]).map((each) => memberCandidate(owner, each, name));
  });
  if (candidates.length === 0) throw failure(name, 'no-member', `${spellTypes(objects)} has no member '${name.name}'`);
  if (candidates.some(({ type }) => type.kind === 'error')) throw new FollowUpError(name);
  return candidates;
}

const overloadsByMember = new WeakMap<Entity, Entity[] | undefined>();

function overloadedMembers(member: Entity): Entity[] | undefined {
  if (!overloadsByMember.has(member))
    overloadsByMember.set(
      member,
      member.record?.members?.filter(({ name }) => name === member.name),
    );
  return overloadsByMember.get(member);
}

/** What stands before `.`, or what `->` points to. */
export function interpretObject(cx: CforallContext, node: Pick<MemberExpression, 'object' | 'isArrow'>): Candidate[] {
  const objects = interpret(cx, node.object);
  return node.isArrow ? resolveCall(cx, '*?', [objects], node.object) : objects;
}

/** Adds what an interpretation converts to as a last resort: a typed enumerator's value, and an `inline` member. */
export function withAlternatives(cx: CforallContext, candidates: Candidate[]): Candidate[] {
  for (const candidate of candidates) {
    const { type } = candidate;
    if (type.kind === 'enum' && type.enumeration.valueType) {
      const { enumeration } = type;
      const build = (): core.Expression => valueOfPosition(cx, enumeration, realize(candidate));
      candidates.push(
        new Candidate(unqualified(type.enumeration.valueType), false, addCosts(candidate.cost, implicitCost), build),
      );
    } else if (type.kind === 'record') {
      for (const member of cx.inlineMembers.get(type.record) ?? []) {
        const inner = memberCandidate(candidate, member);
        candidates.push(inner.wrap(undefined, addCosts(inner.cost, unsafeCost)));
      }
    }
  }
  return candidates;
}
