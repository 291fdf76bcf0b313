// The rest of a chain moves behind `if (0)`, where only the jump from the `else` before it leads. No statement changes
// its place, and `break` and `continue` mean what they did.
import { chainBreaksOf } from 'cfa-migrate';
import { allNodes, compatCodemod, tokenBefore } from '../support.js';
import { braceIfBare } from './labels.js';

export const longChains = compatCodemod({
  name: 'compat/long-chains',
  description: "Splits a chain of `else if` that would overflow the reference's parser, which happens at about 30.",
  example: {
    before: `int value(int c) {\n    int n = -1;\n    ${chain(0, 34)}\n    return n;\n}\n`,
    after: `int value(int c) {\n    int n = -1;\n    ${chain(0, 30)}\n    else goto next_test;\n    if (0) next_test: ${chain(30, 34)}\n    return n;\n}\n`,
  },
  plan(context) {
    for (const head of allNodes(context, 'IfStatement')) {
      const breaks = chainBreaksOf(head);
      if (breaks.length === 0) continue;
      const change = context.change(head, "split a long chain of 'else if'");
      for (const arm of breaks) {
        const label = context.freshName('next_test', arm);
        const word = tokenBefore(arm);
        const separator = word.expansion ? ' ' : '\n';
        change.insertAfter(word, ` goto ${label};${separator}if (0) ${label}:`);
      }
      braceIfBare(change, head);
    }
  },
});

function chain(from: number, to: number): string {
  return Array.from({ length: to - from }, (_, step) => `if (c == ${from + step}) n = ${(from + step) ** 2};`).join(
    '\n    else ',
  );
}
