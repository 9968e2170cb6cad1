import { ArrowLeftRight, CreditCard, Gauge, Inbox, Landmark, Settings, ShieldCheck, Wrench } from 'lucide-react';
import { lazy } from 'react';

/** Each screen gets every URL under its `paths`, and routes within them itself. The first is its link in the menu. */
export const screens = [
  { name: 'Overview', icon: Gauge, paths: ['/'], Screen: lazy(() => import('../screens/overview/screen.tsx')) },
  {
    name: 'Transactions',
    icon: ArrowLeftRight,
    paths: ['/transactions'],
    Screen: lazy(() => import('../screens/transactions/screen.tsx')),
  },
  {
    name: 'Cards and accounts',
    icon: CreditCard,
    paths: ['/cards', '/accounts'],
    Screen: lazy(() => import('../screens/cards/screen.tsx')),
  },
  { name: 'Rules', icon: ShieldCheck, paths: ['/rules'], Screen: lazy(() => import('../screens/rules/screen.tsx')) },
  {
    name: 'Settlement',
    icon: Landmark,
    paths: ['/settlement'],
    Screen: lazy(() => import('../screens/settlement/screen.tsx')),
  },
  { name: 'Work queues', icon: Inbox, paths: ['/queues'], Screen: lazy(() => import('../screens/queues/screen.tsx')) },
  {
    name: 'Settings',
    icon: Settings,
    paths: ['/settings'],
    Screen: lazy(() => import('../screens/settings/screen.tsx')),
  },
  {
    name: 'Workbench',
    icon: Wrench,
    paths: ['/workbench'],
    Screen: lazy(() => import('../screens/workbench/screen.tsx')),
  },
] as const;

export const screenAt = (path: string) =>
  screens.find(({ paths }) => paths.some((each) => each === `/${path.split('/')[1]}`));
