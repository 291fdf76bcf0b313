// Follows `#include` lines by their text alone, so that those in branches that are off count too.
import { readFileSync, statSync } from 'node:fs';
import { dirname, isAbsolute, resolve } from 'node:path';
import { toDisplayText } from '../source/file.js';

/** The existing files that a text includes by a name relative to its own folder or to one of `searched`. */
export function includedBy(path: string, text: string, searched: readonly string[] = []): string[] {
  const found: string[] = [];
  for (const [, quoted, angled] of text.matchAll(/#[ \t]*include[ \t]*(?:"([^"\n]+)"|<([^>\n]+)>)/g)) {
    const name = toDisplayText(quoted ?? angled);
    const folders = isAbsolute(name) ? [] : quoted ? [dirname(path), ...searched] : searched;
    const target = folders.map((folder) => resolve(folder, name)).find(isFile);
    if (target) found.push(target);
  }
  return found;
}

/** The readable files that `paths` include, directly or not, with their texts. `isKnown` files are not entered. */
export function includeClosure(
  paths: Iterable<string>,
  searched: readonly string[],
  isKnown: (path: string) => boolean = () => false,
): Map<string, string> {
  const texts = new Map<string, string>();
  const pending = new Set(paths);
  for (const path of pending) {
    const text = readIfPossible(path);
    if (text === undefined) continue;
    texts.set(path, text);
    for (const target of includedBy(path, text, searched)) if (!isKnown(target)) pending.add(target);
  }
  return texts;
}

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}

function readIfPossible(path: string): string | undefined {
  try {
    return readFileSync(path, 'latin1');
  } catch {
    return undefined;
  }
}
