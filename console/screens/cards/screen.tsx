import './cards.css';
import { usePathParts } from '../../app/places.ts';
import { AccountPage } from './account-page.tsx';
import { CardPage } from './card-page.tsx';
import { AccountsPage, CardsPage } from './list-pages.tsx';

export default function Screen() {
  const [list, id] = usePathParts();
  if (list === 'cards') return id === undefined ? <CardsPage /> : <CardPage id={id} />;
  return id === undefined ? <AccountsPage /> : <AccountPage id={id} />;
}
