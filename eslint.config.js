import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import typescript from 'typescript-eslint';

const source = ['apps/*/src/**/*.{ts,tsx}', 'libs/*/*/src/**/*.ts'];
const tests = ['**/*.test.ts', '**/testing/**', 'test/**'];

/** A lib may import its own group and those before it. docs/architecture.md has the diagram. */
const GROUPS = [
  'base',
  'files',
  'solvers',
  'language',
  'functions',
  'store',
  'review',
  'engine',
  'http',
];
const PURE_GROUPS = ['files', 'solvers', 'language', 'functions'];

const throughIndex = {
  regex: '^\\..*/(apps|libs)/|^(\\.\\./)+([a-z-]+/){1,2}src/',
  message: "Enter a lib through its index, as '#group/name'. Nothing imports an app.",
};
const laterGroups = (group) =>
  GROUPS.slice(GROUPS.indexOf(group) + 1).map((later) => ({
    regex: `^#${later}/`,
    message: `libs/${group} comes before libs/${later}, so it may not import it.`,
  }));
const noServers = {
  regex: '^(@nestjs/|pg$|pg-|typeorm|bullmq|#base/database$)',
  message: `The libs in ${PURE_GROUPS.join(', ')} know neither Nest nor the database.`,
};
const onlyTypes = {
  regex: '^(#|node:|zod$)',
  allowTypeImports: true,
  message: 'The browser gets only types from libs.',
};

/** `no-restricted-imports` does not see `import()`, so the same patterns are applied to that. */
const restrict = (...patterns) => ({
  'no-restricted-imports': ['error', { patterns }],
  'no-restricted-syntax': [
    'error',
    ...patterns.map(({ regex, message }) => ({
      // A selector's regular expression cannot hold a slash.
      selector: `:matches(ImportExpression, TSImportType)[source.value=/${regex.replaceAll('/', '\\x2f')}/]`,
      message,
    })),
  ],
});

export default typescript.config(
  { ignores: ['dist', 'coverage', '**/run', 'test/fixtures'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: source,
    ignores: tests,
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts', '.tsx'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts', '.tsx'] },
      'import-x/resolver-next': [
        createNodeResolver({
          conditionNames: ['source', 'import', 'node', 'default'],
          extensionAlias: { '.js': ['.ts', '.tsx', '.js'] },
        }),
      ],
    },
    rules: {
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
      ...restrict(throughIndex),
    },
  },
  GROUPS.map((group) => ({
    files: [`libs/${group}/**`],
    ignores: tests,
    rules: restrict(
      throughIndex,
      ...laterGroups(group),
      ...(PURE_GROUPS.includes(group) ? [noServers] : []),
    ),
  })),
  {
    files: ['apps/admin/src/**/*.{ts,tsx}'],
    ignores: tests,
    plugins: { 'react-hooks': reactHooks },
    languageOptions: { globals: globals.browser },
    rules: {
      'react-hooks/rules-of-hooks': 'error',
      'react-hooks/exhaustive-deps': 'error',
      ...restrict(throughIndex, onlyTypes),
    },
  },
  { files: tests, languageOptions: { globals: globals.jest } },
);
