import { restoreSpaces } from '../wasm/run-once.js';

export type StopReason = 'TIME LIMIT' | 'INTERRUPTED';

/**
 * The points at which clingo's JSON output can be cut: after a call's start time, after a witness
 * (a model) and after a call. The `CLOSE_` texts close the brackets that are open at each.
 */
const JSON_PLACES = /^(?: {6}"Start": \d+\.\d{3}|( {8})\}|( {4})\})/gm;
const CLOSE_CALLS = '\n  ]';
const CLOSE_CALL = `\n    }${CLOSE_CALLS}`;
const CLOSE_WITNESSES = `\n      ]${CLOSE_CALL}`;
const JSON_COSTS = /^ {10}"Costs": \[([^\]]*)\]/gm;
const TEXT_EVENTS = /^(?:Answer: |Solving\.\.\.|Optimization: (.*))/gm;

/**
 * Passes clingo's output on, a whole model at a time, and counts the models. We can stop clingo
 * only by killing it, before it prints its summary, so this class then writes the summary instead.
 */
export class Transcript {
  models = 0;
  private calls = 0;
  private costs?: number[];
  private format?: 'text' | 'json' | 'other';
  private inHeader = true;
  private closing?: string;
  private concluded = false;
  private held = '';

  /** Takes more output, and returns what can be printed now. An unfinished model is held back. */
  pass(text: string): string {
    this.format ??= text.startsWith('{') ? 'json' : /^clingo version/.test(text) ? 'text' : 'other';
    if (this.format === 'other') return text;
    this.held += text;
    // A long line arrives in many pieces. Searching all of it after each would take quadratic time.
    if (text.length > 1000 && !text.includes('\n')) return '';
    const end = this.format === 'json' ? this.jsonEnd() : this.textEnd();
    const whole = this.held.slice(0, end);
    this.held = this.held.slice(end);
    if (!this.inHeader) return whole;
    const headerEnd = whole.search(/^(Solving| {2}"Call"|Answer)/m);
    if (headerEnd < 0) return restoreSpaces(whole);
    this.inHeader = false;
    return restoreSpaces(whole.slice(0, headerEnd)) + whole.slice(headerEnd);
  }

  /** What is left to print when clingo has ended by itself. */
  rest(): string {
    return this.held;
  }

  /** What is left to print when clingo was stopped. */
  summary(reason: StopReason, seconds: number): string {
    const result = this.models > 0 ? 'SATISFIABLE' : 'UNKNOWN';
    const calls = Math.max(1, this.calls);
    const { costs } = this;
    if (this.format === 'json' && this.closing) {
      const optimum = costs && { Optimum: 'unknown', Optimal: 0, Costs: costs };
      const fields = {
        Result: result,
        [reason]: 1,
        Models: { Number: this.models, More: 'yes', ...optimum },
        Calls: calls,
        Time: { Total: Number(seconds.toFixed(3)) },
      };
      return `${this.closing},${JSON.stringify(fields, null, 2).slice(1)}\n`;
    }
    if (this.format !== 'text' || this.concluded) return '';
    const rows = [
      [reason, '1'],
      ['Models', `${this.models}+`],
      ...(costs
        ? [
            ['  Optimum', 'unknown'],
            ['Optimization', costs.join(' ')],
          ]
        : []),
      ['Calls', String(calls)],
      ['Time', `${seconds.toFixed(3)}s`],
    ];
    return `${result}\n\n${rows.map(([name, value]) => `${name.padEnd(13)}: ${value}\n`).join('')}`;
  }

  private textEnd(): number {
    let end = this.held.lastIndexOf('\n') + 1;
    const lastLine = end < 2 ? 0 : this.held.lastIndexOf('\n', end - 2) + 1;
    if (this.held.startsWith('Answer: ', lastLine)) end = lastLine;
    const whole = this.held.slice(0, end);
    for (const [event, costs] of whole.matchAll(TEXT_EVENTS)) {
      if (costs !== undefined) this.costs = costs.trim().split(' ').map(Number);
      else if (event === 'Answer: ') this.models++;
      else this.calls++;
    }
    this.concluded ||= whole.includes('\nModels  ');
    return end;
  }

  private jsonEnd(): number {
    let end = 0;
    for (const { 0: place, 1: witness, 2: call, index } of this.held.matchAll(JSON_PLACES)) {
      end = index + place.length;
      this.closing = witness ? CLOSE_WITNESSES : call ? CLOSE_CALLS : CLOSE_CALL;
      if (witness) this.models++;
      else if (!call) this.calls++;
    }
    for (const [, costs] of this.held.slice(0, end).matchAll(JSON_COSTS)) {
      this.costs = costs.split(',').map(Number);
    }
    return end;
  }
}
