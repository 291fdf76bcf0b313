// What must hold of a group as a whole, whatever its uses are.
import {
  blockedBy,
  calleeOf,
  closest,
  hasKeyword,
  integerValue,
  mentionBlocker,
  Qualifier,
  skipCasts,
  withParens,
  writtenSpan,
  type Blocker,
  type Context,
  type Entity,
  type Expression,
  type ProgramAnalysis,
  type ResolvedUnit,
  type Type,
} from 'cfa-migrate';
import { directivesAbout, directivesBetween } from '../choose/directives.js';
import type { Carriers } from './carriers.js';
import { enumKeyOf, expansionSpelling, innermostElementOf, type Census } from './census.js';
import type { EnumGroup, MacroGroup } from './groups.js';
import { Obstacle, stop, stopIf } from './obstacle.js';

export function checkEnumeration(group: EnumGroup, units: readonly ResolvedUnit[], analysis: ProgramAnalysis): void {
  const { definition, enumeration } = group;
  const misnumbered = enumeration.enumerators.find(({ value }, position) => value !== BigInt(position));
  if (misnumbered)
    stop('not-consecutive', `the number of '${misnumbered.name}' is not its position`, misnumbered.declarations[0]);
  const generated = [definition, ...(definition.enumerators ?? [])].find(
    ({ first, last }) => first.expansion ?? last.expansion,
  );
  if (generated) stop('in-macro', 'a macro writes a part of the enumeration', generated);
  const [span] = directivesBetween(definition.first, definition.last);
  if (span) throw new Obstacle({ id: 'conditional-code', message: 'the enumerators depend on a directive', span });
  if (definition.parent?.kind !== 'Declaration' || definition.parent.parent?.kind !== 'TranslationUnit') {
    stop('not-at-file-scope', 'the enumeration is inside a function, a structure or extern "C"', definition);
  }
  const [attribute] = [definition, ...(definition.enumerators ?? [])].flatMap(({ attributes }) => attributes);
  if (attribute) stop('attribute', 'the enumeration has an attribute', attribute);

  for (const entity of units.flatMap(({ symbols }) => symbols)) {
    if (!involves(entity.type, group.key) || entity.declarations.length === 0) continue;
    const [name] = entity.declarations;
    const exported = analysis.exportOf(entity);
    if (exported) stop('public-interface', `'${entity.name}' must stay usable from C`, exported);
    const isPrototypeParameter = entity.kind === 'parameter' && !entity.owner;
    const mention = isPrototypeParameter ? undefined : analysis.hiddenMentionOf(entity);
    if (mention) stopIf(mentionBlocker(entity.name, mention));
    // The reference compiler takes the address of what it passes to an enumeration's operators.
    const isRegister = hasKeyword(closest(name, 'Declaration', 'ParameterDeclaration')?.specifiers ?? [], 'register');
    if (entity.bitWidth !== undefined || isRegister)
      stop('no-address', `'${entity.name}' is a bit-field or a register variable`, name);
  }
}

/** Whether an object or a function of this type can yield a value of the enumeration without naming a member. */
function involves(type: Type, key: string): boolean {
  if (type.kind === 'pointer' || type.kind === 'reference') return involves(type.target, key);
  if (type.kind === 'array') return involves(type.element, key);
  if (type.kind === 'function') return [type.result, ...type.parameters].some((part) => involves(part, key));
  return enumKeyOf(type) === key;
}

