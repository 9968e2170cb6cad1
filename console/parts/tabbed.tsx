import type { ComponentType, ReactNode } from 'react';
import { usePathParts } from '../app/places.ts';
import { NoSuchPage, Page, Tabs } from './page.tsx';
import './tabbed.css';

interface Tab {
  readonly label: string;
  /** The second part of its path. The first tab has none. */
  readonly part?: string;
  readonly View: ComponentType;
  /** It is not offered, though its URL still leads to it. */
  readonly isHidden?: boolean;
  /** The page of one of its rows, whose id is the third part. */
  readonly Detail?: ComponentType<{ id: string }>;
}

/** A screen of several lists, each with a URL of its own. */
export function Tabbed({ title, summary, tabs }: { title: string; summary: string; tabs: readonly Tab[] }) {
  const [root, part, id] = usePathParts();
  const { View, Detail } = tabs.find((tab) => tab.part === part) ?? {};
  if (id !== undefined) return Detail ? <Detail id={id} /> : <NoSuchPage />;
  if (!View) return <NoSuchPage />;
  return (
    <Page title={title} summary={summary}>
      <Tabs
        tabs={tabs
          .filter(({ isHidden }) => !isHidden)
          .map((tab) => [tab.label, tab.part ? `/${root}/${tab.part}` : `/${root}`])}
      />
      <View />
    </Page>
  );
}

/** The row above a list: its filters or a word about it, and then its actions. */
export const Toolbar = ({ children, actions }: { children?: ReactNode; actions?: ReactNode }) => (
  <div className="toolbar">
    <div className="row">{children}</div>
    <div className="row">{actions}</div>
  </div>
);

/** A table's cell with a second, quieter line. */
export const Lines = ({ children, note }: { children: ReactNode; note?: ReactNode }) => (
  <span className="lines">
    <span>{children}</span>
    {note && <small>{note}</small>}
  </span>
);
