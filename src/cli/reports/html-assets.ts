// The style and the script of the HTML report. The page holds both, and loads nothing.

export const style = `
:root { color-scheme: light dark; --text: #1f2328; --muted: #59636e; --page: #fff; --panel: #f6f8fa; --line: #d1d9e0;
  --removed: #ffebe9; --removed-part: #ffc1c0; --added: #e6ffec; --added-part: #abf2bc; --accent: #0969da; --bad: #cf222e; }
@media (prefers-color-scheme: dark) {
  :root { --text: #e6edf3; --muted: #9198a1; --page: #0d1117; --panel: #151b23; --line: #3d444d; --removed: #2d1518;
    --removed-part: #792e2e; --added: #12261e; --added-part: #1d572d; --accent: #4493f8; --bad: #f85149; }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0 auto; max-width: 1500px; padding: 16px 24px 48px; font: 14px/1.5 system-ui, sans-serif;
  color: var(--text); background: var(--page); }
h1 { font-size: 22px; margin: 8px 0 0; }
h2 { font-size: 17px; margin: 24px 0 8px; }
code, pre, .diff { font: 12px/1.55 ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace; }
pre { white-space: pre-wrap; margin: 0; }
.muted, .count { color: var(--muted); font-weight: normal; }
.error { color: var(--bad); }
.figures { display: flex; flex-wrap: wrap; gap: 12px; margin: 16px 0; padding: 0; list-style: none; }
.figures li { min-width: 130px; padding: 8px 14px; border: 1px solid var(--line); border-radius: 6px; }
.figures b { display: block; font-size: 22px; }
nav { position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; gap: 8px 20px; align-items: center;
  padding: 10px 0; background: var(--page); border-bottom: 1px solid var(--line); }
nav a { color: var(--accent); }
select { font: inherit; max-width: 60vw; margin-left: 6px; padding: 3px; }
section { scroll-margin-top: 56px; }
details { margin: 8px 0; border: 1px solid var(--line); border-radius: 6px; overflow: hidden; }
details.file { content-visibility: auto; contain-intrinsic-size: auto 400px; }
summary { padding: 7px 12px; background: var(--panel); cursor: pointer; overflow-wrap: anywhere; }
.findings { margin: 0; padding: 0; list-style: none; }
.findings li { padding: 6px 12px; border-top: 1px solid var(--line); overflow-wrap: anywhere; }
.findings .code { display: block; margin-left: 16px; color: var(--muted); }
.diff { width: 100%; border-collapse: collapse; table-layout: fixed; tab-size: 4; }
.diff col.number { width: 56px; }
.diff td { padding: 0 8px; white-space: pre-wrap; overflow-wrap: anywhere; vertical-align: top; }
.diff td.number { color: var(--muted); text-align: right; user-select: none; }
.diff td:nth-child(3) { border-left: 1px solid var(--line); }
.diff th { padding: 3px 12px; text-align: left; font: 12px/1.5 system-ui, sans-serif; color: var(--muted);
  background: var(--panel); border-top: 1px solid var(--line); }
.diff th b { color: var(--accent); font-weight: 600; }
.removed { background: var(--removed); } .added { background: var(--added); } .absent { background: var(--panel); }
del { background: var(--removed-part); text-decoration: none; } ins { background: var(--added-part); text-decoration: none; }
`;

/** An item names its file and its codemods. A group shows while one of its items does, and counts them. */
export const script = `
const [codemod, file] = ['codemod', 'file'].map((id) => document.getElementById(id));
function applyFilters() {
  for (const item of document.querySelectorAll('[data-file]')) {
    const hasCodemod = !codemod.value || JSON.parse(item.dataset.codemods).includes(codemod.value);
    item.hidden = !hasCodemod || (file.value !== '' && item.dataset.file !== file.value);
  }
  for (const group of document.querySelectorAll('.group')) {
    const shown = group.querySelectorAll('[data-file]:not([hidden])').length;
    group.hidden = shown === 0;
    const count = group.querySelector(':scope > summary .count');
    if (count) count.textContent = shown;
  }
  document.getElementById('nothing').hidden = document.querySelector('[data-file]:not([hidden])') !== null;
}
codemod.addEventListener('change', applyFilters);
file.addEventListener('change', applyFilters);
applyFilters();
`;
