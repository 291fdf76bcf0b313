// In Cforall `f()` means `f(void)`, and a function is declared before it is called. So each function that C called
// without a prototype gets one: from its library header, from its definition, or from the arguments that it is given.
import {
  analysisOf,
  closest,
  code,
  declaredName,
  findInLibrary,
  functionDeclaratorOf,
  functionOf,
  isNullLiteral,
} from 'cfa-migrate';
import {
  cforallKeywords,
  isVoidPointer,
  joinCode,
  systemNamesOf,
  typeKey,
  unitOf,
  wrappedHeaders,
  writtenAt,
} from 'cfa-migrate';
import type {
  CallExpression,
  ChangeSet,
  Code,
  Context,
  Entity,
  ExternalItem,
  FunctionType,
  Identifier,
  InitDeclarator,
  Node,
  Type,
} from 'cfa-migrate';
import { declarationOf } from '../initializers/assignments.js';
import { allNodes, compatCodemod, topLevelItemOf } from '../support.js';
import { keepsCLinkage } from './c-linkage.js';
import { isMainPrototype } from './main-function.js';
import { contradictsLibrary, libraryDeclarationOf } from './redundant-declarations.js';
import { isBranchPass, isDefinedInProgram, linkedNamesakesOf, wholeProgramOf } from './whole-program.js';

export const prototypes = compatCodemod({
  name: 'compat/prototypes',
  description: 'Gives every called function a prototype, or the `#include` that has one.',
  example: {
    before: `static double scaled();

int main(void) { return abs(scaled(2.5, 2) > 9); }

static double scaled(double length, int factor) { return length * factor; }
`,
    after: `#include <stdlib.h>
static double scaled(double length, int factor);

int main(void) { return abs(scaled(2.5, 2) > 9); }

static double scaled(double length, int factor) { return length * factor; }
`,
  },
  plan(context) {
    for (const { declarators } of allNodes(context, 'Declaration')) {
      const contradicting = declarators.filter((declarator) => contradictsLibrary(context, declarator));
      if (contradicting.length > 0) deferToHeaders(context, contradicting);
      for (const declarator of declarators)
        if (!contradicting.includes(declarator) && !isMainPrototype(declarator))
          completeParameters(context, declarator);
    }
    const declared = new Set<Entity>();
    for (const call of allNodes(context, 'CallExpression')) {
      const { callee } = call;
      if (callee.kind !== 'Identifier' || callee.symbol?.kind !== 'function' || isBuiltin(callee.symbol)) continue;
      if (!declared.has(callee.symbol) && isUndeclared(callee, callee.symbol)) declare(context, callee, callee.symbol);
      declared.add(callee.symbol);
      convertOperands(context, call, callee.symbol);
    }
  },
});

const isBuiltin = ({ name, isImplicit }: Entity): boolean => isImplicit && /^__(builtin|sync|atomic)_/.test(name);

function isUndeclared(use: Identifier, { declarations: [first] }: Entity): boolean {
  return !first || (!first.first.file.isSystem && first.first.index > use.first.index);
}

/** The parameters that a function will have, with their names where its definition gives them. */
interface Signature {
  readonly type: FunctionType;
  readonly names: readonly string[];
}

function signatureOf(context: Context, entity: Entity): Signature | undefined {
  if (entity.type.kind !== 'function') return undefined;
  const definition =
    entity.definition?.kind === 'FunctionDefinition'
      ? entity.definition
      : [entity, ...linkedNamesakesOf(context, entity)]
          .flatMap((each) => analysisOf(each === entity ? context : wholeProgramOf(context)).definitionsOf(each))
          .at(0);
  if (definition?.symbol.type.kind === 'function') {
    const { result, isVariadic } = definition.symbol.type;
    const type = functionOf(
      result,
      definition.parameters.map((parameter) => parameter.type),
      { isVariadic },
    );
    return { type, names: definition.parameters.map(({ name }) => name) };
  }
  const library =
    libraryDeclarationOf(context, entity) ?? (entity.isImplicit ? findInLibrary(entity.name)?.entity : undefined);
  const prototyped = [library, entity, ...analysisOf(context).symbolOf(entity).entities].find(
    (each) => each?.type.kind === 'function' && each.type.hasPrototype,
  );
  if (prototyped?.type.kind === 'function') return { type: prototyped.type, names: [] };
  const calls = analysisOf(context).callsOf(entity);
  const [first, ...others] = calls.map((call) =>
    call.arguments.map((argument) =>
      argument.kind === 'TypeName' ? argument.type : (argument.convertedTo ?? argument.type),
    ),
  );
  if (first && others.some((types) => types.length !== first.length)) return undefined;
  return { type: functionOf(entity.type.result, first ?? [], {}), names: [] };
}

/** A type from another unit, spelled with only the typedefs that are declared before `place` in its own. */
function spelledAt(context: Context, type: Type, place: Node): Type {
  let named = type;
  while (!named.alias && named.kind === 'pointer') named = named.target;
  const { items } = unitOf(place);
  const declaration =
    named.alias && analysisOf(context).unitContaining(place).lookUp(named.alias.name).at(0)?.declarations[0];
  const isVisible =
    declaration &&
    items.indexOf(topLevelItemOf(declaration) as ExternalItem) < items.indexOf(topLevelItemOf(place) as ExternalItem);
  return isVisible ? type : type.canonical;
}

function parameterList(context: Context, { type, names }: Signature, place: Node): Code {
  const parameters = type.parameters.map((parameter, index): Code => {
    const spelled = spelledAt(context, parameter, place);
    const isPlainName =
      names[index] &&
      !analysisOf(context)
        .entitiesNamed(names[index])
        .some(({ kind }) => kind === 'typedef' || kind === 'tag');
    return isPlainName && !cforallKeywords.has(names[index]) ? declarationOf(spelled, names[index]) : spelled;
  });
  return parameters.length === 0 ? 'void' : joinCode(type.isVariadic ? [...parameters, '...'] : parameters);
}

