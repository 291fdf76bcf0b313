// Finds the functions whose names differ only in a word for a type, such as `max_int` and `max_double`.
import { append, typeKey, type Entity, type FunctionType, type ProgramAnalysis, type Type } from 'cfa-migrate';

export interface Member {
  readonly entity: Entity;
  readonly type: FunctionType;
}

const typeWord =
  /^(u?(char|short|int|long|llong|longlong)|u?int(8|16|32|64)|[iuf](8|16|32|64)|unsigned|size|bool|float|double|ldouble|real|str|cstr|string|ptr)$/i;

/** Whether a suffix such as the `d` of `clamp_d` is the initials of a parameter's type. */
function abbreviates(suffix: string, type: Type): boolean {
  return (type.kind === 'function' ? type.parameters : []).some((parameter) => {
    const words = parameter.kind === 'arithmetic' ? parameter.name.split(' ') : [];
    const initials = words.filter((word) => word !== 'int' || words.length === 1).map((word) => word[0]);
    return initials.length > 0 && initials.join('') === suffix.toLowerCase();
  });
}

/** The name without its last word for a type; none if it has no such word, or no other. */
function stemOf({ name, type }: Entity): string | undefined {
  const parts = name.split(/(?<=_)(?=[^_])|(?<=[a-z\d])(?=[A-Z])/);
  const index = parts.findLastIndex(
    (part) => typeWord.test(part.replace(/_+$/, '')) || (part === parts.at(-1) && abbreviates(part, type)),
  );
  if (index < 0 || parts.length < 2) return undefined;
  const stem = parts.toSpliced(index, 1).join('').replace(/_+$/, '');
  return index === 0 && /^[a-z]/.test(name) ? stem[0].toLowerCase() + stem.slice(1) : stem;
}

/** The families of at least two, by their common name. Static functions form a family only within their file. */
export function familiesOf(
  analysis: ProgramAnalysis,
): { readonly name: string; readonly members: readonly Member[] }[] {
  const families = new Map<string, Member[]>();
  const seen = new Set<unknown>();
  for (const { symbol: entity, first } of analysis.functions) {
    const stem = stemOf(entity);
    if (!stem || !/^[A-Za-z]/.test(stem) || entity.type.kind !== 'function' || seen.has(analysis.symbolOf(entity)))
      continue;
    seen.add(analysis.symbolOf(entity));
    append(families, `${stem} ${entity.linkage === 'external' ? '' : first.file.realPath}`, {
      entity,
      type: entity.type,
    });
  }
  return [...families]
    .filter(([, members]) => members.length > 1)
    .map(([key, members]) => ({ name: key.split(' ')[0], members }));
}

export const parametersKey = ({ type }: Member): string => type.parameters.map(typeKey).join();
