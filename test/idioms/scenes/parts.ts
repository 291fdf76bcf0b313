import fc from 'fast-check';

export const oneOf = fc.constantFrom;
export const lines = (items: readonly string[]): string =>
  items
    .flatMap((item) => item.split('\n'))
    .map((line) => `    ${line}\n`)
    .join('');
export const listOf = (choices: fc.Arbitrary<string>, maxLength: number): fc.Arbitrary<string[]> =>
  fc.array(choices, { minLength: 1, maxLength });
