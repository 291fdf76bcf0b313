// Functions inside functions. One that turns out to use nothing of the functions around it is moved to file scope; any
// other becomes a GNU nested function, whose address is that of a trampoline on the stack.
import { concatenate } from './code.js';
import { Frame, type Lowering } from './context.js';

export interface Body {
  /** With its braces. */
  readonly body: string;
  readonly captures: boolean;
}

/** Runs `build`, which gives statements, in a new frame. */
export function buildBody(cx: Lowering, build: () => string): Body {
  const outer = cx.frame;
  const frame = (cx.frame = new Frame(outer.depth + 1, outer));
  const statements = build();
  cx.frame = outer;

  const wanted = [...frame.usedLabels, ...frame.labelsUsedInside].filter((label) => !frame.labels.has(label));
  for (const label of wanted) outer.labelsUsedInside.add(label);
  outer.reach = Math.min(outer.reach, frame.reach);
  // [GNU] A nested function can jump only to a label that is declared.
  const shared = [...frame.labelsUsedInside].filter((label) => frame.labels.has(label));
  const declared = shared.map((label) => `__label__ ${cx.labelName(label)};`);
  return {
    body: `{ ${concatenate([...declared, ...frame.prologue, statements])} }`,
    captures: frame.reach < frame.depth || wanted.length > 0,
  };
}

/**
 * A primary expression for the address of a helper function, which gets this name unless an equal one exists already.
 * `head` declares it under a name.
 */
export function helperAddress(
  cx: Lowering,
  name: string,
  head: (name: string) => string,
  { body, captures }: Body,
): string {
  if (captures) {
    cx.usesTrampolines = true;
    return `({ ${head(name)} ${body} ${name}; })`;
  }
  const key = head('') + body;
  const known = cx.helpers.get(key);
  if (known !== undefined) return known;
  cx.helpers.set(key, name);
  cx.definitions.push(`${cx.place(cx.at)}static ${head(name)} ${body}`);
  return name;
}
