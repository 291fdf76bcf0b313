import { createRequire } from 'node:module';
import { isAbsolute, relative } from 'node:path';
import type { codeFrameColumns } from '@babel/code-frame';
import type { Diagnostic, Severity } from './diagnostic.js';
import { toDisplayText, type Span } from './file.js';
import { paint, usesColour, type Style } from './terminal.js';

const severityStyles: Record<Severity, Style> = { error: 'red', warning: 'yellow', note: 'cyan' };
const widestFrameLine = 200;
const mostNotes = 20;
const warningsWithFrames = 20;

/** `file:line:column: severity: message [id]` with a code frame, then each note likewise. No final newline. */
export function formatDiagnostic(diagnostic: Diagnostic, colour: boolean = false): string {
  const { severity, message, id, span, notes } = diagnostic;
  const parts = [formatMessage(severity, `${message} [${id}]`, span, colour)];
  for (const note of notes.slice(0, mostNotes)) parts.push(formatMessage('note', note.message, note.span, colour));
  if (notes.length > mostNotes) parts.push(`note: and ${notes.length - mostNotes} more`);
  return parts.join('\n');
}

/** The text for standard error. A diagnostic that several units raise, as in a shared header, appears once. */
export function formatDiagnostics(diagnostics: readonly Diagnostic[]): string {
  const colour = usesColour(process.stderr);
  const texts = new Map(diagnostics.map((diagnostic) => [formatDiagnostic(diagnostic, colour), diagnostic.severity]));
  let warnings = 0;
  const lines = [...texts].map(([text, severity]) => {
    const isBrief = severity === 'warning' && ++warnings > warningsWithFrames;
    return `${isBrief ? text.split('\n', 1)[0] : text}\n`;
  });
  return lines.join('');
}

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length > 0) process.stderr.write(formatDiagnostics(diagnostics));
}

/** `file:line:column` */
export function formatPlace(span: Span): string {
  const { line, column } = span.file.positionAt(span.start);
  return `${displayPath(span.file.path)}:${line}:${column}`;
}

/** A path relative to the current folder if it lies inside it, and as given otherwise. */
export function displayPath(path: string): string {
  if (!isAbsolute(path)) return path;
  const inside = relative(process.cwd(), path);
  return inside.startsWith('..') ? path : inside || '.';
}

function formatMessage(severity: Severity, message: string, span: Span | undefined, colour: boolean): string {
  const place = span ? formatPlace(span) : severity === 'note' ? undefined : 'cfa-migrate';
  const label = paint(`${severity}:`, severityStyles[severity], colour);
  const head = `${place ? `${paint(`${place}:`, 'bold', colour)} ` : ''}${label} ${printable(toDisplayText(message))}`;
  return span ? `${head}\n${formatFrame(span, colour)}` : head;
}

/** The first line of a span, underlined, below the line before it. */
export function formatFrame(span: Span, colour: boolean = false): string {
  const { file } = span;
  const { line, column } = file.positionAt(span.start);
  const lineText = (number: number): string =>
    toDisplayText(file.text.slice(file.lineStart(number), file.lineStart(number + 1))).replace(/^\uFEFF|\r?\n?$/g, '');
  const text = lineText(line);
  const end = file.lineAt(span.end) === line ? file.positionAt(span.end).column : text.length + 1;

  // A generated line may be megabytes long, so only a window round the place is shown.
  const skipped = text.length > widestFrameLine ? Math.max(0, column - widestFrameLine / 2) : 0;
  const window = (whole: string): string => printable(whole.slice(skipped, skipped + widestFrameLine));
  const above = line > 1 ? `${'\n'.repeat(line - 2)}${window(lineText(line - 1))}\n` : '';
  const frame = loadCodeFrame()(
    above + window(text),
    { start: { line, column: column - skipped }, end: { line, column: Math.min(end - skipped, widestFrameLine + 1) } },
    { linesAbove: 1, linesBelow: 0, highlightCode: false },
  );
  return frame.replace(/\^+$/, (marker) => paint(marker, 'red', colour));
}

/** Keeps a source's control characters from steering the terminal or counting as line ends. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]|[\u2028\u2029]/gu, ' ');
}

/** Loaded on first use, as most runs print no frame. */
function loadCodeFrame(): typeof codeFrameColumns {
  const library = createRequire(import.meta.url)('@babel/code-frame') as { codeFrameColumns: typeof codeFrameColumns };
  return library.codeFrameColumns;
}
