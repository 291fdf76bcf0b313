// Random programs with the shapes of lifetimes, tuples and enums, and with their traps.
//
// A scene is some declarations and a function `run#` that prints whatever a wrong rewrite would change. `#` stands for
// the scene's number. No scene has undefined or unspecified behaviour, so gcc's build of it is the truth.
import fc from 'fast-check';

const oneOf = fc.constantFrom;
const lines = (items: readonly string[]): string => items.flatMap((item) => item.split('\n')).map((line) => `    ${line}\n`).join('');
const listOf = (choices: fc.Arbitrary<string>, maxLength: number): fc.Arbitrary<string[]> => fc.array(choices, { minLength: 1, maxLength });

// Tuples

const plainSteps = oneOf(
  '*a = k + 1;',
  '*b = k * 2;',
  'if (k == 1)\n    return 0;',
  'if (k == 2)\n    return -1;',
  'if (k % 2)\n    *a = 7;',
  'if (k == 3) {\n    *b = k;\n    return 0;\n}',
  'calls#++;',
);
const trapSteps = oneOf('*a += 1;', '*b = shared#;', 'shared# += 5;', 'printf("[%d]", box#.x);', 'if (k == 0)\n    goto out;', 'if (b == a)\n    return 0;');
const forwards = oneOf('return inner#(k, a, b);', 'return inner#(k + 1, b, a);', '*a = 9;\nreturn inner#(k, a, b);', 'if (inner#(k, a, b) <= 0)\n    return 0;\n*a += *b;\nreturn 1;', 'int rc = inner#(k, a, b);\nreturn rc;');
const targets = fc.oneof(
  { weight: 5, arbitrary: fc.constant('&x, &y') },
  oneOf('&x, &x', '&shared#, &y', '&box#.x, &box#.y', '&row[0], &row[1]', 'row, row + k % 2', '&row[x & 1], &x', 'p, &y', '&rc, &y'),
);
const callForms = oneOf(
  'CALL;\nSHOW',
  'rc = CALL;\nSHOW',
  'rc = CALL;\nif (rc > 0)\n    SHOW',
  'if (CALL > 0)\n    SHOW',
  'if (!CALL)\n    SHOW',
  'if (k > 1 && CALL == 1)\n    SHOW',
  'while (n++ < 3 && CALL > 0) {\n    if (n == 2)\n        continue;\n    SHOW\n}',
  '{\n    int got = CALL;\n    if (got == 1)\n        SHOW\n}',
  'if (k == 2)\n    goto again@;\nn++;\nagain@:\nrc = CALL;\nif (rc == 1)\n    SHOW',
  'rc = k % 2 ? CALL : 1;\nif (rc == 1)\n    SHOW',
);
const swaps = oneOf('', 't = x; x = y; y = t;', 't = x; x = y; y = t; n += t;', 't = box#.x; box#.x = y; y = t;', 't = x; x = row[x & 1]; row[x & 1] = t;');

