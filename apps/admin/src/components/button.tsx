import { LoaderCircle, type LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import { Link, type LinkProps } from 'react-router';
import type { Role } from '#http/api';
import { useRoleError } from '../api/index.js';
import styles from './button.module.css';
import { toast } from './toasts.js';

interface Look {
  readonly variant?: 'primary' | 'secondary' | 'ghost' | 'danger';
  readonly small?: boolean;
  readonly icon?: LucideIcon;
  /** The name of a button that shows only its icon. */
  readonly label?: string;
}

interface ButtonProps extends Look, ComponentProps<'button'> {
  /** With a lesser role the button is disabled, and says why. */
  readonly needs?: Role;
  readonly busy?: boolean;
}

function attributesOf({ variant = 'secondary', small, label }: Look, className = ''): object {
  return {
    className: `${styles.button} ${styles[variant]} ${className}`,
    'data-small': small || undefined,
    'data-square': label ? true : undefined,
    'aria-label': label,
  };
}

export function Button({
  variant,
  small,
  icon: Icon,
  label,
  needs,
  busy,
  className,
  title,
  children,
  onClick,
  ...rest
}: ButtonProps): ReactNode {
  const roleError = useRoleError(needs);
  // Unlike a `disabled` button, an inert one can still take the focus, so keyboard users can learn
  // why it is off.
  const inert = Boolean(roleError ?? busy);
  return (
    <button
      type="button"
      {...rest}
      {...attributesOf({ variant, small, label }, className)}
      aria-disabled={inert || undefined}
      title={roleError ?? title ?? label}
      onClick={(event) => {
        if (!inert) return onClick?.(event);
        event.preventDefault();
        if (roleError) toast(roleError);
      }}
    >
      {busy ? <LoaderCircle className="spinning" /> : Icon && <Icon />}
      {children}
    </button>
  );
}

export function LinkButton({
  variant,
  small,
  icon: Icon,
  label,
  className,
  children,
  ...rest
}: Look & LinkProps): ReactNode {
  return (
    <Link title={label} {...rest} {...attributesOf({ variant, small, label }, className)}>
      {Icon && <Icon />}
      {children}
    </Link>
  );
}
