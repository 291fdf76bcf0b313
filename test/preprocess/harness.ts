import { preprocess } from '../../src/preprocess/preprocessor.js';
import { writtenAt } from '../../src/preprocess/token.js';
import type { Configuration, PreprocessedUnit } from '../../src/preprocess/unit.js';
import { SourceFile } from '../../src/source/file.js';
import { SourceStore } from '../../src/source/store.js';

export type Sources = string | Readonly<Record<string, string>>;

/** Preprocesses the first of some files that exist only in memory. */
export function unitOf(
  sources: Sources,
  configuration: Configuration = { flags: [] },
  base?: SourceStore,
): PreprocessedUnit {
  const store = new SourceStore(base);
  const [first] = Object.entries(typeof sources === 'string' ? { 'a.c': sources } : sources).map(([name, text]) =>
    store.add(new SourceFile(`/project/${name}`, `/project/${name}`, text, false)),
  );
  return preprocess(first, configuration, store);
}

/** The tokens that the project's own text put into the unit, with spaces between. */
export function ownText({ tokens }: PreprocessedUnit): string {
  const isOwn = (token: (typeof tokens)[0]): boolean => token.kind !== 'end' && !writtenAt(token).file.isSystem;
  return tokens
    .filter(isOwn)
    .map(({ text }) => text)
    .join(' ');
}

export function problemsOf({ diagnostics }: PreprocessedUnit): string[] {
  return diagnostics.map(({ id, span }) => `${id}@${span?.file.lineAt(span.start)}`);
}
