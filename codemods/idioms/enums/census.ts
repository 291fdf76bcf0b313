// One walk over the project's code collects what the plans for all groups need.
import {
  append,
  destinationOf,
  destinationsIn,
  isExpression,
  placeKey,
  pointerTo,
  voidType,
  walk,
  writtenAt,
  type Enumeration,
  type EnumSpecifier,
  type Expansion,
  type Expression,
  type InitializerList,
  type Node,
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

export class Census {
  readonly definitions: EnumSpecifier[] = [];
  /** By `enumKeyOf`: the expressions that have the type, and those that are converted to it. */
  readonly typed = new Map<string, Expression[]>();
  readonly converted = new Map<string, Expression[]>();
  /** By the macro's name: the numbers that macros without parameters put into the code. */
  readonly macroNumbers = new Map<string, Expression[]>();
  readonly loops: CountedLoop[] = [];
  /** Pointers that are converted to a pointer of another type, and the type that each becomes. */
  readonly reinterpreted: { readonly value: Expression; readonly to: Type }[] = [];
  private readonly lists: InitializerList[] = [];
  private memberValues: Map<ProgramSymbol, Expression[]> | undefined;

  constructor(private readonly analysis: ProgramAnalysis) {
    for (const { tree } of analysis.units) walk(tree, (node) => this.visit(node));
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

  private visit(node: Node): boolean {
    const { kind, parent } = node;
    if (kind === 'TranslationUnit' || kind === 'LinkageBlock') return true;
    if ((parent?.kind === 'TranslationUnit' || parent?.kind === 'LinkageBlock') && writtenAt(node.first).file.isSystem)
      return false;
    if (isExpression(node)) this.visitExpression(node);
    else if (kind === 'EnumSpecifier' && node.enumerators && node.flavour === 'c') this.definitions.push(node);
    else if (kind === 'InitializerList') {
      if (innermostElementOf(node.type)?.kind === 'record') this.lists.push(node);
    } else if (kind === 'ForStatement') {
      const loop = countedLoopOf(node);
      const owner = loop?.index.owner;
      if (loop && owner && readsAlikeEverywhere(owner, this.analysis)) this.loops.push(loop);
    }
    return true;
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
