// The known defects of the reference compiler: valid code that it crashes on, or compiles wrongly.
//
// This is the one table of them. `cc` warns from it, the engine checks what idiom codemods write against it, and the
// compat codemods rewrite the C that has these shapes. A shape is a test on one node of a resolved tree, in either
// dialect; the longer tests are in defect-shapes/.
import { hasKeyword } from '../syntax/declarators.js';
import type { Node, NodeKind, NodeOf, TranslationUnit } from '../syntax/nodes.js';
import { closest, findAll, skipParens, unitOf } from '../syntax/traverse.js';
import { append, remembered } from './collections.js';
import * as cforall from './defect-shapes/cforall.js';
import { isLongCommaChain } from './defect-shapes/comma-chains.js';
import * as expressions from './defect-shapes/expressions.js';
import * as initializers from './defect-shapes/initializers.js';
import { chainBreaksOf } from './defect-shapes/parser-stack.js';
import * as statements from './defect-shapes/statements.js';
import { nodesOfKind } from './project-nodes.js';

export interface Defect {
  /** Stable and in kebab case, such as `label-on-return`. */
  readonly id: string;
  readonly node: Node;
  /** What the reference does, and the safe spelling. */
  readonly message: string;
}

interface Shape {
  readonly id: string;
  readonly message: string;
  find(tree: TranslationUnit): readonly Node[];
}

function shape<Kind extends NodeKind>(
  id: string,
  kind: Kind,
  matches: (node: NodeOf<Kind>) => unknown,
  fault: string,
  remedy: string,
): Shape {
  const message = `the reference compiler ${fault}; ${remedy}`;
  return { id, message, find: (tree) => nodesOfKind(tree, kind).filter(matches) };
}

const startUpCode = new WeakMap<TranslationUnit, boolean>();

function hasStartUpCode(tree: TranslationUnit): boolean {
  return remembered(startUpCode, tree, () => nodesOfKind(tree, 'Attribute').some(({ name }) => name === 'constructor'));
}

const expressionShapes = [
  shape(
    'conditional-element-of-other-type',
    'ConditionalExpression',
    expressions.hasElementOfOtherType,
    "reads an element in an arm of '?:' as if it had the other arm's type",
    "cast the element to the result's type",
  ),
  shape(
    'conditional-address-of-element',
    'ConditionalExpression',
    ({ consequent }) => expressions.isAddressOfElement(consequent),
    "loses the address of an element in an arm of '?:'",
    "write 'a + i' for '&a[i]'",
  ),
  shape(
    'comma-address-of-element',
    'CommaExpression',
    (comma) => expressions.isAddressOfElement(comma.expressions.at(-1)),
    'loses the address of an element after a comma',
    "write 'a + i' for '&a[i]'",
  ),
  shape(
    'conditional-without-middle',
    'ConditionalExpression',
    ({ condition, consequent }) => !consequent && skipParens(condition).kind !== 'Identifier',
    "evaluates the first operand of 'a ?: b' twice",
    'store it in a variable',
  ),
  shape(
    'long-comma-chain',
    'CommaExpression',
    (comma) => isLongCommaChain(comma, () => false),
    'takes exponential time on a long chain of commas',
    'write separate statements',
  ),
  shape(
    'call-through-expression',
    'CallExpression',
    expressions.callsComputedFunction,
    'fails on a call whose function is not a name or a member, or holds a cast',
    'store the function in a variable',
  ),
  shape(
    'conversion-to-sized-array',
    'CallExpression',
    expressions.convertsToSizedArray,
    'generates invalid C when it converts an argument for a parameter such as `int a[2]`',
    'cast the argument to the exact pointer type',
  ),
  shape(
    'variadic-argument',
    'CallExpression',
    ({ callee }) => callee.kind === 'Identifier' && callee.name === '__builtin_va_arg',
    "cannot resolve 'va_arg'",
    "read the list by the platform's ABI, as the migration's support header does",
  ),
  shape(
    'generic-selection',
    'GenericSelection',
    () => true,
    "crashes on '_Generic'",
    'write overloads, or the chosen arm',
  ),
  shape(
    'compound-literal-in-loop-condition',
    'CompoundLiteral',
    (node) => expressions.timingOf(node) === 'repeated',
    "builds a compound literal in a loop's header only once",
    "put it in a statement expression, '({ ...; })'",
  ),
  shape(
    'compound-literal-evaluated-early',
    'CompoundLiteral',
    (node) => expressions.timingOf(node) === 'conditional',
    'builds a compound literal before the whole statement',
    "use 'if', or a statement expression, '({ ...; })'",
  ),
  shape(
    'struct-with-matrix-by-value',
    'CallExpression',
    (call) => expressions.recordsCopiedBy(call).some(expressions.holdsMatrix),
    'copies only part of a multi-dimensional array in an argument or a result',
    'put the array in an anonymous union',
  ),
  shape(
    'struct-with-const-member-returned',
    'CallExpression',
    ({ type }) => type && statements.holdsConstMember(type),
    "generates invalid C for a result with a 'const' member",
    "drop the 'const'",
  ),
  shape(
    'function-name-string',
    'Identifier',
    (name) => expressions.isFunctionNameString(name) && closest(name, 'FunctionDefinition')?.symbol?.language !== 'c',
    "puts the mangled name in '__func__'",
    'write a string, or make the function extern "C"',
  ),
];

