import assert from 'node:assert/strict';
import { findAll, type Codemod, type Context, type NodeKind, type NodeOf } from '../../src/rewrite/api.js';
import { migrate, type MigrationOptions, type MigrationResult } from '../../src/rewrite/engine.js';
import { SourceFile } from '../../src/source/file.js';
import { SourceStore } from '../../src/source/store.js';

export type Sources = string | Readonly<Record<string, string>>;

export interface Outcome extends MigrationResult {
  /** The new text of the first source. */
  readonly text: string;
  /** By new name. */
  readonly texts: Readonly<Record<string, string>>;
  /** The reasons of refusals and manual edits. */
  readonly reasons: readonly string[];
}

const folder = '/project/';

/** Runs codemods on sources in memory. C is kept as C unless one of them is a compat codemod. */
export function run(sources: Sources, codemods: readonly Codemod[], options: Partial<MigrationOptions> = {}): Outcome {
  const store = new SourceStore();
  const files = Object.entries(typeof sources === 'string' ? { 'a.c': sources } : sources).map(([name, text]) =>
    store.add(new SourceFile(folder + name, folder + name, text, false)),
  );
  const units = files
    .filter(({ path }) => /\.c(fa)?$/.test(path))
    .map((file) => ({ file, configuration: { flags: [] } }));
  const keepC = codemods.every(({ stage }) => stage !== 'compat');
  const result = migrate({ store, units, codemods, keepC, ...options });
  return {
    ...result,
    text: result.files.find(({ original }) => original === files[0])?.text ?? '',
    texts: Object.fromEntries(result.files.map(({ path, text }) => [path.slice(folder.length), text])),
    reasons: [...result.refusals, ...result.manualEdits].map(({ reason }) => reason),
  };
}

/** A codemod that visits each node of a kind whose text matches. */
export function each<Kind extends NodeKind>(
  kind: Kind,
  text: string | RegExp,
  visit: (node: NodeOf<Kind>, context: Context) => unknown,
  traits: Partial<Codemod> = {},
): Codemod {
  const plan = (context: Context): void => {
    for (const node of context.units.flatMap(({ tree }) => findAll(tree, kind))) {
      if (!context.isEditable(node)) continue;
      const written = context.textOf(node);
      if (typeof text === 'string' ? written === text : text.test(written)) visit(node, context);
    }
  };
  return { name: `test/${kind}`, description: 'A test.', plan, ...traits };
}

export const compat: Partial<Codemod> = { stage: 'compat' };

export function assertRewrites(source: string, codemods: readonly Codemod[], expected: string): void {
  const { text, diagnostics, reasons } = run(source, codemods);
  assert.deepEqual([...diagnostics.map(({ message }) => message), ...reasons], []);
  assert.equal(text, expected);
}

export function assertRefuses(source: string, codemods: readonly Codemod[], reason: string): void {
  const { text, reasons } = run(source, codemods);
  assert.equal(text, source);
  assert.ok(reasons.includes(reason), `expected ${reason}, got ${reasons.join()}`);
}
