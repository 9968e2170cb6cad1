import { usePathParts } from '../../app/places.ts';
import { Tabbed } from '../../parts/tabbed.tsx';
import { BacktestPage, Backtests } from './backtests.tsx';
import { OwnerPage } from './owner-page.tsx';
import { Products } from './products.tsx';
import './rules.css';

const kinds = ['product', 'card', 'account'] as const;

const tabs = [
  { label: 'Products', View: Products },
  { label: 'Backtests', part: 'backtests', View: Backtests, Detail: BacktestPage },
];

export default function Screen() {
  const [, part, id] = usePathParts();
  const kind = kinds.find((each) => `${each}s` === part);
  if (kind && id) return <OwnerPage owner={{ kind, id }} />;
  return (
    <Tabbed title="Rules" summary="Write a draft, try it on past and live requests, and put it in force." tabs={tabs} />
  );
}
