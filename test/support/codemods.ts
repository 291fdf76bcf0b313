/** The TypeScript of a codemod that replaces calls by their text, one change set each. It refuses those mapped to nothing. */
export function markCodemod(replacements: Readonly<Record<string, string>>): string {
  return `
    import { defineCodemod, findAll, type Context } from 'cfa-migrate';
    const replacements: Record<string, string> = ${JSON.stringify(replacements)};
    export default defineCodemod({
      name: 'mine/marks',
      description: 'Replaces marks.',
      plan(context: Context) {
        for (const call of context.units.flatMap((unit) => findAll(unit.tree, 'CallExpression'))) {
          const text = context.isEditable(call) ? context.textOf(call) : '';
          if (replacements[text] === '') context.refuse(call, 'not-today', 'leaves ' + text);
          else if (replacements[text]) context.change(call, 'replace ' + text).replace(call, replacements[text]);
        }
      },
    });`;
}
