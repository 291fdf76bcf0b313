// Random programs with the shapes of lifetimes, tuples and enums, and with their traps.
//
// A scene is some declarations and a function `run#` that prints whatever a wrong rewrite would change. `#` stands for
// the scene's number. No scene has undefined or unspecified behaviour, so gcc's build of it is the truth.
import fc from 'fast-check';
import { enumScene } from './scenes/enums.js';
import { fallibleScene, heapScene, lifetimeScene } from './scenes/lifetimes.js';
import { lines } from './scenes/parts.js';
import { tupleScene, visibleTargetScene } from './scenes/tuples.js';

export const scenes = {
  tuples: fc.oneof(tupleScene, tupleScene, visibleTargetScene),
  lifetimes: fc.oneof(lifetimeScene, fallibleScene, heapScene),
  enums: enumScene,
};

/** A program that runs each scene with several arguments. */
export function programOf(parts: readonly string[]): string {
  const numbered = parts.map((part, index) => part.replace(/(?<=\w)#/g, `_${index}`));
  const calls = parts.map((_, index) => `for (k = 0; k < 5; k++)\n    run_${index}(k);`);
  const headers = ['stdio', 'stdlib', 'string'].map((name) => `#include <${name}.h>\n`).join('');
  return `${headers}\n${numbered.join('\n')}\nint main(void)\n{\n${lines(['int k;', ...calls, 'return 0;'])}}\n`;
}
