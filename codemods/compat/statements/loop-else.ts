import type { Statement } from 'cfa-migrate';
import { allNodes, compatCodemod, tokenAfter, tokenBefore } from '../support.js';

export const loopElse = compatCodemod({
  name: 'compat/loop-else',
  description: "Puts braces around a loop that an `else` follows, which would otherwise become the loop's own.",
  example: {
    before: `int drain(int n) {
    if (n > 0)
        while (n > 9) n -= 9;
    else
        n = -1;
    return n;
}
`,
    after: `int drain(int n) {
    if (n > 0) {
        while (n > 9) n -= 9;
    } else
        n = -1;
    return n;
}
`,
  },
  plan(context) {
    for (const { consequent, alternate } of allNodes(context, 'IfStatement')) {
      if (!alternate || !endsInLoop(consequent)) continue;
      const change = context.change(consequent, "keep the 'else' from joining the loop");
      const [close, keyword] = [tokenBefore(consequent), tokenAfter(consequent)];
      if (close.expansion || keyword.expansion) change.wrap(consequent, '{ ', ' }', { general: true });
      else change.insertAfter(close, ' {').insertBefore(keyword, '} ');
    }
  },
});

function endsInLoop(statement: Statement): boolean {
  let last: Statement | undefined = statement;
  for (;;) {
    if (last?.kind === 'IfStatement') last = last.alternate;
    else if (last?.kind === 'LabeledStatement' || last?.kind === 'CaseStatement' || last?.kind === 'SwitchStatement')
      last = last.body;
    else return last?.kind === 'WhileStatement' || last?.kind === 'ForStatement';
  }
}
