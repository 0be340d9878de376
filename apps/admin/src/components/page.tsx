import { ChevronRight } from 'lucide-react';
import { Fragment, useEffect, type ReactNode } from 'react';
import { Link, useParams } from 'react-router';
import styles from './page.module.css';

interface PageProps {
  readonly title: string;
  /** The pages above this one, outermost first. */
  readonly crumbs?: readonly { readonly label: string; readonly to: string }[];
  /** A few words or badges beside the title. */
  readonly description?: ReactNode;
  readonly actions?: ReactNode;
  /** LinkTabs or Tabs, under the title. */
  readonly tabs?: ReactNode;
  /** The content takes the rest of the window, with no padding, and does its own scrolling. */
  readonly fill?: boolean;
  readonly children: ReactNode;
}

/** A page's header and its body, whose children are stacked with a gap. */
export function Page({
  title,
  crumbs = [],
  description,
  actions,
  tabs,
  fill,
  children,
}: PageProps): ReactNode {
  const { app } = useParams();
  useEffect(() => {
    document.title = [title, app, 'deepdive'].filter(Boolean).join(' · ');
  }, [title, app]);
  return (
    <>
      <header className={styles.header}>
        <div className={styles.bar}>
          <div className={styles.heading}>
            {crumbs.map(({ label, to }) => (
              <Fragment key={to}>
                <Link to={to} className={styles.crumb}>
                  {label}
                </Link>
                <ChevronRight className="muted" />
              </Fragment>
            ))}
            <h1 className="truncate">{title}</h1>
            {description && <div className={styles.description}>{description}</div>}
          </div>
          {actions && <div className={styles.actions}>{actions}</div>}
        </div>
        {tabs}
      </header>
      <div className={fill ? styles.filled : 'scrolled'} tabIndex={fill ? undefined : 0}>
        {fill ? children : <div className={styles.content}>{children}</div>}
      </div>
    </>
  );
}
