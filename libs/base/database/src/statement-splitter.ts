export interface Statement {
  /** Without the comments before it and the semicolon after it. */
  readonly sql: string;
  /** The 1-based line on which it starts. */
  readonly line: number;
}

const TOKEN = /--.*|\/\*|[eE]'|\$(?:[\p{L}_][\p{L}\d_]*)?\$|[\p{L}_][\p{L}\d_$]*|\s+|[^]/uy;

/** For each opening quote or comment mark: its closing mark, and the escapes to step over. */
const ENDINGS: Readonly<Record<string, RegExp>> = {
  "'": /'/g,
  '"': /"/g,
  "e'": /\\.|''|'/g,
  '/*': /\/\*|\*\//g,
};

/** Cuts SQL, given a line at a time, at the semicolons that end statements. */
export class StatementSplitter {
  private sql = '';
  private line = 0;
  private firstLine = 0;
  private parentheses = 0;
  /** A stack of the quotes and comment marks that are still open. Only comments nest. */
  private readonly open: string[] = [];

  /** Whether a statement or a comment has begun and not ended. */
  get pending(): boolean {
    return this.sql !== '' || this.open.length > 0;
  }

  /** Counts a line that is not SQL. */
  skip(): void {
    this.line++;
  }

  push(text: string): Statement[] {
    this.line++;
    const statements: Statement[] = [];
    for (let at = 0; at < text.length;) {
      const quoted = this.open.length > 0;
      const token = quoted ? this.readQuoted(text, at) : this.readToken(text, at);
      at += token.length;
      if (!quoted && token === ';' && this.parentheses <= 0) statements.push(...this.end());
      else if (this.sql) this.sql += token;
      else if (!quoted && !/^(\s|--|\/\*)/.test(token))
        [this.sql, this.firstLine] = [token, this.line];
    }
    if (this.sql) this.sql += '\n';
    return statements;
  }

  /** Ends the statement so far, if any, and returns it. A script's last needs no semicolon. */
  end(): Statement[] {
    const sql = this.sql.trimEnd();
    this.sql = '';
    this.parentheses = this.open.length = 0;
    return sql ? [{ sql, line: this.firstLine }] : [];
  }

  private readToken(text: string, at: number): string {
    TOKEN.lastIndex = at;
    const [token] = TOKEN.exec(text)!;
    if (token === '(') this.parentheses++;
    else if (token === ')') this.parentheses--;
    else if (/^\$.*\$$/.test(token)) this.open.push(token);
    else if (/^(e?'|"|\/\*)$/i.test(token)) this.open.push(token.toLowerCase());
    return token;
  }

  private readQuoted(text: string, at: number): string {
    const opener = this.open.at(-1)!;
    const ending = ENDINGS[opener] ?? new RegExp(opener.replaceAll('$', '\\$'), 'g');
    ending.lastIndex = at;
    const found = ending.exec(text)?.[0];
    if (found === undefined) return text.slice(at);
    if (found === '/*') this.open.push(found);
    else if (opener !== "e'" || found === "'") this.open.pop();
    return text.slice(at, ending.lastIndex);
  }
}
