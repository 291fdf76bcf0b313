import fc from 'fast-check';
import { lines, listOf, oneOf } from './parts.js';

const plainSteps = oneOf(
  '*a = k + 1;',
  '*b = k * 2;',
  'if (k == 1)\n    return 0;',
  'if (k == 2)\n    return -1;',
  'if (k % 2)\n    *a = 7;',
  'if (k == 3) {\n    *b = k;\n    return 0;\n}',
  'calls#++;',
);
const trapSteps = oneOf(
  '*a += 1;',
  '*b = shared#;',
  'shared# += 5;',
  'printf("[%d]", box#.x);',
  'if (k == 0)\n    goto out;',
  'if (b == a)\n    return 0;',
);
const forwards = oneOf(
  'return inner#(k, a, b);',
  'return inner#(k + 1, b, a);',
  '*a = 9;\nreturn inner#(k, a, b);',
  'if (inner#(k, a, b) <= 0)\n    return 0;\n*a += *b;\nreturn 1;',
  'int rc = inner#(k, a, b);\nreturn rc;',
  '*a = 5;\nif (inner#(k, a, b) <= 0)\n    return 0;\nreturn 1;',
  'return inner#(k, a, b) > 0 || inner#(k + 2, a, b) > 0;',
  'return inner#(k, a, b) && inner#(k - 1, a, b);',
);
const targets = fc.oneof(
  { weight: 5, arbitrary: fc.constant('&x, &y') },
  oneOf(
    '&x, &x',
    '&shared#, &y',
    '&box#.x, &box#.y',
    '&row[0], &row[1]',
    'row, row + k % 2',
    '&row[x & 1], &x',
    'p, &y',
    '&rc, &y',
  ),
);
const callForms = oneOf(
  'CALL;\nSHOW',
  'rc = CALL;\nSHOW',
  'rc = CALL;\nif (rc > 0)\n    SHOW',
  'if (CALL > 0)\n    SHOW',
  'if (!CALL)\n    SHOW',
  'switch (CALL) {\ncase 1:\n    SHOW\n}',
  'switch (CALL) {\ncase 0:\n    break;\ndefault:\n    SHOW\n}',
  'if (__builtin_expect(CALL == 1, 1))\n    SHOW',
  'n += CALL;\nSHOW',
  'if (k > 1 && CALL == 1)\n    SHOW',
  'while (n++ < 3 && CALL > 0) {\n    if (n == 2)\n        continue;\n    SHOW\n}',
  '{\n    int got = CALL;\n    if (got == 1)\n        SHOW\n}',
  'if (k == 2)\n    goto again@;\nn++;\nagain@:\nrc = CALL;\nif (rc == 1)\n    SHOW',
  'rc = k % 2 ? CALL : 1;\nif (rc == 1)\n    SHOW',
);
const swaps = oneOf(
  '',
  't = x; x = y; y = t;',
  't = x; x = y; y = t; n += t;',
  't = box#.x; box#.x = y; y = t;',
  't = x; x = row[x & 1]; row[x & 1] = t;',
);

export const tupleScene = fc
  .record({
    steps: listOf(fc.oneof({ weight: 6, arbitrary: plainSteps }, trapSteps), 4),
    storesFirst: fc.boolean(),
    forward: fc.option(forwards, { freq: 2 }),
    calls: fc.array(fc.tuple(callForms, targets), { minLength: 1, maxLength: 2 }),
    swap: swaps,
    start: oneOf(0, 40),
  })
  .map(({ steps, storesFirst, forward, calls, swap, start }) => {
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
    int rc = 0, x = ${start}, y = ${start}, n = 0, t;
    int row[2] = { 60, 70 }, *p = k % 2 ? &row[1] : &shared#;

${lines([swap, ...uses, 'printf("%d %d %d %d\\n", n, calls#, shared#, box#.y);'])}}
`;
  });

// The target is a member, an element or a global, which the callee may or may not reach in another way.
const lookers = oneOf(
  'seen# += in[0];',
  'seen# += peek#(in);',
  'seen# += *kept#;',
  'seen# += total#.lo;',
  'printf("<%d>", in[1]);',
  'seen# += (int)strlen("text");',
  'seen# += memcmp(in, in + 1, sizeof *in) > 0;',
  'in++;\nseen# += in[-1];',
);

export const visibleTargetScene = fc
  .record({
    before: listOf(lookers, 1),
    after: listOf(lookers, 2),
    last: oneOf('k + 2', 'in[0] + 1', 'seen#', '*lo + 1'),
    source: oneOf('row', 'row', 'other', '&range.lo', '&total#.lo', 'heap', 'k % 2 ? row : other'),
    target: oneOf(
      '&to->lo, &to->hi',
      '&to->lo, &to->hi',
      '&total#.lo, &total#.hi',
      'cells, cells + 1',
      '&cells[1], &to->hi',
    ),
    cells: oneOf('other', 'other', 'heap', '&range.lo'),
    kept: oneOf('', '', 'kept# = other;', 'kept# = &range.lo;', 'kept# = heap;'),
  })
  .map(
    ({ before, after, last, source, target, cells, kept }) => `struct range# { int lo, hi, rest[6]; };
static struct range# total# = { 1, 2 };
static int seen#, *kept# = &seen#;
static int peek#(const int *at) { return *at; }
static void measure#(int k, const int *in, int *lo, int *hi)
{
${lines([...before, '*lo = k + 30;', ...after, `*hi = ${last};`])}}
static void fit#(int k, const int *in, struct range# *to, int *cells)
{
    measure#(k, in, ${target});
}
static void run#(int k)
{
    struct range# range = { 3, 4 };
    int row[8] = { 5, 6 }, other[8] = { 7, 8 }, *heap = calloc(8, sizeof(int));

${lines([kept, `fit#(k, ${source}, &range, ${cells});`, 'kept# = &seen#;'])}    printf("%d %d %d %d %d %d\\n", seen#, range.lo, range.hi, total#.lo, other[0] + other[1], heap[0] + heap[1]);
    free(heap);
}
`,
  );
