// The report as one page that needs no other file.
import { createHash } from 'node:crypto';
import { diffHunks, type DiffLine } from '../../project/line-diff.js';
import type { FileChange } from '../../project/patch.js';
import type { AppliedChange } from '../../rewrite/migration.js';
import { displayPath } from '../../source/format-diagnostic.js';
import { script, style } from './html-assets.js';
import { sideBySideRows } from './html-diff.js';
import { Markup, markup } from './markup.js';
import {
  placeOf,
  rankByReason,
  type ChangeReport,
  type FileReport,
  type FindingReport,
  type Location,
  type Report,
} from './report.js';

/** The lines of one file that a change set edits. */
interface TouchedLines {
  readonly change: ChangeReport;
  readonly file: string;
  readonly first: number;
  readonly last: number;
}

/** `changes` are those of `report.files`, and `applied` those of `report.changes`, in the same order. */
export function formatHtml(report: Report, changes: readonly FileChange[], applied: readonly AppliedChange[]): string {
  const touched = applied.flatMap((change, index) => touchedLines(change, report.changes[index]));
  const digest = createHash('sha256').update(script).digest('base64');
  const sections = [
    section('problems', 'Errors and warnings', report.diagnostics.map(diagnosticItem)),
    section('manual', 'Needs a manual edit', findingGroups(report.manualEdits, true)),
    section('refusals', 'Refusals, by reason', findingGroups(report.refusals, false)),
    section(
      'changes',
      'Changes',
      report.files.flatMap((file, index) => fileDiff(file, changes[index], touched)),
    ),
    section('unchecked', 'Unchecked branches', uncheckedGroup(report.uncheckedBranches)),
  ].flat();
  const codemods = report.codemods.filter((codemod) => codemod.changes + codemod.refusals + codemod.manualEdits > 0);
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${digest}'">
<title>cfa-migrate report</title>
<style>${new Markup(style)}</style>
</head>
<body>
<h1>Migration to Cforall</h1>
<div class="muted">${report.tool.name} ${report.tool.version} · ${outcomeOf(report)}</div>
${figures(report)}
<nav>
${filter(
  'codemod',
  'Codemod',
  codemods.map(({ name }) => name),
)}
${filter(
  'file',
  'File',
  report.files.map(({ source, output }) => source ?? output),
)}
${sections.map(({ link }) => link)}
</nav>
${sections.map(({ body }) => body)}
<p id="nothing" class="muted" hidden>No change or refusal to show.</p>
<script>${new Markup(script)}</script>
</body>
</html>
`.text;
}

function touchedLines(applied: AppliedChange, change: ChangeReport): TouchedLines[] {
  return applied.preview().map(({ span: { file, start, end } }) => {
    return {
      change,
      file: displayPath(file.path),
      first: file.lineAt(start),
      last: file.lineAt(Math.max(start, end - 1)),
    };
  });
}

function outcomeOf({ succeeded, mode, verification }: Report): string {
  if (!succeeded) return 'stopped with errors; nothing was written';
  return (mode === 'write' ? 'written' : 'a preview; nothing was written') + (verification ? ' · verified' : '');
}

function figures({ summary }: Report): Markup {
  const counts = {
    files: summary.sources,
    changes: summary.changes,
    refusals: summary.refusals,
    'manual edits': summary.manualEdits,
  };
  const items = Object.entries(counts).map(([label, count]) => markup`<li><b>${count}</b>${label}</li>`);
  return markup`<ul class="figures">${items}</ul>`;
}

function filter(id: string, label: string, values: readonly string[]): Markup {
  const choices = values.map((value) => markup`<option value="${value}">${value}</option>`);
  return markup`<label>${label}<select id="${id}"><option value="">All</option>${choices}</select></label>`;
}

function section(id: string, title: string, items: readonly Markup[]): { link: Markup; body: Markup }[] {
  const kind = id === 'problems' ? '' : 'group';
  const body = markup`<section id="${id}" class="${kind}"><h2>${title}</h2>\n${items}</section>\n`;
  return items.length > 0 ? [{ link: markup`<a href="#${id}">${title}</a>\n`, body }] : [];
}

function filterable(file: string, codemods: readonly string[]): Markup {
  return markup`data-file="${file}" data-codemods="${JSON.stringify(codemods)}"`;
}

function diagnosticItem({ severity, message, location, notes }: Report['diagnostics'][number]): Markup {
  const lines = [
    `${location ? `${placeOf(location)}: ` : ''}${severity}: ${message}`,
    ...notes.map((note) => note.message),
  ];
  return markup`<pre class="${severity}">${lines.join('\n')}</pre>\n`;
}

function findingGroups(findings: readonly FindingReport[], isOpen: boolean): Markup[] {
  return rankByReason(findings).map((group) => {
    const title = markup`<b>${group[0].reason}</b> <span class="muted">${group[0].codemod}</span>`;
    return listGroup(title, group.map(findingItem), isOpen);
  });
}

function findingItem({ codemod, message, location, blocker }: FindingReport): Markup {
  const cause = blocker && markup`<code class="code">because of ${placeOf(blocker)}: ${blocker.source}</code>`;
  const source = markup`<code class="code">${location.source}</code>`;
  return markup`<li ${filterable(location.file, [codemod])}><code>${placeOf(location)}</code> ${message}${source}${cause}</li>\n`;
}

function uncheckedGroup(branches: readonly Location[]): Markup[] {
  const items = branches.map(
    (branch) => markup`<li ${filterable(branch.file, [])}><code>${placeOf(branch)}</code></li>`,
  );
  return items.length > 0 ? [listGroup(markup`inactive branches that got lexical fixes only`, items, false)] : [];
}

function listGroup(title: Markup, items: readonly Markup[], isOpen: boolean): Markup {
  const summary = markup`<summary><span class="count">${items.length}</span> × ${title}</summary>`;
  return markup`<details class="group"${isOpen && markup` open`}>${summary}<ul class="findings">${items}</ul></details>\n`;
}

function fileDiff(file: FileReport, change: FileChange, touched: readonly TouchedLines[]): Markup[] {
  const name = file.source ?? file.output;
  const here = touched.filter((lines) => lines.file === name);
  const hunks = diffHunks(change.oldText, change.newText).map((hunk) => hunkBody(hunk, name, here));
  const title = file.source && file.source !== file.output ? `${file.source} → ${file.output}` : file.output;
  const summary = markup`<summary><b>${title}</b> <span class="muted">−${file.linesRemoved} +${file.linesAdded}</span></summary>`;
  const columns = markup`<colgroup><col class="number"><col><col class="number"><col></colgroup>`;
  const table = markup`<table class="diff">${columns}${hunks}</table>`;
  return hunks.length > 0 ? [markup`<details class="group file" open>${summary}${table}</details>\n`] : [];
}

function hunkBody(hunk: readonly DiffLine[], file: string, touched: readonly TouchedLines[]): Markup {
  const [first, last] = [hunk[0].oldNumber, hunk[hunk.length - 1].oldNumber];
  const changes = touched.filter((lines) => lines.first <= last && first <= lines.last).map(({ change }) => change);
  const titles = new Map(
    changes.map(({ codemod, title }) => [`${codemod} ${title}`, markup`<div><b>${codemod}</b> ${title}</div>`]),
  );
  const heading = markup`<tr><th colspan="4">${titles.size > 0 ? [...titles.values()] : `Line ${first}`}</th></tr>`;
  const codemods = [...new Set(changes.map(({ codemod }) => codemod))];
  return markup`<tbody ${filterable(file, codemods)}>${heading}${sideBySideRows(hunk)}</tbody>\n`;
}
