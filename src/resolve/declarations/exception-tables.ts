// `vtable( E )` is an instance of a generic structure of the prelude.
import { Entity, type RecordInfo } from '../../types/entities.js';
import { addQualifiers, errorType, pointerTo, recordType, variableType } from '../../types/intern.js';
import { Qualifier, type Type } from '../../types/type.js';
import type { ResolverContext } from './context.js';

function instanceFor(cx: ResolverContext, tag: string, exception: Type): Type {
  const generic = cx.fileScope.findTag(tag)?.type;
  return generic?.kind === 'record'
    ? addQualifiers(recordType(generic.record, [exception.bare]), Qualifier.const)
    : errorType;
}

export function tableTypeOf(cx: ResolverContext, exception: Type): Type {
  return instanceFor(cx, '__cfa_vtable', exception);
}

export function typeIdTypeOf(cx: ResolverContext, exception: Type): Type {
  return instanceFor(cx, '__cfa_type_id', exception);
}

/** The member that every exception starts with. */
export function tablePointer(cx: ResolverContext, record: RecordInfo): Entity {
  const self = recordType(record, record.forall?.parameters.map(variableType));
  return new Entity('member', 'virtual_table', pointerTo(tableTypeOf(cx, self)));
}
