import fc from 'fast-check';
import { lines, listOf, oneOf } from './parts.js';

const lifetimeSteps = fc.oneof(
  {
    weight: 5,
    arbitrary: oneOf(
      'use#(&a);',
      'use#(&b);',
      'if (k == 1) {\n    BOTH\n    return 1;\n}',
      'if (k == 2)\n    goto out;',
    ),
  },
  oneOf(
    'if (k == 3)\n    return 3;',
    'if (k == 0) {\n    drop#(&a);\n    drop#(&b);\n    return 4;\n}',
    'if (k == 3) {\n    BOTH\n    return printf("late ");\n}',
    'if (k == 1) {\n    BOTH\n    return live#;\n}',
    'if (k == 2) {\n    drop#(&b);\n    open#(&b, 9);\n}',
    'peek#(a);',
    'switch (k) {\ncase 1:\n    open#(&spare, 6);\n    use#(&spare);\n    drop#(&spare);\ncase 2:\n    printf("two ");\n}',
    'for (int i = 0; i < 3; i++) {\n    struct res# c;\n    open#(&c, i);\n    if (i == k) {\n        drop#(&c);\n        continue;\n    }\n    use#(&c);\n    drop#(&c);\n}',
    'if (k > 1) {\n    struct res# c;\n    open#(&c, 5);\n    if (k == 2)\n        drop#(&c);\n}',
  ),
);

export const lifetimeScene = fc
  .record({
    steps: listOf(lifetimeSteps, 4),
    ending: oneOf('BOTH', 'BOTH', 'BOTH', 'drop#(&a);\ndrop#(&b);', 'BOTH\nprintf("end ");'),
  })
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
    struct res# a, b${steps.some((step) => step.includes('spare')) ? ', spare' : ''};

    open#(&a, 1);
    open#(&b, 2);
${spell(steps)}${exit}${spell([ending])}    return 0;
}
static void run#(int k)
{
${lines(['int result = scope#(k);', 'printf("%d %d\\n", result, live#);'])}}
`;
  });

// An init that returns a status, and may or may not leave the object empty when it fails.
const initSteps = oneOf(
  'if (id == 1)\n    return -1;',
  'if (id == 2) {\n    free(r->data);\n    r->data = NULL;\n    return -1;\n}',
  'if (id == 3)\n    return 1;',
  'if (id == 0) {\n    shut#(r);\n    return -2;\n}',
  'r->id = id + 10;',
);
const fallibleUses = oneOf(
  'if (start#(&a, k) < 0)\n    return 1;\nUSE\nshut#(&a);',
  'if (start#(&a, k) != 0)\n    return 1;\nUSE\nshut#(&a);',
  'rc = start#(&a, k);\nif (rc == 0) {\n    USE\n    shut#(&a);\n}',
  'rc = start#(&a, k);\nif (rc >= 0)\n    shut#(&a);',
  'if (start#(&a, k) < 0)\n    goto out;\nif (start#(&b, k + 1) < 0)\n    goto undo;\nUSE\nshut#(&b);\nundo:\nshut#(&a);\nout:',
  'for (rc = 0; rc < 4; rc++) {\n    if (start#(&a, rc) < 0)\n        continue;\n    USE\n    shut#(&a);\n}',
  'if (start#(&a, 4) < 0 || start#(&a, k) < 0)\n    return 2;\nshut#(&a);',
  'if (k == 4)\n    return 3;\nif (start#(&a, k) < 0)\n    return 1;\nshut#(&a);\nprintf("after ");',
);

export const fallibleScene = fc
  .record({
    opening: oneOf('', 'r->data = NULL;', 'memset(r, 0, sizeof *r);', '*r = (struct job#){ 0 };'),
    early: oneOf('', 'if (id == 1)\n    return -1;'),
    steps: listOf(initSteps, 2),
    closing: oneOf(
      'if (r->data)\n    printf("-%d ", r->id);',
      'if (!r->data)\n    return;\nprintf("-%d ", r->id);',
      '',
      'printf("- ");',
    ),
    use: fallibleUses,
  })
  .map(({ opening, early, steps, closing, use }) => {
    const setUp = [opening, early, 'r->data = malloc(4);', 'r->id = id;', ...steps, 'return 0;'];
    return `struct job# { char *data; int id; };
static void shut#(struct job# *r)
{
${lines([closing, 'free(r->data);', 'r->data = NULL;'])}}
static int start#(struct job# *r, int id)
{
${lines(setUp)}}
static int scope#(int k)
{
    struct job# a${use.includes('&b') ? ', b' : ''};
    int rc = 0;

${lines([use.replace('USE', 'printf("u%d ", a.id);')])}    return rc;
}
static void run#(int k)
{
    printf("%d\\n", scope#(k));
}
`;
  });

// A create and a free through hooks that count, where an allocation can fail.
const fillSteps = oneOf(
  'n->id = id;',
  'n->size = size;',
  'n->size = id + 1;',
  'id += 2;',
  'printf("+%d ", n->size);',
  'if (id == 1) {\n    unmake#(n);\n    return NULL;\n}',
  'if (id == 2) {\n    printf("%d ", n->size);\n    put#(n->text);\n    put#(n);\n    return NULL;\n}',
  'if (!(n->extra = id == 3 ? NULL : get#(2))) {\n    put#(n->text);\n    put#(n);\n    return NULL;\n}',
);

export const heapScene = fc
  .record({
    steps: listOf(fillSteps, 4),
    guard: oneOf('', 'if (!n)\n    return;', 'if (--n->refs > 0)\n    return;'),
    after: oneOf('', 'printf("gone ");'),
  })
  .map(
    ({ steps, guard, after }) => `struct node# { char *text, *extra; int id, size, refs; };
static int blocks#;
static void *counted#(size_t size) { blocks#++; return calloc(1, size); }
static void uncounted#(void *block) { blocks# -= block != NULL; free(block); }
static void *(*get#)(size_t) = counted#;
static void (*put#)(void *) = uncounted#;
static void unmake#(struct node# *n)
{
${lines([guard, 'printf("-%d:%d ", n->id, n->size);', 'put#(n->extra);', 'put#(n->text);', 'put#(n);', after])}}
static struct node# *make#(int id)
{
    int size = id * 2 + 1;
    struct node# *n = get#(sizeof *n);

${lines(['if (!n)\n    return NULL;', 'n->text = get#(size);', ...steps, 'return n;'])}}
static void run#(int k)
{
    struct node# *n = make#(k);

${lines(['if (n)\n    unmake#(n);', 'printf("%d\\n", blocks#);'])}}
`,
  );
