import { blockedBy, type Blocker, type Node, type Token } from 'cfa-migrate';

/** Ends the attempt on one group of constants. */
export class Obstacle extends Error {
  constructor(readonly blocker: Blocker) {
    super(blocker.message);
  }
}

export function stop(id: string, message: string, place: Node | Token): never {
  throw new Obstacle(blockedBy(id, message, place));
}

export function stopIf(blocker: Blocker | undefined): void {
  if (blocker) throw new Obstacle(blocker);
}
