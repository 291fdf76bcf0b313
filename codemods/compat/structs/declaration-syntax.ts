import { code, declaredName, hasKeyword, joinCode } from 'cfa-migrate';
import type {
  Code,
  Context,
  Declaration,
  Keyword,
  Node,
  OperandSpecifier,
  RecordSpecifier,
  Specifier,
} from 'cfa-migrate';
import { allNodes, compatCodemod, defectiveNodes, spaced, tokenBefore } from '../support.js';

export const declarationSyntax = compatCodemod({
  name: 'compat/declaration-syntax',
  description:
    'Respells the declarations that the reference cannot parse: implicit `int`, `_Alignas` and some typedefs.',
  example: {
    before: `static calls;
typedef struct { int n; } Row, *RowPointer;
`,
    after: `static int calls;
typedef struct { int n; } Row;
typedef Row *RowPointer;
`,
  },
  plan(context) {
    for (const node of allNodes(context, 'Declaration')) {
      writeInt(context, node.specifiers, node.declarators.at(0));
      putTypedefFirst(context, node);
    }
    for (const kind of ['FunctionDefinition', 'ParameterDeclaration', 'TypeName'] as const) {
      for (const node of allNodes(context, kind)) writeInt(context, node.specifiers, node.declarator);
    }
    for (const keyword of allNodes(context, 'Keyword')) dropIfRepeated(context, keyword);
    for (const node of defectiveNodes(context, 'typedef-list-defines-type', 'Declaration')) splitTypedef(context, node);
    for (const node of allNodes(context, 'OperandSpecifier')) alignByAttribute(context, node);
    for (const attribute of allNodes(context, 'Enumerator').flatMap(({ attributes }) => attributes))
      context.change(attribute, 'remove the attribute of an enumerator').remove(attribute);
    for (const node of allNodes(context, 'RecordSpecifier')) tidySemicolons(context, node);
    for (const { designators, value } of allNodes(context, 'DesignatedInitializer')) {
      const last = designators[designators.length - 1];
      if (tokenBefore(value) === last.last && last.last.text === ']')
        context.change(last, "write '='").wrap(last, '', ' =', { general: true });
    }
  },
});

const modifiers = new Set(
  'auto const extern inline register restrict static typedef volatile _Atomic _Noreturn _Thread_local __extension__'.split(
    ' ',
  ),
);

function namesType(specifier: Specifier): boolean {
  if (specifier.kind === 'Keyword') return !modifiers.has(specifier.word);
  return (
    specifier.kind !== 'AttributeSpecifier' &&
    !(specifier.kind === 'OperandSpecifier' && specifier.operator === '_Alignas')
  );
}

function writeInt(context: Context, specifiers: readonly Specifier[], declarator: Node | undefined): void {
  if (specifiers.some(namesType)) return;
  const last = specifiers.at(-1);
  if (declarator)
    context.change(declarator, "write the implicit 'int'").wrap(declarator, 'int ', '', { general: true });
  else if (last && last.parent?.kind !== 'Declaration')
    context.change(last, "write the implicit 'int'").wrap(last, '', ' int');
}

function dropIfRepeated(context: Context, keyword: Keyword): void {
  const { parent, word } = keyword;
  if (!parent || parent.kind === 'AsmStatement' || !modifiers.has(word) || word === '__extension__') return;
  const list = 'specifiers' in parent ? parent.specifiers : 'qualifiers' in parent ? parent.qualifiers : [];
  const same = list.filter((each) => hasKeyword([each], word));
  // One that a macro brings is the one to keep.
  const kept = same.find(({ first }) => first.expansion) ?? same[0];
  if (same.length > 1 && keyword !== kept) context.change(keyword, `write '${word}' once`).remove(keyword);
}

function putTypedefFirst(context: Context, { specifiers }: Declaration): void {
  const index = specifiers.findIndex((specifier) => hasKeyword([specifier], 'typedef'));
  const first = specifiers.find(
    (specifier) => specifier.kind !== 'AttributeSpecifier' && !hasKeyword([specifier], '__extension__'),
  );
  if (index < 0 || !first || first === specifiers[index]) return;
  context.change(first, "put 'typedef' first").wrap(first, 'typedef ').remove(specifiers[index]);
}

/** The definition stays with one name, and the other names refer to it by that name or by its tag. */
function splitTypedef(context: Context, declaration: Declaration): void {
  const { specifiers, declarators } = declaration;
  const definition = specifiers.find((part) => part.kind === 'RecordSpecifier' || part.kind === 'EnumSpecifier');
  if (!definition) return;
  const change = context.change(declaration, 'give each typedef name its own declaration');
  const plain = declarators.find(({ declarator }) => declarator?.kind === 'Identifier');
  const kept = plain ?? declarators[0];
  let base: Code = [plain?.declarator ?? [], ' '];
  if (!plain) {
    const tag = definition.tag ?? context.freshName(`${declaredName(kept.declarator)?.name}_tag`, definition);
    if (!definition.tag) change.insertAfter(definition.first, [' ', tag]);
    const qualifiers = specifiers.filter((part) => part.kind === 'Keyword' && part.word !== 'typedef');
    base = [spaced(qualifiers), definition.first.text, ' ', tag, ' '];
  }
  const others = declarators.filter((declarator) => declarator !== kept);
  for (const other of others) change.remove(other);
  change.insertAfter(declaration, code`typedef ${base}${joinCode(others)};`);
}

function alignByAttribute(context: Context, specifier: OperandSpecifier): void {
  const { operator, operand } = specifier;
  if (operator !== '_Alignas') return;
  const alignment = operand.kind === 'TypeName' ? code`__alignof__(${operand})` : operand;
  context
    .change(specifier, 'align by an attribute')
    .replace(specifier, code`__attribute__((aligned(${alignment})))`, { general: true });
}

function tidySemicolons(context: Context, { members = [] }: RecordSpecifier): void {
  for (const member of members) {
    if (member.kind === 'EmptyStatement') context.change(member, "remove a stray ';'").remove(member);
    else if (member.kind === 'Declaration' && member.last.text !== ';')
      context.change(member, "add the last ';'").wrap(member, '', ';');
  }
}
