// Who defines, declares, calls and names what, across all units, and where the program's boundary lies.
import { writtenAt, writtenSpan, type Token } from '../preprocess/token.js';
import type { ResolvedUnit } from '../resolve/annotations.js';
import type { SourceFile, Span } from '../source/file.js';
import type { CallExpression, FunctionDefinition, Identifier, Node } from '../syntax/nodes.js';
import { unitOf } from '../syntax/traverse.js';
import type { Entity } from '../types/entities.js';
import { callThrough } from './calls.js';
import { append, remembered } from './collections.js';
import { HiddenText, type MacroBodyName, type Mention } from './hidden-text.js';
import { placeKey, SymbolTable, type ProgramSymbol } from './identity.js';

export interface AnalysisOptions {
  /** Whether a header's interface must stay callable from C. */
  readonly isPublic?: (file: SourceFile) => boolean;
  /** Files of the project that no unit read, or whose unit failed. All their text counts as inactive. */
  readonly unreadFiles?: readonly SourceFile[];
  /** Whether no unseen code calls into the units. By default, whether one of them has a `main`. */
  readonly isClosed?: boolean;
}

/** Why something cannot be done: a stable id in kebab case, a phrase for people, and the text in the way. */
export interface Blocker {
  readonly id: string;
  readonly message: string;
  readonly span: Span;
}

export function blockedBy(id: string, message: string, place: Node | Token): Blocker {
  return { id, message, span: writtenSpan('first' in place ? place : { first: place, last: place }) };
}

const mentionPhrases: Record<Mention['kind'], string> = {
  'inactive-code': 'in code that no configuration compiles',
  'unused-macro': 'in a macro that is never expanded',
  'dropped-argument': 'in an argument that a macro drops',
};

export function mentionBlocker(name: string, { kind, token }: Mention): Blocker {
  return blockedBy(kind, `'${name}' is named ${mentionPhrases[kind]}`, token);
}

/** Attributes that tie a function to its parameters' positions, to its result, or to callers that we cannot see. */
const bindingAttributes = new Set(
  `access alias alloc_align alloc_size const constructor destructor format format_arg ifunc interrupt malloc nonnull
   pure returns_nonnull returns_twice section sentinel used weak weakref`.split(/\s+/),
);

export class ProgramIndex {
  private readonly table: SymbolTable;
  private readonly hidden: HiddenText;
  private readonly signatureBlockers = new Map<ProgramSymbol, Blocker | undefined>();
  private readonly readers = new Map<ProgramSymbol, Set<string>>();
  private readonly mentionsByFile = new Map<string, Map<string, Mention[]>>();
  private readonly locals = new Map<ResolvedUnit, Map<FunctionDefinition, Entity[]>>();
  private allFunctions: FunctionDefinition[] | undefined;
  private unitsByTree: Map<Node, ResolvedUnit> | undefined;
  private hasMain: boolean | undefined;

  constructor(
    readonly units: readonly ResolvedUnit[],
    private readonly options: AnalysisOptions = {},
  ) {
    this.table = new SymbolTable(units);
    const sources = units.map((unit) => unit.tree.source);
    this.hidden = new HiddenText(sources, options.unreadFiles ?? []);
  }

  /** The same object for all entities that are one thing in the program, so it can be a key. */
  symbolOf(entity: Entity): ProgramSymbol {
    return this.table.symbolOf(entity);
  }

  sameSymbol(a: Entity | undefined, b: Entity | undefined): boolean {
    return !!a && !!b && (a === b || (a.name === b.name && this.symbolOf(a) === this.symbolOf(b)));
  }

  /** Everything of that name outside system headers, in every unit and scope. */
  entitiesNamed(name: string): readonly Entity[] {
    return this.table.entitiesNamed(name);
  }

  /** What a function's body declares, labels and tags included. */
  localsOf(definition: FunctionDefinition): readonly Entity[] {
    const unit = this.unitContaining(definition);
    const byOwner = remembered(this.locals, unit, () => {
      const groups = new Map<FunctionDefinition, Entity[]>();
      for (const entity of unit.symbols)
        if (entity.owner && entity.kind !== 'parameter') append(groups, entity.owner, entity);
      return groups;
    });
    return byOwner.get(definition) ?? [];
  }