const initializerShapes = [
  shape(
    'static-initializer-runs-late',
    'InitDeclarator',
    (node) => initializers.runsAtStartUp(node) && hasStartUpCode(unitOf(node)),
    "runs this initializer after the program's constructor functions",
    "write '@=' for '='",
  ),
  shape(
    'array-tail-not-zeroed',
    'InitDeclarator',
    ({ declarator, initializer }) =>
      initializer && initializers.dimensionsOf(declarator).some(initializers.hasComputedSize),
    'does not clear the rest of an array whose size is computed',
    "name the size in an enum, without 'sizeof'",
  ),
  shape(
    'variable-length-typedef',
    'InitDeclarator',
    ({ symbol, declarator }) =>
      symbol?.kind === 'typedef' && initializers.dimensionsOf(declarator).some(initializers.hasChangingSize),
    "evaluates a typedef's array size again at each use",
    'copy the size to a constant',
  ),
  shape(
    'brace-elision',
    'InitializerList',
    initializers.elidesBraces,
    'gives an array of unstated size one element for each item',
    'write the inner braces',
  ),
  shape(
    'designators-in-unsized-array',
    'InitializerList',
    (list) => initializers.decidesSize(list) && initializers.hasDesignators(list),
    'ignores designators when it sizes an array',
    'state the size',
  ),
  shape(
    'designator-range',
    'IndexDesignator',
    initializers.isUnreadableIndex,
    'cannot evaluate this designator',
    'give each element a literal as its index',
  ),
  shape(
    'designator-after-last-element',
    'InitializerList',
    (list) => initializers.earlyLastElementsOf(list).length > 0,
    "crashes on an item that follows the one for an array's last element",
    'put the last element last',
  ),
  shape(
    'struct-value-in-list',
    'InitializerList',
    (list) => list.type?.kind !== 'tuple' && initializers.derailingValuesOf(list).length > 0,
    'misplaces the item that follows a value for a whole structure',
    'designate that member, or assign the elements',
  ),
  shape(
    'wide-string-size',
    'InitDeclarator',
    ({ declarator, initializer }) =>
      initializers.isWideString(initializer) && initializers.dimensionsOf(declarator).some(({ size }) => !size),
    'counts a wide string as one element',
    'state the size',
  ),
  shape(
    'sizeof-wide-string',
    'SizeExpression',
    ({ operator, operand }) => operator === 'sizeof' && initializers.isWideString(operand),
    'counts a wide string as one element',
    'write the number',
  ),
];

const declarationShapes = [
  shape(
    'inner-tag-redefined',
    'RecordSpecifier',
    ({ tag, members }) => members && tag?.symbol?.owner && tag.symbol.shadows,
    'confuses an inner structure with an outer one of the same tag',
    'rename the inner tag',
  ),
  shape(
    'block-scope-extern',
    'Declaration',
    statements.isBlockScopeExtern,
    'mangles a declaration in a block differently from the definition',
    'move it to file scope',
  ),
  shape(
    'attribute-names-function',
    'Attribute',
    ({ name, arguments: [named] }) =>
      name === 'cleanup' && named?.kind === 'Identifier' && named.symbol?.language === 'cforall',
    'does not mangle the name inside an attribute',
    'make the function extern "C"',
  ),
  shape(
    'typedef-list-defines-type',
    'Declaration',
    ({ specifiers, declarators }) =>
      declarators.length > 1 &&
      hasKeyword(specifiers, 'typedef') &&
      specifiers.some(
        (part) =>
          (part.kind === 'RecordSpecifier' && part.members) || (part.kind === 'EnumSpecifier' && part.enumerators),
      ),
    'defines the type again for each name of a typedef',
    'write one typedef for each name',
  ),
];

function skippedConditionsOf(tree: TranslationUnit): Node[] {
  const labelsByBlock = new Map<NodeOf<'Block'>, NodeOf<'LabeledStatement'>[]>();
  for (const label of nodesOfKind(tree, 'LabeledStatement'))
    for (let block = closest(label, 'Block'); block; block = closest(block, 'Block'))
      append(labelsByBlock, block, label);
  return [...labelsByBlock].flatMap(([block, labels]) => statements.skippedConditionsIn(block, labels));
}

