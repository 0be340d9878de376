import { NO_LABEL } from '../label.js';
import { reconcile } from './reconcile.js';

const noted = (note) => ({ ...NO_LABEL, note });

test('no note is lost unless it was replaced or erased on purpose, and a second merge changes nothing', () => {
  const notes = ['', 'a', 'b', 'c'];
  for (const [file, saved, agreed] of notes.flatMap((a) =>
    notes.flatMap((b) => notes.map((c) => [a, b, c])),
  )) {
    const result = reconcile(noted(file), noted(saved), noted(agreed));
    const after = { ...noted(saved), ...result.change };
    for (const note of [file, saved].filter((note) => note && note !== agreed)) {
      expect([after.note, result.forFile.note]).toContain(note);
    }
    if (!file) expect(after.note).toBe(saved);
    expect(after.note === result.forFile.note).toBe(!result.conflict);
    for (const again of [
      reconcile(result.forFile, after, result.agreedOnceWritten),
      reconcile(noted(file), after, result.agreed),
    ]) {
      expect(again).toMatchObject({ forFile: result.forFile, conflict: result.conflict });
      expect(again.change).toEqual({});
    }
  }
});
