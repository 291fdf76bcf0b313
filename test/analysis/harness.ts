import assert from 'node:assert/strict';
import { analysisOf, type ProgramAnalysis } from '../../src/rewrite/api.js';
import { analyse, soundUnits } from '../../src/rewrite/analyse.js';
import { SourceFile } from '../../src/source/file.js';
import { SourceStore } from '../../src/source/store.js';
import type { FunctionDefinition } from '../../src/syntax/nodes.js';
import type { Entity } from '../../src/types/entities.js';

export interface Analysed {
  readonly analysis: ProgramAnalysis;
  /** The first entity of that name. */
  entity(name: string): Entity;
  definition(name: string): FunctionDefinition;
}

export function analysed(
  sources: string | Readonly<Record<string, string>>,
  publicHeaders: readonly string[] = [],
): Analysed {
  const store = new SourceStore();
  const files = Object.entries(typeof sources === 'string' ? { 'a.c': sources } : sources).map(([name, text]) =>
    store.add(new SourceFile(`/project/${name}`, `/project/${name}`, text, false)),
  );
  const units = files
    .filter(({ path }) => /\.c(fa)?$/.test(path))
    .map((file) => analyse({ file, configuration: { flags: [] } }, store));
  assert.deepEqual(
    units.flatMap(({ errors }) => errors.map(({ message }) => message)),
    [],
  );
  const published = files.filter(({ path }) => publicHeaders.includes(path.slice('/project/'.length)));
  const analysis = analysisOf({ units: soundUnits(units), files, publicHeaders: new Set(published) });
  const entity = (name: string): Entity => analysis.entitiesNamed(name)[0] ?? assert.fail(`no '${name}'`);
  return {
    analysis,
    entity,
    definition: (name) => analysis.definitionOf(entity(name)) ?? assert.fail(`no body for '${name}'`),
  };
}
