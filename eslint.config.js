import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

// A folder of src/ imports only from those before it in this list.
const layers = [
  'source',
  'preprocess',
  'syntax',
  'types',
  'resolve',
  'analysis',
  'rewrite',
  'lower',
  'emit',
  'project',
  'verify',
  'cli',
];

const forbidImports = (files, regex, message) => ({
  files: [files],
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});

export default defineConfig(
  { ignores: ['dist', '.cache', 'src/syntax/generated', 'fixtures'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { files: ['**/*.js'], languageOptions: { globals: { process: 'readonly', console: 'readonly', URL: 'readonly' } } },
  {
    files: ['src/**/*.ts', 'codemods/**/*.ts', 'scripts/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  layers
    .slice(0, -1)
    .map((layer, index) =>
      forbidImports(
        `src/${layer}/**`,
        `^(\\.\\./)+(${[...layers.slice(index + 1), 'codemods'].join('|')})/`,
        `${layer}/ may import only from the layers before it.`,
      ),
    ),
  forbidImports('codemods/**', '(^|/)src/', "Codemods import only the public API, 'cfa-migrate'."),
);
