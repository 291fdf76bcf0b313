import { isKeyword } from '../syntax/keywords.js';

/** Hands out C names that differ from each other, staying with the source's name where it can. */
export class NameSpace {
  private readonly taken = new Set<string>();
  private readonly lastSuffixes = new Map<string, number>();

  constructor(private readonly isReserved: (name: string) => boolean = () => false) {}

  claim(wanted: string): string {
    let name = wanted;
    let suffix = this.lastSuffixes.get(wanted) ?? 1;
    while (this.taken.has(name) || isKeyword(name, 'c') || this.isReserved(name)) name = `${wanted}__${++suffix}`;
    if (name !== wanted) this.lastSuffixes.set(wanted, suffix);
    this.taken.add(name);
    return name;
  }
}