  usesOf(entity: Entity): readonly Identifier[] {
    return this.symbolOf(entity).uses;
  }

  /** The name in each prototype, `extern` declaration and definition. */
  declarationsOf(entity: Entity): readonly Identifier[] {
    return this.symbolOf(entity).declarations;
  }

  unitContaining(node: Node): ResolvedUnit {
    this.unitsByTree ??= new Map(this.units.map((unit) => [unit.tree, unit]));
    return this.unitsByTree.get(unitOf(node)) as ResolvedUnit;
  }

  /** Every function that the project defines. One in a header appears once for each unit that includes it. */
  get functions(): readonly FunctionDefinition[] {
    return (this.allFunctions ??= this.units.flatMap(({ symbols }) =>
      symbols.flatMap(({ kind, definition }) =>
        kind === 'function' && isProjectFunction(definition) ? [definition] : [],
      ),
    ));
  }

  /** All bodies of a function: one for each unit if it is in a header, or for each program that defines the name. */
  definitionsOf(entity: Entity): FunctionDefinition[] {
    return this.symbolOf(entity).definitions.filter(isProjectFunction);
  }

  /** The body that a call of `entity` runs, unless the project has none or several. */
  definitionOf(entity: Entity): FunctionDefinition | undefined {
    if (isProjectFunction(entity.definition)) return entity.definition;
    const definitions = this.definitionsOf(entity);
    return rivalOf(definitions) ? undefined : definitions[0];
  }

  /** The direct calls of a function. */
  callsOf(entity: Entity): CallExpression[] {
    return this.usesOf(entity).flatMap((use) => callThrough(use) ?? []);
  }

  /** A use of a function other than a direct call. */
  addressUseOf(entity: Entity): Identifier | undefined {
    return this.usesOf(entity).find((use) => !callThrough(use));
  }

  /** With a `main` among the units, no code that we cannot see calls into the program. */
  get isClosed(): boolean {
    return (this.hasMain ??=
      this.options.isClosed ??
      this.units.some((unit) => unit.lookUp('main').some((main) => isProjectFunction(main.definition))));
  }

  /**
   * The declaration through which code outside the program can use the entity: one in a public or system header; or,
   * without a `main`, any with external linkage, and any in a header.
   */
  exportOf(entity: Entity): Identifier | undefined {
    if (entity.owner && entity.linkage === 'none') return undefined;
    const { declarations } = this.symbolOf(entity);
    const fileOf = ({ first }: Identifier): SourceFile => writtenAt(first).file;
    const published = declarations.find((name) => fileOf(name).isSystem || this.options.isPublic?.(fileOf(name)));
    if (published || this.isClosed) return published;
    if (entity.linkage === 'external') return declarations[0];
    return declarations.find((name) => /\.h(fa)?$/.test(fileOf(name).path));
  }

  isExported(entity: Entity): boolean {
    return this.exportOf(entity) !== undefined;
  }

  /** Every place where the name stands without having been resolved, directly or through macros. */
  mentionsOf(name: string): readonly Mention[] {
    return this.hidden.mentionsOf(name);
  }

  /** The unresolved mentions that could mean this entity: those in its function, or in the files that see it. */
  hiddenMentionsOf(entity: Entity): Mention[] {
    const mentions = this.mentionsOf(entity.name);
    if (mentions.length === 0) return [];
    if (entity.kind === 'member') return [...mentions];
    if (entity.owner && entity.linkage === 'none') {
      const { file, start, end } = writtenSpan(entity.owner);
      const inFile = this.mentionsGroupedByFile(entity.name).get(file.realPath) ?? [];
      return inFile.filter(({ token, isMember }) => !isMember && token.start >= start && token.start < end);
    }
    const files = entity.linkage === 'external' ? undefined : this.filesSeeing(entity);
    return mentions.filter(({ token, isMember }) => !isMember && (files?.has(token.file.realPath) ?? true));
  }

