// Renames one symbol, or one macro, everywhere. It refuses if any name would then mean something else.
import { analysisOf, type ProgramAnalysis } from '../analysis/program-analysis.js';
import { directivesOf, lexFile } from '../preprocess/lexer.js';
import { writtenAt, type Token } from '../preprocess/token.js';
import type { SourceFile } from '../source/file.js';
import { didYouMean } from '../source/nearest.js';
import { isKeyword } from '../syntax/keywords.js';
import type { Node } from '../syntax/nodes.js';
import { closest, findAll } from '../syntax/traverse.js';
import type { Entity } from '../types/entities.js';
import type { Codemod, Context, Place } from './codemod.js';
import { shownSpan } from './spans.js';

export interface RenameRequest {
  readonly from: string;
  readonly to: string;
  /** A declaration or a use of the symbol, where several have the name. Any place on its line will do. */
  readonly at?: { readonly file: SourceFile; readonly offset: number };
}

type Objection = readonly [reason: string, message: string, blocker?: Place];

function tokensNamed({ files }: Context, name: string): Token[] {
  const isInclude = (token: Token): boolean =>
    directivesOf(token.file).some(
      (line) => line.name === 'include' && line.start <= token.start && token.end <= line.end && line.tokens.length > 1,
    );
  return files.flatMap((file) =>
    file.text.includes(name) ? lexFile(file, 'c').filter((token) => token.text === name && !isInclude(token)) : [],
  );
}

function definitionOfMacro({ files, units }: Context, name: string): Token | undefined {
  const own = files.flatMap(directivesOf).find((line) => line.name === 'define' && line.tokens[0]?.text === name);
  return own?.tokens[0] ?? units.map(({ tree }) => tree.source.macros.get(name)?.nameToken).find(Boolean);
}

function scopeOf({ declarations: [name], owner, linkage }: Entity): Node | undefined {
  if (linkage !== 'none') return undefined;
  const scope = closest(name, 'Block', 'ForStatement', 'FunctionDeclarator');
  return scope?.kind === 'FunctionDeclarator' || scope === owner?.body ? (owner ?? scope) : scope;
}

const isOrdinary = ({ kind }: Entity, context: Context): boolean =>
  kind !== 'member' && kind !== 'label' && (kind !== 'tag' || context.dialect === 'cforall');

/** Something called `to` that would hide the entity, be hidden by it, overload it, or be declared twice. */
function rivalOf(entity: Entity, to: string, context: Context, analysis: ProgramAnalysis): Entity | undefined {
  const unit = analysis.unitContaining(entity.declarations[0]);
  const others = analysis.entitiesNamed(to);
  if (entity.kind === 'member') return entity.record?.members?.find(({ name }) => name === to);
  if (entity.kind === 'label') return others.find(({ kind, owner }) => kind === 'label' && owner === entity.owner);
  if (entity.kind === 'tag' && unit.lookUpTag(to)) return unit.lookUpTag(to);
  if (!isOrdinary(entity, context)) return others.find((other) => other.kind === 'tag' && unit.symbols.includes(other));
  const isWithin = (scope: Node | undefined, { declarations, uses }: Entity): boolean =>
    scope !== undefined &&
    findAll(scope, 'Identifier').some((name) => declarations.includes(name) || uses.includes(name));
  const [global] = unit.lookUp(to);
  const scope = scopeOf(entity);
  if (global && (!scope || context.dialect === 'cforall' || isWithin(scope, global))) return global;
  return others
    .filter((other) => isOrdinary(other, context) && other.declarations.length > 0)
    .find(
      (other) =>
        (entity.linkage === 'external' && other.linkage === 'external') ||
        isWithin(scope, other) ||
        isWithin(scopeOf(other), entity),
    );
}

function objectionTo(entities: readonly Entity[], to: string, context: Context): Objection | undefined {
  const analysis = analysisOf(context);
  const [{ name }] = entities;
  const declarations = entities.flatMap((entity) => entity.declarations);
  const published = declarations.find((each) => context.publicHeaders.has(shownSpan(each).file));
  if (published) return ['public-interface', `'${name}' is declared in a public header`, published];
  for (const entity of entities.filter((each) => each.declarations.length > 0)) {
    const rival = rivalOf(entity, to, context, analysis);
    if (rival) return ['name-clash', `'${to}' already means something where '${name}' is used`, rival.declarations[0]];
  }
  // In a macro's body, a parameter of the new name would capture it.
  const isCaptured = ({ first }: Node): boolean =>
    first.role === 'body' && !!first.expansion?.macro.parameters?.includes(to);
  const captured = entities.flatMap(({ uses }) => uses).find(isCaptured);
  return captured && ['name-clash', `a macro that names '${name}' has a parameter '${to}'`, captured.first];
}

