import { Link } from 'wouter';
import { cardPath } from '../../app/places.ts';
import { countText, wordsOf } from '../../format/words.ts';
import { Facts, Page, Panel, Split } from '../../parts/page.tsx';
import { Empty, Loaded, Notice } from '../../parts/states.tsx';
import { Badge, Copyable, Time } from '../../parts/values.tsx';
import { TransactionsPanel } from '../transactions/transaction-table.tsx';
import { AccountLink, Balances, useAccount } from './account.tsx';
import { MoveFunds } from './account-actions.tsx';
import { type Card, CardBadge, cardName, expiryText, useCard } from './card.tsx';
import { CardActions } from './card-actions.tsx';
import { CardFace } from './card-face.tsx';
import { EditLabels } from './edit-labels.tsx';
import { Holds } from './holds.tsx';
import { Limits } from './limits.tsx';

function pinOf({ hasPin, pinBlocked, wrongPins }: Card) {
  if (pinBlocked) return <Badge tone="bad">Blocked</Badge>;
  return hasPin ? `Set${wrongPins > 0 ? `, ${countText(wrongPins, 'wrong attempt')}` : ''}` : 'None';
}

const CardFacts = ({ card }: { card: Card }) => (
  <Panel title="Details" aside={<EditLabels path="/v1/cards/{id}" of={card} />}>
    <Facts
      of={{
        Account: <AccountLink id={card.accountId} />,
        Savings: card.savingsAccountId && <AccountLink id={card.savingsAccountId} />,
        Type: wordsOf(card.type) + (card.used ? ', used' : ''),
        'Locked to': card.merchantId,
        Product: card.product,
        Expiry: expiryText(card.expiry),
        PIN: pinOf(card),
        Memo: card.memo,
        Replaces: card.replaces && <Link href={cardPath(card.replaces)}>An earlier card</Link>,
        Added: card.createdAt && <Time at={card.createdAt} />,
        Id: <Copyable text={card.id} label="card’s id" />,
      }}
    />
  </Panel>
);

function Shown({ card }: { card: Card }) {
  const { id, name, replacedBy } = card;
  const account = useAccount(card.accountId, { live: true });
  const side = (
    <>
      <CardFace card={card} />
      <CardFacts card={card} />
      <Limits of="cards" id={id} />
    </>
  );
  return (
    <Page
      title={cardName(card)}
      back={['Cards', '/cards']}
      badge={<CardBadge card={card} />}
      summary={name}
      actions={
        <>
          {account.data && <MoveFunds account={account.data} kind="credit" />}
          <CardActions card={card} />
        </>
      }
    >
      {replacedBy && (
        <Notice>
          This card spends no more. <Link href={cardPath(replacedBy)}>Go to its replacement</Link>.
        </Notice>
      )}
      <Split side={side}>
        <Loaded read={account}>
          {(loaded) => (
            <>
              <Balances account={loaded} />
              <Holds account={loaded} />
            </>
          )}
        </Loaded>
        <TransactionsPanel
          of={{ cardId: id }}
          aside={<Link href={`/transactions?${new URLSearchParams({ cardId: id })}`}>Filter these</Link>}
          empty={<Empty title="No transactions yet">They appear here once the card is used.</Empty>}
        />
      </Split>
    </Page>
  );
}

export function CardPage({ id }: { id: string }) {
  return <Loaded read={useCard(id, { live: 'slowly' })}>{(card) => <Shown card={card} />}</Loaded>;
}
