// The reference takes only `main()` and `main(argc, argv)` for the entry point, and crashes on a prototype of it.
import {
  analysisOf,
  closest,
  code,
  directivesOf,
  findAll,
  functionDeclaratorOf,
  unitOf,
  withParens,
  writtenAt,
} from 'cfa-migrate';
import type { Context, FunctionDefinition, Identifier, InitDeclarator } from 'cfa-migrate';
import { allNodes, compatCodemod } from '../support.js';
import { definesMacro, wordsSpelled } from '../tokens/source-text.js';

export const mainFunction = compatCodemod({
  name: 'compat/main',
  description:
    'Gives `main` the parameters that Cforall expects, removes its prototypes, and clears `errno` at its start.',
  example: {
    before: `int main(int, char **, char **);

int main(int argc, char **argv, char **envp) {
    return envp[0] == 0;
}
`,
    after: `int main(int argc, char **argv) {
    char **envp = argv + argc + 1;
    return envp[0] == 0;
}
`,
  },
  plan(context) {
    for (const declarator of allNodes(context, 'InitDeclarator'))
      if (isMainPrototype(declarator)) removePrototype(context, declarator);
    for (const definition of allNodes(context, 'FunctionDefinition'))
      if (definition.symbol.name === 'main' && definition.symbol.linkage === 'external') {
        fitParameters(context, definition);
        clearErrno(context, definition);
      }
  },
});

/** `errno` is a macro for a call of this. */
const errnoFunction = '__errno_location';

function isAssigned(use: Identifier): boolean {
  const dereference = closest(use, 'UnaryExpression');
  const target = dereference && withParens(dereference);
  return target?.parent?.kind === 'AssignmentExpression' && target.parent.left === target;
}

/** C starts with `errno` at 0, and the reference's runtime leaves something in it. */
function clearErrno(context: Context, main: FunctionDefinition): void {
  const firstUses = new Map<FunctionDefinition | undefined, Identifier>();
  for (const use of allNodes(context, 'Identifier')
    .filter(({ name }) => name === errnoFunction)
    .reverse())
    firstUses.set(closest(use, 'FunctionDefinition'), use);
  if ([...firstUses.values()].every(isAssigned)) return;
  const statement = main.body.items.find(
    (item) => item.kind !== 'Declaration' || findAll(item, 'CallExpression').length > 0,
  );
  // Under an `#if` it would not always run.
  const place =
    statement &&
    !directivesOf(main.first.file).some(({ start }) => start > main.body.first.start && start < statement.first.start)
      ? statement
      : undefined;
  // A program may define the macro as something of its own, which need not work yet.
  const store = wordsSpelled(context, 'errno').some(definesMacro) ? `*${errnoFunction}() = 0;` : 'errno = 0;';
  const change = context.change(main.declarator, "start with 'errno' cleared");
  if (place && !place.first.expansion && !main.body.first.expansion) change.insertBefore(place, store);
  else change.insertAfter(main.body.first, [main.body.items.at(0)?.first.startsLine ? '\n\t' : ' ', store]);
  const declared = unitOf(main).source.tokens.findIndex(({ text }) => text === errnoFunction);
  if (declared < 0 || declared > main.first.index) change.include(writtenAt(main.first).file, '<errno.h>');
}

export const isMainPrototype = ({ symbol }: InitDeclarator): boolean =>
  symbol?.kind === 'function' && symbol.name === 'main';

function removePrototype(context: Context, prototype: InitDeclarator): void {
  const { definition, uses = [] } = prototype.symbol ?? {};
  const early = uses.find(({ first }) => !definition || first.index < definition.first.index);
  if (!early) return void context.change(prototype, "remove the prototype of 'main'").remove(prototype);
  const message = "the reference crashes on a prototype of 'main'; move its body into a function that can be declared";
  context.needsManualEdit(prototype, 'main-prototype', message, early);
}

function fitParameters(context: Context, definition: FunctionDefinition): void {
  const { parameters, body, symbol, oldStyleDeclarations } = definition;
  const list = functionDeclaratorOf(definition.declarator);
  if (!list || (parameters.length !== 1 && parameters.length !== 3)) return;
  const [use] = analysisOf(context).usesOf(symbol);
  if (use) {
    const message =
      "Cforall's 'main' takes no parameters or two, but the program calls it; move its body into a function";
    return context.needsManualEdit(list, 'main-parameters', message, use);
  }
  const change = context.change(list, "give 'main' two parameters");
  const last = (list.oldStyleNames.length > 0 ? list.oldStyleNames : list.parameters)[parameters.length - 1];
  if (parameters.length === 1) {
    const name = context.freshName('argv', body);
    change.wrap(last, '', last.kind === 'Identifier' ? `, ${name}` : `, char **${name}`);
    if (last.kind === 'Identifier') change.insertBefore(body.first, `char **${name}; `);
    return;
  }
  const [count, values, environment] = parameters;
  change.remove(last);
  const declared = oldStyleDeclarations
    .flatMap(({ declarators }) => declarators)
    .find((each) => each.symbol === environment);
  if (declared) change.remove(declared);
  if (environment.uses.length === 0) return;
  // The system puts the environment right behind the arguments.
  const start = values.type.bare === environment.type.bare ? code`${values}` : code`(${environment.type})${values}`;
  change.insertBefore(body.items[0], code`${environment.type}${environment} = ${start} + ${count} + 1;`);
}
