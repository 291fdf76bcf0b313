// Damages source text in the ways that find faults in a front end: cuts, repeats, swaps, and odd bytes and tokens.

/** Returns an integer below its argument. */
export type Random = (limit: number) => number;

/** A small generator that gives the same numbers for the same seed on every machine. */
export function seededRandom(seed: number): Random {
  let state = seed;
  return (limit) => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) % Math.max(limit, 1);
  };
}

const fragments = [
  ...'( ) [ ] { } , ; : ? * & # ## " \' \\ ` `` @ @= ~ -~= ... .0.1 /* */ // <: %: ?{} ^?{} ?+? 0x 1e+ L"'.split(' '),
  ...'struct enum( typedef forall( trait for( choose( case else sizeof typeof( asm( __attribute__(( with( try'.split(
    ' ',
  ),
  ...'defined __VA_ARGS__ __VA_OPT__( __LINE__ _Pragma( __has_include( M M( N'.split(' '),
  ...['if ', 'ifdef ', 'elif ', 'else\n', 'endif\n', 'define ', 'undef ', 'include ', 'line ', 'pragma '].map(
    (word) => `\n#${word}`,
  ),
  ...['M(a, ...) ', 'M(a) #a M(a##a) ', 'N M(N '].map((rest) => `\n#define ${rest}`),
  ...['\n', '\r', '\\\n', '\0', '\f', '\xff', '\xef\xbb\xbf'],
];

export function mutate(original: string, donor: string, random: Random): string {
  let text = original;
  for (let count = 1 + random(4); count > 0; count--) {
    const start = random(text.length + 1);
    const end = start + random(random(4) === 0 ? 200 : 12);
    const [before, middle, after] = [text.slice(0, start), text.slice(start, end), text.slice(end)];
    const fragment = fragments[random(fragments.length)];
    const borrowed = donor.slice(random(donor.length)).slice(0, random(120));
    const outcomes = [
      (): string => before + after,
      (): string => before + fragment + after,
      (): string => `${before} ${fragment} ${middle}${after}`,
      (): string => before + borrowed + middle + after,
      (): string => before + middle.repeat(2 + random(40)) + after,
      (): string => before + fragment.repeat(2 + random(random(20) === 0 ? 3000 : 40)) + middle + after,
      (): string => before + String.fromCharCode(random(256)) + text.slice(start + 1),
      (): string => (random(4) === 0 ? before : before + after + middle),
    ];
    text = outcomes[random(outcomes.length)]();
  }
  return text;
}
