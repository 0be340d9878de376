/**
 * Tests in these folders run straight from the source, with no build. The others start threads or
 * the command, which need dist, so Jest first brings the build up to date if any of them is to run.
 */
const NEED_NO_BUILD = [
  'apps/admin',
  'libs/base/database',
  'libs/base/diagnostics',
  'libs/base/random',
  'libs/base/sql',
  'libs/files',
  'libs/language',
  'libs/solvers/votes',
].map((folder) => `<rootDir>/${folder}/`);

const shared = {
  roots: ['<rootDir>/apps', '<rootDir>/libs', '<rootDir>/test'],
  testEnvironment: '<rootDir>/test/support/environment.js',
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: {
    '^#([a-z]+/[a-z-]+)$': '<rootDir>/libs/$1/src/index.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
  transform: {
    '\\.ts$': [
      '@swc/jest',
      {
        jsc: {
          target: 'es2022',
          parser: { syntax: 'typescript', decorators: true },
          transform: { legacyDecorator: true, decoratorMetadata: true },
        },
      },
    ],
  },
};

export default {
  projects: [
    {
      ...shared,
      testMatch: NEED_NO_BUILD.map((folder) => `${folder}**/*.test.ts`),
      moduleNameMapper: {
        '^#base/installation$': '<rootDir>/test/support/unbuilt-installation.ts',
        ...shared.moduleNameMapper,
      },
    },
    {
      ...shared,
      testMatch: ['**/*.test.ts'],
      testPathIgnorePatterns: ['/node_modules/', ...NEED_NO_BUILD],
      globalSetup: '<rootDir>/test/support/build-first.js',
    },
  ],
  globalSetup: '<rootDir>/test/support/global-setup.js',
  globalTeardown: '<rootDir>/test/support/global-teardown.js',
  // Tests start real servers and processes, on machines that may be small and busy.
  testTimeout: 180_000,
  maxWorkers: '100%',
};
