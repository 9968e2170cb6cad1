import { Link } from 'wouter';
import { cardPath } from '../../app/places.ts';
import { wordsOf } from '../../format/words.ts';
import { Facts, Panel } from '../../parts/page.tsx';
import { Copyable, Time } from '../../parts/values.tsx';
import { AccountLink } from '../cards/account.tsx';
import { cardName, useCard } from '../cards/card.tsx';
import type { Transaction } from './transaction.tsx';

function CardLink({ id }: { id: string }) {
  const { data: card } = useCard(id);
  return <Link href={cardPath(id)}>{card ? cardName(card) : 'Card'}</Link>;
}

const secureWords = ({ status, verification }: NonNullable<Transaction['threeDSecure']>) =>
  wordsOf(status) + (verification ? `, network’s check ${verification.replace('not-checked', 'not made')}` : '');

export function TransactionFacts({ transaction }: { transaction: Transaction }) {
  const { id, cardId, accountId, toAccountId, acceptor, wallet, threeDSecure, payee, rrn, expiresAt } = transaction;
  return (
    <>
      <Panel title="Details">
        <Facts
          of={{
            Card: accountId === null ? 'Not one of this host’s' : <CardLink id={cardId} />,
            Account: accountId && <AccountLink id={accountId} />,
            'Paid to': toAccountId && <AccountLink id={toAccountId} />,
            'Hold ends': expiresAt && <Time at={expiresAt} />,
            Wallet: wallet && wordsOf(wallet.provider),
            'Token ends in': wallet?.tokenLastFour,
            '3-D Secure': threeDSecure && secureWords(threeDSecure),
            'Approval code': transaction.approvalCode,
            RRN: rrn && <Copyable text={rrn} label="RRN" />,
            Link: transaction.link,
            Id: <Copyable text={id} label="transaction’s id" />,
          }}
        />
      </Panel>
      {acceptor && (
        <Panel title="Merchant">
          <Facts
            of={{
              Name: acceptor.name,
              'Category (MCC)': acceptor.mcc,
              Country: acceptor.country,
              Channel: wordsOf(acceptor.channel),
              'Card entry': wordsOf(acceptor.entryMode),
              'Merchant id': acceptor.merchantId,
              Terminal: acceptor.terminalId,
              Acquirer: acceptor.acquirerId,
              Payee: payee && [payee.id, payee.product, payee.reference].filter(Boolean).join(' · '),
            }}
          />
        </Panel>
      )}
      {transaction.privateFields && (
        <Panel title="Private fields">
          <Facts of={transaction.privateFields} />
        </Panel>
      )}
    </>
  );
}
