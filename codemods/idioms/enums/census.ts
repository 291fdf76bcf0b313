// One pass over the project's code collects what the plans for all groups need.
import {
  append,
  destinationOf,
  destinationsIn,
  nodesOfKind,
  placeKey,
  pointerTo,
  voidType,
  type Entity,
  type Enumeration,
  type EnumSpecifier,
  type Expansion,
  type Expression,
  type InitializerList,
  type ProgramAnalysis,
  type ProgramSymbol,
  type Token,
  type Type,
} from 'cfa-migrate';
import { readsAlikeEverywhere } from '../loops/copies.js';
import { countedLoopOf, type CountedLoop } from '../loops/counted-loop.js';

const keys = new WeakMap<Enumeration, string>();

/** The same for one C enumeration in every unit. None for any other type. */
export function enumKeyOf(type: Type | undefined): string | undefined {
  if (type?.kind !== 'enum' || type.enumeration.flavour !== 'c' || !type.enumeration.definition) return undefined;
  const key = keys.get(type.enumeration) ?? placeKey(type.enumeration.definition.first);
  keys.set(type.enumeration, key);
  return key;
}

/** The use of the macro in whose body the token is spelled. */
export function expansionSpelling(token: Token): Expansion | undefined {
  let spelled = token;
  while (spelled.origin) spelled = spelled.origin;
  return spelled.role === 'body' ? spelled.expansion : undefined;
}

/** The expressions that can be a number or a pointer. */
const valueKinds = [
  'AssignmentExpression',
  'BinaryExpression',
  'CallExpression',
  'CastExpression',
  'CharacterLiteral',
  'CommaExpression',
  'CompoundLiteral',
  'ConditionalExpression',
  'GenericSelection',
  'Identifier',
  'MemberExpression',
  'NumberLiteral',
  'OffsetofExpression',
  'ParenExpression',
  'PostfixExpression',
  'SizeExpression',
  'StatementExpression',
  'StringLiteral',
  'SubscriptExpression',
  'TupleIndexExpression',
  'UnaryExpression',
] as const;

export class Census {
  readonly definitions: EnumSpecifier[] = [];
  /** By `enumKeyOf`: the expressions that have the type, and those that are converted to it. */
  readonly typed = new Map<string, Expression[]>();
  readonly converted = new Map<string, Expression[]>();
  /** By the macro's name: the numbers that macros without parameters put into the code. */
  readonly macroNumbers = new Map<string, Expression[]>();
  readonly loops: CountedLoop[] = [];
  /** The arrays of pointers that have a list in braces. */
  readonly tables: Entity[] = [];
  /** Pointers that are converted to a pointer of another type, and the type that each becomes. */
  readonly reinterpreted: { readonly value: Expression; readonly to: Type }[] = [];
  /** The tags that groups have been given in this round. */
  readonly inventedNames = new Set<string>();
  private readonly lists: InitializerList[] = [];
  private memberValues: Map<ProgramSymbol, Expression[]> | undefined;

  constructor(private readonly analysis: ProgramAnalysis) {
    for (const { tree } of analysis.units) {
      for (const kind of valueKinds) for (const node of nodesOfKind(tree, kind)) this.visitExpression(node);
      for (const node of nodesOfKind(tree, 'EnumSpecifier'))
        if (node.enumerators && node.flavour === 'c') this.definitions.push(node);
      for (const node of nodesOfKind(tree, 'InitializerList')) {
        const { type, parent } = node;
        if (innermostElementOf(type)?.kind === 'record') this.lists.push(node);
        else if (
          type?.kind === 'array' &&
          type.element.kind === 'pointer' &&
          parent?.kind === 'InitDeclarator' &&
          parent.symbol
        )
          this.tables.push(parent.symbol);
      }
      for (const node of nodesOfKind(tree, 'ForStatement')) {
        const loop = countedLoopOf(node);
        if (loop?.index.owner && readsAlikeEverywhere(loop.index.owner, analysis)) this.loops.push(loop);
      }
    }
  }

  /** What lists in braces store in a member. */
  initializersOf(member: ProgramSymbol): readonly Expression[] {
    if (!this.memberValues) {
      this.memberValues = new Map();
      for (const list of this.lists) {
        for (const [value, { entity }] of destinationsIn(list)) {
          if (entity?.kind === 'member') append(this.memberValues, this.analysis.symbolOf(entity), value);
        }
      }
    }
    return this.memberValues.get(member) ?? [];
  }

  private visitExpression(node: Expression): void {
    const { type, convertedTo } = node;
    const [ownKey, targetKey] = [enumKeyOf(type), enumKeyOf(convertedTo)];
    if (ownKey && isValue(node)) append(this.typed, ownKey, node);
    if (targetKey) append(this.converted, targetKey, node);
    if (node.kind === 'NumberLiteral') {
      const macro = expansionSpelling(node.first)?.macro;
      if (macro && !macro.parameters) append(this.macroNumbers, macro.name, node);
    }
    const to =
      node.parent?.kind === 'CastExpression'
        ? node.parent.typeName.type
        : isUntypedPointer(node)
          ? pointerTo(voidType)
          : convertedTo;
    if (to?.kind === 'pointer' && (type?.kind === 'pointer' || type?.kind === 'array')) {
      const from = type.kind === 'pointer' ? type.target : type.element;
      if (from.bare !== to.target.bare) this.reinterpreted.push({ value: node, to });
    }
  }
}

/** A pointer that `...` takes, as `scanf` does. */
function isUntypedPointer(node: Expression): boolean {
  const isArgument = node.parent?.kind === 'CallExpression' && node.parent.callee !== node;
  return isArgument && (node.type?.kind === 'pointer' || node.type?.kind === 'array') && !destinationOf(node);
}

export function innermostElementOf(type: Type): Type {
  return type?.kind === 'array' ? innermostElementOf(type.element) : type;
}

/** Names that declare something, or that are a type or a member, are identifiers too. */
function isValue(node: Expression): boolean {
  if (node.kind !== 'Identifier') return true;
  const kind = node.symbol?.kind;
  const namesValue = kind === 'variable' || kind === 'parameter' || kind === 'enumerator';
  return namesValue && !node.symbol?.declarations.includes(node);
}
