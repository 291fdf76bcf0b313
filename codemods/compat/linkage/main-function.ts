// The reference takes only `main()` and `main(argc, argv)` for the entry point, and crashes on a prototype of it.
import { analysisOf, code, functionDeclaratorOf } from 'cfa-migrate';
import type { Context, FunctionDefinition, InitDeclarator } from 'cfa-migrate';
import { allNodes, compatCodemod } from '../support.js';

export const mainFunction = compatCodemod({
  name: 'compat/main',
  description: 'Gives `main` the parameters that Cforall expects, and removes its prototypes.',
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
      if (definition.symbol.name === 'main' && definition.symbol.linkage === 'external')
        fitParameters(context, definition);
  },
});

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
