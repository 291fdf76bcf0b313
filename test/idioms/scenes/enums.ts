import fc from 'fast-check';
import { lines, listOf, oneOf } from './parts.js';

const enumUses = fc.oneof(
  {
    weight: 3,
    arbitrary: oneOf(
      'printf("%s ", NAME(e));',
      'if (e == B#)\n    printf("b ");',
      'for (i = 0; i < N#; i++)\n    printf("%s ", NAME(i));',
      'seen[e]++;',
      'switch (e) {\ncase A#:\n    printf("a ");\n    break;\ndefault:\n    printf("other ");\n}',
    ),
  },
  oneOf(
    'printf("%d ", e);',
    'if (e)\n    printf("set ");',
    'e = (e + 1) % N#;',
    'e = k % N#;',
    'printf("%d ", e - 1 < 0);',
    'printf("%ld ", (long)(e - C#) / 2);',
    'printf("%d ", e > k - 2);',
    'e = k - 1;\nprintf("%d %ld ", e < B#, (long)e);\ne = B#;',
    'for (i = N# - 1; i >= 0; i--)\n    printf("%s ", NAME(i));',
    'switch (e) {\ncase B#:\n    printf("b ");\ncase N#:\n    printf("n ");\n}',
    'switch (e) {\ncase N#:\n    break;\ncase C#:\n    printf("c ");\n}',
    'printf("%d ", (e | B#) + C#);',
    'if (e < C#)\n    e++;',
    'memset(&e, 0, sizeof e);',
    'printf("%d ", (int)sizeof e);',
  ),
);

export const enumScene = fc
  .record({
    isMacros: fc.boolean(),
    isSum: fc.boolean(),
    isTable: fc.boolean(),
    first: oneOf('"A#"', '"one"'),
    uses: listOf(enumUses, 4),
  })
  .map(({ isMacros, isSum, isTable, first, uses }) => {
    const type = isMacros ? 'int' : 'enum kind#';
    const group = isMacros
      ? ['A#', 'B#', 'C#', 'N#']
          .map((name, value) => `#define ${name} ${value === 3 && isSum ? '(C# + 1)' : value}`)
          .join('\n')
      : 'enum kind# { A#, B#, C#, N# };';
    const names = isTable
      ? `static const char *const names#[] = { ${first}, "B#", "C#" };`
      : `static const char *name#(${type} e)\n{\n${lines([`switch (e) {\ncase A#: return ${first};\ncase B#: return "B#";\ncase C#: return "C#";\ndefault: return "?";\n}`])}}`;
    const body = lines([...uses, 'printf("%s %d\\n", NAME(e), seen[B#]);']).replace(
      /NAME\((\w)\)/g,
      isTable ? 'names#[$1]' : 'name#($1)',
    );
    return `${group}
${names}
static void run#(int k)
{
    ${type} e = k == 0 ? A# : k == 1 ? B# : C#;
    int i, seen[N#] = { 0 };

${body}}
`;
  });