/** One entity for each symbol of the name, narrowed to those at the position: exactly there, or else on its line. */
function candidatesFor({ from, at }: RenameRequest, analysis: ProgramAnalysis): Entity[] {
  const all = [...new Map(analysis.entitiesNamed(from).map((entity) => [analysis.symbolOf(entity), entity])).values()];
  if (!at) return all;
  const standing = (isThere: (token: Token) => boolean): Entity[] =>
    all.filter((entity) =>
      [...analysis.declarationsOf(entity), ...analysis.usesOf(entity)].some(
        ({ first }) => first.file === at.file && isThere(first),
      ),
    );
  const exact = standing(({ start, end }) => start <= at.offset && at.offset < end);
  return exact.length > 0 ? exact : standing(({ file, start }) => file.lineAt(start) === file.lineAt(at.offset));
}

function renameMacro({ from, to }: RenameRequest, definition: Token, context: Context): void {
  const analysis = analysisOf(context);
  const taken =
    tokensNamed(context, to).at(0) ?? context.units.flatMap((unit) => unit.lookUp(to)).at(0)?.declarations[0];
  if (taken) return context.refuse(definition, 'name-clash', `'${to}' is already in use`, taken);
  const tokens = tokensNamed(context, from);
  const made = context.units
    .flatMap(({ tree }) => tree.source.expansions)
    .find(({ name }) => name.text === from && name.role === 'pasted');
  if (made)
    return context.refuse(definition, 'macro-quotes', `a macro pastes '${from}' together`, writtenAt(made.name));
  const [namesake] = analysis.entitiesNamed(from);
  if (namesake)
    return context.refuse(
      definition,
      'ambiguous-name',
      `'${from}' is also a ${namesake.kind}`,
      namesake.declarations[0],
    );
  const change = context.change(definition, `Rename '${from}' to '${to}'`);
  for (const token of tokens) change.replace(token, to);
}

function plan(request: RenameRequest, context: Context): void {
  const { from, to, at } = request;
  const analysis = analysisOf(context);
  const candidates = candidatesFor(request, analysis);
  const macro = definitionOfMacro(context, from);
  const offset = at?.offset ?? 0;
  const firstName = candidates
    .flatMap((entity) => [...entity.declarations, ...entity.uses])
    .find((name) => context.isEditable(name));
  const place = firstName ?? { file: at?.file ?? context.files[0], start: offset, end: offset };
  if (!/^[A-Za-z_]\w*$/.test(to) || isKeyword(to, context.dialect))
    return context.refuse(place, 'not-a-name', `'${to}' cannot be a name`);
  const shadowingMacro = definitionOfMacro(context, to);
  if (shadowingMacro) return context.refuse(place, 'name-clash', `'${to}' is a macro`, shadowingMacro);
  if (candidates.length === 0 && macro && context.isEditable(macro)) return renameMacro(request, macro, context);
  if (candidates.length === 0) {
    const known = context.units
      .flatMap(({ symbols }) => symbols.map(({ name }) => name))
      .filter((name) => name !== from);
    return context.refuse(
      place,
      'no-such-name',
      `the project declares no '${from}'${at ? ' that stands here' : didYouMean(from, new Set(known))}`,
    );
  }
  if (candidates.length > 1) {
    const message = `${candidates.length} symbols are called '${from}'; give the position of one`;
    for (const { declarations, uses } of candidates)
      context.refuse(declarations[0] ?? uses[0], 'ambiguous-name', message);
    return;
  }

  const [entity] = candidates;
  const { entities } = analysis.symbolOf(entity);
  const objection = objectionTo(entities, to, context);
  if (objection) return context.refuse(place, ...objection);
  // Text that no tree shows can only mean this symbol if nothing else has the name.
  const hidden = analysis.hiddenMentionsOf(entity).filter(({ token }) => token.text === from);
  const isOnlyOne =
    !macro &&
    analysis
      .entitiesNamed(from)
      .every((other) => entities.includes(other) || (entity.owner && other.owner !== entity.owner));
  if (hidden.length > 0 && !isOnlyOne)
    return context.refuse(
      place,
      hidden[0].kind,
      `it is unclear which '${from}' code that is not compiled means`,
      hidden[0].token,
    );
  const change = context.change(place, `Rename '${from}' to '${to}'`);
  for (const each of entities) change.rename(each, to);
  for (const { token } of hidden) change.replace(token, to);
}

/** A codemod for `keepC`, on C or on Cforall. It ends in one change or in a refusal. */
export function renameCodemod(request: RenameRequest): Codemod {
  return {
    name: 'rename',
    description: `Renames '${request.from}' to '${request.to}'.`,
    plan: (context) => (context.round === 1 ? plan(request, context) : undefined),
  };
}
