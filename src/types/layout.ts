// Sizes, alignments and offsets as gcc lays types out for the x86-64 System V ABI. A reference is stored as a pointer
// and a tuple as a structure. The answer is `undefined` for an incomplete type, and where only the running program
// knows it: for a type variable or a variable-length array.
//
// Members are placed at a position counted in bits. A bit-field goes at the next free bit, unless it would then cross
// a boundary of its type's alignment and the record is not packed.
import type { Entity } from './entities.js';
import { anonymousRecordOf } from './members.js';
import { memberType } from './substitute.js';
import { Qualifier, type RecordType, type TupleType, type Type } from './type.js';

interface RecordLayout {
  readonly size: number;
  readonly alignment: number;
  readonly bitOffsets: ReadonlyMap<Entity, number>;
}

const pointerSize = 8;
const vaListSize = 24;
const largestAlignment = 16;
const layouts = new WeakMap<Type, RecordLayout>();

const roundUp = (value: number, step: number): number => Math.ceil(value / step) * step;
const isPacked = ({ attributes }: Pick<Entity, 'attributes'>): boolean =>
  attributes.some((attribute) => attribute.name === 'packed');

export function sizeOf(type: Type): number | undefined {
  switch (type.kind) {
    case 'arithmetic':
    case 'vector':
      return type.size;
    case 'pointer':
    case 'reference':
    case 'zero':
    case 'one':
      return pointerSize;
    case 'va_list':
      return vaListSize;
    case 'enum':
      return sizeOf(type.enumeration.underlying);
    case 'array': {
      const elementSize = sizeOf(type.element);
      return typeof type.length === 'number' && elementSize !== undefined ? type.length * elementSize : undefined;
    }
    case 'record':
      return layoutOf(type)?.size;
    case 'tuple':
      return tupleOffsets(type)?.at(-1);
    default:
      return undefined;
  }
}

export function alignOf(type: Type): number | undefined {
  for (let alias = type.alias; alias; alias = alias.type.alias === alias ? undefined : alias.type.alias)
    if (alias.alignment !== undefined) return alias.alignment;
  const natural = naturalAlignment(type);
  const size = type.qualifiers & Qualifier.atomic ? sizeOf(type) : undefined;
  const isLockFree = size !== undefined && size > 0 && largestAlignment % size === 0;
  return isLockFree && natural !== undefined ? Math.max(size, natural) : natural;
}

function naturalAlignment(type: Type): number | undefined {
  switch (type.kind) {
    case 'arithmetic':
      return type.family === 'complex' ? type.size / 2 : type.size;
    case 'va_list':
      return pointerSize;
    case 'array':
      return alignOf(type.element);
    case 'record':
      return layoutOf(type)?.alignment;
    case 'tuple': {
      const alignments = type.elements.map(alignOf);
      return alignments.every((each) => each !== undefined) ? Math.max(1, ...alignments) : undefined;
    }
    default:
      return sizeOf(type);
  }
}

/** In bytes, also for a member of an anonymous member. For a bit-field, the byte in which it starts. */
export function offsetOf(object: RecordType, member: Entity): number | undefined {
  const bitOffsets = layoutOf(object)?.bitOffsets;
  if (!bitOffsets) return undefined;
  const direct = bitOffsets.get(member);
  if (direct !== undefined) return Math.floor(direct / 8);
  for (const [outer, bits] of bitOffsets) {
    const inner = anonymousRecordOf(outer) && offsetOf(memberType(object, outer) as RecordType, member);
    if (inner !== undefined) return bits / 8 + inner;
  }
  return undefined;
}

/** The offset of each element, and then the size of the whole. */
export function tupleOffsets(type: TupleType): number[] | undefined {
  const offsets: number[] = [];
  let end = 0;
  for (const element of type.elements) {
    const [size, alignment] = [sizeOf(element), alignOf(element)];
    if (size === undefined || alignment === undefined) return undefined;
    const offset = roundUp(end, alignment);
    offsets.push(offset);
    end = offset + size;
  }
  return [...offsets, roundUp(end, naturalAlignment(type) ?? 1)];
}

function layoutOf(type: RecordType): RecordLayout | undefined {
  const layout = layouts.get(type.bare) ?? layOut(type.bare as RecordType);
  if (layout) layouts.set(type.bare, layout);
  return layout;
}

function layOut(object: RecordType): RecordLayout | undefined {
  const { record } = object;
  if (!record.members) return undefined;
  const bitOffsets = new Map<Entity, number>();
  const limit = record.packing ?? Infinity;
  let end = 0;
  let alignment = record.alignment ?? 1;
  for (const member of record.members) {
    const type = memberType(object, member);
    const size = type.kind === 'array' && type.length === undefined ? 0 : sizeOf(type);
    const natural = alignOf(type);
    if (size === undefined || natural === undefined) return undefined;

    const packed = isPacked(record) || isPacked(member);
    const requested = Math.min(member.alignment ?? 1, limit);
    const width = member.bitWidth;
    const ignoresType = packed && (width === undefined || record.packing === undefined);
    const own = Math.max(requested, ignoresType ? 1 : Math.min(natural, limit));
    let offset = record.isUnion ? 0 : end;
    if (width === undefined) offset = roundUp(offset, own * 8);
    else {
      if (member.alignment !== undefined) offset = roundUp(offset, requested * 8);
      const crossesBoundary = (offset % (natural * 8)) + width > size * 8;
      if (width === 0 || (crossesBoundary && !packed && record.packing === undefined))
        offset = roundUp(offset, natural * 8);
    }
    if (width === undefined || member.name !== '') alignment = Math.max(alignment, own);
    bitOffsets.set(member, offset);
    end = Math.max(end, offset + (width ?? size * 8));
  }
  return { size: roundUp(end, alignment * 8) / 8, alignment, bitOffsets };
}
