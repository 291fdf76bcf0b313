import { closest, code, hasKeyword, intType } from 'cfa-migrate';
import type { FunctionDefinition, Type } from 'cfa-migrate';
import { allNodes, compatCodemod } from '../support.js';

export const returns = compatCodemod({
  name: 'compat/return-value',
  description: 'Gives `return;` a value in a function that has a result, and `void main` its `int`.',
  example: {
    before: `int store(int *slot, int n) {
    if (n < 0) return;
    return *slot = n;
}
`,
    after: `int store(int *slot, int n) {
    if (n < 0) return 0;
    return *slot = n;
}
`,
  },
  plan(context) {
    for (const definition of allNodes(context, 'FunctionDefinition').filter(isVoidMain)) {
      const keyword = definition.specifiers.find((specifier) => hasKeyword([specifier], 'void'));
      if (keyword) context.change(keyword, "make 'main' return 'int'").replace(keyword, 'int');
    }
    for (const statement of allNodes(context, 'ReturnStatement')) {
      const definition = statement.value ? undefined : closest(statement, 'FunctionDefinition');
      const result = definition && (isVoidMain(definition) ? intType : resultOf(definition));
      if (!result || result.kind === 'void') continue;
      const value = result.kind === 'record' ? code`(${result}){}` : '0';
      context.change(statement, 'return a value').replace(statement, code`return ${value};`);
    }
  },
});

function resultOf({ symbol }: FunctionDefinition): Type | undefined {
  return symbol.type.kind === 'function' ? symbol.type.result : undefined;
}

function isVoidMain(definition: FunctionDefinition): boolean {
  return definition.symbol.name === 'main' && resultOf(definition)?.kind === 'void';
}
