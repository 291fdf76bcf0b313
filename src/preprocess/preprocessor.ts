import { join } from 'node:path';
import { DiagnosticError } from '../source/diagnostic.js';
import { dialectOf, type Dialect, type SourceFile } from '../source/file.js';
import { runtimeFolder } from '../source/package-root.js';
import type { SourceStore } from '../source/store.js';
import { cforallPredefined, isVirtualFile } from './cforall-environment.js';
import { toCforallTokens } from './cforall-tokens.js';
import { computedMacroDeclarations } from './computed-macros.js';
import { gccProfile } from './gcc.js';
import { makeToken } from './make-token.js';
import { parseOptions } from './options.js';
import { SearchPath } from './search-path.js';
import { UnitReader } from './unit-reader.js';
import type { Configuration, PreprocessedUnit } from './unit.js';

/**
 * Preprocesses a file as gcc would, or in the Cforall dialect as the reference compiler's driver would. Errors are among
 * the unit's diagnostics. After one that ends the reading, such as a missing gcc, the unit has no tokens.
 */
export function preprocess(
  file: SourceFile,
  configuration: Configuration,
  store: SourceStore,
  dialect: Dialect = dialectOf(file.path),
): PreprocessedUnit {
  const options = parseOptions(configuration.flags, dialect);
  const reader = new UnitReader(file, dialect, configuration, options);
  const { state, diagnostics } = reader;
  try {
    const { predefined, systemFolders } = gccProfile(options.gccFlags);
    reader.searchPath = new SearchPath(store, options, systemFolders, dialect);
    const preamble = dialect === 'cforall' ? cforallPreamble(store, file) : [];
    for (const part of [computedMacroDeclarations, predefined, ...preamble, options.commandLine, file]) {
      reader.read({ file: part, path: part.path });
    }
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    diagnostics.push(error.diagnostic);
    state.tokens.length = 0;
  }

  const tokens = dialect === 'cforall' ? toCforallTokens(state.tokens) : state.tokens;
  tokens.push(makeToken('end', '', file, file.text.length, file.text.length, true, true));
  for (let index = 0; index < tokens.length; index++) tokens[index].index = index;
  return {
    file,
    dialect,
    configuration,
    tokens,
    files: [...state.files].filter((each) => !isVirtualFile(each)),
    inclusions: reader.inclusions,
    branches: reader.conditionals.branches,
    definitions: reader.definitions,
    macros: state.macros.values,
    expansions: reader.expansions,
    conditionNames: reader.conditionNames,
    undefinedNames: reader.undefinedNames,
    diagnostics,
  };
}

/** The prelude comes before the command line's macros, which must not change it. */
function cforallPreamble(store: SourceStore, file: SourceFile): SourceFile[] {
  const prelude = store.find(join(runtimeFolder, 'prelude.hfa'), true);
  return prelude && prelude.realPath !== file.realPath ? [cforallPredefined, prelude] : [cforallPredefined];
}
