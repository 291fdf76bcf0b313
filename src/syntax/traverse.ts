import type { Expression, Node, NodeKind, NodeOf, TranslationUnit } from './nodes.js';

type ChildKeys = { readonly [Kind in NodeKind]: readonly (keyof NodeOf<Kind>)[] };

/** The members of each kind of node that hold its children, in the order of the text. */
export const childKeys: ChildKeys = {
  TranslationUnit: ['items'],
  Declaration: ['specifiers', 'declarators'],
  InitDeclarator: ['declarator', 'bitWidth', 'asmLabel', 'attributes', 'initializer'],
  FunctionDefinition: ['specifiers', 'declarator', 'attributes', 'oldStyleDeclarations', 'withObjects', 'body'],
  ParameterDeclaration: ['specifiers', 'declarator', 'attributes', 'defaultValue'],
  TypeName: ['specifiers', 'declarator'],
  StaticAssertion: ['condition', 'message'],
  LocalLabelDeclaration: ['labels'],
  Pragma: [],
  LinkageBlock: ['items'],
  DistributionBlock: ['specifiers', 'items'],
  TraitDefinition: ['forall', 'name', 'members'],
  InitializerList: ['items'],
  DesignatedInitializer: ['designators', 'value'],
  MemberDesignator: ['member'],
  IndexDesignator: ['index'],
  PointerDeclarator: ['qualifiers', 'inner'],
  ArrayDeclarator: ['inner', 'qualifiers', 'size'],
  FunctionDeclarator: ['inner', 'parameters', 'oldStyleNames'],
  ParenDeclarator: ['attributes', 'inner'],
  Keyword: [],
  NamedType: ['qualifier', 'name', 'typeArguments'],
  RecordSpecifier: ['attributes', 'tag', 'members', 'typeArguments'],
  EnumSpecifier: ['valueType', 'attributes', 'tag', 'enumerators'],
  Enumerator: ['name', 'attributes', 'value'],
  OperandSpecifier: ['operand'],
  AttributeSpecifier: ['attributes'],
  Attribute: ['arguments'],
  ForallSpecifier: ['parameters', 'assertions'],
  TypeParameter: ['name', 'defaultType'],
  TraitReference: ['name', 'typeArguments'],
  TupleSpecifier: ['elements'],
  PrefixPointer: ['target'],
  PrefixArray: ['size', 'element'],

  Identifier: [],
  NumberLiteral: [],
  CharacterLiteral: [],
  StringLiteral: [],
  ParenExpression: ['expression'],
  UnaryExpression: ['operand'],
  PostfixExpression: ['operand'],
  BinaryExpression: ['left', 'right'],
  AssignmentExpression: ['left', 'right'],
  ConditionalExpression: ['condition', 'consequent', 'alternate'],
  CommaExpression: ['expressions'],
  CastExpression: ['typeName', 'operand'],
  CallExpression: ['callee', 'arguments'],
  PostfixCallExpression: ['operand', 'callee'],
  LifetimeCallExpression: ['object', 'arguments'],
  SubscriptExpression: ['object', 'indexes'],
  MemberExpression: ['object', 'member'],
  TupleIndexExpression: ['object'],
  MemberTupleExpression: ['object', 'members'],
  TupleExpression: ['elements'],
  QualifiedName: ['qualifier', 'name'],
  SizeExpression: ['operand'],
  OffsetofExpression: ['typeName', 'path'],
  CompoundLiteral: ['typeName', 'initializer'],
  StatementExpression: ['body'],
  LabelAddress: ['label'],
  GenericSelection: ['control', 'associations'],
  GenericAssociation: ['typeName', 'value'],
  Placeholder: [],

  Block: ['items'],
  ExpressionStatement: ['expression'],
  EmptyStatement: ['attributes'],
  IfStatement: ['declaration', 'condition', 'consequent', 'alternate'],
  SwitchStatement: ['condition', 'body'],
  CaseStatement: ['values', 'body'],
  ValueRange: ['low', 'high'],
  LabeledStatement: ['label', 'attributes', 'body'],
  WhileStatement: ['declaration', 'condition', 'body', 'alternate'],
  DoStatement: ['body', 'condition', 'alternate'],
  ForStatement: ['initializer', 'condition', 'step', 'body', 'alternate'],
  RangeStatement: ['ranges', 'body', 'alternate'],
  LoopRange: ['index', 'low', 'high', 'step'],
  LoopControl: ['initializer', 'condition', 'step'],
  GotoStatement: ['label'],
  ComputedGotoStatement: ['target'],
  BreakStatement: ['label'],
  ContinueStatement: ['label'],
  FallthroughStatement: ['label'],
  ReturnStatement: ['value'],
  WithStatement: ['objects', 'body'],
  ThrowStatement: ['value'],
  TryStatement: ['body', 'handlers', 'finalizer'],
  CatchClause: ['parameter', 'condition', 'body'],
  AsmStatement: ['template', 'outputs', 'inputs', 'clobbers', 'labels'],
  AsmOperand: ['constraint', 'value'],
  ConcurrencyStatement: ['parts'],
};