const statementShapes: Shape[] = [
  {
    id: 'jump-over-temporaries',
    message:
      "the reference compiler destroys this condition's temporaries even if a 'goto' has skipped it; put the statement in braces",
    find: skippedConditionsOf,
  },
  shape(
    'long-else-if-chain',
    'IfStatement',
    (node) => chainBreaksOf(node).length > 0,
    "runs out of parser stack on this many 'else if's",
    'split the chain',
  ),
  shape(
    'type-in-computed-goto',
    'ComputedGotoStatement',
    ({ target }) => expressions.namesDeclaredType(target),
    "does not look up a type in the target of 'goto *'",
    'store the target in a variable',
  ),
  shape(
    'label-on-bare-block',
    'LabeledStatement',
    ({ body }) => statements.isBareBlock(body),
    "drops a label on the block that is the body of an 'if' or a loop",
    'put the label inside the braces',
  ),
  shape(
    'label-on-return',
    'LabeledStatement',
    ({ body }) => body?.kind === 'ReturnStatement' && body.value,
    "returns garbage after a jump to a label on 'return'",
    "write 'label: ;' before it",
  ),
  shape(
    'label-on-break',
    'LabeledStatement',
    ({ body }) => body?.kind === 'BreakStatement' || body?.kind === 'ContinueStatement',
    "drops a label on 'break' or 'continue'",
    "write 'label: ;' before it",
  ),
  shape(
    'label-on-struct-call',
    'LabeledStatement',
    ({ body }) => body?.kind !== 'ReturnStatement' && statements.needsTemporaries(body),
    "sets up a statement's temporaries ahead of its label, where a jump skips them",
    "write 'label: ;' before it",
  ),
];

const cforallShapes = [
  shape(
    'tuple-assignment-to-element',
    'AssignmentExpression',
    (node) => cforall.tupleTargetsOf(node).some(expressions.isElement),
    "crashes on 'a[i]' or '*p' as a target of a tuple assignment",
    'assign to a variable and copy it',
  ),
  shape(
    'tuple-assignment-without-address',
    'AssignmentExpression',
    (node) => cforall.tupleTargetsOf(node).some(cforall.hasNoAddress),
    'takes the address of each target of a tuple assignment',
    'assign to a plain variable and copy it',
  ),
  shape(
    'tuple-swap-of-references',
    'AssignmentExpression',
    cforall.swapsReferences,
    'leaves two swapped references with one value',
    'swap through a variable',
  ),
  shape(
    'null-pointer-in-returned-tuple',
    'ReturnStatement',
    ({ value }) => cforall.holdsNullPointerLiteral(value),
    "cannot resolve '0p' in a returned tuple",
    "write '0'",
  ),
  shape(
    'typed-enumerator-as-size',
    'ArrayDeclarator',
    ({ size }) => cforall.isTypedEnumerator(size),
    'crashes on a typed enumerator as an array size',
    'use a C enumeration',
  ),
  shape(
    'typed-enumerator-as-designator',
    'IndexDesignator',
    ({ index }) => findAll(index, 'Identifier').some(cforall.isTypedEnumerator),
    'crashes on a typed enumerator as a designator',
    'list the elements in order',
  ),
  shape(
    'reference-to-converted-value',
    'InitDeclarator',
    cforall.bindsConvertedValue,
    'binds a reference to garbage when the value has another type',
    'convert it into a variable first',
  ),
  shape(
    'inlined-enumerator-initializer',
    'InitDeclarator',
    cforall.takesInlinedEnumerator,
    'omits the offset of an inlined enumeration in an initializer',
    'declare, and then assign',
  ),
  shape(
    'with-changed-pointer',
    'WithStatement',
    cforall.followsChangedPointer,
    "lets 'with ( *p )' follow later changes of 'p'",
    "bind 'S & r = *p' and open 'r'",
  ),
  ...(['WhileStatement', 'DoStatement', 'ForStatement', 'RangeStatement'] as const).map((kind) =>
    shape(
      'fallthrough-default-in-loop-with-else',
      kind,
      cforall.fallsToDefaultBeforeElse,
      "crashes on 'fallthrough default' inside a loop that has an 'else'",
      "use a flag for the 'else'",
    ),
  ),
];

const shapes = [...expressionShapes, ...initializerShapes, ...declarationShapes, ...statementShapes, ...cforallShapes];

/** The places outside system headers where a resolved tree meets a defect, or the one with this `id`, in order. */
export function findDefects(tree: TranslationUnit, id?: string): Defect[] {
  return shapes
    .filter((each) => id === undefined || each.id === id)
    .flatMap((each) => each.find(tree).map((node) => ({ id: each.id, node, message: each.message })))
    .sort((a, b) => a.node.first.index - b.node.first.index);
}
