// Matches the items of a list in braces with the parts of an object, by C's rules.
//
// A stack of cursors marks the current object. The bottom one belongs to the braces themselves. A designator, or a
// value that is too small for the aggregate that it meets, pushes cursors that have no braces of their own; each is
// popped when it runs off its end, and all of them at the next designator.
import type { Designator, Expression, Identifier, InitializerList } from '../syntax/nodes.js';
import type { Entity } from '../types/entities.js';
import { errorType } from '../types/intern.js';
import { sizeOf } from '../types/layout.js';
import { findMemberPath } from '../types/members.js';
import { isAggregate } from '../types/predicates.js';
import { memberType } from '../types/substitute.js';
import type { Type } from '../types/type.js';
import './annotations.js';
import { readString } from './literals.js';

/** Members and indexes, from the outermost object inwards. A range stands as its last index. */
export type InitializerPath = readonly (Entity | number)[];

export interface InitializerVisitor {
  /** Resolves an index in a designator. */
  index(expression: Expression): bigint | undefined;
  /** Whether the value fills this aggregate by itself, as a structure or a string can. It may be asked repeatedly. */
  initializesWhole(value: Expression, target: Type): boolean;
  /**
   * Called once for each expression, in order. The target is the error type if there is no part left for the value,
   * or if its designator names none. The path is reused afterwards.
   */
  leaf(value: Expression, target: Type, path: InitializerPath): void;
  /** Called for each name in a designator, with the member that it names. */
  member?(name: Identifier, member: Entity | undefined): void;
  /** Called for each nested list, before its items. */
  list?(list: InitializerList, path: InitializerPath): void;
}

interface Cursor {
  readonly type: Type;
  position: number;
}

/** Sets `type` on the list and on those nested in it. The length is what an array of unstated size gets. */
export function walkInitializer(type: Type, list: InitializerList, visitor: InitializerVisitor): { length: number } {
  return { length: new ListWalk(type, visitor, []).run(list) };
}

const isPadding = (member: Entity): boolean => member.name === '' && member.bitWidth !== undefined;

function partCount(type: Type): number {
  switch (type.kind) {
    case 'array':
      return typeof type.length === 'number' ? type.length : Infinity;
    case 'vector':
      return type.size / (sizeOf(type.element) ?? 1);
    case 'record':
      return type.record.members?.length ?? 0;
    case 'tuple':
      return type.elements.length;
    default:
      return 1;
  }
}

/** A scalar in braces is its own only part. */
function partType({ type, position }: Cursor): Type {
  if (type.kind === 'array' || type.kind === 'vector') return type.element;
  if (type.kind === 'tuple') return type.elements[position] ?? errorType;
  if (type.kind !== 'record') return type;
  const member = type.record.members?.[position];
  return member ? memberType(type, member) : errorType;
}

function stepOf({ type, position }: Cursor): Entity | number {
  return (type.kind === 'record' && type.record.members?.[position]) || position;
}

function skipPadding(cursor: Cursor): Cursor {
  const members = cursor.type.kind === 'record' ? (cursor.type.record.members ?? []) : [];
  while (cursor.position < members.length && isPadding(members[cursor.position])) cursor.position++;
  return cursor;
}

class ListWalk {
  private readonly cursors: Cursor[];

  constructor(
    private readonly type: Type,
    private readonly visitor: InitializerVisitor,
    private readonly path: (Entity | number)[],
  ) {
    this.cursors = [skipPadding({ type, position: 0 })];
  }

  run(list: InitializerList): number {
    list.type = this.type;
    const [first] = list.items;
    if (this.type.kind === 'array' && list.items.length === 1 && first.kind === 'StringLiteral') {
      if (this.visitor.initializesWhole(first, this.type)) {
        this.visitor.leaf(first, this.type, this.path);
        return readString(first.parts, 'c').units.length + 1;
      }
    }
    let length = 0;
    for (const item of list.items) {
      const isDesignated = item.kind === 'DesignatedInitializer';
      const hasPlace = isDesignated ? this.designate(item.designators) : !this.isExhausted(this.cursors[0]);
      if (hasPlace) length = Math.max(length, this.cursors[0].position + 1);
      this.initialize(isDesignated ? item.value : item, hasPlace);
      if (hasPlace) this.advance();
    }
    return length;
  }

  private get top(): Cursor {
    return this.cursors[this.cursors.length - 1];
  }

  private isExhausted(cursor: Cursor): boolean {
    return cursor.position >= partCount(cursor.type);
  }

  private initialize(value: Expression | InitializerList, hasPlace: boolean): void {
    let target = hasPlace ? partType(this.top) : errorType;
    if (value.kind !== 'InitializerList') {
      while (isAggregate(target) && !this.visitor.initializesWhole(value, target)) {
        this.cursors.push(skipPadding({ type: target, position: 0 }));
        target = this.isExhausted(this.top) ? errorType : partType(this.top);
      }
    }
    const depth = this.path.length;
    if (hasPlace && isAggregate(this.type)) for (const cursor of this.cursors) this.path.push(stepOf(cursor));
    if (value.kind === 'InitializerList') {
      value.type = target;
      this.visitor.list?.(value, this.path);
      new ListWalk(target, this.visitor, this.path).run(value);
    } else this.visitor.leaf(value, target, this.path);
    this.path.length = depth;
  }

  private advance(): void {
    for (;;) {
      const { top } = this;
      top.position = top.type.kind === 'record' && top.type.record.isUnion ? Infinity : top.position + 1;
      if (!this.isExhausted(skipPadding(top)) || this.cursors.length === 1) return;
      this.cursors.pop();
    }
  }

  private designate(designators: readonly Designator[]): boolean {
    this.cursors.length = 1;
    const isFound = designators.every((designator, index) => {
      if (index > 0) this.descend();
      if (designator.kind === 'MemberDesignator') return this.selectMember(designator.member);
      const { index: range } = designator;
      if (range.kind === 'ValueRange' && this.visitor.index(range.low) === undefined) return false;
      return this.selectElement(this.visitor.index(range.kind === 'ValueRange' ? range.high : range));
    });
    if (!isFound) this.cursors.length = 1;
    return isFound;
  }

  private descend(): void {
    this.cursors.push({ type: partType(this.top), position: 0 });
  }

  private selectMember(name: Identifier): boolean {
    const { type } = this.top;
    const members = type.kind === 'record' ? findMemberPath(type.record, name.name) : undefined;
    this.visitor.member?.(name, members?.at(-1));
    members?.forEach((member, index) => {
      if (index > 0) this.descend();
      const { top } = this;
      if (top.type.kind === 'record') top.position = top.type.record.members?.indexOf(member) ?? 0;
    });
    return members !== undefined;
  }

  private selectElement(index: bigint | undefined): boolean {
    const { top } = this;
    if (index === undefined || index < 0n || top.type.kind === 'record' || !isAggregate(top.type)) return false;
    top.position = Number(index);
    return !this.isExhausted(top);
  }
}