type ChildSlots = Readonly<Record<string, Node | readonly Node[] | undefined>>;

export function forEachChild(node: Node, visit: (child: Node) => void): void {
  // Most nodes are of these kinds, and reading a member by its name is several times quicker than by a key.
  switch (node.kind) {
    case 'Identifier':
    case 'Keyword':
    case 'NumberLiteral':
      return;
    case 'ParenExpression':
      return visit(node.expression);
    case 'MemberExpression':
      visit(node.object);
      return visit(node.member);
    case 'BinaryExpression':
    case 'AssignmentExpression':
      visit(node.left);
      return visit(node.right);
  }
  for (const key of childKeys[node.kind]) {
    const slot = (node as unknown as ChildSlots)[key];
    if (slot === undefined) continue;
    if (Array.isArray(slot)) for (const child of slot as readonly Node[]) visit(child);
    else visit(slot as Node);
  }
}

/**
 * Visits a node and all below it, parents first and in the order of the text. Returning `false` skips a node's
 * children. It does not recurse, so no tree is too deep for it.
 */
export function walk(root: Node, visit: (node: Node) => boolean | void): void {
  const pending = [root];
  const push = (child: Node): void => void pending.push(child);
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) === false) continue;
    let low = pending.length;
    forEachChild(node, push);
    for (let high = pending.length - 1; low < high; low++, high--) {
      const lowest = pending[low];
      pending[low] = pending[high];
      pending[high] = lowest;
    }
  }
}

/** Every node of a kind, `root` included, in the order of the text. */
export function findAll<Kind extends NodeKind>(root: Node, kind: Kind): NodeOf<Kind>[] {
  const found: NodeOf<Kind>[] = [];
  walk(root, (node) => {
    if (node.kind === kind) found.push(node as NodeOf<Kind>);
  });
  return found;
}

/** The nearest ancestor of one of the kinds. The node itself does not count. */
export function closest<Kind extends NodeKind>(node: Node, ...kinds: readonly Kind[]): NodeOf<Kind> | undefined {
  let current = node.parent;
  while (current && !(kinds as readonly NodeKind[]).includes(current.kind)) current = current.parent;
  return current as NodeOf<Kind> | undefined;
}

export function unitOf(node: Node): TranslationUnit {
  let root = node;
  while (root.parent) root = root.parent;
  if (root.kind !== 'TranslationUnit') throw new Error(`this ${node.kind} is not part of a translation unit`);
  return root;
}

export function skipParens(expression: Expression): Expression {
  let inner = expression;
  while (inner.kind === 'ParenExpression') inner = inner.expression;
  return inner;
}

const expressionKinds: ReadonlySet<NodeKind> = new Set<Expression['kind']>([
  'Identifier',
  'NumberLiteral',
  'CharacterLiteral',
  'StringLiteral',
  'ParenExpression',
  'UnaryExpression',
  'PostfixExpression',
  'BinaryExpression',
  'AssignmentExpression',
  'ConditionalExpression',
  'CommaExpression',
  'CastExpression',
  'CallExpression',
  'PostfixCallExpression',
  'LifetimeCallExpression',
  'SubscriptExpression',
  'MemberExpression',
  'TupleIndexExpression',
  'MemberTupleExpression',
  'TupleExpression',
  'QualifiedName',
  'SizeExpression',
  'OffsetofExpression',
  'CompoundLiteral',
  'StatementExpression',
  'LabelAddress',
  'GenericSelection',
  'Placeholder',
]);

/** It goes by kind alone, so it holds for every `Identifier`, also one that is being declared. */
export function isExpression(node: Node): node is Expression {
  return expressionKinds.has(node.kind);
}
