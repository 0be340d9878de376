import {
  Activity,
  ChartSpline,
  FileText,
  LoaderCircle,
  LogOut,
  Moon,
  Search,
  Sun,
  SunMoon,
  Tags,
  Workflow,
} from 'lucide-react';
import { useContext, useState, type ReactNode } from 'react';
import { Link, useLocation, useNavigate } from 'react-router';
import { CallerContext } from '../api/access.js';
import { appPath, call, isUnfinished, useRecentRuns } from '../api/index.js';
import { writeSession } from '../api/session-store.js';
import { applyTheme, storedTheme, THEMES } from './colour-theme.js';
import logo from './logo.svg';
import styles from './rail.module.css';

/** In the order of the work: run, look at the errors, judge them, measure. */
const SECTIONS = [
  { label: 'Pipeline', icon: Workflow, paths: ['pipeline'] },
  { label: 'Search', icon: Search, paths: ['search', 'facts'] },
  { label: 'Labelling', icon: Tags, paths: ['labelling'] },
  { label: 'Quality', icon: ChartSpline, paths: ['quality'] },
  { label: 'Reports', icon: FileText, paths: ['reports'] },
  { label: 'Operations', icon: Activity, paths: ['operations'] },
];

const THEME_ICONS = { system: SunMoon, light: Sun, dark: Moon };

function AppSections({ app, apps }: { app: string; apps: readonly string[] }): ReactNode {
  const navigate = useNavigate();
  const here = useLocation().pathname.split('/')[3];
  const current = SECTIONS.find(({ paths }) => paths.includes(here));
  const running = useRecentRuns(app).data?.some(isUnfinished);
  return (
    <>
      {apps.length > 1 ? (
        <select
          className={styles.app}
          aria-label="App"
          value={app}
          onChange={({ target }) =>
            void navigate(appPath(target.value, current?.paths[0] ?? 'pipeline'))
          }
        >
          {apps.map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
      ) : (
        <p className={`${styles.app} truncate`}>{app}</p>
      )}
      <nav className={styles.sections} aria-label="Sections">
        {SECTIONS.map(({ label, icon: Icon, paths: [path] }) => (
          <Link
            key={path}
            to={appPath(app, path)}
            aria-current={label === current?.label ? 'page' : undefined}
          >
            <Icon />
            <span>{label}</span>
            {running && path === 'pipeline' && (
              <LoaderCircle className={`${styles.running} spinning`} />
            )}
          </Link>
        ))}
      </nav>
    </>
  );
}

function Account(): ReactNode {
  const { name, role } = useContext(CallerContext)!;
  const [theme, setTheme] = useState(storedTheme);
  const next = THEMES[(THEMES.indexOf(theme) + 1) % THEMES.length];
  const [ThemeIcon, themeLabel] = [THEME_ICONS[theme], `Theme: ${theme}. Change to ${next}`];
  const changeTheme = (): void => {
    applyTheme(next);
    setTheme(next);
  };
  const signOut = (): void => {
    call('signOut', {}, { keepalive: true }).catch(() => {});
    writeSession(null);
  };
  return (
    <div className={styles.account}>
      <p>
        <span className="truncate">{name || 'Signed in'}</span>
        <small>{role}</small>
      </p>
      <button type="button" aria-label={themeLabel} title={themeLabel} onClick={changeTheme}>
        <ThemeIcon />
      </button>
      <button type="button" aria-label="Sign out" title="Sign out" onClick={signOut}>
        <LogOut />
      </button>
    </div>
  );
}

export function Rail({ app, apps }: { app?: string; apps: readonly string[] }): ReactNode {
  return (
    <header className={styles.rail}>
      <Link to="/" className={styles.brand}>
        <img src={logo} alt="" width={26} height={26} />
        <span>deepdive</span>
      </Link>
      {app && <AppSections app={app} apps={apps} />}
      <Account />
    </header>
  );
}
