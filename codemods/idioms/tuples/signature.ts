// Rewrites a function's prototypes and the head of its definition. Types are copied as their author spelled them.
import {
  blockedBy,
  closest,
  functionDeclaratorOf,
  joinCode,
  unitOf,
  writtenSpan,
  type Blocker,
  type ChangeSet,
  type Code,
  type Context,
  type Declarator,
  type Entity,
  type FunctionDeclarator,
  type FunctionDefinition,
  type Identifier,
  type Node,
  type Span,
  type Specifier,
} from 'cfa-migrate';
import { modernize } from '../pointer-parameters.js';
import { innermostPointer, isPlain, isWritten } from '../written-code.js';
import { keptOutputs, type Candidates, type Subject } from './outputs.js';

interface Head {
  readonly name: Identifier;
  readonly declarator: FunctionDeclarator;
  readonly definition: FunctionDefinition | undefined;
  /** The result type, from its first word to its last `*`. */
  readonly result: Span;
}

const otherWords = /^(static|extern|inline|register|auto|_Noreturn|__extension__)$/;

function isTypeSpecifier(specifier: Specifier): boolean {
  return specifier.kind === 'Keyword' ? !otherWords.test(specifier.word) : specifier.kind !== 'AttributeSpecifier';
}

/** The text of the type words, if they stand together and no macro that takes arguments wraps them. */
function typeWordsOf(specifiers: readonly Specifier[], context: Context): Span | undefined {
  const words = specifiers.slice(specifiers.findIndex(isTypeSpecifier), specifiers.findLastIndex(isTypeSpecifier) + 1);
  if (words.length === 0 || !words.every(isTypeSpecifier)) return undefined;
  const range = { ...words[0], last: words[words.length - 1].last };
  const hasBody = words.some(
    (word) => ('members' in word && word.members) || ('enumerators' in word && word.enumerators),
  );
  return hasBody ? undefined : context.spanOf(range);
}

function headOf(name: Identifier, context: Context): Head | undefined {
  const site = closest(name, 'InitDeclarator', 'FunctionDefinition');
  const owner = site?.kind === 'InitDeclarator' ? site.parent : site;
  if (
    !site ||
    (owner?.kind !== 'FunctionDefinition' && (owner?.kind !== 'Declaration' || owner.declarators.length > 1))
  )
    return undefined;
  const declarator = functionDeclaratorOf(site.declarator);
  const words = typeWordsOf(owner.specifiers, context);
  const isWrapped = owner.specifiers.some((specifier) => isTypeSpecifier(specifier) && specifier.first.origin);
  if (!declarator || !words || isWrapped || !isWritten(declarator.last)) return undefined;
  let { end } = words;
  for (let outer: Declarator | undefined = site.declarator; outer !== declarator; outer = outer.inner) {
    if (outer?.kind !== 'PointerDeclarator' || outer.isReference || !isPlain(outer.first)) return undefined;
    end = writtenSpan(outer.qualifiers.at(-1) ?? { first: outer.first, last: outer.first }).end;
  }
  // A tuple result allows no parentheses around the name, and without them a macro of that name would expand.
  const isShielded =
    declarator.inner !== name && (!isPlain(declarator.first) || unitOf(name).source.macros.has(name.name));
  if (isShielded) return undefined;
  return {
    name,
    declarator,
    definition: owner.kind === 'FunctionDefinition' ? owner : undefined,
    result: { ...words, end },
  };
}

export function signatureShapeBlocker(subject: Subject, { analysis, context }: Candidates): Blocker | undefined {
  const [{ symbol, parameters }] = subject.definitions;
  const odd = analysis.declarationsOf(symbol).find((name) => {
    const declarator = headOf(name, context)?.declarator;
    return !declarator || declarator.parameters.length + declarator.oldStyleNames.length !== parameters.length;
  });
  return (
    odd &&
    blockedBy(
      'signature-in-macro',
      `this declaration of '${subject.name}' has no result type of its own to replace`,
      odd,
    )
  );
}

/** What precedes a name to declare it with the type that a pointer parameter points to: `int ` or `char *`. */
export function pointeePrefixOf(parameter: Entity, context: Context): Code {
  const type = pointeeOf(parameter, context);
  const space = endsInStar(parameter) ? '' : ' ';
  return typeof type === 'string' ? type + space : [type, space];
}

function endsInStar({ type }: Entity): boolean {
  return type.kind === 'pointer' && type.target.kind === 'pointer' && !type.target.alias;
}

function pointeeOf({ definition, type }: Entity, context: Context): Code {
  const site =
    definition?.kind === 'ParameterDeclaration' || definition?.kind === 'InitDeclarator' ? definition : undefined;
  const owner: Node | undefined = site?.kind === 'InitDeclarator' ? site.parent : site;
  const words = owner && 'specifiers' in owner ? typeWordsOf(owner.specifiers, context) : undefined;
  const star = innermostPointer(site?.declarator);
  if (!words || !star || !isWritten(star.first)) return type.kind === 'pointer' ? type.target : type;
  if (star === site?.declarator) return context.textOf(words);
  const stars = context.textOf({ ...words, start: writtenSpan(site?.declarator as Node).start, end: star.first.start });
  return `${context.textOf(words)} ${stars.trim()}`;
}

export function rewriteSignature(change: ChangeSet, subject: Subject, { analysis, context }: Candidates): void {
  const positions = keptOutputs(subject).map(({ position }) => position);
  for (const name of analysis.declarationsOf(subject.definitions[0].symbol)) {
    const { declarator, definition, result } = headOf(name, context) as Head;
    const parameters = definition?.parameters ?? declarator.parameters.map(({ symbol }) => symbol as Entity);
    const elements = positions.map((position) => pointeeOf(parameters[position], context));
    const hugsName = !/\s/.test(result.file.text[result.end]);
    if (subject.result.kind === 'void' && elements.length === 1) {
      const hugsStar = endsInStar(parameters[positions[0]]) && result.file.text[result.end] === ' ';
      change.replace({ ...result, end: result.end + Number(hugsStar) }, elements[0]);
    } else {
      const tuple = joinCode(subject.result.kind === 'void' ? elements : [result, ...elements]);
      change.replace(result, ['[', tuple, hugsName ? '] ' : ']']);
      if (declarator.inner && declarator.inner !== name) change.replace(declarator.inner, name);
    }
    for (const position of positions)
      change.remove(declarator.parameters[position] ?? declarator.oldStyleNames[position]);
    if (definition && declarator.oldStyleNames.length > 0) modernize(change, definition, positions);
  }
}
