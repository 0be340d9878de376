// Stands in for #base/installation in the tests that run without a build (see jest.config.js).
// dist may be outdated then, so asking for a path that leads to it is an error.
import * as installation from '../../libs/base/installation/src/index.js';

export * from '../../libs/base/installation/src/index.js';

export function builtFile(path) {
  throw new Error(
    `${path} needs the build: move this test, or take its folder out of NEED_NO_BUILD in jest.config.js`,
  );
}

/** The commands in bin run dist, and so does a program in the root that imports the package. */
export function packageFile(path) {
  return /^(?:dist|bin)(?:\/|$)|^\.?$/.test(path)
    ? builtFile(path)
    : installation.packageFile(path);
}
