import { RowMarks, runUdf, startUdfAhead, udfFiles } from '#functions/udf';
import type { RowRuntime } from './runtime.js';

/** A command in any language. The compiler chooses it only for a function that `handles` a format. */
export const processRuntime: RowRuntime = {
  takes: 'rows',
  endings: [],
  files: udfFiles,
  run(call, rows, context) {
    const marks = new RowMarks();
    return {
      rows: runUdf({ ...call, format: call.format! }, rows, { ...context, marks }),
      origins: marks,
    };
  },
  startAhead: (call, place) => startUdfAhead({ ...call, format: call.format! }, place),
};
