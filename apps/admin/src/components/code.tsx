import { Check, Copy } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Button } from './button.js';
import styles from './code.module.css';

/** Each group is a kind of token, and the name of its style. */
const GRAMMARS = {
  sql: /(?<comment>--.*)|(?<string>'(?:[^']|'')*')|"[^"]*"|(?<number>\b\d+(?:\.\d+)?\b)|(?<keyword>\b(?:SELECT|DISTINCT|FROM|WHERE|(?:LEFT |FULL |CROSS )?JOIN|LATERAL|ON|AS|AND|OR|NOT|IS|IN|NULL|TRUE|FALSE|EXISTS|CASE|WHEN|THEN|ELSE|END|CAST|UNION|ALL|WITH|HAVING|LIMIT|(?:GROUP|ORDER) BY)\b)/g,
  ddlog:
    /(?<comment>(?:#|\/\/).*)|(?<string>"(?:[^"\\]|\\.)*")|(?<number>\b\d+(?:\.\d+)?\b)|(?<keyword>:-|\+=|=>|@\w+|\b(?:function|over|returns|rows|like|implementation|handles|lines|if|then|else|end|EXISTS|OPTIONAL|NULL|TRUE|FALSE)\b)/g,
};

function highlight(text: string, grammar: RegExp): ReactNode[] {
  const pieces: ReactNode[] = [];
  let end = 0;
  for (const { 0: token, index, groups = {} } of text.matchAll(grammar)) {
    const kind = Object.keys(groups).find((name) => groups[name]);
    if (!kind) continue;
    pieces.push(
      text.slice(end, index),
      <span key={index} className={styles[kind]}>
        {token}
      </span>,
    );
    end = index + token.length;
  }
  return [...pieces, text.slice(end)];
}

interface CodeProps {
  readonly children: string;
  readonly language?: keyof typeof GRAMMARS;
  /** Long lines break, instead of scrolling. */
  readonly wrap?: boolean;
}

export function Code({ children, language, wrap }: CodeProps): ReactNode {
  const [copied, setCopied] = useState(false);
  const copy = (): void => void navigator.clipboard.writeText(children).then(() => setCopied(true));
  return (
    <div className={styles.code} onMouseLeave={() => setCopied(false)}>
      <pre tabIndex={0} data-wrap={wrap || undefined}>
        {language ? highlight(children, GRAMMARS[language]) : children}
      </pre>
      {isSecureContext && (
        <Button
          small
          className={styles.copy}
          icon={copied ? Check : Copy}
          label={copied ? 'Copied' : 'Copy'}
          onClick={copy}
        />
      )}
    </div>
  );
}
