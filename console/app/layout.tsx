import { LogOut, Menu, Moon, Sun, X } from 'lucide-react';
import { Suspense, useEffect, useRef, useState } from 'react';
import { Link, useLocation } from 'wouter';
import { type Session, signOut } from '../api/session.ts';
import { wordsOf } from '../format/words.ts';
import { IconButton } from '../parts/button.tsx';
import { NoSuchPage } from '../parts/page.tsx';
import { Loading } from '../parts/states.tsx';
import { announce } from '../parts/toasts.tsx';
import { Brand } from './brand.tsx';
import { ScreenBoundary } from './screen-boundary.tsx';
import { screenAt, screens } from './screens.ts';
import { Search } from './search.tsx';
import { toggleTheme, useIsDark } from './theme.ts';

function Person({ session }: { session: Session }) {
  const isDark = useIsDark();
  const leave = () => signOut().catch(() => announce('You are still signed in. Try again.', 'bad'));
  return (
    <div className="person">
      <div>
        <strong>{session.name}</strong>
        <span className="muted">{wordsOf(session.role)}</span>
      </div>
      <IconButton icon={isDark ? Sun : Moon} label={isDark ? 'Light theme' : 'Dark theme'} onClick={toggleTheme} />
      <IconButton icon={LogOut} label="Sign out" onClick={leave} />
    </div>
  );
}

export function Layout({ session }: { session: Session }) {
  const [path] = useLocation();
  const [isMenuOpen, setMenuOpen] = useState(false);
  const main = useRef<HTMLElement>(null);
  const shownPath = useRef(path);
  const current = screenAt(path);

  // A new view starts at its top, for the eye and for the keyboard, as a new page would.
  useEffect(() => {
    if (shownPath.current === path) return;
    shownPath.current = path;
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [path]);

  return (
    <div className="layout">
      <a className="skip" href="#main">
        Skip to the content
      </a>
      <header className="sidebar" data-open={isMenuOpen}>
        <div className="sidebar-top">
          <Brand />
          <IconButton
            icon={isMenuOpen ? X : Menu}
            label="Menu"
            aria-expanded={isMenuOpen}
            onClick={() => setMenuOpen(!isMenuOpen)}
          />
        </div>
        <nav aria-label="Screens">
          {screens.map(({ name, icon: Icon, paths }) => (
            <Link
              key={name}
              href={paths[0]}
              aria-current={name === current?.name ? 'page' : undefined}
              onClick={() => setMenuOpen(false)}
            >
              <Icon />
              {name}
            </Link>
          ))}
        </nav>
        <Person session={session} />
      </header>
      <div className="column">
        <Search />
        <main id="main" ref={main} tabIndex={-1}>
          <ScreenBoundary key={path}>
            <Suspense fallback={<Loading />}>{current ? <current.Screen /> : <NoSuchPage />}</Suspense>
          </ScreenBoundary>
        </main>
      </div>
    </div>
  );
}
