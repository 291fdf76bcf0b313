// Lowering writes C as plain strings without line breaks. Sources are Latin-1, so characters above 255 are free to
// serve as marks: each statement starts with one that names its token, and `emit` turns those into lines and `#line`.
import type { Token } from '../preprocess/token.js';

export const placeStart = '\u0100';
export const placeEnd = '\u0101';
/** Stands on both sides of a preprocessing directive. */
export const directiveMark = '\u0102';

export interface LoweredUnit {
  /** Type definitions and then prototypes, each after those that it needs. They hold no marks. */
  readonly declarations: readonly string[];
  readonly definitions: readonly string[];
  /** What the numbers between `placeStart` and `placeEnd` refer to. */
  readonly places: readonly Token[];
  readonly usesExceptions: boolean;
  /** Whether the address of a nested function is taken, for which gcc needs an executable stack. */
  readonly usesTrampolines: boolean;
}

/** Like `Array.join`, but it does not copy the parts, which would take quadratic time on deep nesting. */
export function concatenate(parts: readonly string[], separator = ' '): string {
  let text = '';
  for (const part of parts) if (part !== '') text = text === '' ? part : text + separator + part;
  return text;
}

export function directive(text: string): string {
  return `${directiveMark}#${text}${directiveMark}`;
}

export function integerLiteral(value: bigint): string {
  if (value < -0x7fffffffffffffffn || value > 0xffffffffffffffffn) {
    const [high, low] = [value >> 64n, BigInt.asUintN(64, value)];
    return `((__int128)${high}L * ((__int128)1 << 64) + ${low}UL)`;
  }
  if (value < 0n) return `(${value})`;
  return value > 0x7fffffffffffffffn ? `${value}UL` : String(value);
}
