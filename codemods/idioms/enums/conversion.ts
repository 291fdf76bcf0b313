// The change set for one group. Any step may meet an obstacle, and then the whole set is withdrawn.
import {
  accessOf,
  append,
  blockedBy,
  closest,
  destinationOf,
  isConst,
  joinCode,
  skipParens,
  spellType,
  unitOf,
  variableOf,
  withParens,
  writtenSpan,
  type Blocker,
  type ChangeSet,
  type Code,
  type Context,
  type Entity,
  type Expression,
  type Node,
  type ProgramAnalysis,
  type ResolvedUnit,
} from 'cfa-migrate';
import { directivesAbout } from '../choose/directives.js';
import { isIndexNeededBeside, removeIndexDeclaration, usesWithin, type CountedLoop } from '../loops/counted-loop.js';
import type { Carriers } from './carriers.js';
import type { Census } from './census.js';
import { checkEnumeration, checkMacros, foreignBytesOf } from './checks.js';
import { isQuoted, type Column, type NameSwitch, type Table } from './columns.js';
import { lengthAssertionsOf } from './counts.js';
import { commentsBeside, rewriteEnumeration, rewriteMacros, type Declared } from './declaration.js';
import { avoidClashes } from './generated-names.js';
import { existingTypeName, fieldNames, freeTypeName, inventTypeName } from './naming.js';
import { stop, stopIf } from './obstacle.js';
import { retypablePlacesOf, retype } from './retyping.js';
import type { Survey } from './survey.js';
import { checkNotConstant, hasStaticStorage, UseRewriter } from './uses.js';

export class Conversion {
  private readonly carriers: Carriers;
  private readonly columns: readonly Column[];
  /** The columns that become values. The others repeat the members' names, or another column. */
  private readonly valued: Column[] = [];
  private readonly units: readonly ResolvedUnit[];
  private readonly uses: UseRewriter;
  /** Code that goes or is rewritten whole, so that the uses inside it need nothing. */
  private readonly replaced = new Set<Node>();
  private readonly tableIndexes = new Set<Expression>();
  private knownName: string | undefined;
  private newTag: string | undefined;

  constructor(
    { carriers, columns }: Survey,
    private readonly change: ChangeSet,
    private readonly census: Census,
    private readonly context: Context,
    private readonly analysis: ProgramAnalysis,
  ) {
    this.carriers = carriers;
    this.columns = columns;
    for (const column of columns) if (!this.repeatsNames(column) && !this.valuedLike(column)) this.valued.push(column);
    this.units = context.units.filter(({ tree }) => tree.source.files.includes(carriers.group.place.file));
    this.uses = new UseRewriter(change, carriers, () => this.typeName(), context);
  }

  /** Returns whether any use had to be adapted to the new type. */
  run(): boolean {
    const { carriers, change, units, census, context, analysis, uses } = this;
    const { group } = carriers;
    if (group.kind === 'enum') checkEnumeration(group, units, analysis);
    else checkMacros(group, units, census, context, analysis);
    if (group.kind === 'enum')
      for (const { value } of group.definition.enumerators ?? []) if (value) this.replaced.add(value);

    const tables = this.columns.filter((column) => column.kind === 'table');
    for (const assertion of lengthAssertionsOf(tables, carriers)) {
      this.replaced.add(assertion);
      change.remove(assertion);
    }
    this.rewriteLoops();
    for (const column of this.columns) if (column.kind === 'switch') this.rewriteNameSwitch(column);
    for (const table of tables) this.removeTable(table);
    for (const table of tables) this.rewriteReads(table);
    // A number outside the enumeration is stored and compared as it was. Only a switch of names had a string for it.
    const inflows = this.inflows();
    const foreign = this.foreignValueAmong(inflows);
    if (this.columns.some(({ kind }) => kind === 'switch')) stopIf(foreign);
    uses.mayBeForeign = foreign !== undefined;
    this.rewriteValues();
    for (const value of inflows) uses.rewriteInflow(value);
    for (const label of uses.droppedLabels) this.replaced.add(label);

    const places = [...carriers.promoted].flatMap((symbol) => retypablePlacesOf(symbol, analysis) ?? []);
    if (places.length > 0) retype(change, places, this.typeName());
    this.claimCarriers();
    const hasClashes = avoidClashes(change, units, this.valued.length > 0, context);
    if (group.kind === 'enum') rewriteEnumeration(change, group, this.declared());
    else rewriteMacros(change, group, this.declared());
    return hasClashes || uses.adaptations > 0 || uses.mayBeForeign;
  }

  private typeName(): string {
    const { carriers, columns, units, context, analysis } = this;
    this.knownName ??=
      existingTypeName(carriers, analysis) ??
      (this.newTag = inventTypeName(carriers, columns, units, context, this.census.inventedNames));
    return this.knownName;
  }

