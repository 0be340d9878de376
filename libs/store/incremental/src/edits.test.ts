import { select, transaction } from '#base/database';
import { Random } from '#base/random';
import { countAddedRows, editAs, takeOver } from './edits.js';
import { inserting, withStore, wordsIn, writeWords } from './testing/store.js';

const USER = '';
/** In the order of their names. */
const EDITORS = [USER, 'script', 'task'];
const WORDS = ['x', 'y', 'z'];

const add = (db, editor, words) =>
  transaction(db, async () => {
    await editAs(db, editor);
    await inserting(db, words)('t');
  });

const removeOne = (db, editor, word) =>
  transaction(db, async () => {
    await editAs(db, editor);
    await db.query('DELETE FROM t WHERE ctid = (SELECT ctid FROM t WHERE word = $1 LIMIT 1)', [
      word,
    ]);
  });

/** The edits, as a sorted 'editor word' for each copy. */
async function recorded(db) {
  const edits = await select(
    db,
    `SELECT owner, word, copies FROM dd_state.edits, unnest(hashes) AS hash
     LEFT JOIN unnest($1::text[]) AS word ON hashtextextended(ROW(word)::text COLLATE "C", 0) = hash`,
    [WORDS],
  );
  return edits.flatMap(({ owner, word, copies }) => Array(copies).fill(`${owner} ${word}`)).sort();
}

/** Knows no owner and no hash: only how many copies of each word each editor has added, net. */
class Model {
  net = Object.fromEntries(
    WORDS.map((word) => [word, Object.fromEntries(EDITORS.map((editor) => [editor, 0]))]),
  );

  held = (word) => Object.values(this.net[word]).reduce((sum, copies) => sum + copies);
  words = () => WORDS.flatMap((word) => Array(this.held(word)).fill(word));

  /** Returns the copies that are left to others, like `recorded`. */
  takeOver(task) {
    return WORDS.flatMap((word) => {
      const [net, held] = [this.net[word], this.held(word)];
      const others = EDITORS.filter((editor) => editor !== task);
      const granted = others
        .flatMap((editor) => Array(Math.max(0, net[editor])).fill(editor))
        .slice(0, Math.max(0, Math.min(held, held - net[task])));
      for (const editor of others) net[editor] = granted.filter((each) => each === editor).length;
      net[task] = held - granted.length;
      return granted.map((editor) => `${editor} ${word}`);
    }).sort();
  }
}

test("taking a table over leaves each editor the rows that the example in takeOver's comment gives", () =>
  withStore(async (db) => {
    await writeWords(db, 't', ['x', 'x', 'y'], { task: 'script' });
    await add(db, USER, ['z']);
    await removeOne(db, USER, 'x');
    await add(db, 'task', ['y']);
    expect(await takeOver(db, 't', 'task')).toBe(3);
    expect(await recorded(db)).toEqual([' z', 'script x', 'script y']);
  }));

test.each([1, 2])(
  'after random edits (seed %i), a task replaces its own rows and no others',
  (seed) =>
    withStore(async (db) => {
      const random = new Random(seed);
      const pick = (choices) => choices[random.below(choices.length)];
      const someWords = () => Array.from({ length: random.below(4) }, () => pick(WORDS));
      let model = new Model();
      await writeWords(db, 't', []);

      const steps = {
        async add(editor = pick(EDITORS), words = someWords()) {
          await add(db, editor, words);
          for (const word of words) model.net[word][editor]++;
        },
        async remove(editor = pick(EDITORS), word = pick(WORDS)) {
          await removeOne(db, editor, word);
          if (model.held(word) > 0) model.net[word][editor]--;
        },
        async takeOver(task = pick(['script', 'task'])) {
          const others = model.takeOver(task);
          expect(await takeOver(db, 't', task)).toBe(others.length);
          expect(await recorded(db)).toEqual(others);
          expect(await countAddedRows(db, 't', task)).toBe(others.length);
        },
        async rerun(task = pick(['script', 'task']), words = someWords()) {
          const others = model.takeOver(task).length;
          expect(await writeWords(db, 't', words, { task })).toMatchObject({
            others,
            rows: others + words.length,
          });
          for (const word of WORDS)
            model.net[word][task] = words.filter((each) => each === word).length;
        },
      };
      for (let step = 1; step <= 200; step++) {
        await steps[
          pick(['add', 'add', 'remove', 'remove', 'remove', 'remove', 'takeOver', 'rerun'])
        ]();
        expect(await wordsIn(db, 't')).toEqual(model.words());
        // With few copies of a word, removals often outnumber an editor's additions.
        if (step % 25 === 0) {
          await db.query('TRUNCATE t');
          model = new Model();
        }
      }
    }),
);
