import { preprocess } from '../../src/preprocess/preprocessor.js';
import type { ResolvedUnit } from '../../src/resolve/annotations.js';
import { resolveC } from '../../src/resolve/c/resolver.js';
import { SourceFile } from '../../src/source/file.js';
import { SourceStore } from '../../src/source/store.js';
import { parse } from '../../src/syntax/parser.js';

/** Throws if the text does not parse. */
export function resolveText(text: string): ResolvedUnit {
  const store = new SourceStore();
  const file = store.add(new SourceFile('/project/a.c', '/project/a.c', text, false));
  const unit = preprocess(file, { flags: [] }, store);
  const { tree, diagnostics } = parse(unit);
  const [fault] = [...unit.diagnostics, ...diagnostics];
  if (fault) throw new Error(fault.message);
  return resolveC(tree);
}
