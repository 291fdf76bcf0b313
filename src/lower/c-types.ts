// The C spelling of types, and the definitions that those spellings need.
//
// Every structure is defined at file scope under a name of its own, local ones, tuples and generic instances too, and
// only once something needs it complete. An enumeration is its underlying type, a reference is a pointer, and a
// pointer to a boxed type is a `void *`. Members lose their `const`, since a constructor must store to them.
import { intType } from '../types/arithmetic.js';
import type { Entity, RecordInfo } from '../types/entities.js';
import { arrayOf, pointerTo, qualifiersOf, recordType, tupleOf, withQualifiers } from '../types/intern.js';
import { spellQualifiers } from '../types/spelling.js';
import { memberType } from '../types/substitute.js';
import { Qualifier, type FunctionType, type RecordType, type TupleType, type Type } from '../types/type.js';
import { hasAttribute, spellAttributes } from './attributes.js';
import { adaptedTypes, conventionOf, isBoxed, measuresOf, type Convention } from './boxing.js';
import { concatenate } from './code.js';
import { identifierFor } from './mangle.js';
import { NameSpace } from './name-space.js';

export const sizeSpelling = 'unsigned long';

export function withoutConst(type: Type): Type {
  return withQualifiers(type, qualifiersOf(type) & ~Qualifier.const);
}

/** One type for all whose values are interchangeable as raw bits, so that they share a C structure. */
function representative(type: Type): Type {
  switch (type.kind) {
    case 'zero':
    case 'one':
      return intType;
    case 'enum':
      return type.enumeration.underlying.bare;
    case 'pointer':
    case 'reference':
      return pointerTo(representative(type.target));
    case 'array':
      return arrayOf(representative(type.element), type.length);
    case 'tuple':
      return tupleOf(type.elements.map(representative));
    case 'record':
      return recordType(type.record, type.typeArguments.map(representative));
    default:
      return type.bare;
  }
}

interface Structure {
  readonly type: RecordType | TupleType;
  /** Such as `struct Point`. */
  readonly spelling: string;
  isDefined: boolean;
}

export class CTypes {
  readonly definitions: string[] = [];
  private readonly tags = new NameSpace();
  private readonly structures = new Map<Type, Structure>();
  private readonly typedefs = new Map<Entity, string>();
  private readonly memberNames = new Map<Entity, string>();

  /** A declaration of `declarator`, or without one the type's name, for which the type need not be complete. */
  spell(type: Type, declarator = ''): string {
    const qualifiers = type.qualifiers === 0 ? '' : spellQualifiers(type.qualifiers);
    if (isBoxed(type)) return concatenate(['void', declarator]);
    const typedef = type.alias && this.typedefFor(type.alias);
    if (typedef) return concatenate([qualifiers, typedef, declarator]);
    switch (type.kind) {
      case 'pointer':
      case 'reference': {
        const pointer = `*${concatenate([qualifiers, declarator])}`;
        const { target } = type;
        const bindsTighter = target.kind === 'function' || (target.kind === 'array' && !isBoxed(target));
        return this.spell(target, bindsTighter ? `(${pointer})` : pointer);
      }
      case 'array':
        return this.declare(type.element, `${declarator}[${(type.length as number | undefined) ?? ''}]`);
      case 'function':
        return this.spellFunction(type, declarator);
      default:
        return concatenate([qualifiers, this.specifier(type), declarator]);
    }
  }

  /** Like `spell`, for a place where the type must be complete. */
  declare(type: Type, declarator = ''): string {
    this.complete(type);
    return this.spell(type, declarator);
  }

  /** The hidden parameters come first: result, measures, adapters, witnesses. `names` covers those too. */
  spellFunction(type: FunctionType, declarator: string, convention = conventionOf(type), names: string[] = []): string {
    const parameters = this.parameterDeclarers(type, convention).map((declare, index) => declare(names[index] ?? ''));
    if (type.isVariadic && parameters.length > 0) parameters.push('...');
    const isOpen = !type.hasPrototype || type.isVariadic;
    const called = `${declarator}(${parameters.length > 0 || isOpen ? parameters.join(', ') : 'void'})`;
    return convention.result ? `void ${called}` : this.spell(type.result.bare, called);
  }

  completeSignature({ result, parameters }: FunctionType): void {
    for (const part of [result, ...parameters]) this.complete(part);
  }

