// Chooses among the branches of `#if`. The lexer has linked each branch to its closer, so skipping one takes no time.
import type { FileCursor } from './file-cursor.js';
import { opensConditional, type DirectiveLine } from './lexer.js';
import type { Complain } from './macro.js';
import type { Branch } from './token.js';
import type { Configuration } from './unit.js';

export class Conditionals {
  readonly branches: Branch[] = [];
  private readonly forcedStarts = new Map<string, number[]>();

  constructor(
    forcedBranches: Configuration['forcedBranches'],
    private readonly holds: (directive: DirectiveLine) => boolean,
    private readonly complain: Complain,
  ) {
    for (const { realPath, start } of forcedBranches ?? []) {
      const starts = this.forcedStarts.get(realPath);
      if (starts) starts.push(start);
      else this.forcedStarts.set(realPath, [start]);
    }
  }

  /** Moves the cursor to the next text that is active. */
  carryOut(directive: DirectiveLine, cursor: FileCursor): void {
    if (opensConditional(directive)) return this.open(directive, cursor);
    if (cursor.openConditionals === 0) {
      return this.complain(directive.hash, 'unbalanced-conditional', `#${directive.name} without #if`);
    }
    cursor.openConditionals--;
    cursor.moveAfter(chainFrom(directive).find((line) => line.name === 'endif'));
  }

  private open(first: DirectiveLine, cursor: FileCursor): void {
    const chain = chainFrom(first);
    const endif = chain[chain.length - 1].name === 'endif' ? chain.pop() : undefined;
    if (!endif) this.complain(first.hash, 'unbalanced-conditional', `#${first.name} without #endif`);
    const misplaced = chain.find((_, index) => index > 0 && chain[index - 1].name === 'else');
    if (misplaced) this.complain(misplaced.hash, 'unbalanced-conditional', `#${misplaced.name} after #else`);

    const taken = chain.find((line) => this.isForced(line)) ?? chain.find((line) => this.holds(line));
    if (taken) cursor.openConditionals++;
    cursor.moveAfter(taken ?? endif);
    if (first.file.isSystem) return;
    for (const directive of chain) {
      const { file, end: start } = directive;
      this.branches.push({ file, start, end: branchEnd(directive), directive, isActive: directive === taken });
    }
  }

  /** Forcing a branch forces those around it too. */
  private isForced(line: DirectiveLine): boolean {
    return (
      this.forcedStarts.get(line.file.realPath)?.some((start) => start >= line.start && start < branchEnd(line)) ??
      false
    );
  }
}

function chainFrom(first: DirectiveLine): DirectiveLine[] {
  const chain = [first];
  for (let line = first.closer; line; line = line.closer) chain.push(line);
  return chain;
}

function branchEnd(line: DirectiveLine): number {
  return line.closer?.start ?? line.file.text.length;
}
