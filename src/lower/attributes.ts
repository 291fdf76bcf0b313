// [GNU] Attributes go through to gcc, apart from those that resolution has already applied or that only ask for warnings.
import { integerValue } from '../resolve/constants.js';
import type { Attribute } from '../syntax/nodes.js';
import type { Entity } from '../types/entities.js';

const dropped = new Set(
  `aligned mode vector_size cleanup gnu_inline noreturn deprecated unavailable warning warn_unused_result nodiscard
   maybe_unused format format_arg sentinel access nonstring fallthrough designated_init copy cfa_linkonce`.split(/\s+/),
);

/** These count parameters, or promise things about them that hidden parameters would make untrue. */
const aboutParameters = new Set(['nonnull', 'alloc_size', 'alloc_align', 'const', 'pure', 'malloc', 'returns_nonnull']);

export function hasAttribute({ attributes }: Pick<Entity, 'attributes'>, name: string): boolean {
  return attributes.some((attribute) => attribute.name === name);
}

/** Empty if there is nothing to say. */
export function spellAttributes(
  { attributes, alignment }: Pick<Entity, 'attributes' | 'alignment'>,
  { hasHiddenParameters = false, added = [] as readonly string[] } = {},
): string {
  if (attributes.length === 0 && alignment === undefined && added.length === 0) return '';
  const kept = attributes.filter(
    ({ name }) => !dropped.has(name) && !(hasHiddenParameters && aboutParameters.has(name)),
  );
  const texts = new Set([...kept.flatMap(spellAttribute), ...added]);
  if (alignment !== undefined) texts.add(`aligned(${alignment})`);
  return texts.size === 0 ? '' : `__attribute__((${[...texts].join(', ')}))`;
}

/** One that names a function, as `malloc( free )` does, is only a hint and is left out. */
function spellAttribute({ name, arguments: values }: Attribute): string[] {
  if (values.length === 0) return [name];
  const texts = values.map((value) => {
    if (value.kind === 'StringLiteral') return value.parts.map(({ text }) => text).join(' ');
    return value.kind === 'TypeName' ? undefined : integerValue(value);
  });
  return texts.includes(undefined) ? [] : [`${name}(${texts.join(', ')})`];
}
