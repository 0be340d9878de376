import { X } from 'lucide-react';
import { useId, useLayoutEffect, useRef, type ReactNode } from 'react';
import { Button } from './button.js';
import styles from './dialog.module.css';
import { Failed } from './states.js';

interface DialogProps {
  readonly title: string;
  readonly onClose: () => void;
  /** Called on Enter, or when a button of the type `submit` is pressed. */
  readonly onSubmit?: () => void;
  /** The buttons at its foot. */
  readonly actions?: ReactNode;
  /** Why the last attempt failed. */
  readonly error?: Error | null;
  readonly wide?: boolean;
  readonly children: ReactNode;
}

/** A modal form. It is open for as long as it is rendered. */
export function Dialog({
  title,
  onClose,
  onSubmit,
  actions,
  error,
  wide,
  children,
}: DialogProps): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useId();
  useLayoutEffect(() => {
    const element = dialog.current!;
    element.showModal();
    element.querySelector<HTMLElement>('input, select, textarea')?.focus();
    // Closing it before it is removed gives the focus back to what opened it.
    return () => element.close();
  }, []);
  return (
    <dialog
      ref={dialog}
      className={styles.dialog}
      data-wide={wide || undefined}
      aria-labelledby={heading}
      onCancel={(event) => event.target === event.currentTarget && onClose()}
    >
      <form
        onSubmit={(event) => {
          event.preventDefault();
          onSubmit?.();
        }}
      >
        <div className={styles.header}>
          <h2 id={heading}>{title}</h2>
          <Button variant="ghost" small icon={X} label="Close" onClick={onClose} />
        </div>
        <div className={styles.body}>
          {children}
          {error && <Failed error={error} inline />}
        </div>
        {actions && <div className={styles.footer}>{actions}</div>}
      </form>
    </dialog>
  );
}

interface ConfirmProps extends Pick<DialogProps, 'title' | 'onClose' | 'error' | 'children'> {
  /** What the button says, such as `Remove`. */
  readonly verb: string;
  readonly busy?: boolean;
  readonly onConfirm: () => void;
}

/** Asks before something that cannot be undone. */
export function ConfirmDialog({ verb, busy, onConfirm, ...dialog }: ConfirmProps): ReactNode {
  const actions = (
    <>
      <Button onClick={dialog.onClose}>Cancel</Button>
      <Button type="submit" variant="danger" busy={busy}>
        {verb}
      </Button>
    </>
  );
  return <Dialog {...dialog} onSubmit={onConfirm} actions={actions} />;
}
