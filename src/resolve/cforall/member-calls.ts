// A constructor first builds the members that its body does not, and a destructor ends with those that its body left.
import type { Expression, FunctionDefinition, Node } from '../../syntax/nodes.js';
import { skipParens, walk } from '../../syntax/traverse.js';
import type { Entity } from '../../types/entities.js';
import { memberOf, named, referent } from '../core/build.js';
import type * as core from '../core/index.js';
import type { CforallContext } from './context.js';
import { applyLifetime } from './lifetimes.js';

export function implicitMemberCalls(cx: CforallContext, node: FunctionDefinition, { name }: Entity): core.Statement[] {
  const [self, source] = node.parameters;
  if ((name !== '?{}' && name !== '^?{}') || self?.type.kind !== 'reference') return [];
  const at = node.first;
  const object = referent(named(self, at));
  if (object.type.kind !== 'record' || object.type.record.isUnion) return [];
  const members = object.type.record.members ?? [];
  const handled = explicitlyHandled(cx, node, name, self, members);
  const isCopy = name === '?{}' && node.parameters.length === 2 && source.type.bare === object.type.bare;
  return (handled.has(self) ? [] : members).flatMap((member): core.Statement[] => {
    const isFlexible = member.type.kind === 'array' && member.type.length === undefined;
    if (handled.has(member) || isFlexible || (member.name === '' && member.bitWidth !== undefined)) return [];
    const from = isCopy ? memberOf(named(source, at), member) : undefined;
    const call = applyLifetime(cx, name, memberOf(object, member), from);
    if (!call) return [];
    return [name === '?{}' ? { kind: 'Evaluate', expression: call, at } : { kind: 'Defer', action: call, at }];
  });
}

/** The object that a node constructs or destroys. */
function subjectOf(node: Node, name: string): Expression | undefined {
  if (node.kind === 'LifetimeCallExpression') return node.operator === name ? node.object : undefined;
  if (node.kind !== 'CallExpression' || node.callee.kind !== 'Identifier' || node.callee.name !== name)
    return undefined;
  return node.arguments[0]?.kind === 'TypeName' ? undefined : node.arguments[0];
}

/** The members, or the object itself, on which the body calls the function anywhere. A part of a member does not count. */
function explicitlyHandled(
  cx: CforallContext,
  { body }: FunctionDefinition,
  name: string,
  self: Entity,
  members: readonly Entity[],
): Set<Entity> {
  const partNamed = (written: Expression): Entity | undefined => {
    const node = skipParens(written);
    if (node.kind === 'Identifier') return node.symbol;
    if (node.kind === 'MemberExpression')
      return !node.isArrow && partNamed(node.object) === self ? node.member.symbol : undefined;
    if (node.kind !== 'CastExpression') return undefined;
    const inner = partNamed(node.operand);
    return (
      (inner === self && members.find(({ isInline, type }) => isInline && type.bare === node.type.bare)) ||
      (node.type.bare === node.operand.type.bare ? inner : undefined)
    );
  };
  const handled = new Set<Entity>();
  const firstUses = new Map<Entity, Node>();
  walk(body, (node) => {
    const subject = subjectOf(node, name);
    const part = subject && partNamed(subject);
    const earlier = part && !handled.has(part) && firstUses.get(part);
    if (earlier && name === '?{}')
      cx.error(earlier, 'unconstructed-member', `'${part.name}' is used here, before the call that constructs it`);
    if (part) handled.add(part);
    const used = node.kind === 'MemberExpression' && partNamed(node);
    if (used && !firstUses.has(used)) firstUses.set(used, node);
  });
  return handled;
}
