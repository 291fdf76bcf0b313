/** Follows `#pragma pack`. */
export class Packing {
  /** The limit on members' alignment, if one is in force. */
  current: number | undefined = undefined;
  private readonly saved: (number | undefined)[] = [];

  /** Takes any pragma's text, and says whether it was this one. */
  read(pragma: string): boolean {
    const words = /^\s*pack\s*\((.*)\)/
      .exec(pragma)?.[1]
      .split(',')
      .map((word) => word.trim());
    if (!words) return false;
    const size = Number(words.at(-1)) || undefined;
    if (words[0] === 'pop') {
      this.current = this.saved.pop();
    } else if (words[0] === 'push') {
      this.saved.push(this.current);
      this.current = size ?? this.current;
    } else {
      this.current = size;
    }
    return true;
  }
}
