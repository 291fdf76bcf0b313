// A system header gives the same tokens whenever the macros that it looks at are the same. So the first unit to include
// it records what it read and what it did, and later units check the former and repeat the latter.
import type { SourceFile } from '../source/file.js';
import { isSameMacro } from './macro.js';
import type { Macro, Token } from './token.js';

interface Trace<Key, Value> {
  /** The values that were looked up before the trace itself set them. */
  readonly reads: Map<Key, Value | undefined>;
  readonly writes: Map<Key, Value | undefined>;
}

/** A map that can trace its use. */
export class TracedMap<Key, Value> {
  readonly values = new Map<Key, Value>();
  trace: Trace<Key, Value> | undefined;

  get(key: Key): Value | undefined {
    const value = this.values.get(key);
    if (this.trace && !this.trace.writes.has(key)) this.trace.reads.set(key, value);
    return value;
  }

  set(key: Key, value: Value | undefined): void {
    this.trace?.writes.set(key, value);
    if (value === undefined) this.values.delete(key);
    else this.values.set(key, value);
  }

  agreesWith(trace: Trace<Key, Value>, isSame: (a: Value | undefined, b: Value | undefined) => boolean): boolean {
    for (const [key, value] of trace.reads) if (!isSame(this.values.get(key), value)) return false;
    return true;
  }
}

interface Recording {
  readonly flags: string;
  readonly macros: Trace<string, Macro>;
  readonly onceOnly: Trace<SourceFile, true>;
  readonly files: readonly SourceFile[];
  readonly tokens: readonly Token[];
}

const recordings = new WeakMap<SourceFile, Recording[]>();
const recordingsPerHeader = 24;

/** The part of a unit that including a header changes. */
export class ReplayableState {
  readonly macros = new TracedMap<string, Macro>();
  /** The files that have said `#pragma once`. */
  readonly onceOnly = new TracedMap<SourceFile, true>();
  readonly files = new Set<SourceFile>();
  readonly tokens: Token[] = [];
  private recordedFiles: Set<SourceFile> | undefined;
  private isRepeatable = true;

  /** `flags` stands for everything else that a header depends on, such as the search path. */
  constructor(private readonly flags: string) {}

  enter(file: SourceFile): void {
    this.files.add(file);
    this.recordedFiles?.add(file);
    if (!file.isSystem) this.markUnrepeatable();
  }

  /** For an effect that a recording does not hold, such as a diagnostic or `__COUNTER__`. */
  markUnrepeatable(): void {
    this.isRepeatable = false;
  }

  /** Has the effect of `read`, from a recording if one fits. */
  readSystemFile(file: SourceFile, read: () => void): void {
    if (this.recordedFiles) return read();
    const known = recordings.get(file) ?? [];
    const fitting = known.find(
      ({ flags, macros, onceOnly }) =>
        flags === this.flags &&
        this.macros.agreesWith(macros, isSameMacro) &&
        this.onceOnly.agreesWith(onceOnly, Object.is),
    );
    if (fitting) return this.replay(fitting);
    const recording = this.record(read);
    if (this.isRepeatable) recordings.set(file, [recording, ...known].slice(0, recordingsPerHeader));
  }

  private record(read: () => void): Recording {
    const start = this.tokens.length;
    const macros = (this.macros.trace = { reads: new Map(), writes: new Map() });
    const onceOnly = (this.onceOnly.trace = { reads: new Map(), writes: new Map() });
    const files = (this.recordedFiles = new Set<SourceFile>());
    this.isRepeatable = true;
    read();
    this.macros.trace = this.onceOnly.trace = this.recordedFiles = undefined;
    return { flags: this.flags, macros, onceOnly, files: [...files], tokens: this.tokens.slice(start) };
  }

  private replay({ macros, onceOnly, files, tokens }: Recording): void {
    macros.writes.forEach((macro, name) => this.macros.set(name, macro));
    onceOnly.writes.forEach((value, file) => this.onceOnly.set(file, value));
    for (const file of files) this.files.add(file);
    for (const token of tokens) this.tokens.push(token);
  }
}