export function checkMacros(
  group: MacroGroup,
  units: readonly ResolvedUnit[],
  census: Census,
  context: Context,
  analysis: ProgramAnalysis,
): void {
  const { file, start } = group.place;
  if (context.publicHeaders.has(file) || (!analysis.isClosed && !/\.c(?:fa)?$/.test(file.path))) {
    stop('public-interface', 'the macros must stay usable from C', group.place);
  }
  for (const item of units[0].tree.items) {
    const span = writtenSpan(item);
    if (span.file === file && span.start < start && start < span.end) {
      stop('not-at-file-scope', 'the macros are defined inside a function, a structure or extern "C"', group.place);
    }
  }
  for (const directive of group.directives) {
    const name = directive.tokens[0].text;
    const other = directivesAbout(name, context.files).find(
      (each) => each !== directive && /^(?:define|undef)$/.test(each.name),
    );
    if (other)
      throw new Obstacle({
        id: 'several-definitions',
        message: `'${name}' is defined again or undefined`,
        span: other,
      });
    checkUntested(name, context, analysis);
    const [mention] = analysis.mentionsOf(name);
    if (mention) stopIf(mentionBlocker(name, mention));
    const quoted = census.macroNumbers.get(name)?.find((number) => analysis.isStringized(number));
    if (quoted) stop('stringized', `a macro turns the number of '${name}' into text`, quoted);
  }
  const names = new Set(group.directives.map(({ tokens }) => tokens[0].text));
  const parsed = new Set(
    [...names].flatMap((name) => census.macroNumbers.get(name) ?? []).map(({ first }) => expansionSpelling(first)),
  );
  const lost = units
    .flatMap(({ tree }) => tree.source.expansions)
    .find((use) => names.has(use.macro.name) && !parsed.has(use));
  if (lost) stop('stringized', `a macro turns the number of '${lost.macro.name}' into text, or drops it`, lost.name);
}

/** The preprocessor would read an enumerator as 0, also where another macro leads to it. */
function checkUntested(name: string, context: Context, analysis: ProgramAnalysis): void {
  const leading = new Set([name]);
  for (const each of leading) {
    const span = directivesAbout(each, context.files).find(({ name: word }) =>
      each === name ? !/^(?:define|undef)$/.test(word) : /^(?:el)?if$/.test(word),
    );
    if (span) throw new Obstacle({ id: 'tested-by-preprocessor', message: `a directive depends on '${name}'`, span });
    for (const { macro } of analysis.macroBodiesNaming(each)) leading.add(macro);
  }
}

/** Where bytes from elsewhere can reach an object of the new type, so that it might hold no member. */
export function foreignBytesOf(
  carriers: Carriers,
  units: readonly ResolvedUnit[],
  census: Census,
): Blocker | undefined {
  const known = new Map<Type, boolean>();
  const isCarrier = (member: Entity): boolean => carriers.isPromoted(member) || holds(member.type);
  const holds = (whole: Type): boolean => {
    const type = innermostElementOf(whole);
    if (type.kind !== 'record') return carriers.hasOwnType({ type });
    if (!known.has(type)) known.set(type, type.record.members?.some(isCarrier) ?? false);
    return known.get(type) as boolean;
  };
  const pointsAtCarrier = (type: Type): boolean => holds(type.kind === 'pointer' ? type.target : type);
  const message = 'a value that is written as bytes may be none of the constants';
  for (const { value, to } of census.reinterpreted) {
    const isExposed =
      pointsAtCarrier(value.type) &&
      !(to.kind === 'pointer' && to.target.qualifiers & Qualifier.const) &&
      !isHarmlessArgument(value);
    if (isExposed || (pointsAtCarrier(to) && !isFreshMemory(value)))
      return blockedBy('written-as-bytes', message, value);
  }
  const shared = units.flatMap(({ symbols }) => symbols).find((entity) => entity.record?.isUnion && isCarrier(entity));
  return shared && blockedBy('written-as-bytes', message, shared.declarations[0] ?? carriers.group.place);
}

function isHarmlessArgument(pointer: Expression): boolean {
  const { parent } = withParens(pointer);
  if (parent?.kind === 'CastExpression') return isHarmlessArgument(parent);
  const name = parent && calleeOf(parent)?.name;
  if (name === 'free' || name === 'realloc') return true;
  const filler = parent?.kind === 'CallExpression' && name === 'memset' ? parent.arguments[1] : undefined;
  return filler !== undefined && filler.kind !== 'TypeName' && integerValue(filler) === 0n;
}

function isFreshMemory(pointer: Expression): boolean {
  return /^(?:malloc|calloc|realloc)$/.test(calleeOf(skipCasts(pointer))?.name ?? '');
}
