import type {
  BlockDeclaration,
  Declaration,
  Expression,
  FunctionDefinition,
  InitDeclarator,
  Initializer,
  InitializerList,
} from '../../syntax/nodes.js';
import { skipParens } from '../../syntax/traverse.js';
import { addQualifiers, arrayOf, decay, errorType } from '../../types/intern.js';
import { isInteger } from '../../types/predicates.js';
import type { ArrayType, Type } from '../../types/type.js';
import { resolveDeclarator } from '../declarations/declarators.js';
import { Labels } from '../declarations/labels.js';
import { resolveSpecifiers, type Specified } from '../declarations/specifiers.js';
import { declareFunction, declareName, enterParameters } from '../declarations/symbols.js';
import { walkInitializer } from '../initializers.js';
import type { CContext } from './context.js';
import { convertTo } from './conversions.js';
import { typeExpression } from './expressions.js';
import { resolveBlockItem } from './statements.js';

export function resolveDeclaration(cx: CContext, node: BlockDeclaration): void {
  switch (node.kind) {
    case 'Declaration':
      return resolveDeclarators(cx, node);
    case 'FunctionDefinition':
      return resolveFunction(cx, node);
    case 'StaticAssertion':
      // gcc has judged it, and knows more constants than we do.
      return void typeExpression(cx, node.condition);
    case 'LocalLabelDeclaration':
      return node.labels.forEach((label) => cx.labels.declareLocal(label));
    case 'Pragma':
      return void cx.packing.read(node.text);
    default:
      return cx.error(node, 'not-c', 'this declaration is not C');
  }
}

function resolveDeclarators(cx: CContext, node: Declaration): void {
  const specified = resolveSpecifiers(cx, node.specifiers, { standsAlone: node.declarators.length === 0 });
  for (const item of node.declarators) {
    if (specified.isAutoType) {
      declareInferred(cx, specified, item);
      continue;
    }
    const entity = declareName(cx, specified, resolveDeclarator(cx, specified.type, item.declarator), item);
    if (entity && item.initializer) entity.type = resolveInitializer(cx, entity.type, item.initializer);
  }
}

/** [GNU] `__auto_type`, whose name is not visible in its initializer. */
function declareInferred(cx: CContext, specified: Specified, item: InitDeclarator): void {
  const value = item.initializer?.kind === 'InitializerList' ? undefined : item.initializer;
  const type = value ? decay(typeExpression(cx, value)) : errorType;
  if (value) value.convertedTo = type;
  declareName(
    cx,
    specified,
    resolveDeclarator(cx, addQualifiers(type, specified.type.qualifiers), item.declarator),
    item,
  );
}

function resolveFunction(cx: CContext, node: FunctionDefinition): void {
  const specified = resolveSpecifiers(cx, node.specifiers);
  const symbol = declareFunction(cx, specified, resolveDeclarator(cx, specified.type, node.declarator), node);
  if (!symbol || node.body.first.file.isSystem) return;
  const { owner, labels, functionNames } = cx;
  Object.assign(cx, { owner: node, labels: new Labels(cx), functionNames: new Map() });
  cx.inScope('block', () => {
    enterParameters(cx, node);
    for (const item of node.body.items) resolveBlockItem(cx, item);
  });
  cx.labels.finish();
  Object.assign(cx, { owner, labels, functionNames });
}

/** Returns the type of the object, with the length that the initializer gives an array of unstated size. */
export function resolveInitializer(cx: CContext, type: Type, initializer: Initializer): Type {
  const length =
    initializer.kind === 'InitializerList' ? resolveList(cx, type, initializer) : resolveValue(cx, type, initializer);
  return type.kind === 'array' && type.length === undefined ? arrayOf(type.element, length) : type;
}

function resolveValue(cx: CContext, target: Type, value: Expression): ArrayType['length'] {
  const type = typeExpression(cx, value);
  initialize(cx, value, target);
  return type.kind === 'array' ? type.length : undefined;
}

function initialize(cx: CContext, value: Expression, target: Type): void {
  if (target.kind === 'array' && value.type.kind === 'array') value.convertedTo = target;
  else if (target.kind !== 'error') convertTo(cx, value, target);
}

function resolveList(cx: CContext, type: Type, list: InitializerList): number {
  // The walk may ask about one value several times before it settles on a target.
  let latest: Expression | undefined;
  const typeOnce = (value: Expression): Type => {
    if (value !== latest) typeExpression(cx, value);
    latest = value;
    return value.type;
  };
  return walkInitializer(type, list, {
    index: (expression) => cx.constant(expression, 'the index in a designator'),
    initializesWhole: (value, target) =>
      target.kind === 'array'
        ? skipParens(value).kind === 'StringLiteral' && isInteger(target.element)
        : typeOnce(value).bare === target.bare,
    leaf: (value, target) => {
      typeOnce(value);
      initialize(cx, value, target);
    },
    member: (name, member) => {
      name.type = member?.type ?? errorType;
      if (member) cx.use(member, name);
      else cx.error(name, 'unknown-member', `the object being initialized has no member '${name.name}'`);
    },
  }).length;
}
