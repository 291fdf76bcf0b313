const codes = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };

export type Style = keyof typeof codes;

export function paint(text: string, style: Style, colour: boolean): string {
  return colour ? `\x1b[${codes[style]}m${text}\x1b[0m` : text;
}

/** Colour goes to terminals only, unless `NO_COLOR` or `FORCE_COLOR` says otherwise. */
export function usesColour(stream: { readonly isTTY?: boolean }): boolean {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  if (FORCE_COLOR) return FORCE_COLOR !== '0';
  return stream.isTTY === true && TERM !== 'dumb';
}
