import { defineCodemod, pattern, select } from 'cfa-migrate';

const isEmpty = pattern('strlen($text) == 0', { text: (node) => node.kind !== 'StringLiteral' });

export default defineCodemod({
  name: 'empty-string',
  description: 'Tests the first character of a string instead of measuring all of it.',
  plan(context) {
    select(context)
      .find(isEmpty)
      .refuseIf((call, { text }) => text.type.target?.kind === 'void', 'void-pointer', 'it cannot be indexed')
      .replaceWith(pattern("$text[0] == '\\0'"), 'Test the first character');
  },
});
