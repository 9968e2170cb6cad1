import { ChevronLeft } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { Empty } from './states.tsx';

interface PageProps {
  readonly title: string;
  /** Makes it a detail page, with a link to its list. */
  readonly back?: readonly [label: string, href: string];
  readonly badge?: ReactNode;
  readonly summary?: ReactNode;
  readonly actions?: ReactNode;
  readonly children: ReactNode;
}

export const Page = ({ title, back, badge, summary, actions, children }: PageProps) => (
  <div className="page">
    <title>{`${title} · authline`}</title>
    <div className="page-head">
      <div>
        {back && (
          <Link className="back" href={back[1]}>
            <ChevronLeft />
            {back[0]}
          </Link>
        )}
        <div className="row">
          <h1>{title}</h1>
          {badge}
        </div>
        {summary && <p className="muted">{summary}</p>}
      </div>
      {actions && <div className="row">{actions}</div>}
    </div>
    {children}
  </div>
);

export const NoSuchPage = () => (
  <Page title="Not found">
    <Empty title="There is no such page">Choose a screen from the menu.</Empty>
  </Page>
);

/** Each tab is a URL. The current one is the longest that the path begins with. */
export function Tabs({ tabs }: { tabs: readonly (readonly [label: string, href: string])[] }) {
  const [path] = useLocation();
  const hrefs = tabs.map(([, href]) => href).filter((href) => `${path}/`.startsWith(`${href}/`));
  const current = hrefs.toSorted((a, b) => b.length - a.length)[0];
  return (
    <nav className="tabs" aria-label="Views">
      {tabs.map(([label, href]) => (
        <Link key={href} href={href} aria-current={href === current ? 'page' : undefined}>
          {label}
        </Link>
      ))}
    </nav>
  );
}

/** A titled box. A table in it runs to its edges. */
export const Panel = ({ title, aside, children }: { title?: string; aside?: ReactNode; children: ReactNode }) => (
  <section className="panel" aria-label={title}>
    {title && (
      <div className="panel-head">
        <h2>{title}</h2>
        {aside && <div className="row">{aside}</div>}
      </div>
    )}
    {children}
  </section>
);

/** A detail page's two columns, which stack on a phone. */
export const Split = ({ side, children }: { side: ReactNode; children: ReactNode }) => (
  <div className="split">
    <div className="stack">{children}</div>
    <div className="stack">{side}</div>
  </div>
);

type Entries = Readonly<Record<string, ReactNode>>;

function Terms({ className, of }: { className: string; of: Entries }) {
  const given = Object.entries(of).filter(([, value]) => value || value === 0);
  return (
    <dl className={className}>
      {given.map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

/** Labels with their values. One without a value is left out. */
export const Facts = ({ of }: { of: Entries }) => <Terms className="facts" of={of} />;

/** The same for a few large figures, side by side. */
export const Figures = ({ of }: { of: Entries }) => <Terms className="figures" of={of} />;
