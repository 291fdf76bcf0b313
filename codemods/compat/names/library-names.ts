import { analysisOf, systemNamesOf, typeKey } from 'cfa-migrate';
import type { Context, Entity, ResolvedUnit } from 'cfa-migrate';
import { compatCodemod } from '../support.js';
import { definesMacro, renameWord, wordsSpelled } from '../tokens/source-text.js';
import { renameEntity } from './renaming.js';
import { isBranchPass, isDefinedInProgram } from '../linkage/whole-program.js';

export const libraryNames = compatCodemod({
  name: 'compat/library-names',
  description:
    "Renames the program's own names that the prelude, or a system header under `_GNU_SOURCE`, also declares.",
  example: {
    before: `static int pow(int base, int n) { return n == 0 ? 1 : base * pow(base, n - 1); }
`,
    after: `static int pow2(int base, int n) { return n == 0 ? 1 : base * pow2(base, n - 1); }
`,
  },
  plan(context) {
    const newMacros = new Set<string>();
    for (const unit of context.units) {
      for (const entity of unit.symbols) {
        if (systemNamesOf(context.units).isNewMacro(unit, entity.name)) newMacros.add(entity.name);
        else if (!entity.owner && unit.lookUp(entity.name).includes(entity)) separate(context, unit, entity);
      }
    }
    for (const name of newMacros) {
      const words = wordsSpelled(context, name);
      if (words.length > 0 && !words.some(definesMacro))
        renameWord(context, name, 'which a system header defines as a macro');
    }
  },
});

function separate(context: Context, unit: ResolvedUnit, entity: Entity): void {
  const rival = systemNamesOf(context.units).lookUp(unit, entity.name);
  if (!rival || entity.declarations.some(({ first }) => first.file.isSystem)) return;
  const analysis = analysisOf(context);
  const isAlike = entity.kind === rival.kind && typeKey(entity.type) === typeKey(rival.type);
  if (entity.kind === 'typedef' && isAlike && entity.type.kind !== 'record') return;
  if (entity.linkage === 'external') {
    // Without a definition it is the library's. With one of the same type, C linkage makes it replace the library's.
    if (isAlike || !isDefinedInProgram(context, entity)) return;
    if (isBranchPass(context) ? !context.isClosed : analysis.isExported(entity)) {
      const message = `the exported '${entity.name}' clashes with a declaration that every Cforall file sees; rename it, for its C callers too`;
      return context.needsManualEdit(entity.declarations[0], 'exported-name-clash', message);
    }
  }
  renameEntity(context, entity, 'which the library also declares');
}
