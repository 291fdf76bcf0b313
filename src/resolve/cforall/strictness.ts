// C that the reference compiler rejects although it would resolve. We reject it too: a verification is worthless if it
// passes what the real compiler does not build.
import type { Expression, InitDeclarator, Initializer, InitializerList, Node } from '../../syntax/nodes.js';
import { closest, findAll, skipParens, walk } from '../../syntax/traverse.js';
import { charType } from '../../types/arithmetic.js';
import type { Entity } from '../../types/entities.js';
import { isCharacter, isConst } from '../../types/predicates.js';
import type { Type } from '../../types/type.js';
import type { CforallContext } from './context.js';

export function checkInitializer(cx: CforallContext, symbol: Entity, item: InitDeclarator): void {
  const { initializer } = item;
  if (!initializer) return;
  checkStrings(cx, symbol.type, initializer);
  const computed = hasComputedSize(item);
  if (computed && symbol.type.kind === 'array' && (item.form === '@=' || !isConstructible(symbol.type, initializer))) {
    cx.error(
      item,
      'computed-size',
      'Cforall takes this size as variable, so the array cannot be initialized this way; name the size in an enum',
    );
  }
  if (initializer.kind !== 'InitializerList') return;
  checkParts(cx, initializer);
  const isStatic = symbol.storage !== 'automatic' && symbol.storage !== 'register';
  if (isStatic && item.form !== '@=' && !isPlainConstant(initializer) && !isConstructible(symbol.type, initializer)) {
    cx.error(
      item,
      'static-initializer',
      'Cforall turns this initializer into constructor calls, which cannot do this; write @= in place of =',
    );
  }
}

/** A string fills only a plain `char` array that is a whole variable. */
function checkStrings(cx: CforallContext, type: Type, initializer: Initializer): void {
  const report = (at: Node): void =>
    cx.error(
      at,
      'string-initializer',
      'a string initializes only a whole array of plain char; write a list of characters',
    );
  if (initializer.kind !== 'InitializerList') {
    if (type.kind === 'array' && isCharacter(type.element) && type.element.bare !== charType) report(initializer);
    return;
  }
  walk(initializer, (node) => {
    if (node.kind === 'StringLiteral' && !node.convertedTo) report(node);
    return node.kind === 'InitializerList' || node.kind === 'DesignatedInitializer';
  });
}

function checkParts(cx: CforallContext, list: InitializerList): void {
  for (const item of list.items) {
    const value = item.kind === 'DesignatedInitializer' ? item.value : item;
    const first = item.kind === 'DesignatedInitializer' ? item.designators[0] : undefined;
    const member = first?.kind === 'MemberDesignator' ? first.member.symbol : undefined;
    if (member && list.type.kind === 'record' && member.record !== list.type.record) {
      cx.error(
        item,
        'anonymous-designator',
        `'${member.name}' is in an anonymous member; put the designator in braces in that member's place`,
      );
    }
    if (value.kind !== 'InitializerList') continue;
    const arrays = list.type.kind === 'record' && value.type.kind === 'array' ? list.type.record.members : undefined;
    if (
      arrays?.some(
        ({ type, definition }) =>
          type.bare === value.type.bare && definition?.kind === 'InitDeclarator' && hasComputedSize(definition),
      )
    ) {
      cx.error(
        value,
        'computed-size',
        "Cforall takes this member's size as variable, so it cannot be initialized; name the size in an enum",
      );
    }
    checkParts(cx, value);
  }
}

function hasComputedSize({ declarator }: InitDeclarator): boolean {
  const isSimple = (size: Expression): boolean =>
    size.kind === 'NumberLiteral' ||
    size.kind === 'CharacterLiteral' ||
    size.kind === 'Identifier' ||
    size.kind === 'SizeExpression' ||
    (size.kind === 'CastExpression' && isSimple(skipParens(size.operand)));
  return (
    declarator !== undefined &&
    findAll(declarator, 'ArrayDeclarator').some(
      (array) => array.size && !isSimple(skipParens(array.size)) && !closest(array, 'ParameterDeclaration'),
    )
  );
}

/** Made only of literals, casts, `sizeof` and `&name`, which is what the reference leaves to C. */
function isPlainConstant(node: Node): boolean {
  switch (node.kind) {
    case 'InitializerList':
      return node.items.every(isPlainConstant);
    case 'DesignatedInitializer':
      return node.designators.every(({ kind }) => kind !== 'MemberDesignator') && isPlainConstant(node.value);
    case 'ParenExpression':
      return isPlainConstant(node.expression);
    case 'CastExpression':
      return isPlainConstant(node.operand);
    case 'UnaryExpression':
      return node.operator === '&' && skipParens(node.operand).kind === 'Identifier';
    default:
      return /Literal$|^(Size|Offsetof)Expression$|^LabelAddress$/.test(node.kind);
  }
}

/** Whether constructor calls could do what the initializer says: one level of braces for each element, and no more. */
function isConstructible(type: Type, initializer: Initializer): boolean {
  if (initializer.kind !== 'InitializerList') return type.kind !== 'array';
  if (type.kind === 'array' && (isConst(type) || type.element.kind === 'array')) return false;
  return initializer.items.every((item) => {
    if (item.kind === 'DesignatedInitializer') return false;
    return item.kind !== 'InitializerList' || (type.kind === 'array' && isConstructible(type.element, item));
  });
}
