import { BatchSchedule } from './batch-schedule.js';

/** The milliseconds until the last lane ends, at a millisecond a row and 200 to start a process. */
function simulate(rows, lanes) {
  const schedule = new BatchSchedule(
    { cache: 1, ranges: [{ from: 0, to: rows, rows }], bytesPerRow: 1000, badRows: 0 },
    false,
  );
  const running = [];
  let [now, finished] = [0, 0];
  for (;;) {
    const underWay = running.reduce(
      (sum, { size, end }) => sum + Math.max(0, size - (end - now)),
      0,
    );
    const range = running.length < lanes && schedule.take(lanes, finished + underWay);
    if (range)
      running.push({ size: range.to - range.from, end: now + 200 + range.to - range.from });
    else if (running.length === 0) break;
    else {
      const { size, end } = running.sort((a, b) => a.end - b.end).shift();
      [now, finished] = [end, finished + size];
      schedule.succeeded(size, 200 + size, size);
    }
  }
  expect(finished).toBe(rows);
  return now;
}

test.each([2, 3, 16])('%i lanes end at about the same time, whatever the backlog', (lanes) => {
  for (let each = 8000; each < 60_000; each += 1700) {
    expect(simulate(each * lanes, lanes)).toBeLessThan(1.1 * each + 1000);
  }
});
