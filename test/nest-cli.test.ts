import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { packageFile } from '#base/installation';

const foldersIn = (folder) => readdirSync(packageFile(folder)).map((name) => `${folder}/${name}`);

/** A project is named by its path below apps or libs, such as `worker` or `engine/worker`. */
const projects = (roots, type, entryFile) =>
  roots
    .filter((root) => existsSync(packageFile(`${root}/src/${entryFile}.ts`)))
    .map((root) => [
      root.replace(/^\w+\//, ''),
      { type, root, sourceRoot: `${root}/src`, entryFile },
    ]);

test('nest-cli.json lists every lib and every app that Node runs, and nothing else', () => {
  const listed = JSON.parse(readFileSync(packageFile('nest-cli.json'), 'utf8')).projects;
  expect(listed).toEqual(
    Object.fromEntries([
      ...projects(foldersIn('apps'), 'application', 'main'),
      ...projects(foldersIn('libs').flatMap(foldersIn), 'library', 'index'),
    ]),
  );
});
