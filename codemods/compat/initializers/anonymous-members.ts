// The reference's designators do not see into an anonymous member. Such a member can be reached only by position, so
// a list that designates one is written again in the order of the members, with braces for the anonymous one.
import { append, itemsOf, isScalar, joinCode } from 'cfa-migrate';
import type { Code, Context, Entity, InitializerItem, InitializerList, RecordInfo } from 'cfa-migrate';
import { wrappedMembers } from '../structs/copied-structs.js';

export function placeAnonymousMembers(context: Context, list: InitializerList): void {
  const wrapped = wrappedMembers(context);
  const isHidden = (step: Entity | number): boolean =>
    typeof step !== 'number' && (step.name === '' || wrapped.has(step));
  const items = itemsOf(list);
  const isMisread = ({ node, path }: InitializerItem): boolean =>
    node.kind === 'DesignatedInitializer' && path.some(isHidden);
  if (!items.some(isMisread)) {
    for (const { value, path } of items) {
      const last = path.at(-1);
      if (last && typeof last !== 'number' && wrapped.has(last))
        context.change(value, 'brace the union around the array').wrap(value, '{ ', ' }');
    }
    return;
  }
  const rewritten = listFor(items, 0, wrapped);
  if (rewritten) context.change(list, 'initialize the anonymous member by position').replace(list, rewritten);
  else
    context.needsManualEdit(
      list,
      'anonymous-member-designator',
      'the reference cannot designate this member of an anonymous one; name the anonymous member',
    );
}

/** The list for the object that the items' paths reach after `depth` steps. None if a member has no position. */
function listFor(items: readonly InitializerItem[], depth: number, wrapped: ReadonlySet<Entity>): Code | undefined {
  const whole = items.findLast(({ path }) => path.length === depth);
  if (whole) return whole === items.at(-1) ? whole.value : undefined;
  const groups = new Map<Entity | number, InitializerItem[]>();
  for (const item of items) append(groups, item.path[depth], item);
  const [first] = groups.keys();
  const record = typeof first === 'number' ? undefined : first.record;
  const parts: Code[] = [];
  let previous: Entity | undefined;
  for (const step of record ? stepsOf(record, items, depth) : groups.keys()) {
    const group = groups.get(step);
    const isPositional = typeof step !== 'number' && (step.name === '' || wrapped.has(step));
    if (!group) continue;
    const inner = listFor(group, depth + 1, wrapped);
    if (!inner) return undefined;
    if (typeof step === 'number') parts.push([`[${step}] = `, inner]);
    else if (!isPositional) parts.push(['.', step, ' = ', inner]);
    else {
      const filler = fillerBefore(step, previous, wrapped);
      if (!filler) return undefined;
      parts.push(...filler, wrapped.has(step) ? ['{ ', inner, ' }'] : inner);
    }
    previous = typeof step === 'number' ? undefined : step;
  }
  return ['{ ', joinCode(parts), ' }'];
}

/** Of a union's members, the last one that is given a value counts. */
function stepsOf(record: RecordInfo, items: readonly InitializerItem[], depth: number): readonly (Entity | number)[] {
  return record.isUnion ? [items[items.length - 1].path[depth]] : (record.members ?? []);
}

/** Zeros that lead from the last member written, or from the nearest named one, up to an anonymous member. */
function fillerBefore(member: Entity, previous: Entity | undefined, wrapped: ReadonlySet<Entity>): Code[] | undefined {
  const members = (member.record?.members ?? []).filter(({ name, bitWidth }) => name !== '' || bitWidth === undefined);
  const skipped = members.slice(previous ? members.indexOf(previous) + 1 : 0, members.indexOf(member));
  if (member.record?.isUnion && skipped.length > 0) return undefined;
  const start = skipped.findLastIndex((each) => each.name !== '' && !wrapped.has(each));
  return skipped
    .slice(Math.max(start, 0))
    .map((each, index) => [index === 0 && start >= 0 ? ['.', each, ' = '] : [], isScalar(each.type) ? '0' : '{}']);
}
