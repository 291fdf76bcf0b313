// Reads cfa-migrate.json. schema/cfa-migrate.schema.json defines it.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ErrorObject } from 'ajv';
import type { Hints } from '../rewrite/codemod.js';
import { SourceFile, toByteText, toDisplayText, type Span } from '../source/file.js';
import { displayPath } from '../source/format-diagnostic.js';
import { didYouMean } from '../source/nearest.js';
import { packageRoot } from '../source/package-root.js';
import { causeOf, UsageError } from './errors.js';
import { foldersUpFrom, gitRootOf, isInside, realPathOf } from './paths.js';

export interface ConfigFile {
  readonly paths?: readonly string[];
  readonly exclude?: readonly string[];
  readonly flags?: readonly string[];
  readonly configurations?: Readonly<Record<string, { readonly flags?: readonly string[] }>>;
  readonly compileCommands?: string;
  readonly public?: readonly string[];
  readonly only?: readonly string[];
  readonly enable?: readonly string[];
  readonly skip?: readonly string[];
  readonly transforms?: readonly string[];
  readonly without?: readonly string[];
  readonly hints?: Hints;
  readonly compiler?: string;
  readonly linkFlags?: readonly string[];
  readonly run?: readonly string[];
}

export const configFileName = 'cfa-migrate.json';

/** The nearest one at or above `folder`, without leaving its repository. */
export function findConfigFile(folder: string): string | undefined {
  const top = gitRootOf(folder) ?? '/';
  return foldersUpFrom(folder)
    .filter((candidate) => isInside(top, candidate))
    .map((candidate) => join(candidate, configFileName))
    .find((path) => existsSync(path));
}

export async function readConfigFile(path: string): Promise<ConfigFile> {
  const file = readJsonFile(path);
  const config = parseJson(file);
  const { Ajv } = await import('ajv');
  const schema = JSON.parse(readFileSync(join(packageRoot, 'schema', 'cfa-migrate.schema.json'), 'utf8')) as object;
  const validate = new Ajv({ allErrors: true, verbose: true, meta: false, validateSchema: false }).compile<ConfigFile>(
    schema,
  );
  if (validate(config)) return config;
  const [first, ...others] = (validate.errors ?? []).map((error) => describeFault(error, file));
  throw new UsageError(first.message, first.span, others);
}

function readJsonFile(path: string): SourceFile {
  try {
    return new SourceFile(displayPath(path), realPathOf(path), readFileSync(path, 'latin1'), false);
  } catch (error) {
    throw new UsageError(`cannot read ${displayPath(path)}: ${causeOf(error)}`);
  }
}

function parseJson(file: SourceFile): unknown {
  const text = toDisplayText(file.text).replace(/^\uFEFF/, ' ');
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = Number(/at position (\d+)/.exec(causeOf(error))?.[1] ?? 0);
    const start = toByteText(text.slice(0, position)).length;
    throw new UsageError(`not valid JSON: ${causeOf(error)}`, { file, start, end: start + 1 });
  }
}

function describeFault(error: ErrorObject, file: SourceFile): { message: string; span: Span } {
  const keys = error.instancePath.split('/').slice(1);
  if (error.keyword === 'additionalProperties') {
    const key = String(error.params.additionalProperty);
    const valid = Object.keys((error.parentSchema?.properties ?? {}) as object);
    const hint = didYouMean(key, valid) || `; the keys here are ${valid.join(', ')}`;
    return { message: `unknown key '${key}'${hint}`, span: locateKeys([...keys, key], file) };
  }
  const fault = keys[0] === 'version' ? 'must be 1, the only one that this release reads' : error.message;
  return { message: `${keys.join('.') || 'the configuration'} ${fault}`, span: locateKeys(keys, file) };
}

/** The last of nested keys, each searched for after the one before it. */
function locateKeys(keys: readonly string[], file: SourceFile): Span {
  let span = { file, start: 0, end: 0 };
  for (const key of keys) {
    const quoted = toByteText(JSON.stringify(key));
    const start = file.text.indexOf(quoted, span.end);
    if (start >= 0) span = { file, start, end: start + quoted.length };
  }
  return span;
}