  hiddenMentionOf(entity: Entity): Mention | undefined {
    return this.hiddenMentionsOf(entity)[0];
  }

  /** The names and keywords within a node's text that no tree shows. */
  hiddenTextIn(node: Node): readonly Mention[] {
    return this.hidden.mentionsWithin(writtenSpan(node));
  }

  /** Where the name stands in the body of a `#define`, used or not. */
  macroBodiesNaming(name: string): readonly MacroBodyName[] {
    return this.hidden.macroBodiesNaming(name);
  }

  /** Whether the node starts or ends in a macro argument that is stringized or pasted, so that its spelling shows. */
  isStringized(node: Node): boolean {
    const isVerbatim = (token: Token): boolean =>
      token.expansion !== undefined && (token.role === 'pasted' || this.hidden.isUsedVerbatim(token));
    return isVerbatim(node.first) || isVerbatim(node.last);
  }

  /** What keeps a function's parameters and result as they are. With none, `callsOf` has every call there is. */
  signatureBlocker(entity: Entity): Blocker | undefined {
    return remembered(this.signatureBlockers, this.symbolOf(entity), () => this.findSignatureBlocker(entity));
  }

  private findSignatureBlocker(entity: Entity): Blocker | undefined {
    const { name, entities, declarations, uses } = this.symbolOf(entity);
    const definitions = this.definitionsOf(entity);
    const place = declarations[0] ?? uses[0];
    if (name === 'main') return blockedBy('entry-point', "the system calls 'main'", place);
    if (definitions.length === 0) return blockedBy('no-definition', `'${name}' is defined outside the program`, place);
    const exported = this.exportOf(entity);
    if (exported) return blockedBy('public-interface', `'${name}' must stay callable from C`, exported);
    const address = this.addressUseOf(entity);
    if (address) return blockedBy('address-taken', `the address of '${name}' is taken`, address);
    const rival = rivalOf(definitions);
    if (rival) return blockedBy('several-definitions', `'${name}' has more than one definition`, rival.declarator);
    const attribute = entities.flatMap(({ attributes }) => attributes).find((each) => bindingAttributes.has(each.name));
    if (attribute) return blockedBy('attribute', `'${name}' has the attribute '${attribute.name}'`, attribute);
    if (entities.some(({ asmName }) => asmName))
      return blockedBy('attribute', `'${name}' has an assembler name`, place);
    const mention = this.hiddenMentionOf(entity);
    if (mention) return mentionBlocker(name, mention);
    const quoted = [...declarations, ...uses].find((each) => this.isStringized(each));
    return quoted && blockedBy('stringized', `a macro stringizes or pastes '${name}'`, quoted);
  }

  private mentionsGroupedByFile(name: string): Map<string, Mention[]> {
    return remembered(this.mentionsByFile, name, () => {
      const groups = new Map<string, Mention[]>();
      for (const mention of this.mentionsOf(name)) append(groups, mention.token.file.realPath, mention);
      return groups;
    });
  }

  /** The files of the units that declare the entity, and the unread files that those might include. */
  private filesSeeing(entity: Entity): Set<string> {
    const symbol = this.symbolOf(entity);
    return remembered(this.readers, symbol, () => {
      const files = symbol.declarations.flatMap((name) => unitOf(name).source.files);
      const isInHeader = symbol.declarations.some((name) => writtenAt(name.first).file !== unitOf(name).source.file);
      const unread = (this.options.unreadFiles ?? []).filter(({ path }) => isInHeader || !/\.c(fa)?$/.test(path));
      return new Set([...files, ...unread].map(({ realPath }) => realPath));
    });
  }
}

function isProjectFunction(node: Node | undefined): node is FunctionDefinition {
  return node?.kind === 'FunctionDefinition' && !writtenAt(node.body.first).file.isSystem;
}

/** A definition that is other text than the first. */
function rivalOf(definitions: readonly FunctionDefinition[]): FunctionDefinition | undefined {
  return definitions.find(({ body }) => placeKey(body.first) !== placeKey(definitions[0].body.first));
}
