import { diagnosticAt, type Token } from '../preprocess/token.js';
import type { ResolvedUnit } from '../resolve/annotations.js';
import type { Closure, CoreUnit, JumpTarget } from '../resolve/core/index.js';
import { DiagnosticError } from '../source/diagnostic.js';
import type { Entity, TypeVariable } from '../types/entities.js';
import type { Type } from '../types/type.js';
import type { Convention, Measure } from './boxing.js';
import { CTypes } from './c-types.js';
import { placeEnd, placeStart } from './code.js';
import { Linkage } from './linkage.js';
import { identifierFor } from './mangle.js';
import { NameSpace } from './name-space.js';

export type CforallUnit = ResolvedUnit & { readonly core: CoreUnit };

/** How something local is spelled: as an lvalue, or as its address if it is boxed. */
export interface Binding {
  readonly text: string;
  /** That of the frame that holds it; 0 at file scope. */
  readonly depth: number;
}

/** Sizes and offsets as C expressions. */
export interface Layout {
  readonly size: string;
  readonly alignment: string;
  readonly offsets: readonly string[];
}

export interface OpenTarget {
  readonly target: JumpTarget;
  /** What C's own `break` and `continue` would do directly inside it. */
  readonly kind: 'loop' | 'loop-with-else' | 'switch' | 'block';
  readonly labels: { break?: string; continue?: string };
}

/** The full expression being lowered. */
export interface ExpressionScope {
  /** Declarations that must come before it, in order. */
  readonly setUp: string[];
  readonly temporaries: Entity[];
  /** The locals and temporaries that it has named, in order. */
  readonly mentioned: Entity[];
  hasLiteral: boolean;
  readonly hoistsLiterals: boolean;
}

/** A C function being written: one of the source, or one that lowering adds. */
export class Frame {
  /** The outermost frame that it uses something of. Unless that is an enclosing one, it can go to file scope. */
  reach = Infinity;
  readonly prologue: string[] = [];
  readonly layouts = new Map<Type, Layout>();
  readonly targets: OpenTarget[] = [];
  readonly labels = new Set<Entity>();
  readonly usedLabels = new Set<Entity>();
  /** Labels that functions nested in this one jump to. */
  readonly labelsUsedInside = new Set<Entity>();
  /** The handlers that enclose the current statement: a termination's exception, or none for a resumption. */
  readonly handlers: (string | undefined)[] = [];
  scope: ExpressionScope | undefined = undefined;
  /** Set only where the source may say `return`. */
  returns: { readonly result: Entity | undefined; readonly address: string | undefined } | undefined = undefined;

  constructor(
    readonly depth: number,
    readonly outer: Frame | undefined,
  ) {}
}

/** The state of lowering one unit. */
export class Lowering {
  readonly types = new CTypes();
  readonly linkage: Linkage;
  readonly definitions: string[] = [];
  readonly places: Token[] = [];
  readonly measures = new Map<TypeVariable, Partial<Record<Measure, Binding>>>();
  /** By the function type that they call. */
  readonly adapters = new Map<Type, Binding>();
  /** The functions that are being written for a closure, and the finished ones at file scope. */
  readonly closures = new Map<Closure, readonly (Binding & { readonly convention: Convention })[]>();
  /** File-scope helpers by their text, so that equal ones are written once. */
  readonly helpers = new Map<string, string>();
  frame = new Frame(0, undefined);
  usesExceptions = false;
  usesTrampolines = false;
  /** The statement being lowered, for diagnostics. */
  at: Token;
  private readonly bindings = new Map<Entity, Binding>();
  private readonly labelNames = new Map<Entity, string>();
  private locals = new NameSpace();
  private labels = new NameSpace();
  private counter = 0;

  constructor(readonly unit: CforallUnit) {
    this.linkage = new Linkage(unit, this.types);
    this.at = unit.tree.first;
  }

  /** Starts a definition at file scope, whose locals and labels may reuse the names of the last one. */
  beginDefinition(): void {
    this.frame = new Frame(0, undefined);
    this.locals = new NameSpace((name) => this.linkage.isReserved(name));
    this.labels = new NameSpace();
  }

  place(at: Token): string {
    this.at = at;
    return `${placeStart}${this.places.push(at) - 1}${placeEnd}`;
  }

  /** A name that nothing else in the unit has. */
  fresh(purpose: string): string {
    return `__${purpose}${++this.counter}`;
  }

  localName({ name }: Entity): string {
    return name === '' ? this.fresh('t') : this.locals.claim(identifierFor(name));
  }

  labelName(label: Entity): string {
    let name = this.labelNames.get(label);
    if (name === undefined)
      this.labelNames.set(label, (name = this.labels.claim(identifierFor(label.name) || '__label')));
    return name;
  }

  bind(symbol: Entity, text: string, depth = this.frame.depth): void {
    this.bindings.set(symbol, { text, depth });
  }

  bindLocal(symbol: Entity): string {
    const name = this.localName(symbol);
    this.bind(symbol, name);
    return name;
  }

  bindingOf(symbol: Entity): Binding | undefined {
    return this.bindings.get(symbol);
  }

  /** The text of a binding. The current function now depends on the frame that holds it. */
  use({ text, depth }: Binding): string {
    if (depth > 0 && depth < this.frame.reach) this.frame.reach = depth;
    return text;
  }

  unsupported(what: string): never {
    const range = { first: this.at, last: this.at };
    throw new DiagnosticError(diagnosticAt(range, 'error', 'unsupported', `${what} is not supported`));
  }
}
