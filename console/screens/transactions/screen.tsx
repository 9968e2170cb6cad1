import './transactions.css';
import { usePathParts } from '../../app/places.ts';
import { TransactionPage } from './transaction-page.tsx';
import { TransactionsPage } from './transactions-page.tsx';

export default function Screen() {
  const [, id] = usePathParts();
  return id === undefined ? <TransactionsPage /> : <TransactionPage id={id} />;
}
