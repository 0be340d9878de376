import { Search } from 'lucide-react';
import { createContext, useContext, useId, type ComponentProps, type ReactNode } from 'react';
import styles from './fields.module.css';

/** What ties a control to the label and the hint of the field that it is in. */
const FieldContext = createContext<{ id?: string; 'aria-describedby'?: string }>({});

interface FieldProps {
  readonly label: string;
  readonly hint?: ReactNode;
  /** One TextInput, TextArea or Select. */
  readonly children: ReactNode;
}

export function Field({ label, hint, children }: FieldProps): ReactNode {
  const [id, hintId] = [useId(), useId()];
  return (
    <div className={styles.field}>
      <label htmlFor={id}>{label}</label>
      <FieldContext value={{ id, 'aria-describedby': hint ? hintId : undefined }}>
        {children}
      </FieldContext>
      {hint && (
        <p id={hintId} className="muted small">
          {hint}
        </p>
      )}
    </div>
  );
}

export function TextInput({ className = '', ...rest }: ComponentProps<'input'>): ReactNode {
  return (
    <input
      autoComplete="off"
      spellCheck={false}
      {...useContext(FieldContext)}
      {...rest}
      className={`${styles.control} ${className}`}
    />
  );
}

export function TextArea({ className = '', ...rest }: ComponentProps<'textarea'>): ReactNode {
  return (
    <textarea
      {...useContext(FieldContext)}
      {...rest}
      className={`${styles.control} ${className}`}
    />
  );
}

export function Select({ className = '', ...rest }: ComponentProps<'select'>): ReactNode {
  return (
    <select {...useContext(FieldContext)} {...rest} className={`${styles.control} ${className}`} />
  );
}

export function SearchInput({
  label,
  className = '',
  ...rest
}: ComponentProps<'input'> & { label: string }): ReactNode {
  return (
    <span className={`${styles.search} ${className}`}>
      <Search />
      <TextInput type="search" aria-label={label} placeholder={label} {...rest} />
    </span>
  );
}
