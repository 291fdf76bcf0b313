import type { Entity, RecordInfo } from './entities.js';

const pathsByMembers = new WeakMap<readonly Entity[], { count: number; paths: Map<string, Entity[]> }>();

/** The structure or union whose members show through this one, if it is anonymous. */
export function anonymousRecordOf(member: Entity): RecordInfo | undefined {
  return member.name === '' && member.type.kind === 'record' ? member.type.record : undefined;
}

/** The member of this name, after the anonymous members that lead to it. */
export function findMemberPath(record: RecordInfo, name: string): Entity[] | undefined {
  return memberPathsOf(record).get(name)?.slice();
}

function memberPathsOf({ members = [] }: RecordInfo): ReadonlyMap<string, Entity[]> {
  const known = pathsByMembers.get(members);
  if (known?.count === members.length) return known.paths;
  const paths = new Map<string, Entity[]>();
  for (const member of members) if (member.name !== '' && !paths.has(member.name)) paths.set(member.name, [member]);
  for (const member of members) {
    const inner = anonymousRecordOf(member);
    if (!inner) continue;
    for (const [name, path] of memberPathsOf(inner)) if (!paths.has(name)) paths.set(name, [member, ...path]);
  }
  pathsByMembers.set(members, { count: members.length, paths });
  return paths;
}
