// Sizes, alignments and offsets as C expressions. Those of a generic structure or a tuple that depend on a type
// variable are computed as gcc would compute them, once, at the start of the function that needs them.
import type { Expression as SyntaxExpression } from '../syntax/nodes.js';
import type { Entity, TypeVariable } from '../types/entities.js';
import { alignOf, offsetOf, sizeOf, tupleOffsets } from '../types/layout.js';
import { memberType } from '../types/substitute.js';
import type { ArrayType, RecordType, TupleType, Type } from '../types/type.js';
import { hasAttribute } from './attributes.js';
import { isBoxed, type Measure } from './boxing.js';
import { sizeSpelling } from './c-types.js';
import type { Layout, Lowering } from './context.js';
import { lowerOperand, symbolText } from './expressions.js';

/** The text is a primary expression. */
export function measure(cx: Lowering, type: Type, what: Measure): string {
  if (type.kind === 'variable') return passedMeasure(cx, type.parameter, what);
  if (type.kind === 'dimension')
    return typeof type.value === 'number' ? `${type.value}UL` : `((${sizeSpelling})${symbolText(cx, type.value)})`;
  if (type.kind === 'array' && what === 'length') return lengthText(cx, type.length);
  if (!isBoxed(type)) return `${what === 'size' ? 'sizeof' : '__alignof__'}(${cx.types.declare(type)})`;
  if (type.kind === 'array') {
    const element = measure(cx, type.element, what);
    return what === 'size' ? `(${lengthText(cx, type.length)} * ${element})` : element;
  }
  const fixed = what === 'size' ? sizeOf(type) : alignOf(type);
  if (fixed !== undefined) return `${fixed}UL`;
  const layout = layoutOf(cx, type as RecordType | TupleType);
  return what === 'size' ? layout.size : layout.alignment;
}

/** The offset of a member or of a tuple's element. */
export function offsetText(cx: Lowering, type: RecordType | TupleType, part: Entity | number): string {
  if (type.kind === 'tuple') {
    const index = part as number;
    return String((index === 0 ? 0 : tupleOffsets(type)?.[index]) ?? layoutOf(cx, type).offsets[index]);
  }
  const member = part as Entity;
  const index = type.record.members?.indexOf(member) ?? -1;
  return String((index === 0 ? 0 : offsetOf(type, member)) ?? layoutOf(cx, type).offsets[index]);
}

/** Declares storage for a boxed value, with `name` as its address. */
export function declareBox(cx: Lowering, type: Type, name: string): string {
  const [size, alignment] = [measure(cx, type, 'size'), measure(cx, type, 'alignment')];
  const space = cx.fresh('space');
  let element = type;
  while (element.kind === 'array') element = element.element;
  if (!isBoxed(element)) {
    const declaration = cx.types.declare(element.bare, `${space}[${size} / ${measure(cx, element, 'size')}]`);
    return `${declaration}; void *${name} = ${space};`;
  }
  return `char ${space}[${size} + ${alignment}]; void *${name} = (void *)${roundUp(`(${sizeSpelling})${space}`, alignment)};`;
}

function passedMeasure(cx: Lowering, variable: TypeVariable, what: Measure): string {
  const binding = cx.measures.get(variable)?.[variable.sort === 'dimension' ? 'length' : what];
  if (binding) return cx.use(binding);
  if (variable.sort === 'dimension') cx.unsupported(`a member whose length is computed from '${variable.name}'`);
  return cx.unsupported(`using the ${what} of '${variable.name}', which is not sized,`);
}

function lengthText(cx: Lowering, length: ArrayType['length']): string {
  if (typeof length !== 'object') return `${length ?? 0}UL`;
  return length.kind === 'variable' ? measure(cx, length, 'length') : `((${sizeSpelling})${heldLength(cx, length)})`;
}

function heldLength(cx: Lowering, size: SyntaxExpression): string {
  const held = cx.unit.core.lengthOf(size);
  if (held) return lowerOperand(cx, held);
  const isVariable = size.kind === 'Identifier' && size.symbol;
  return isVariable ? symbolText(cx, size.symbol as Entity) : cx.unsupported('a variable length in this place');
}

/** Whether a size depends on a local variable, and so cannot be known when the function starts. */
function dependsOnLocals(type: Type): boolean {
  switch (type.kind) {
    case 'array':
      return (typeof type.length === 'object' && type.length.kind !== 'variable') || dependsOnLocals(type.element);
    case 'tuple':
    case 'record':
      return isBoxed(type) && partsOf(type).some((part) => dependsOnLocals(part.type));
    default:
      return false;
  }
}

function partsOf(type: RecordType | TupleType): { readonly type: Type; readonly member?: Entity }[] {
  if (type.kind === 'tuple') return type.elements.map((element) => ({ type: element }));
  return (type.record.members ?? []).map((member) => ({ type: memberType(type, member), member }));
}

function layoutOf(cx: Lowering, type: RecordType | TupleType): Layout {
  const known = cx.frame.layouts.get(type.bare);
  if (known) return known;
  if (dependsOnLocals(type)) return layOut(cx, type, (value) => value);
  const layout = layOut(cx, type, (value, purpose) => {
    const name = cx.fresh(purpose);
    cx.frame.prologue.push(`const ${sizeSpelling} ${name} = ${value};`);
    return name;
  });
  cx.frame.layouts.set(type.bare, layout);
  return layout;
}

function layOut(cx: Lowering, type: RecordType | TupleType, keep: (value: string, purpose: string) => string): Layout {
  const record = type.kind === 'record' ? type.record : undefined;
  const offsets: string[] = [];
  let [end, widest] = ['0UL', `${record?.alignment ?? 1}UL`];
  for (const { type: partType, member } of partsOf(type)) {
    if (member?.bitWidth !== undefined)
      cx.unsupported('a bit-field in a structure whose layout is known only at run time');
    const isPacked = [record, member].some((each) => each && hasAttribute(each, 'packed'));
    let alignment = isPacked ? '1UL' : measure(cx, partType, 'alignment');
    if (member?.alignment !== undefined) alignment = larger(alignment, `${member.alignment}UL`);
    if (record?.packing !== undefined)
      alignment = `(${alignment} < ${record.packing} ? ${alignment} : ${record.packing})`;
    const isFlexible = partType.kind === 'array' && partType.length === undefined;
    const size = isFlexible ? '0UL' : measure(cx, partType, 'size');
    const offset = record?.isUnion || offsets.length === 0 ? '0UL' : keep(roundUp(end, alignment), 'offset');
    offsets.push(offset);
    end = record?.isUnion ? keep(larger(end, size), 'end') : `(${offset} + ${size})`;
    widest = widest === '1UL' ? alignment : keep(larger(widest, alignment), 'alignment');
  }
  return { size: keep(roundUp(end, widest), 'size'), alignment: widest, offsets };
}

const roundUp = (value: string, alignment: string): string => `((${value} + ${alignment} - 1) & -${alignment})`;
const larger = (a: string, b: string): string => `(${a} > ${b} ? ${a} : ${b})`;