function completeParameters(context: Context, declarator: InitDeclarator): void {
  const { symbol, type } = declarator;
  const list = functionDeclaratorOf(declarator.declarator);
  if (symbol?.kind !== 'function' || type.kind !== 'function' || !list?.inner) return;
  // The prototype of a K&R definition has the promoted types, which Cforall would take for an overload.
  const isOldStyle = (): boolean =>
    analysisOf(context)
      .definitionsOf(symbol)
      .some(({ declarator: header }) => functionDeclaratorOf(header)?.oldStyleNames.length);
  if (type.hasPrototype && !isOldStyle()) return;
  const signature = signatureOf(context, symbol);
  if (!signature) return reportUnknownParameters(context, declarator, symbol);
  if (signature.type.parameters.map(typeKey).join() === type.parameters.map(typeKey).join()) return;
  context
    .change(declarator, `give '${symbol.name}' its parameters`)
    .replace(list, code`${list.inner}(${parameterList(context, signature, declarator)})`);
}

function reportUnknownParameters(context: Context, place: Node, { name }: Entity): void {
  context.needsManualEdit(
    place,
    'unknown-parameters',
    `'${name}' has no definition here and its calls disagree; give it a prototype`,
  );
}

function deferToHeaders(context: Context, declarators: readonly InitDeclarator[]): void {
  const change = context.change(declarators[0], "leave the declaration to the library's header");
  for (const declarator of declarators) {
    const name = declaredName(declarator.declarator);
    if (name) includeHeader(context, change.remove(declarator), name);
  }
}

/** Returns false if no standard header declares the name. */
function includeHeader(context: Context, change: ChangeSet, name: Identifier): boolean {
  const unit = analysisOf(context).unitContaining(name);
  if (name.symbol?.declarations.some(({ first }) => first.file.isSystem)) return true;
  const header = findInLibrary(name.name)?.header;
  if (!header) return systemNamesOf(context.units).lookUp(unit, name.name) !== undefined;
  if (unit.tree.source.inclusions.some((inclusion) => inclusion.name === header)) return true;
  const item = topLevelItemOf(name);
  if (wrappedHeaders.has(header)) change.include(writtenAt(item.first).file, `<${header}>`);
  else
    change.insertBefore(
      unit.tree.items.find(({ first }) => writtenAt(first).file === writtenAt(item.first).file) ?? item,
      `extern "C" {\n#include <${header}>\n}`,
    );
  return true;
}

function declare(context: Context, use: Identifier, entity: Entity): void {
  const change = context.change(use, `declare '${entity.name}' before its first call`);
  if (!isDefinedInProgram(context, entity) && includeHeader(context, change, use)) return;
  // In a branch that is off, an unknown function is another platform's, and that platform's header declares it.
  if (isBranchPass(context) && !isDefinedInProgram(context, entity)) return change.abandon();
  const signature = signatureOf(context, entity);
  const item = topLevelItemOf(use);
  if (!signature) {
    change.abandon();
    return reportUnknownParameters(context, use, entity);
  }
  const header = code`${entity}(${parameterList(context, signature, item)})`;
  const prefix = [keepsCLinkage(context, entity) ? 'extern "C" ' : '', entity.linkage === 'internal' ? 'static ' : ''];
  change.insertBefore(item, [prefix, declarationOf(spelledAt(context, signature.type.result, item), header), ';']);
}

/** Without a prototype C converted nothing, so the expression codemods saw no conversion that Cforall would refuse. */
function convertOperands(context: Context, call: CallExpression, entity: Entity): void {
  const called = call.callee.type;
  const isReplaced = entity.declarations.some((name) => {
    const declarator = closest(name, 'InitDeclarator');
    return !name.first.file.isSystem && declarator && contradictsLibrary(context, declarator);
  });
  if (called.kind !== 'function' || (called.hasPrototype && !isReplaced)) return;
  const type = signatureOf(context, entity)?.type;
  if (!type) return;
  if (
    call.arguments.length < type.parameters.length ||
    (call.arguments.length > type.parameters.length && !type.isVariadic)
  ) {
    const message = `'${entity.name}' takes ${type.parameters.length} arguments, and Cforall will not pass it ${call.arguments.length}`;
    return context.needsManualEdit(call, 'argument-count', message);
  }
  const cast = (node: Node, target: Type): void => {
    context
      .change(node, 'convert as the new prototype needs')
      .replace(node, code`(${spelledAt(context, target, call)})${node}`);
  };
  type.parameters.forEach((parameter, index) => {
    const argument = call.arguments[index];
    if (argument.kind === 'TypeName') return;
    const isZero = argument.kind === 'NumberLiteral' && isNullLiteral(argument);
    if (!isZero && needsCast(argument.convertedTo ?? argument.type, parameter)) cast(argument, parameter);
  });
  const isUsed = call.parent?.kind !== 'ExpressionStatement' && call.parent?.kind !== 'CastExpression';
  if (isUsed && called.result.kind === 'pointer' && needsCast(type.result, called.result)) cast(call, called.result);
}

function needsCast(from: Type, to: Type): boolean {
  if (from.kind !== 'pointer' || to.kind !== 'pointer') return (from.kind === 'pointer') !== (to.kind === 'pointer');
  if (isVoidPointer(to)) return false;
  return (
    typeKey(from.target.bare) !== typeKey(to.target.bare) || (from.target.qualifiers & ~to.target.qualifiers) !== 0
  );
}
