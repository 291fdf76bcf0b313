import { writtenAt } from '../../preprocess/token.js';
import type { Node } from '../../syntax/nodes.js';

/** Whether a system header holds the node. One that only starts with a system macro, such as `bool`, is the user's. */
export function isSystemCode({ first }: Pick<Node, 'first'>): boolean {
  return writtenAt(first).file.isSystem;
}
