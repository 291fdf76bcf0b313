// A value is boxed when C has no type for it: its type mentions a type variable, or its size is known only at run
// time. A boxed value is always handled by its address, a `void *`. That holds even where the layout is fixed, as for
// a generic structure of pointers, so that how a function is called follows from its prototype alone.
import type { RecordInfo, TypeVariable } from '../types/entities.js';
import { memberType } from '../types/substitute.js';
import type { Forall, FunctionType, RecordType, Type } from '../types/type.js';

/** Which parameters of a function are passed by address, and whether its result is. */
export interface Convention {
  readonly result: boolean;
  readonly parameters: readonly boolean[];
}

const boxedRecords = new WeakMap<Type, boolean>();
const adapterLists = new WeakMap<FunctionType, readonly FunctionType[]>();

export function isBoxed(type: Type): boolean {
  switch (type.kind) {
    case 'variable':
      return true;
    case 'dimension':
      return typeof type.value !== 'number';
    case 'array':
      return typeof type.length === 'object' || isBoxed(type.element);
    case 'tuple':
      return type.isPolymorphic || type.elements.some(isBoxed);
    case 'record':
      return type.isPolymorphic || isBoxedRecord(type.bare as RecordType);
    default:
      return false;
  }
}

function isBoxedRecord(type: RecordType): boolean {
  const known = boxedRecords.get(type);
  if (known !== undefined) return known;
  // A record may hold an instance whose argument is the record itself, as a list's link is.
  boxedRecords.set(type, false);
  const members = type.record.members ?? [];
  const boxed = type.typeArguments.some(isBoxed) || members.some((member) => isBoxed(memberType(type, member)));
  boxedRecords.set(type, boxed);
  return boxed;
}

export function conventionOf(type: FunctionType): Convention {
  return { result: isBoxed(type.result), parameters: type.parameters.map(isBoxed) };
}

/** The convention of an adapter, which works for any instance of the type. */
export function uniformConvention(type: FunctionType): Convention {
  return { result: true, parameters: type.parameters.map(() => true) };
}

export function sameConvention(a: Convention, b: Convention): boolean {
  return a.result === b.result && a.parameters.join() === b.parameters.join();
}

/** Whether polymorphic code cannot call a pointer to such a function without help. */
export function needsAdapter(type: FunctionType): boolean {
  return !type.forall && (isBoxed(type.result) || type.parameters.some(isBoxed));
}

/** The function types that a polymorphic function can reach through its signature and gets an adapter for. */
export function adaptedTypes(type: FunctionType): readonly FunctionType[] {
  if (!type.forall) return [];
  const known = adapterLists.get(type);
  if (known) return known;
  const found = new Set<FunctionType>();
  const enclosing = new Set<RecordInfo>();
  const seen = new Set<Type>();
  const visitSignature = ({ result, parameters }: FunctionType): void => [result, ...parameters].forEach(visit);
  const visit = (part: Type): void => {
    if (!part.isPolymorphic || seen.has(part.bare)) return;
    seen.add(part.bare);
    if (part.kind === 'pointer' || part.kind === 'reference') visit(part.target);
    else if (part.kind === 'array') visit(part.element);
    else if (part.kind === 'tuple') part.elements.forEach(visit);
    else if (part.kind === 'function' && !part.forall) {
      if (needsAdapter(part)) found.add(part.bare as FunctionType);
      visitSignature(part);
    } else if (part.kind === 'record' && !enclosing.has(part.record)) {
      enclosing.add(part.record);
      for (const member of part.record.members ?? []) visit(memberType(part, member));
      enclosing.delete(part.record);
    }
  };
  visitSignature(type);
  for (const assertion of type.forall.assertions) {
    if (assertion.type.kind !== 'function') visit(assertion.type);
    else if (!assertion.type.forall) visitSignature(assertion.type);
  }
  const list = [...found];
  adapterLists.set(type, list);
  return list;
}

export type Measure = 'size' | 'alignment' | 'length';

/** What a caller passes about each type variable, in order. */
export function measuresOf(forall: Forall): { readonly variable: TypeVariable; readonly measure: Measure }[] {
  return forall.parameters.flatMap((variable) => {
    const isSized = variable.isSized || variable.sort === 'pack';
    const measures: Measure[] = variable.sort === 'dimension' ? ['length'] : isSized ? ['size', 'alignment'] : [];
    return measures.map((measure) => ({ variable, measure }));
  });
}