  complete(type: Type): void {
    if (type.kind === 'array') return this.complete(type.element);
    if ((type.kind !== 'record' && type.kind !== 'tuple') || isBoxed(type)) return;
    const structure = this.structureOf(type);
    if (structure.isDefined) return;
    structure.isDefined = true;
    if (structure.type.kind === 'record') return this.defineRecord(structure.type, structure.spelling);
    const members = structure.type.elements.map((element, index) => `${this.declare(element, `_${index}`)};`);
    this.definitions.push(`${structure.spelling} { ${members.join(' ')} };`);
  }

  /** Anonymous members get names, and overloaded ones get different names. */
  memberName(member: Entity): string {
    if (!this.memberNames.has(member)) {
      const names = new NameSpace();
      for (const each of member.record?.members ?? [member]) {
        const isPadding = each.name === '' && each.bitWidth !== undefined;
        this.memberNames.set(each, isPadding ? '' : names.claim(identifierFor(each.name) || '__anonymous'));
      }
    }
    return this.memberNames.get(member) ?? identifierFor(member.name);
  }

  private parameterDeclarers(type: FunctionType, convention: Convention): ((name: string) => string)[] {
    const address = (name: string): string => `void *${name}`;
    const declarers = convention.result ? [address] : [];
    if (type.forall) {
      declarers.push(...measuresOf(type.forall).map(() => (name: string) => concatenate([sizeSpelling, name])));
      declarers.push(...adaptedTypes(type).map(() => address), ...type.forall.assertions.map(() => address));
    }
    const own = type.parameters.map((parameter, index) =>
      convention.parameters[index] ? address : (name: string) => this.spell(parameter, name),
    );
    return [...declarers, ...own];
  }

  private specifier(type: Type): string {
    switch (type.kind) {
      case 'arithmetic':
        return type.name;
      case 'vector':
        return `__typeof__(${this.spell(type.element)} __attribute__((vector_size(${type.size}))))`;
      case 'record':
      case 'tuple':
        return this.structureOf(type).spelling;
      case 'enum':
        return this.spell(type.enumeration.underlying.bare);
      case 'va_list':
        return '__builtin_va_list';
      case 'void':
        return 'void';
      default:
        return 'int';
    }
  }

  /** Only a typedef that changes the type with an attribute is kept. */
  private typedefFor(alias: Entity): string | undefined {
    const isTransparent = hasAttribute(alias, 'transparent_union');
    if (alias.alignment === undefined && !isTransparent && !hasAttribute(alias, 'may_alias')) {
      const inner = alias.type.alias;
      return inner && inner !== alias ? this.typedefFor(inner) : undefined;
    }
    let name = this.typedefs.get(alias);
    if (name === undefined) {
      name = `__${this.tags.claim(identifierFor(alias.name))}_t`;
      this.typedefs.set(alias, name);
      const declaration = this.declare(withoutConst(alias.type.canonical), name);
      this.definitions.push(`typedef ${declaration} ${spellAttributes(alias)};`);
    }
    return name;
  }

  private structureOf(type: RecordType | TupleType): Structure {
    const known = this.structures.get(type.bare);
    if (known) return known;
    const shared = representative(type) as RecordType | TupleType;
    let structure = this.structures.get(shared);
    if (!structure) {
      const head = shared.kind === 'tuple' ? `struct ${this.tags.claim('__tuple')}` : this.nameRecord(shared.record);
      structure = { type: shared, spelling: head, isDefined: false };
      this.structures.set(shared, structure);
      this.definitions.push(`${head};`);
    }
    this.structures.set(type.bare, structure);
    return structure;
  }

  private nameRecord({ isUnion, tag, typedef }: RecordInfo): string {
    return `${isUnion ? 'union' : 'struct'} ${this.tags.claim(identifierFor((tag ?? typedef)?.name ?? '__anonymous'))}`;
  }

  private defineRecord(type: RecordType, spelling: string): void {
    const { record } = type;
    if (!record.members) return;
    const members = record.members.map((member) => {
      const declaration = this.declare(withoutConst(memberType(type, member)), this.memberName(member));
      const width = member.bitWidth === undefined ? '' : `: ${member.bitWidth}`;
      return `${concatenate([declaration, width, spellAttributes(member)])};`;
    });
    const definition = `${concatenate([`${spelling} { ${members.join(' ')} }`, spellAttributes(record)])};`;
    if (record.packing === undefined) this.definitions.push(definition);
    else this.definitions.push(`#pragma pack(push, ${record.packing})`, definition, '#pragma pack(pop)');
  }
}
