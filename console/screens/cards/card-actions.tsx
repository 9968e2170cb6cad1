import { Snowflake } from 'lucide-react';
import { useLocation } from 'wouter';
import { api } from '../../api/client.ts';
import type { Header } from '../../api/use-action.ts';
import { cardPath } from '../../app/places.ts';
import { wordsOf } from '../../format/words.ts';
import { ActionButton, ActionDialog } from '../../parts/actions.tsx';
import { SelectField } from '../../parts/fields.tsx';
import { type Card, cardName } from './card.tsx';

const losses = ['lost', 'stolen'] as const;

type Change = 'activate' | 'freeze' | 'unfreeze' | 'unblock-pin' | 'unblock' | 'close';

/** Those that the card's status allows. */
export function CardActions({ card }: { card: Card }) {
  const [, navigate] = useLocation();
  const { id, status, replacedBy, pinBlocked, wrongPins } = card;
  if (status === 'closed' || replacedBy) return null;
  const isLost = status === 'lost' || status === 'stolen';
  const path = { id };
  const sending = (change: Change) => (_input: unknown, header: Header) =>
    api.POST(`/v1/cards/{id}/${change}`, { params: { path, header } });
  return (
    <>
      {status === 'inactive' && (
        <ActionDialog
          label="Activate"
          look="primary"
          access="admin"
          done="The card is active"
          send={sending('activate')}
        >
          <p>The card can then spend. Make sure that it has reached its holder.</p>
        </ActionDialog>
      )}
      {(status === 'active' || status === 'blocked') && (
        <ActionButton
          access="support"
          icon={Snowflake}
          {...(status === 'active'
            ? { label: 'Freeze', done: 'The card is frozen', send: sending('freeze') }
            : { label: 'Unfreeze', done: 'The freeze is lifted', send: sending('unfreeze') })}
        />
      )}
      {!isLost && (pinBlocked || wrongPins > 0) && (
        <ActionDialog label="Unblock the PIN" access="admin" done="The PIN is unblocked" send={sending('unblock-pin')}>
          <p>Whoever has the card gets all tries at its PIN back. Make sure that you are speaking to its holder.</p>
        </ActionDialog>
      )}
      {isLost && (
        <ActionDialog label="Mark as found" access="admin" done="The report is lifted" send={sending('unblock')}>
          <p>The card can then spend again. If someone else may have seen its number, replace it instead.</p>
        </ActionDialog>
      )}
      {!isLost && (
        <ActionDialog
          label="Report"
          title={`Report ${cardName(card)}`}
          access="support"
          isDanger
          done="The card is reported"
          send={(form, header) =>
            api.POST('/v1/cards/{id}/report', {
              params: { path, header },
              body: { status: form.oneOf('status', losses) },
            })
          }
        >
          <p>The card is declined from now on, and only an admin can lift that.</p>
          <SelectField name="status" label="What happened" choices={losses.map((loss) => [loss, wordsOf(loss)])} />
        </ActionDialog>
      )}
      <ActionDialog
        label="Replace"
        title={`Replace ${cardName(card)}?`}
        access="admin"
        isDanger
        done="This is the new card"
        send={(_form, header) => api.POST('/v1/cards/{id}/replace', { params: { path, header }, body: {} })}
        onDone={(replacement) => navigate(cardPath(replacement.id))}
      >
        <p>This card ends for good. A card with a new number takes over its account, its rules and its limits.</p>
      </ActionDialog>
      <ActionDialog
        label="Close the card"
        title={`Close ${cardName(card)}?`}
        access="admin"
        isDanger
        done="The card is closed"
        send={sending('close')}
      >
        <p>This cannot be undone. Open holds can still be completed, and refunds still reach the account.</p>
      </ActionDialog>
    </>
  );
}