const tupleScene = fc
  .record({
    steps: listOf(fc.oneof({ weight: 6, arbitrary: plainSteps }, trapSteps), 4),
    storesFirst: fc.boolean(),
    forward: fc.option(forwards, { freq: 2 }),
    calls: fc.array(fc.tuple(callForms, targets), { minLength: 1, maxLength: 2 }),
    swap: swaps,
  })
  .map(({ steps, storesFirst, forward, calls, swap }) => {
    const callee = forward ? 'outer#' : 'inner#';
    const show = 'printf("%d %d %d %d %d;", rc, x, y, row[0], row[1]);';
    const uses = calls.map(([form, where], index) =>
      form.replace('CALL', `${callee}(k, ${where})`).replace('SHOW', show).replaceAll('@', String(index)),
    );
    const body = [...(storesFirst ? ['*a = 0;', '*b = -1;'] : []), ...steps, '*a = k + 10;', '*b = k + 20;'];
    const exit = steps.some((step) => step.includes('goto')) ? 'out:\n' : '';
    return `static int calls#, shared# = 3;
static struct box# { int x, y; } box#;
static int inner#(int k, int *a, int *b)
{
${lines(body)}${exit}    return 1;
}
${forward ? `static int outer#(int k, int *a, int *b)\n{\n${lines([forward])}}` : ''}
static void run#(int k)
{
    int rc = 0, x = 40, y = 50, n = 0, t;
    int row[2] = { 60, 70 }, *p = k % 2 ? &row[1] : &shared#;

${lines([swap, ...uses, 'printf("%d %d %d %d\\n", n, calls#, shared#, box#.y);'])}}
`;
  });

// Lifetimes

const lifetimeSteps = fc.oneof(
  { weight: 5, arbitrary: oneOf('use#(&a);', 'use#(&b);', 'if (k == 1) {\n    BOTH\n    return 1;\n}', 'if (k == 2)\n    goto out;') },
  oneOf(
    'if (k == 3)\n    return 3;',
    'if (k == 0) {\n    drop#(&a);\n    drop#(&b);\n    return 4;\n}',
    'if (k == 3) {\n    BOTH\n    return printf("late ");\n}',
    'if (k == 1) {\n    BOTH\n    return live#;\n}',
    'if (k == 2) {\n    drop#(&b);\n    open#(&b, 9);\n}',
    'peek#(a);',
    'for (int i = 0; i < 3; i++) {\n    struct res# c;\n    open#(&c, i);\n    if (i == k) {\n        drop#(&c);\n        continue;\n    }\n    use#(&c);\n    drop#(&c);\n}',
    'if (k > 1) {\n    struct res# c;\n    open#(&c, 5);\n    if (k == 2)\n        drop#(&c);\n}',
  ),
);

const lifetimeScene = fc
  .record({ steps: listOf(lifetimeSteps, 4), ending: oneOf('BOTH', 'BOTH', 'BOTH', 'drop#(&a);\ndrop#(&b);', 'BOTH\nprintf("end ");') })
  .map(({ steps, ending }) => {
    const spell = (items: readonly string[]): string =>
      lines(items.map((item) => item.replace(/( *)BOTH/, '$1drop#(&b);\n$1drop#(&a);')));
    const exit = steps.some((step) => step.includes('goto')) ? 'out:\n' : '';
    return `struct res# { char *data; int id; };
static int live#;
static void open#(struct res# *r, int id)
{
${lines(['r->data = malloc(4);', 'r->id = id;', 'live#++;', 'printf("+%d ", id);'])}}
static void drop#(struct res# *r)
{
${lines(['printf("-%d ", r->id);', 'live#--;', 'free(r->data);'])}}
static void use#(struct res# *r) { printf("u%d ", r->id); }
${steps.includes('peek#(a);') ? 'static void peek#(struct res# r) { printf("p%d ", r.id); }' : ''}
static int scope#(int k)
{
    struct res# a, b;

    open#(&a, 1);
    open#(&b, 2);
${spell(steps)}${exit}${spell([ending])}    return 0;
}
static void run#(int k)
{
${lines(['int result = scope#(k);', 'printf("%d %d\\n", result, live#);'])}}
`;
  });

// Enums

const enumUses = fc.oneof(
  { weight: 3, arbitrary: oneOf('printf("%s ", NAME(e));', 'if (e == B#)\n    printf("b ");', 'for (i = 0; i < N#; i++)\n    printf("%s ", NAME(i));', 'seen[e]++;', 'switch (e) {\ncase A#:\n    printf("a ");\n    break;\ndefault:\n    printf("other ");\n}') },
  oneOf('printf("%d ", e);', 'if (e)\n    printf("set ");', 'e = (e + 1) % N#;', 'e = k % N#;', 'printf("%d ", (e | B#) + C#);', 'if (e < C#)\n    e++;', 'memset(&e, 0, sizeof e);', 'printf("%d ", (int)sizeof e);'),
);

const enumScene = fc
  .record({ isMacros: fc.boolean(), isTable: fc.boolean(), first: oneOf('"A#"', '"one"'), uses: listOf(enumUses, 4) })
  .map(({ isMacros, isTable, first, uses }) => {
    const type = isMacros ? 'int' : 'enum kind#';
    const group = isMacros ? ['A#', 'B#', 'C#', 'N#'].map((name, value) => `#define ${name} ${value}`).join('\n') : 'enum kind# { A#, B#, C#, N# };';
    const names = isTable
      ? `static const char *const names#[] = { ${first}, "B#", "C#" };`
      : `static const char *name#(${type} e)\n{\n${lines([`switch (e) {\ncase A#: return ${first};\ncase B#: return "B#";\ncase C#: return "C#";\ndefault: return "?";\n}`])}}`;
    const body = lines([...uses, 'printf("%s %d\\n", NAME(e), seen[B#]);']).replace(/NAME\((\w)\)/g, isTable ? 'names#[$1]' : 'name#($1)');
    return `${group}
${names}
static void run#(int k)
{
    ${type} e = k == 0 ? A# : k == 1 ? B# : C#;
    int i, seen[N#] = { 0 };

${body}}
`;
  });

export const scenes = { tuples: tupleScene, lifetimes: lifetimeScene, enums: enumScene };

/** A program that runs each scene with several arguments. */
export function programOf(parts: readonly string[]): string {
  const numbered = parts.map((part, index) => part.replace(/(?<=\w)#/g, `_${index}`));
  const calls = parts.map((_, index) => `for (k = 0; k < 5; k++)\n    run_${index}(k);`);
  const headers = ['stdio', 'stdlib', 'string'].map((name) => `#include <${name}.h>\n`).join('');
  return `${headers}\n${numbered.join('\n')}\nint main(void)\n{\n${lines(['int k;', ...calls, 'return 0;'])}}\n`;
}
