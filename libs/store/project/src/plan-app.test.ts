import { TestApp } from '../../../../test/support/app.js';
import { planApp } from './index.js';

test.each([
  [{ 'input/article.tsv': '' }, ['input/article.tsv']],
  [{ 'input/articles.xlsx': '' }, ['input/articles.xlsx']],
  [{ 'input/article.tsv': '', 'input/articles.tsv': '' }, []],
  [{ 'input/article.tsv': '', 'input/init.sh': '' }, []],
  [{ 'input/articles2.tsv': '', 'input/README.md': '' }, []],
])('with the files %j, %j is said to be misnamed', async (files, misnamed) => {
  const app = new TestApp({ 'app.ddlog': 'articles(id text). articles2(id text).', ...files });
  const { warnings } = await planApp(app.folder);
  const forArticles = warnings.flatMap(
    (warning) => /(\S+) is not read; to fill articles,/.exec(warning)?.[1] ?? [],
  );
  expect(forArticles).toEqual(misnamed);
});