  /** The type's name as a part of other names. */
  private stem(): string {
    return this.typeName().replace(/^enum `*|_t$/g, '');
  }

  private textOf(entry: Expression): string {
    return isQuoted(entry) ? entry.first.text : this.context.textOf(entry);
  }

  private textsOf({ entries }: Column): string {
    return entries.map((entry) => this.textOf(entry)).join('\n');
  }

  private repeatsNames(column: Column): boolean {
    const isReadOnly = column.type.kind === 'pointer' && isConst(column.type.target);
    return isReadOnly && this.textsOf(column) === this.carriers.group.names.map((name) => `"${name}"`).join('\n');
  }

  private valuedLike(column: Column): Column | undefined {
    return this.valued.find((each) => typeOf(each) === typeOf(column) && this.textsOf(each) === this.textsOf(column));
  }

  private read(column: Column, member: Code): Code {
    const source = this.valuedLike(column);
    if (!source) return ['label(', member, ')'];
    const field = this.valued.length > 1 ? `.${fieldNames(this.valued, this.units)[this.valued.indexOf(source)]}` : '';
    return ['value(', member, ')', field];
  }

  private isReplaced(node: Node): boolean {
    for (let outer: Node | undefined = node; outer; outer = outer.parent) if (this.replaced.has(outer)) return true;
    return false;
  }

  private rewriteLoops(): void {
    const byIndex = new Map<Entity, CountedLoop[]>();
    for (const loop of this.carriers.loops) append(byIndex, loop.index, loop);
    const { names } = this.carriers.group;
    for (const [index, loops] of byIndex) {
      const range = this.typeName().startsWith('enum ') ? `${names[0]} ~= ${names.at(-1)}` : this.typeName();
      // An `int` that stays would be overloaded by the new index, not hidden.
      const needsName = !loops[0].declaresIndex && !this.carriers.hasOwnType(index) && isIndexNeededBeside(loops);
      const name = needsName ? this.context.freshName(this.stem()[0].toLowerCase(), loops[0].node) : index.name;
      for (const { node, header } of loops) {
        for (const part of [node.initializer, node.condition, node.step]) if (part) this.replaced.add(part);
        this.change.replace(header, [needsName ? name : index, '; ', range]);
        if (needsName) for (const use of usesWithin(index, node.body)) this.change.replace(use, name);
      }
      const hidden = this.analysis.hiddenMentionOf(index);
      if (hidden) stop(hidden.kind, `the index '${index.name}' is named in code that is not compiled`, hidden.token);
      if (!loops[0].declaresIndex && !isIndexNeededBeside(loops) && index.definition)
        this.replaced.add(index.definition);
      removeIndexDeclaration(this.change.claim(index), loops);
    }
  }

  private rewriteNameSwitch(column: NameSwitch): void {
    const { node, target } = column;
    let member = skipParens(node.condition);
    while (member.kind === 'CastExpression' && !this.carriers.carries(member)) member = skipParens(member.operand);
    this.tableIndexes.add(withParens(member));
    this.replaced.add(node.body);
    const text = this.read(column, member);
    this.change.replace(node, target ? [this.context.textOf(target), ' = ', text, ';'] : ['return ', text, ';']);
    this.removeQuotingMacro(column);
    const siblings = node.parent?.kind === 'Block' ? node.parent.items : [];
    const fallback = siblings.at(-2) === node ? siblings.at(-1) : undefined;
    if (!target && fallback?.kind === 'ReturnStatement') {
      this.replaced.add(fallback);
      this.change.remove(fallback);
    }
  }

  /** The macro that wrote the arms goes with them, if it has no other use. */
  private removeQuotingMacro({ entries, node }: NameSwitch): void {
    const macro = entries.find(isQuoted)?.first.expansion?.macro;
    if (!macro || this.analysis.mentionsOf(macro.name).length + this.analysis.macroBodiesNaming(macro.name).length > 0)
      return;
    const { file, start, end } = writtenSpan(node);
    const uses = this.context.units.flatMap(({ tree }) =>
      tree.source.expansions.filter((use) => use.macro.name === macro.name),
    );
    const directives = directivesAbout(macro.name, this.context.files);
    const isPrivate =
      macro.nameToken.file === file &&
      directives.every((each) => each.file === file && /^(define|undef)$/.test(each.name));
    if (isPrivate && uses.every(({ name }) => name.file === file && start < name.start && name.start < end))
      for (const directive of directives) this.change.remove({ file, start: directive.start, end: directive.end });
  }

  private removeTable({ symbol, lengths }: Table): void {
    for (const name of symbol.declarations) {
      const declarator = closest(name, 'InitDeclarator') as Node;
      this.replaced.add(declarator);
      this.change.remove(declarator);
    }
    for (const length of lengths.filter((each) => !this.isReplaced(each))) {
      checkNotConstant(length);
      this.replaced.add(length);
      this.change.replace(length, ['countof(', this.typeName(), ')']);
    }
    this.change.claim(...symbol.entities);
  }

  /** Any index is within the table, or the C was undefined, so a plain number can be cast. */
  private rewriteReads(table: Table): void {
    for (const read of table.reads.filter((each) => !this.isReplaced(each))) {
      const [index] = read.indexes;
      if (this.analysis.isStringized(read))
        stop('stringized', `a macro turns a use of '${table.name}' into text`, read);
      const isMember = this.carriers.carries(index);
      if (isMember) this.tableIndexes.add(index);
      this.change.replace(
        read,
        this.read(table, isMember ? this.uses.withoutParens(index) : ['(', this.typeName(), ')', index]),
      );
    }
  }

  private rewriteValues(): void {
    const { carriers, uses } = this;
    const { group } = carriers;
    for (const value of carriers.outermost()) {
      if (this.isReplaced(value)) continue;
      if (!this.tableIndexes.has(value)) uses.rewriteValue(value);
      if (group.kind === 'macros') this.keepStaticInitializer(value);
    }
  }

  private foreignValueAmong(inflows: readonly Expression[]): Blocker | undefined {
    const number = inflows.find((value) => !this.uses.isMember(value));
    if (number) return blockedBy('foreign-value', 'a value of the type is not provably one of its constants', number);
    const step = [...this.carriers.outermost()].find(
      (value) =>
        /^(Unary|Postfix)/.test(value.parent?.kind ?? '') &&
        accessOf(value).kind === 'update' &&
        !this.isReplaced(value),
    );
    if (step) return blockedBy('arithmetic', 'a variable can step past the last constant', step);
    return foreignBytesOf(this.carriers, this.units, this.census);
  }

  /** The values of other types that are stored as the new one, or cast to it. */
  private inflows(): Expression[] {
    const { carriers } = this;
    const { group } = carriers;
    const inflows = new Set([...carriers.promoted].flatMap((symbol) => carriers.sourcesOf(symbol)));
    if (group.kind === 'enum') {
      const casts = (this.census.typed.get(group.key) ?? []).flatMap((each) =>
        each.kind === 'CastExpression' ? [each.operand] : [],
      );
      const stored = [...(this.census.converted.get(group.key) ?? []), ...carriers.counts()].filter((each) =>
        carriers.takesNewType(destinationOf(each)),
      );
      for (const value of [...casts, ...stored]) inflows.add(withParens(value));
    }
    return [...inflows].flatMap((value) =>
      value && !carriers.carries(value) && !this.isReplaced(value) ? [value] : [],
    );
  }

  /** With a name in place of a number, `=` would run a constructor, which cannot fill a constant. */
  private keepStaticInitializer(value: Expression): void {
    const declarator = closest(value, 'InitDeclarator');
    if (declarator?.form !== '=' || declarator.initializer?.kind !== 'InitializerList' || !hasStaticStorage(declarator))
      return;
    const sign = unitOf(declarator).source.tokens[declarator.initializer.first.index - 1];
    this.change.replace(sign, '@=');
  }

  /** Other codemods must see the new type before they touch what has it: it cannot be put in a tuple, for one. */
  private claimCarriers(): void {
    const entities = new Set<Entity>([...this.carriers.promoted].flatMap((symbol) => symbol.entities));
    for (const value of this.valued.length > 0 ? this.carriers.outermost() : []) {
      const owner = closest(value, 'FunctionDefinition');
      if (owner) entities.add(owner.symbol);
      const variable = variableOf(value);
      if (variable) entities.add(variable);
    }
    for (const entity of entities) this.change.claim(entity);
  }

  private declared(): Declared {
    const { valued, units, carriers } = this;
    const { group } = carriers;
    const isCounted = carriers.counts().some((use) => !this.isReplaced(use));
    const count = isCounted ? `enum { ${group.count} = countof(${this.typeName()}) };` : undefined;
    if (group.kind === 'macros') this.typeName();
    const texts = (position: number): Code[] => valued.map(({ entries }) => this.textOf(entries[position]));
    const comments = group.names.map((_, position) =>
      this.columns.flatMap(({ entries }) => (isQuoted(entries[position]) ? [] : commentsBeside(entries[position]))),
    );
    if (valued.length <= 1) {
      const values = group.names.map((_, position) => texts(position));
      return {
        valueType: valued.map((column) => typeOf(column))[0],
        values,
        structure: undefined,
        tag: this.newTag,
        count,
        comments,
      };
    }
    const stem = this.stem();
    const name =
      freeTypeName([`${stem}_info`], units, this.analysis) ?? this.context.freshName(`${stem}_info`, group.place);
    const fields = fieldNames(valued, units).map((field, index) => `${typeOf(valued[index], field)}; `);
    const values = group.names.map((_, position) => ['{ ', joinCode(texts(position)), ' }']);
    return {
      valueType: name,
      values,
      structure: [`struct ${name} { `, fields, '};'],
      tag: this.newTag,
      count,
      comments,
    };
  }
}

/** Without typedef names, which may be unknown where the enumeration stands. */
function typeOf({ type }: Column, name = ''): string {
  return spellType(type.bare, name);
}
