// Lowering turns the core tree of a unit into GNU C11. docs/lowering.md shows what each feature becomes.
import type { CoreUnit, Declare } from '../resolve/core/index.js';
import { DiagnosticError, type Diagnostic } from '../source/diagnostic.js';
import type { LoweredUnit } from './code.js';
import { Lowering, type CforallUnit } from './context.js';
import { defineFunction } from './functions.js';
import { lowerAsm, lowerPragma } from './statements.js';
import { defineGlobal, defineLifetimes } from './variables.js';

/** Puts the library's globals, such as `sout`, before those of any program. */
const libraryPriority = 200;

export function lowerUnit(unit: CforallUnit, isLibrary = false): LoweredUnit & { diagnostics: Diagnostic[] } {
  const cx = new Lowering(unit);
  const diagnostics: Diagnostic[] = [];
  const attempt = (work: () => void): void => {
    try {
      work();
    } catch (error) {
      if (!(error instanceof DiagnosticError)) throw error;
      diagnostics.push(error.diagnostic);
    }
  };
  const lowerPending = (): Declare[] => {
    const variables: Declare[] = [];
    for (let item = cx.linkage.pending.pop(); item; item = cx.linkage.pending.pop()) {
      const definition = item;
      attempt(() => lowerItem(cx, definition));
      if (item.kind === 'Declare') variables.push(item);
    }
    return variables;
  };

  for (const item of unit.core.items) attempt(() => lowerItem(cx, item));
  for (const symbol of unit.symbols) if (isAlias(symbol.attributes)) cx.linkage.nameOf(symbol);
  // Constructing one round of globals may use further ones of system headers, which must then be built before them.
  let globals = [...lowerPending(), ...unit.core.items.filter((item) => item.kind === 'Declare')];
  for (let priority = isLibrary ? libraryPriority : undefined; globals.length > 0; globals = lowerPending()) {
    const [round, current] = [globals, priority];
    attempt(() => defineLifetimes(cx, round, current));
    priority = (priority ?? 2 * libraryPriority) - 1;
  }

  const { definitions, places, usesExceptions, usesTrampolines } = cx;
  const declarations = [...cx.types.definitions, ...cx.linkage.declarations];
  return { declarations, definitions, places, usesExceptions, usesTrampolines, diagnostics };
}

/** [GNU] Such a declaration defines its symbol, so it is needed even if nothing here uses it. */
function isAlias(attributes: readonly { readonly name: string }[]): boolean {
  return attributes.some(({ name }) => name === 'alias' || name === 'ifunc');
}

function lowerItem(cx: Lowering, item: CoreUnit['items'][number]): void {
  cx.beginDefinition();
  const place = cx.place(item.at);
  if (item.kind === 'Function') defineFunction(cx, item);
  else if (item.kind === 'Declare') defineGlobal(cx, item);
  else cx.definitions.push(place + (item.kind === 'Asm' ? lowerAsm(cx, item) : lowerPragma(item)));
}
