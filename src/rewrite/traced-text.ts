import { firstFrom } from './spans.js';

interface Stretch {
  readonly start: number;
  readonly from: number;
  readonly isCopy: boolean;
}

/** Builds a text out of an older one, and remembers where each part came from. */
export class TracedText {
  private readonly parts: string[] = [];
  private readonly stretches: Stretch[] = [];
  private length = 0;

  /** `from` is where the older text has these bytes, if they are a copy, or else the place that they stand for. */
  append(text: string, from: number, isCopy: boolean): void {
    if (text === '') return;
    this.stretches.push({ start: this.length, from, isCopy });
    this.parts.push(text);
    this.length += text.length;
  }

  toString(): string {
    return this.parts.join('');
  }

  olderOffset(offset: number): number {
    const stretch = this.stretches[firstFrom(this.stretches, offset + 1) - 1] as Stretch | undefined;
    if (!stretch) return 0;
    return stretch.isCopy ? stretch.from + offset - stretch.start : stretch.from;
  }
}
