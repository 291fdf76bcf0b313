// Programs that print the values of random expressions over every kind of integer, and some floating types. They have
// no undefined behaviour under -fwrapv: divisors and shift counts come from lists of safe ones.
import fc from 'fast-check';

const integerTypes = [
  ...['_Bool', 'char', 'signed char', 'unsigned char', 'short', 'unsigned short', 'int', 'unsigned'],
  ...['long', 'unsigned long', 'long long', 'unsigned long long', 'enum plain', 'enum sign'],
];
const fields = ['unsigned narrow : 3', 'int small : 5', 'unsigned full : 32', 'unsigned long wide : 9'];
const fieldNames = fields.map((field) => field.split(' ').at(-3));

const ofEachType = (name: (index: number) => string): string[] => integerTypes.map((_, index) => name(index));

/** The arrays hold a negative or huge value, a small one, and one with high bits set. */
const declarations = [
  '#include <stdio.h>',
  'enum plain { ZERO, ONE, FIVE = 5 };',
  'enum sign { MINUS = -3, TWO = 2 };',
  `struct bits { ${fields.join('; ')}; };`,
  'static struct bits b = { 2, -7, 4000000000u, 300 }, t;',
  'static float f = 2.5f;',
  'static double d = 1.25;',
  ...integerTypes.map(
    (type, i) =>
      `static ${type} a${i}[3], m${i}, s${i}, h${i}, t${i}, u${i}[1];\n` +
      `static void set${i}(void) { a${i}[0] = m${i} = -23; a${i}[1] = s${i} = 3; a${i}[2] = h${i} = 0x7654321089abcde9; }`,
  ),
];

const smallValues = [
  ...ofEachType((i) => `s${i}`),
  ...ofEachType((i) => `a${i}[1]`),
  '1',
  '2u',
  '3L',
  '4ull',
  'FIVE',
  'b.narrow',
];
const divisors = [...smallValues, ...ofEachType((i) => `m${i}`), '300', '-7', 'MINUS', "'\\351'", 'b.small', 'b.wide'];
const leaves = [
  ...divisors,
  ...ofEachType((i) => `h${i}`),
  ...ofEachType((i) => `a${i}[0]`),
  ...ofEachType((i) => `*a${i}`),
  ...fieldNames.map((name) => `b.${name}`),
  ...['0', '0', '1', "'a'", '255', '0x80000000', '0xffffffffffffffffLL', '70000lu', 'ZERO', 'TWO', 'sizeof(int)'],
];

const oneOf = (choices: readonly string[]): fc.Arbitrary<string> => fc.constantFrom(...choices);

/** Fills each `$` of the template in turn. */
function shaped(template: string, ...parts: fc.Arbitrary<string>[]): fc.Arbitrary<string> {
  return fc.tuple(...parts).map((texts) => template.split('$').reduce((all, text, i) => all + texts[i - 1] + text));
}

function expression(depth: number): fc.Arbitrary<string> {
  if (depth === 0) return oneOf(leaves);
  const part = fc.oneof(oneOf(leaves), expression(depth - 1));
  return fc.oneof(
    shaped('($ $ $)', part, oneOf(['+', '-', '*', '&', '|', '^']), part),
    shaped('($ $ $)', part, oneOf(['+', '-', '<', '>=', '==', '!=', '&&']), part),
    shaped('($ $ $)', part, oneOf(['/', '%']), oneOf(divisors)),
    shaped('($ $ $)', part, oneOf(['<<', '>>']), oneOf(smallValues)),
    shaped('($ $)', oneOf(['-', '~', '!', '+', ...integerTypes.map((type) => `(${type})`)]), part),
    shaped('($ ? $ : $)', oneOf(['s6', '!s6']), part, part),
    fc.oneof(shaped('(s6, $)', part), shaped('({ $; })', part)),
  );
}

function update(value: fc.Arbitrary<string>): fc.Arbitrary<string> {
  const targets = [
    ...ofEachType((i) => `t${i}`),
    ...ofEachType((i) => `u${i}[0]`),
    ...fieldNames.map((name) => `t.${name}`),
  ];
  const change = fc.oneof(
    shaped(' $ $', oneOf(['=', '+=', '-=', '*=', '&=', '|=', '^=']), value),
    shaped(' $ $', oneOf(['/=', '%=']), oneOf(divisors)),
    shaped(' $ $', oneOf(['<<=', '>>=']), oneOf(smallValues)),
    oneOf(['++', '--']),
  );
  const scaled = shaped(' $ $', oneOf(['*=', '+=', '/=']), oneOf(['f', 'd', '1.5']));
  return fc
    .tuple(oneOf(targets), fc.oneof(fc.tuple(oneOf(leaves), change), fc.tuple(fc.constant('1'), scaled)))
    .map(([target, [start, rest]]) => `${target} = ${start}; show(${target}${rest}); show(${target});`);
}

/** One line of a program. Each prints one line. */
export const statement: fc.Arbitrary<string> = fc.oneof(
  shaped('show($);', expression(3)),
  shaped('show($ < 0);', expression(2)),
  shaped('show(sizeof($ $ $));', expression(1), oneOf(['+', '<<', '&', '? ZERO :']), oneOf(leaves)),
  shaped('show(sizeof($));', oneOf(leaves.filter((leaf) => !leaf.startsWith('b.')))),
  shaped('{ $ v = $; show(v); }', oneOf(integerTypes), expression(3)),
  shaped('printf(" %g", $ $ $);', expression(2), oneOf(['+', '*']), oneOf(['f', 'd'])),
  update(expression(1)),
);

export function programOf(statements: readonly string[]): string {
  return [
    ...declarations,
    'static void show(long long value) { printf(" %lld", value); }',
    ...statements.map((text, index) => `static void line${index}(void) { ${text} }`),
    'int main(void) {',
    ...ofEachType((i) => `set${i}();`),
    ...statements.map((_, index) => `line${index}(); puts("");`),
    '}\n',
  ].join('\n');
}
