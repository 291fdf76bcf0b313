// Cforall's view of a C expression, after the edits made so far. Most expressions look the same in both languages, so
// only the views that cannot be told from the expression itself are stored.
import {
  arithmeticTypeOf,
  boolType,
  charType,
  decay,
  enumType,
  isAddressOfElement,
  isElement,
  longLongType,
  longType,
  oneType,
  promote,
  promotedTypeOf,
  unsignedLongLongType,
  unsignedLongType,
  zeroType,
  type Expansion,
  type Expression,
  type NumberLiteral,
  type ParenExpression,
  type Token,
  type Type,
} from 'cfa-migrate';

export interface View {
  /** The type that overloading goes by. */
  readonly type: Type;
  /** The type that gcc promotes the generated C to. It is wider for `c + c`, which is a `char` only to Cforall. */
  readonly computedType: Type;
  /** `*p` and `a[i]` are references to the `element`. Their `address` is taken for one too, where it is not. */
  readonly reference?: 'element' | 'address';
}

export function valueView(type: Type): View {
  return { type, computedType: promote(type) };
}

export class Views {
  private readonly stored = new Map<Expression, View>();

  of(node: Expression): View {
    const stored = this.stored.get(node);
    if (stored) return stored;
    if (node.kind === 'ParenExpression') return isLibraryNull(node) ? valueView(zeroType) : this.of(node.expression);
    return { type: ownTypeOf(node), computedType: promotedTypeOf(node), reference: referenceOf(node) };
  }

  /** The type of its value: arrays and functions are pointers. */
  valueTypeOf(node: Expression): Type {
    return decay(this.of(node).type);
  }

  set(node: Expression, view: View): void {
    this.stored.set(node, view);
  }
}

/** The use of the macro whose body spells the token, even if the token was then passed to another macro. */
export function spellingUseOf(token: Token): Expansion | undefined {
  let spelled = token;
  while (spelled.origin) spelled = spelled.origin;
  return spelled.role === 'body' ? spelled.expansion : undefined;
}

/** The name of that macro, if it is the system's. */
export function systemMacroOf(token: Token): string | undefined {
  const macro = spellingUseOf(token)?.macro;
  return macro?.nameToken.file.isSystem ? macro.name : undefined;
}

/** Cforall's headers define `NULL` as `0`. */
export function isLibraryNull(node: ParenExpression): boolean {
  return systemMacroOf(node.first) === 'NULL';
}

function ownTypeOf(node: Expression): Type {
  switch (node.kind) {
    case 'NumberLiteral':
      return literalType(node);
    case 'CharacterLiteral':
      return node.text.startsWith("'") ? charType : node.type;
    case 'Identifier':
      return node.symbol?.enumeration ? enumType(node.symbol.enumeration) : node.type;
    default:
      return node.type;
  }
}

function literalType({ text, type, first }: NumberLiteral): Type {
  if (text === '0' || text === '1') {
    const macro = systemMacroOf(first);
    return macro === 'true' || macro === 'false' ? boolType : text === '0' ? zeroType : oneType;
  }
  // With a length but no `u`, a literal counts as signed however large it is.
  if (!/^[^u]*l$/i.test(text)) return type;
  const integer = arithmeticTypeOf(type);
  return integer === unsignedLongType ? longType : integer === unsignedLongLongType ? longLongType : type;
}

function referenceOf(node: Expression): View['reference'] {
  return isElement(node) ? 'element' : isAddressOfElement(node) ? 'address' : undefined;
}
