// Whether two lvalues can overlap, judged by where they start and which members they select.
import type { Expression } from '../syntax/nodes.js';
import { skipParens } from '../syntax/traverse.js';
import type { Entity } from '../types/entities.js';
import { variableOf } from './calls.js';

/** An lvalue as a start and a path: `s.a[2]` starts at the variable `s`, and `p->a` at the pointer `p`. */
export interface MemoryPlace {
  readonly variable: Entity | undefined;
  /** The pointer, or the name of the reference, that leads to it. Neither this nor `variable` for a temporary. */
  readonly pointer: Expression | undefined;
  /** Members, literal indexes, and `undefined` for any other index. A path from a pointer starts with an index. */
  readonly path: readonly (Entity | number | undefined)[];
}

export function placeOf(lvalue: Expression): MemoryPlace {
  const node = skipParens(lvalue);
  if (node.kind === 'MemberExpression') {
    const whole = node.isArrow ? placeBehind(node.object) : placeOf(node.object);
    return { ...whole, path: [...whole.path, node.member.symbol] };
  }
  if (node.kind === 'SubscriptExpression') return offset(placeBehind(node.object), node.indexes[0]);
  if (node.kind === 'UnaryExpression' && node.operator === '*') return placeBehind(node.operand);
  const variable = variableOf(node);
  if (variable && variable.type.kind !== 'reference') return { variable, pointer: undefined, path: [] };
  return { variable: undefined, pointer: node.isLvalue ? node : undefined, path: [0] };
}

/** The place that a pointer points to. */
export function placeBehind(pointer: Expression): MemoryPlace {
  const node = skipParens(pointer);
  if (node.type?.kind === 'array') {
    const array = placeOf(node);
    return { ...array, path: [...array.path, 0] };
  }
  if (node.kind === 'UnaryExpression' && node.operator === '&') return placeOf(node.operand);
  if (
    node.kind === 'BinaryExpression' &&
    node.operator === '+' &&
    /^(arithmetic|zero|one)$/.test(node.right.type?.kind)
  )
    return offset(placeBehind(node.left), node.right);
  return { variable: undefined, pointer: node, path: [0] };
}

function offset(place: MemoryPlace, index: Expression): MemoryPlace {
  const [last, literal] = [place.path.at(-1), skipParens(index)];
  if (typeof last === 'object' || place.path.length === 0) return place;
  const isKnown = last !== undefined && literal.kind === 'NumberLiteral' && /^(0|[1-9]\d*)$/.test(literal.text);
  return { ...place, path: place.path.with(-1, isKnown ? last + Number(literal.text) : undefined) };
}

/** What the overlap test needs to know about the program. */
export interface AliasFacts {
  sameSymbol(a: Entity, b: Entity): boolean;
  /** Whether a pointer that does not visibly come from the variable can point into it. */
  isExposed(variable: Entity): boolean;
}

/** A pointer variable is taken to have one value at both places, so both must belong to one evaluation. */
export function mayOverlap(a: MemoryPlace, b: MemoryPlace, facts: AliasFacts): boolean {
  if (a.variable && b.variable) return facts.sameSymbol(a.variable, b.variable) && !pathsDiverge(a, b, facts);
  const variable = a.variable ?? b.variable;
  if (variable) return facts.isExposed(variable) && !selectOtherMembers(a, b, facts);
  if (!a.pointer || !b.pointer) return false;
  const holder = variableOf(a.pointer);
  if (holder && holder === variableOf(b.pointer)) return !pathsDiverge(a, b, facts);
  return !selectOtherMembers(a, b, facts);
}

function pathsDiverge(a: MemoryPlace, b: MemoryPlace, facts: AliasFacts): boolean {
  for (const [depth, left] of a.path.entries()) {
    const right = b.path[depth];
    if (typeof left === 'number' && typeof right === 'number' && left !== right) return true;
    if (typeof left === 'object' && typeof right === 'object' && !facts.sameSymbol(left, right))
      return left.record === right.record && !left.record?.isUnion;
  }
  return false;
}

/** Whether both end in scalar members of one structure, and in different ones. */
function selectOtherMembers(a: MemoryPlace, b: MemoryPlace, facts: AliasFacts): boolean {
  const [left, right] = [a.path.at(-1), b.path.at(-1)];
  if (typeof left !== 'object' || typeof right !== 'object') return false;
  return left.record === right.record && !left.record?.isUnion && !facts.sameSymbol(left, right);
}
