import { useState } from 'react';
import { Link, useSearchParams } from 'wouter';
import { api, bodyOf } from '../../api/client.ts';
import { useAllows } from '../../api/session.ts';
import { useAction } from '../../api/use-action.ts';
import { useRead } from '../../api/use-read.ts';
import { currencyOf } from '../../format/money.ts';
import { wordsOf } from '../../format/words.ts';
import { Field, SelectField } from '../../parts/fields.tsx';
import { Form } from '../../parts/form.tsx';
import type { FormValues } from '../../parts/form-values.ts';
import { Panel } from '../../parts/page.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { useFilters } from '../../parts/use-filters.ts';
import { Played } from './played.tsx';

const kinds = ['purchase', 'hold', 'refund'] as const;

const merchants = [
  ['5411', '5411 · Grocery'],
  ['5812', '5812 · Restaurant'],
  ['5542', '5542 · Fuel'],
  ['7011', '7011 · Hotel'],
  ['7995', '7995 · Gambling'],
] as const;

interface Card {
  readonly id: string;
  readonly accountId: string;
  readonly lastFour: string;
  readonly product: string;
  readonly status: string;
}

function Sale({ cards }: { cards: readonly Card[] }) {
  const [, setSearch] = useSearchParams();
  const [card, setCard] = useState(cards.find(({ status }) => status === 'active') ?? cards[0]);
  const path = { id: card?.accountId ?? '' };
  const account = useRead(['account', path.id], () => api.GET('/v1/accounts/{id}', { params: { path } }));
  const play = useAction({
    async send(values: FormValues, header) {
      const { currency } = account.data ?? (await bodyOf(api.GET('/v1/accounts/{id}', { params: { path } })));
      const body = { cardId: card?.id, amountMinor: values.minor('amountMinor', currency), mcc: values.text('mcc') };
      return api.POST(`/v1/simulate/${values.oneOf('kind', kinds)}`, { params: { header }, body });
    },
    onDone: ({ transactionId }) => setSearch({ transaction: transactionId }),
  });
  return (
    <Form action={play} submit="Play">
      <SelectField
        name="cardId"
        label="Card"
        choices={cards.map(({ id, lastFour, product, status }) => [id, `•••• ${lastFour} · ${product} · ${status}`])}
        value={card?.id}
        onChange={({ target }) => setCard(cards.find(({ id }) => id === target.value))}
      />
      <SelectField name="kind" label="Kind" choices={kinds.map((kind) => [kind, wordsOf(kind)])} />
      <Field
        name="amountMinor"
        label="Amount"
        hint={account.data && `In ${currencyOf(account.data.currency).letters}.`}
        inputMode="decimal"
        defaultValue="12"
      />
      <SelectField name="mcc" label="Merchant category" choices={merchants} />
    </Form>
  );
}

/** Sends a real message to the host's own edge, as a terminal would. */
export function Play() {
  const [allows, id] = [useAllows(), useFilters().get('transaction')];
  const cards = useRead(['cards-to-play'], () => api.GET('/v1/cards', { params: { query: { limit: 50 } } }));
  const noCard = (
    <Empty title="There is no card yet">
      <Link href="/cards">Issue one</Link> first.
    </Empty>
  );
  const terminal = allows('admin') ? (
    <Loaded read={cards}>{({ data }) => (data.length > 0 ? <Sale cards={data} /> : noCard)}</Loaded>
  ) : (
    <Empty title="Not for your role">Ask an admin to play a purchase.</Empty>
  );
  return (
    <div className="play">
      <Panel title="Terminal">{terminal}</Panel>
      {id ? (
        <Played key={id} id={id} />
      ) : (
        <Panel>
          <Empty title="Nothing has been played yet">
            A purchase goes to this host’s own link as a real ISO 8583 message. Its outcome appears here.
          </Empty>
        </Panel>
      )}
    </div>
  );
}
