import type { Expression, Initializer } from './index.js';

/** Whether C accepts the initializer for an object with static storage. */
export function isLinkTimeConstant(value: Initializer): boolean {
  switch (value.kind) {
    case 'InitializerList':
      return value.parts.every((part) => isLinkTimeConstant(part.value));
    case 'Constant':
    case 'Measure':
    case 'Offset':
    case 'LabelAddress':
      return true;
    case 'Cast':
    case 'Unary':
      return isLinkTimeConstant(value.operand);
    case 'Binary':
      return isLinkTimeConstant(value.left) && isLinkTimeConstant(value.right);
    case 'Conditional':
      return [value.condition, value.consequent, value.alternate].every(isLinkTimeConstant);
    case 'Builtin':
      return value.arguments.every((argument) => argument.kind === 'Type' || isLinkTimeConstant(argument));
    case 'AddressOf':
      return hasFixedAddress(value.operand);
    default:
      if (value.kind === 'Name' && value.symbol.kind === 'enumerator') return true;
      return (value.type.kind === 'array' || value.type.kind === 'function') && hasFixedAddress(value);
  }
}

function hasFixedAddress(object: Expression): boolean {
  switch (object.kind) {
    case 'Name':
      return (object.symbol.linkage !== 'none' || object.symbol.storage === 'static') && !object.symbol.isThreadLocal;
    case 'Member':
    case 'TupleElement':
      return hasFixedAddress(object.object);
    case 'Subscript':
      return isLinkTimeConstant(object.object) && isLinkTimeConstant(object.index);
    case 'Dereference':
      return isLinkTimeConstant(object.operand);
    case 'Literal':
      return isLinkTimeConstant(object.initializer);
    default:
      return object.kind === 'Constant';
  }
}
